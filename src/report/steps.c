#include "report/steps.h"

static Step *
add_step(Working *working, Pool *pool, StepKind kind, const char *frame, double epoch)
{
	Step step = {kind, frame, epoch, NO_VECTOR, NO_VECTOR, .shift = NO_VECTOR};
	Step *kept = pool_copy(pool, &step, sizeof(step));

	items_add(pool, &working->steps, kept);
	return kept;
}

static Vec3
as_written(const TransformPlan *plan, Vec3 vertex)
{
	vertex.x = plan->binding.is_geography && fabs(vertex.x) > 180 ? longitude_wrap(vertex.x) : vertex.x;
	return (Vec3){vertex.x, vertex.y, plan->binding.has_z ? vertex.z : NAN};
}

static void
add_span(Working *working, Pool *pool, TraceSpan *span)
{
	const TransformPlan *plan = working->plan;
	Step *step = add_step(working, pool, STEP_MODEL_VELOCITY, plan->members[span->member]->frame, NAN);

	/* The steps outlast the cache. */
	for (CornerSample *corner = span->sample.corners;
		 corner < span->sample.corners + span->sample.corner_count; corner++)
		corner->node = pool_copy(pool, corner->node, sizeof(GridNode));
	step->span = span;
	step->velocity = span->sample.velocity;
	step->similarity = plan->members[span->member]->field.plate;

	step = add_step(working, pool, STEP_SOURCE_VELOCITY, plan->start->id.name, NAN);
	step->velocity = span->velocity;
	step->similarity = similarity_add(&plan->kernel.motion.spans[span->member].reframe,
									  &plan->route.total.rate, plan->reframe_velocity ? -1 : 0);
}

static void
add_motion(Working *working, Pool *pool)
{
	const TransformPlan *plan = working->plan;
	Trace *trace = &working->trace;

	for (int span = 0; span < trace->span_count && !plan->base->is_deformation; span++)
		add_span(working, pool, &trace->spans[span]);

	Items shares = plan_shares(plan, trace->place.point, pool);

	EACH(const Share, share, shares)
	{
		Step *step = add_step(working, pool, STEP_COMPONENT, plan->base->frame, NAN);

		step->share = share;
		step->shift = vec3_scale(local_to_geocentric(trace->place.point, share->value), share->factor);
	}
	if (trace->span_count > 1 || (trace->span_count > 0 && plan->model->is_deformation))
		add_step(working, pool, STEP_MEAN_VELOCITY, plan->start->id.name, NAN)->velocity =
			trace->source_velocity;
}

static void
add_link(Working *working, Pool *pool, const Link *link, const Frame *reached, double epoch)
{
	if (!link->operation)
		return;

	Step *step = add_step(working, pool, STEP_OPERATION, reached->id.name, epoch);

	step->link = link;
	step->shift = working->trace.link_shifts[link == &working->plan->exit];
}

static void
add_shifts(Working *working, Pool *pool)
{
	const TransformPlan *plan = working->plan;
	const Trace *trace = &working->trace;
	const char *frame = plan->end->id.name;
	Vec3 velocity = trace->has_velocity ? trace->target_velocity : NO_VECTOR;
	Vec3 reframed = vec3_add(trace->place.position, trace->frame_shift);
	Step *step = add_step(working, pool, STEP_FRAME_SHIFT, frame, plan->t0);

	step->similarity = helmert_at(&plan->route.total, plan->t0);
	step->shift = trace->frame_shift;
	step->position = reframed;
	if (trace->has_velocity)
	{
		step = add_step(working, pool, STEP_TARGET_VELOCITY, frame, NAN);
		step->similarity = plan->reframe_velocity ? plan->route.total.rate : (Similarity){0};
		step->velocity = velocity;
	}
	*add_step(working, pool, STEP_EPOCH_SHIFT, frame, plan->td) =
		(Step){STEP_EPOCH_SHIFT,           frame, plan->td, vec3_add(reframed, trace->epoch_shift), velocity,
			   .shift = trace->epoch_shift};
	add_link(working, pool, &plan->exit, plan->to, plan->td);
	*add_step(working, pool, STEP_RESULT, frame, plan->td) =
		(Step){STEP_RESULT, plan->to->id.name,          plan->td, as_written(plan, trace->result),
			   velocity,    .shift = trace_shift(trace)};
}

Working *
working_of(const TransformPlan *plan, Vec3 vertex, bool has_z, const InputSigmas *input, Pool *pool)
{
	Working *working = pool_allocate(pool, sizeof(Working));
	Trace *trace = &working->trace;

	working->plan = plan;
	if (!plan_trace(plan, vertex, has_z, trace))
		return NULL;
	trace_add_deformation(plan, trace);

	Step *step = add_step(working, pool, STEP_INPUT, plan->from->id.name, plan->t0);

	step->position = (Vec3){vertex.x, vertex.y, has_z ? vertex.z : NAN};
	step->velocity = plan->has_own_velocity ? plan->own_velocity : NO_VECTOR;
	add_link(working, pool, &plan->entry, plan->start, plan->t0);
	add_step(working, pool, STEP_POSITION, plan->start->id.name, plan->t0)->position = trace->place.position;
	add_motion(working, pool);
	for (const Leg *leg = plan->route.legs; leg < plan->route.legs + plan->route.count; leg++)
	{
		Similarity at_t0 = helmert_at(&leg->row->helmert, plan->t0);

		step = add_step(working, pool, STEP_PARAMETERS,
						leg->direction < 0 ? leg->row->from_name : leg->row->to_name, plan->t0);
		step->leg = leg;
		step->similarity = similarity_add(&(Similarity){0}, &at_t0, leg->direction);
	}
	add_shifts(working, pool);
	working->sigma = trace_uncertainty(plan, trace, input, &working->cautions);
	return working;
}

bool
leg_is_bridge(const TransformPlan *plan, const Leg *leg)
{
	return strcmp(plan->params, leg->row->set.name) != 0;
}
