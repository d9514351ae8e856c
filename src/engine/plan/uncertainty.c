#include "engine/plan/uncertainty.h"

#include "geodesy/earthquake.h"
#include "geodesy/outline.h"
#include "engine/plan/monuments.h"
#include "engine/plan/parameter_errors.h"
#include "engine/plan/sad69.h"
#include "engine/plan/shares.h"

/* Where nothing is published. */
#define DEFAULT_VELOCITY_SIGMA 0.002  /* m/yr, of a user's model */
#define OWN_VELOCITY_SIGMA 0.001      /* m/yr, of a station's own */
#define UNMODELLED_UPLIFT_SIGMA 0.003 /* m/yr */

/* Outside a model's years. */

#define NOTABLE_GUESS 0.025 /* metres of sigma that those years bring */
#define NOTABLE_YEARS 10

#define NOTABLE_DISAGREEMENT 0.003 /* m/yr */

#define REFERENCE_MODEL "VEMOS"

static double
square(double value)
{
	return value * value;
}

static void
add_variance(Local *variance, Local sigma)
{
	variance->east += square(sigma.east);
	variance->north += square(sigma.north);
	variance->up += square(sigma.up);
}

void
cautions_add(Cautions *cautions, Caution caution)
{
	for (int i = 0; i < cautions->count; i++)
		if (cautions->items[i].kind == caution.kind && cautions->items[i].subject == caution.subject)
			return;
	if (cautions->count < MAX_CAUTIONS)
		cautions->items[cautions->count++] = caution;
}

static double
node_sigma(double own, double least)
{
	double sigma = own > least || isnan(least) ? own : least;

	return sigma > 0 ? sigma : DEFAULT_VELOCITY_SIGMA;
}

/* m/yr. Neighbouring nodes come from the same stations, so their errors do not average out. */
static Local
sample_sigma(const Model *model, const VelocitySample *sample)
{
	const CornerSample *end = sample->corners + sample->corner_count;
	Local mean = {0};
	Local sigma = {0};
	Local scatter = {0};

	if (sample->corner_count == 0)
		return (Local){node_sigma(NAN, model->sigma), node_sigma(NAN, model->sigma), UNMODELLED_UPLIFT_SIGMA};
	for (const CornerSample *corner = sample->corners; corner < end; corner++)
	{
		const GridNode *node = corner->node;

		mean.east += corner->weight * node->local.east;
		mean.north += corner->weight * node->local.north;
		mean.up += corner->weight * node->local.up;
		sigma.east += corner->weight * node_sigma(node->sigma.east, model->sigma);
		sigma.north += corner->weight * node_sigma(node->sigma.north, model->sigma);
		sigma.up += corner->weight *
					(node->has_up ? node_sigma(node->sigma.up, model->sigma) : UNMODELLED_UPLIFT_SIGMA);
	}
	for (const CornerSample *corner = sample->corners; corner < end; corner++)
	{
		Local own = corner->node->local;

		scatter.east += corner->weight * square(own.east - mean.east);
		scatter.north += corner->weight * square(own.north - mean.north);
		scatter.up += corner->weight * square(own.up - mean.up);
	}
	add_variance(&scatter, sigma);
	return (Local){sqrt(scatter.east), sqrt(scatter.north), sqrt(scatter.up)};
}

static void
check_cell(const Model *model, const VelocitySample *sample, Cautions *cautions)
{
	double widest = 0;

	if (sample->corner_count > 0 && sample->corner_count < CELL_CORNERS)
		cautions_add(cautions, (Caution){CAUTION_CORNERS, model->id.name, {sample->corner_count, 0}});
	for (int i = 0; i < sample->corner_count; i++)
	{
		for (int j = 0; j < i; j++)
		{
			const Local *a = &sample->corners[i].node->local;
			const Local *b = &sample->corners[j].node->local;

			widest = GREATER(widest, square(a->east - b->east) + square(a->north - b->north));
		}
	}
	widest = sqrt(widest);
	if (widest > NOTABLE_DISAGREEMENT)
		cautions_add(cautions, (Caution){CAUTION_NODES, model->id.name, {widest / METRES_PER_MM, 0}});
}

