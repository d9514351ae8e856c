#include "engine/plan/shares.h"

/* For a user's nodes without sigmas. */
#define DEFAULT_VELOCITY_SIGMA 0.002 /* m/yr */
#define DEFAULT_UPLIFT_SIGMA 0.003   /* m/yr */
#define DEFAULT_EVENT_SIGMA 0.01     /* metres */

#define SAME_EVENT (1.01 / 365) /* years: a step may be given by its date alone */

typedef struct Sum
{
	const TransformPlan *plan;
	double epoch;
	Local total;
	Pool *pool;
	Items shares;
} Sum;

static void
add_scaled(Local *total, Local value, double factor)
{
	*total = (Local){total->east + factor * value.east, total->north + factor * value.north,
					 total->up + factor * value.up};
}

static void
add_share(void *context, const Layer *layer, Component *component, Local value)
{
	Sum *sum = context;
	Share share = {layer->model, component, value, component_factor(component, sum->plan->t0, sum->plan->td)};

	if (share.factor != 0)
		items_add(sum->pool, &sum->shares, pool_copy(sum->pool, &share, sizeof(share)));
}

Items
plan_shares(const TransformPlan *plan, Geodetic point, Pool *pool)
{
	const Deformation *deformation = &plan->kernel.deformation;
	Sum sum = {.plan = plan, .pool = pool};

	if (deformation->count > 0 && plan->kernel.uses_motion)
		deformation_visit(deformation, deformation_place(deformation, point), false, add_share, &sum);
	return sum.shares;
}

static void
add_shift(void *context, const Layer *layer UNUSED, Component *component, Local value)
{
	Sum *sum = context;

	add_scaled(&sum->total, value, component_factor(component, sum->plan->t0, sum->plan->td));
}

Local
plan_deformation_shift(const TransformPlan *plan, Geodetic point)
{
	const Deformation *deformation = &plan->kernel.deformation;
	Sum sum = {.plan = plan};

	deformation_visit(deformation, deformation_place(deformation, point), false, add_shift, &sum);
	return sum.total;
}

static double
variance(double sigma, double if_unknown)
{
	return isnan(sigma) ? if_unknown * if_unknown : sigma * sigma;
}

/* The components' errors are taken as independent. */
static void
add_variance(void *context, const Layer *layer, Component *component, Local sigma)
{
	Sum *sum = context;
	double factor = component_factor(component, sum->plan->t0, sum->plan->td);
	bool is_velocity = component->function.kind == TIME_VELOCITY;
	double unknown =
		is_velocity ? fmax(sum->plan->model->sigma, sum->plan->model->sigma > 0 ? 0 : DEFAULT_VELOCITY_SIGMA)
					: DEFAULT_EVENT_SIGMA;

	add_scaled(&sum->total,
			   (Local){variance(sigma.east, unknown), variance(sigma.north, unknown),
					   variance(sigma.up, layer->gives_coverage ? DEFAULT_UPLIFT_SIGMA : unknown)},
			   factor * factor);
}

Local
plan_deformation_variance(const TransformPlan *plan, Geodetic point)
{
	Sum sum = {.plan = plan};

	deformation_visit(&plan->kernel.deformation, point, true, add_variance, &sum);
	return sum.total;
}

static void
add_rate(void *context, const Layer *layer UNUSED, Component *component, Local value)
{
	Sum *sum = context;

	add_scaled(&sum->total, value, time_function_rate(&component->function, sum->epoch));
}

bool
plan_deformation_velocity(const TransformPlan *plan, Geodetic point, Local *velocity)
{
	double latest = fmax(plan->model->observed_to, plan->base->observed_to);
	Sum sum = {.epoch = isnan(latest) ? INFINITY : latest};
	bool is_covered = deformation_visit(&plan->kernel.deformation, point, false, add_rate, &sum);

	*velocity = sum.total;
	return is_covered;
}

bool
component_is_jump_of(const Component *component, const Earthquake *earthquake)
{
	if (component->function.kind != TIME_STEP ||
		fabs(component->function.epoch - earthquake->epoch) > SAME_EVENT)
		return false;
	return !component->earthquake || strcmp(component->earthquake, earthquake->name) == 0;
}

bool
plan_holds_earthquake(const TransformPlan *plan, const Earthquake *earthquake, Geodetic point)
{
	const Deformation *deformation = &plan->kernel.deformation;

	for (int part = 0; part < deformation->count; part++)
	{
		const Layers *layers = deformation->parts[part];

		for (const Layer *layer = layers->items; layer < layers->items + layers->count; layer++)
			for (const Component *component = layer->components; component < layer->components + layer->count;
				 component++)
				if (component_is_jump_of(component, earthquake) &&
					box_holds(&component->extent, point.lon, point.lat))
					return true;
	}
	return false;
}
