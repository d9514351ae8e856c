/* What a plan does to one point, as the steps that mrefgeo_explain and the reports show. docs/analyst.md
 * lists them. */
#ifndef MREFGEO_STEPS_H
#define MREFGEO_STEPS_H

#include "base/buffer.h"
#include "engine/plan/shares.h"
#include "engine/plan/uncertainty.h"

#define NO_VECTOR ((Vec3){NAN, NAN, NAN})

typedef enum StepKind
{
	STEP_INPUT,
	STEP_POSITION,
	STEP_MODEL_VELOCITY,
	STEP_SOURCE_VELOCITY,
	STEP_COMPONENT,
	STEP_MEAN_VELOCITY,
	STEP_PARAMETERS,
	STEP_FRAME_SHIFT,
	STEP_TARGET_VELOCITY,
	STEP_EPOCH_SHIFT,
	STEP_OPERATION,
	STEP_RESULT
} StepKind;

/* NaN or NULL where a step has no such thing. */
typedef struct Step
{
	StepKind kind;
	const char *frame;
	double epoch;
	Vec3 position, velocity, shift;
	Similarity similarity; /* the rates that a velocity takes, or the parameters at t0 */
	const TraceSpan *span;
	const Share *share;
	const Leg *leg;
	const Link *link;
} Step;

typedef struct Working
{
	const TransformPlan *plan;
	Trace trace;
	Items steps;
	Local sigma;
	Cautions cautions;
} Working;

/* With a bound plan. NULL if the vertex is outside the model and the plan allows that. */
Working *working_of(const TransformPlan *plan, Vec3 vertex, bool has_z, const InputSigmas *input, Pool *pool);

/* Whether the row is one of the IERS's, where the chosen set has none. */
bool leg_is_bridge(const TransformPlan *plan, const Leg *leg);

#endif