/* The plan's own shift less that of the VEMOS timeline, in metres; zero where that has no answer. */
static Local
departure_from_reference(const TransformPlan *plan, const Trace *trace)
{
	Trace other;

	if (!plan->reference)
	{
		TransformPlan made;

		plan_resolve(&made, plan->engine,
					 &(PlanNames){plan->start->id.name, plan->end->id.name, REFERENCE_MODEL, plan->route_set,
								  "idw", "null", plan->reframe_velocity, false},
					 plan->memory);
		made.form = made.target = made.kernel.form = made.kernel.target = &GEOCENTRIC_FORM;
		((TransformPlan *) plan)->reference = pool_copy(plan->memory, &made, sizeof(made));
	}
	plan_set_epochs(plan->reference, plan->t0, plan->td, NULL);
	if (!plan_trace(plan->reference, trace->place.position, true, &other))
		return (Local){0};
	return axes_to_local(&trace->place.axes, vec3_subtract(trace->epoch_shift, other.epoch_shift));
}

/* Metres. The spans add up linearly: the grids share their stations and their method. */
static Local
model_sigma(const TransformPlan *plan, const Trace *trace, Cautions *cautions)
{
	const Model *model = plan->base;
	Local sigma = {0};

	if (model->is_deformation)
		return sigma;
	for (const TraceSpan *span = trace->spans; span < trace->spans + trace->span_count; span++)
	{
		Local rate = sample_sigma(plan->members[span->member], &span->sample);

		check_cell(plan->members[span->member], &span->sample, cautions);
		sigma.east += fabs(span->years) * rate.east;
		sigma.north += fabs(span->years) * rate.north;
		sigma.up += fabs(span->years) * rate.up;
	}

	/* One grid or plate cannot know that the ground moved otherwise in other years; the rest do. */
	if (plan->model->id.builtin && !model->members.count)
	{
		Local departure = departure_from_reference(plan, trace);
		double rate = hypot(departure.east, departure.north) / fabs(plan->td - plan->t0);

		sigma.east = fmax(sigma.east, fabs(departure.east) / 2);
		sigma.north = fmax(sigma.north, fabs(departure.north) / 2);
		if (rate > NOTABLE_DISAGREEMENT)
			cautions_add(cautions, (Caution){CAUTION_MODELS, model->id.name, {rate / METRES_PER_MM, 0}});
	}
	return sigma;
}

static void
add_earthquake_variance(Local *variance, const TransformPlan *plan, const Trace *trace, Cautions *cautions)
{
	double first = LESSER(plan->t0, plan->td);
	double last = GREATER(plan->t0, plan->td);

	EACH(const Earthquake, earthquake, *catalog_earthquakes(plan->engine))
	{
		engine_poll(plan->engine);
		if (fabs(earthquake->lat - trace->place.point.lat) * METRES_PER_DEGREE >
				earthquake->notable_reach * 1.01 ||
			!(earthquake->epoch > first && earthquake->epoch <= last))
			continue;

		double distance = vec3_length(vec3_subtract(trace->place.position, earthquake->hypocentre));

		if (distance <= earthquake->notable_reach &&
			!plan_holds_earthquake(plan, earthquake, trace->place.point))
		{
			double displacement = earthquake_displacement(earthquake->magnitude, distance);

			cautions_add(
				cautions,
				(Caution){CAUTION_EARTHQUAKE, earthquake->name, {earthquake->magnitude, distance / 1000}});
			add_variance(variance, (Local){displacement * M_SQRT1_2, displacement * M_SQRT1_2,
										   displacement * M_SQRT1_2});
		}
	}
}

/* Of the plan's span. */
static double
unobserved_years(const TransformPlan *plan)
{
	double first = LESSER(plan->t0, plan->td);
	double last = GREATER(plan->t0, plan->td);

	return fmax(fmin(last, plan->base->observed_from) - first, 0) * !isnan(plan->base->observed_from) +
		   fmax(last - fmax(first, plan->base->observed_to), 0) * !isnan(plan->base->observed_to);
}

static Local
motion_variance(const TransformPlan *plan, const Trace *trace, Cautions *cautions)
{
	const Model *model = plan->base;
	Local variance =
		plan->model->is_deformation ? plan_deformation_variance(plan, trace->place.point) : (Local){0};
	double outside = unobserved_years(plan);

	add_variance(&variance, model_sigma(plan, trace, cautions));

	double guess = sqrt(GREATER(variance.east, variance.north)) * outside / fabs(plan->td - plan->t0);

	/* IBGE's recipe prescribes its model, however old. */
	if (guess > NOTABLE_GUESS || (outside > NOTABLE_YEARS && strcmp(plan->params, IBGE_SET) != 0))
		cautions_add(cautions,
					 (Caution){CAUTION_YEARS, model->id.name, {model->observed_from, model->observed_to}});

	return variance;
}

