/*
 * A call's arguments, resolved. The transform, the step report and the uncertainty all read this.
 * It is built in three stages, by how often they change: names, then epochs, then SRIDs.
 */
#ifndef MREFGEO_PLAN_H
#define MREFGEO_PLAN_H

#include "engine/catalog/operations.h"
#include "engine/engine.h"
#include "kernel/kernel.h"
#include "engine/plan/route.h"

/* Only model may be NULL. */
typedef struct PlanNames
{
	const char *from_frame, *to_frame, *model, *params, *interpolation, *outside;
	bool reframe_velocity;
	bool builtin_only; /* for the IMMUTABLE functions, which also need a static to_frame */
} PlanNames;

#define SRID_NOT_GIVEN INT32_MIN

/* How a message gives a position. */
#define PLACE "(longitude %.4f, latitude %.4f)"

/* How one end of a plan joins the route. */
typedef struct Link
{
	const Frame *named; /* as the call has it, which for plain Córrego Alegre is not yet one datum */
	bool is_needed;
	const Operation *operation; /* for the geometry under way; NULL if none serves its place */
} Link;

typedef struct TransformPlan
{
	Kernel kernel;
	Binding binding;
	int32_t result_srid;
	bool has_links;
	const Form *form, *target; /* as written. With a link, the kernel's own is in degrees */

	Engine *engine;
	const Frame *from, *to;
	const Frame *start, *end; /* of the route: the same, or the frames that their links reach */
	Link entry, exit;
	bool takes_plain_degrees; /* SRID_DEGREES names no datum, as in a text file */
	const char *params, *route_set;
	bool reframe_velocity, null_outside, builtin_only;
	bool keeps_bits; /* IBGE's recipe is in users' indexes, so it takes no shortcut that came after 1.0.0 */
	bool chooses_exit_by_input; /* as 1.2.0 did, since the IMMUTABLE functions are in users' indexes */
	Route route;

	const Model *model;              /* or NULL */
	const Model *base;               /* the model, or what a deformation model rests on in the end */
	const Model *members[MAX_SPANS]; /* the model of each of the kernel's spans, oldest first */
	double handover[MAX_SPANS];      /* the epoch at which each gives way to the next */

	const PlateOutline *outline; /* of the model, if it is a plate with one */
	Listener *listener;
	bool is_doubtful; /* of its frames and epochs alone */

	/* Made in that memory when an uncertainty first needs them. */
	Pool *memory;
	const struct ErrorSources *error_sources;
	struct TransformPlan *reference;

	bool has_epochs; /* with links: whether the kernel is fitted to them */
	double t0, td;
	bool lacks_target_epoch; /* it leaves a static frame for one that is not, and td is not given */
	bool has_own_velocity;
	Vec3 own_velocity; /* m/yr, in the source frame */
} TransformPlan;

void plan_resolve(TransformPlan *plan, Engine *engine, const PlanNames *names, Pool *memory);

/* NaN stands for a NULL epoch. own_velocity may be NULL. */
void plan_set_epochs(TransformPlan *plan, double t0, double td, const Vec3 *own_velocity);

/* With links, the route and the kernel wait for this, since they depend on where the geometry is. */
void plan_reroute(TransformPlan *plan, const Frame *start, const Frame *end);

static inline bool
plan_has_datum(const TransformPlan *plan)
{
	return plan->from->is_datum || plan->to->is_datum;
}

/* Years. A reference epoch may be written as a date, or rounded. */
#define SAME_EPOCH 0.05

static inline bool
is_reference_epoch(const Frame *frame, double epoch)
{
	return fabs(epoch - frame->ref_epoch) <= SAME_EPOCH;
}

/* It takes a static frame's coordinates from some other epoch to a reference epoch. */
static inline bool
plan_dates_a_static_frame(const TransformPlan *plan)
{
	return frame_is_static(plan->start) && !is_reference_epoch(plan->start, plan->t0) &&
		   plan->t0 != plan->td &&
		   (is_reference_epoch(plan->end, plan->td) || is_reference_epoch(plan->start, plan->td));
}

static inline bool
plan_swaps_epochs(const TransformPlan *plan)
{
	return !frame_is_static(plan->start) && is_reference_epoch(plan->end, plan->t0) &&
		   !is_reference_epoch(plan->end, plan->td);
}

/* The way that a member's velocity takes to the target frame: no way at all without reframe_velocity. */
void plan_velocity_route(const TransformPlan *plan, int member, Route *way);

#endif
