#include "engine/plan/parameter_errors.h"

#define DEFAULT_PARAMETER_SIGMA 0.005 /* metres on each axis, where nothing is published */

/* A step between neighbouring ITRFs or a row of parameters, and how often the plan uses it. */
typedef struct ErrorSource
{
	const ItrfSigmas *step;
	const Parameters *row;
	double uses;                 /* in the change of frame */
	double rate_uses[MAX_SPANS]; /* in that of each member's velocity */
} ErrorSource;

typedef struct ErrorSources
{
	int count;
	ErrorSource items[];
} ErrorSources;

/* The count of steps between neighbouring ITRFs that a row spans, or 0 if it has no such sigmas. */
static int
itrf_steps(const TransformPlan *plan, const Parameters *row)
{

	EACH(const ItrfSigmas, step, plan->engine->frames.itrf_sigmas)
	{
		if (row->set.builtin && strcmp(step->older, row->to_name) == 0)
			return step->step;
	}
	return 0;
}

/* Member -1 is the change of frame itself. */
static void
add_use(ErrorSources *sources, ErrorSource wanted, int member, double direction)
{
	ErrorSource *source = sources->items;

	while (source < sources->items + sources->count &&
		   (source->step != wanted.step || source->row != wanted.row))
		source++;
	if (source == sources->items + sources->count)
		sources->items[sources->count++] = wanted;
	*(member < 0 ? &source->uses : &source->rate_uses[member]) += direction;
}

static const ErrorSources *
find_sources(const TransformPlan *plan)
{
	Items steps = plan->engine->frames.itrf_sigmas;
	int member_count = plan->kernel.motion.count;
	ErrorSources *sources = pool_allocate(
		plan->memory,
		sizeof(ErrorSources) + sizeof(ErrorSource) * (size_t) (steps.count + (1 + member_count) * MAX_LEGS));

	for (int member = -1; member < member_count; member++)
	{
		Route way = plan->route;

		if (member >= 0)
			plan_velocity_route(plan, member, &way);
		for (const Leg *leg = way.legs; leg < way.legs + way.count; leg++)
		{
			int spanned = itrf_steps(plan, leg->row);

			if (spanned == 0)
				add_use(sources, (ErrorSource){.row = leg->row}, member, leg->direction);
			EACH(const ItrfSigmas, step, steps)
			if (step->step <= spanned)
				add_use(sources, (ErrorSource){.step = step}, member, leg->direction);
		}
	}

	return sources;
}

static Vec3
squares(Vec3 vector)
{
	return (Vec3){vector.x * vector.x, vector.y * vector.y, vector.z * vector.z};
}

/* The seven parameters are taken as independent. */
static double
variance_along(const Similarity *variances, Vec3 position, Vec3 axis)
{
	double radial = vec3_dot(position, axis);

	return vec3_dot(variances->translation, squares(axis)) + variances->scale * radial * radial +
		   vec3_dot(variances->rotation, squares(vec3_cross(position, axis)));
}

/* A rate's error enters both the change of frame and the velocity, and the two may cancel. */
Local
parameter_variance(const TransformPlan *plan, const Trace *trace)
{
	double epoch = plan->has_own_velocity && plan->reframe_velocity ? plan->td : plan->t0;
	Similarity variances = {0};
	double each_axis = 0;

	if (!plan->error_sources)
		((TransformPlan *) plan)->error_sources = find_sources(plan);
	for (int i = 0; i < plan->error_sources->count; i++)
	{
		const ErrorSource *source = &plan->error_sources->items[i];
		double ref_epoch = source->step ? source->step->ref_epoch : source->row->helmert.ref_epoch;
		double years = source->uses * (epoch - ref_epoch);

		for (int span = 0; span < trace->span_count; span++)
			years += source->rate_uses[trace->spans[span].member] * trace->spans[span].years;
		if (source->step)
		{
			const Similarity *sigma = &source->step->sigma;

			variances = similarity_add(&variances,
									   &(Similarity){squares(sigma->translation), sigma->scale * sigma->scale,
													 squares(sigma->rotation)},
									   source->uses * source->uses + years * years);
			continue;
		}

		double of_values =
			source->uses * (isnan(source->row->sigma) ? DEFAULT_PARAMETER_SIGMA : source->row->sigma);
		double of_rates = years * fmax(source->row->sigma_rate, 0);

		each_axis += of_values * of_values + of_rates * of_rates;
	}

	const Place *at = &trace->place;

	return (Local){each_axis + variance_along(&variances, at->position, at->axes.east),
				   each_axis + variance_along(&variances, at->position, at->axes.north),
				   each_axis + variance_along(&variances, at->position, at->axes.up)};
}