static void
add_sinking_variance(Local *variance, const TransformPlan *plan, const Trace *trace, Cautions *cautions)
{
	const SinkingZone *zone = NULL;
	double sunk = sinking_rate(plan->engine, trace->place.point, &zone) * fabs(plan->td - plan->t0);

	add_variance(variance, (Local){SINKING_SIDEWAYS * sunk, SINKING_SIDEWAYS * sunk, sunk});
	if (zone && sunk >= NOTABLE_DISPLACEMENT)
		cautions_add(cautions, (Caution){CAUTION_SINKING,
										 plan->model->id.name,
										 {zone->rate / METRES_PER_MM, zone->radius / 1000}});
}

Local
trace_uncertainty(const TransformPlan *plan, const Trace *trace, const InputSigmas *input, Cautions *cautions)
{
	Local variance = parameter_variance(plan, trace);

	add_variance(&variance, input->position);
	add_variance(&variance, trace->link_sigmas[0]);
	add_variance(&variance, trace->link_sigmas[1]);
	if (plan->has_links)
		add_sad69_cautions(plan, trace, cautions);
	add_earthquake_variance(&variance, plan, trace, cautions);
	if (plan->has_own_velocity)
	{
		double sigma =
			(plan->td - plan->t0) * (isnan(input->velocity) ? OWN_VELOCITY_SIGMA : input->velocity);

		add_variance(&variance, (Local){sigma, sigma, sigma});
	}
	else if (trace->has_velocity)
	{
		Local own = motion_variance(plan, trace, cautions);

		variance = (Local){variance.east + own.east, variance.north + own.north, variance.up + own.up};
		if (plan->base->id.builtin)
			add_variance(&variance, monument_sigma(trace->place.point, plan->td - plan->t0));
		add_sinking_variance(&variance, plan, trace, cautions);
	}
	return (Local){sqrt(variance.east), sqrt(variance.north), sqrt(variance.up)};
}

const char *
caution_code(const Caution *caution)
{
	static const char *const codes[] = {[CAUTION_EARTHQUAKE] = "earthquake",
										[CAUTION_YEARS] = "years",
										[CAUTION_CORNERS] = "corners",
										[CAUTION_NODES] = "nodes",
										[CAUTION_MODELS] = "models",
										[CAUTION_SINKING] = "subsidence",
										[CAUTION_DATUM] = "datum"};

	return codes[caution->kind];
}

/* As "%.1f", which takes longer than the rest of a point's uncertainty. */
#define TENTHS "%ld.%ld"
#define IN_TENTHS(value) lrint(10 * (value)) / 10, lrint(10 * (value)) % 10

char *
caution_text(const Caution *caution, char text[SHORT_TEXT])
{
	const char *code = caution_code(caution);
	const double *figures = caution->figures;

	switch (caution->kind)
	{
		case CAUTION_EARTHQUAKE:
			return print_short(text, "%s: the span crosses %s (magnitude " TENTHS ", %ld km away)", code,
							   caution->subject, IN_TENTHS(figures[0]), lrint(figures[1]));
		case CAUTION_YEARS:
			return print_short(text,
							   "%s: the epochs lie far outside the years of %s (" TENTHS " to " TENTHS
							   "); use a model of those years, or check on a known mark",
							   code, caution->subject, IN_TENTHS(figures[0]), IN_TENTHS(figures[1]));
		case CAUTION_SINKING:
			return print_short(
				text,
				"%s: the ground nearby sinks by up to %ld mm/yr, which %s does not hold; level the height from a benchmark on rock",
				code, lrint(figures[0]), caution->subject);
		case CAUTION_DATUM:
			return print_short(text,
							   "%s: with %s, the result here would differ by " TENTHS
							   " m; check which SAD69 the coordinates are in",
							   code, caution->subject, IN_TENTHS(figures[0]));
		case CAUTION_CORNERS:
			return print_short(text, "%s: the cell of %s has only %ld of its 4 corners", code,
							   caution->subject, lrint(figures[0]));
		case CAUTION_NODES:
			return print_short(text, "%s: the nodes of %s disagree by " TENTHS " mm/yr in this cell", code,
							   caution->subject, IN_TENTHS(figures[0]));
		default:
			return print_short(text, "%s: %s differs here from " REFERENCE_MODEL " by " TENTHS " mm/yr", code,
							   caution->subject, IN_TENTHS(figures[0]));
	}
}
