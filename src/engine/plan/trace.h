/* What a plan does to one vertex, step by step. */
#ifndef MREFGEO_TRACE_H
#define MREFGEO_TRACE_H

#include "engine/plan/plan.h"

/* Years spent at one member's velocity. */
typedef struct TraceSpan
{
	int member; /* the one that served, which may be a stand-in */
	double from_epoch, years;
	VelocitySample sample;
	Vec3 velocity; /* m/yr, in the source frame */
} TraceSpan;

typedef struct Trace
{
	Vec3 input, result;  /* as written; the result is the kernel's own */
	Geodetic given;      /* the input, on its own datum */
	Place place;         /* where the route starts */
	Vec3 link_shifts[2]; /* metres, of the entry and the exit: the change of the coordinates, not of the place
						  */
	Local link_sigmas[2];
	int span_count;
	TraceSpan spans[MAX_SPANS];
	bool has_velocity;
	Vec3 source_velocity, target_velocity; /* m/yr: the mean over the spans, in each frame */
	Vec3 frame_shift, epoch_shift;         /* metres */
} Trace;

static inline Vec3
trace_shift(const Trace *trace)
{
	return vec3_add(vec3_add(trace->frame_shift, trace->epoch_shift),
					vec3_add(trace->link_shifts[0], trace->link_shifts[1]));
}

/* With a bound plan. False if the vertex is outside the model and the plan allows that. */
bool plan_trace(const TransformPlan *plan, Vec3 vertex, bool has_z, Trace *trace);

/* Brings a deformation model's components into the velocities and the shift, which the sigmas can do without.
 */
void trace_add_deformation(const TransformPlan *plan, Trace *trace);

/* One span's velocity in the target frame. Returns the member that served, or -1 outside the model. */
int plan_sample_velocity(const TransformPlan *plan, int span, const Place *at, VelocitySample *sample,
						 Vec3 *velocity);

#endif
