#include "engine/plan/trace.h"

#include "engine/plan/apply.h"
#include "engine/plan/shares.h"

int
plan_sample_velocity(const TransformPlan *plan, int span, const Place *at, VelocitySample *sample,
					 Vec3 *velocity)
{
	const Motion *motion = &plan->kernel.motion;
	int member = motion_sample(motion, span, at, sample);

	if (member >= 0)
		*velocity =
			vec3_add(sample->velocity, similarity_shift(&motion->spans[member].reframe, at->position));
	return member;
}

/* In the order in which the point lives through them. */
static void
trace_spans(const TransformPlan *plan, Vec3 frame_rate, Trace *trace)
{
	const Motion *motion = &plan->kernel.motion;
	double epoch = plan->t0;

	for (int i = 0; i < motion->count; i++)
	{
		int index = plan->td > plan->t0 ? i : motion->count - 1 - i;
		TraceSpan *span = &trace->spans[trace->span_count];
		Vec3 velocity;

		if (motion->spans[index].years == 0)
			continue;
		span->from_epoch = epoch;
		span->years = motion->spans[index].years;
		span->member = plan_sample_velocity(plan, index, &trace->place, &span->sample, &velocity);
		if (span->member < 0)
			FAIL(plan->engine->host, STATE_INTERNAL,
				 SAY("the kernel and the trace disagree on the extent of \"%s\"", plan->model->id.name));
		span->velocity = vec3_subtract(velocity, frame_rate);
		trace->source_velocity =
			vec3_add(trace->source_velocity, vec3_scale(span->velocity, span->years / (plan->td - plan->t0)));
		epoch += span->years;
		trace->span_count++;
	}
}

static void
trace_links(const TransformPlan *plan, Trace *trace)
{
	Geodetic last;

	form_read(plan->target, trace->result, &last);
	for (int side = 0; side < 2; side++)
	{
		const Operation *operation = side ? plan->exit.operation : plan->entry.operation;
		Geodetic own = side ? last : trace->given;
		Geodetic joined = own;

		if (!operation || !operation_apply(operation, false, &joined, &trace->link_sigmas[side]))
			continue;
		trace->link_shifts[side] = local_to_geocentric(own, side ? geodetic_discrepancy(joined, own)
																 : geodetic_discrepancy(own, joined));
		trace->place.point = side ? trace->place.point : joined;
	}
}

bool
plan_trace(const TransformPlan *plan, Vec3 vertex, bool has_z, Trace *trace)
{
	double ordinates[] = {vertex.x, vertex.y, vertex.z};
	Vertices moved = {ordinates, 1, 3, has_z};

	if (!plan_move(plan, &moved))
		return false;
	trace->input = vertex;
	trace->result = vertices_get(&moved, 0);
	form_read(plan->form, vertex, &trace->given);
	trace->place.point = trace->given;
	trace->link_shifts[0] = trace->link_shifts[1] = (Vec3){0};
	trace->link_sigmas[0] = trace->link_sigmas[1] = (Local){0};
	if (plan->has_links)
		trace_links(plan, trace);
	trace->place = place_at(trace->place.point);
	if (plan->kernel.form->kind == FORM_GEOCENTRIC)
		trace->place.position = vertex;

	Similarity at_t0 = helmert_at(&plan->route.total, plan->t0);
	Vec3 frame_rate =
		plan->reframe_velocity ? similarity_shift(&plan->route.total.rate, trace->place.position) : (Vec3){0};

	trace->span_count = 0;
	trace->has_velocity = plan->has_own_velocity || plan->kernel.uses_motion;
	trace->source_velocity = plan->has_own_velocity ? plan->own_velocity : (Vec3){0};
	if (plan->kernel.uses_motion)
		trace_spans(plan, frame_rate, trace);
	trace->target_velocity = vec3_add(trace->source_velocity, frame_rate);
	trace->frame_shift = similarity_shift(&at_t0, trace->place.position);
	trace->epoch_shift = vec3_scale(trace->target_velocity, plan->td - plan->t0);
	return true;
}

void
trace_add_deformation(const TransformPlan *plan, Trace *trace)
{
	if (!plan->kernel.uses_motion || !plan->model->is_deformation)
		return;

	Vec3 shift = axes_to_geocentric(&trace->place.axes, plan_deformation_shift(plan, trace->place.point));
	Vec3 mean = vec3_scale(shift, 1 / (plan->td - plan->t0));

	trace->source_velocity = vec3_add(trace->source_velocity, mean);
	trace->target_velocity = vec3_add(trace->target_velocity, mean);
	trace->epoch_shift = vec3_add(trace->epoch_shift, shift);
}
