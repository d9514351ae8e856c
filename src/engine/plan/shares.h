/* What each component of a plan's deformation model does at one point. */
#ifndef MREFGEO_SHARES_H
#define MREFGEO_SHARES_H

#include "engine/plan/plan.h"
#include "kernel/deformation_visit.h"

typedef struct Share
{
	const char *model;
	const Component *component;
	Local value;   /* of its grid */
	double factor; /* f(td) - f(t0) */
} Share;

/* Of the components that move the point between the plan's epochs. */
Items plan_shares(const TransformPlan *plan, Geodetic point, Pool *pool);

/* Metres. */
Local plan_deformation_shift(const TransformPlan *plan, Geodetic point);
Local plan_deformation_variance(const TransformPlan *plan, Geodetic point);

/* m/yr, at the end of the model's years, or in the long run if it has none. False outside the model. */
bool plan_deformation_velocity(const TransformPlan *plan, Geodetic point, Local *velocity);

/* Whether the model has that earthquake's jump at that point. */
bool plan_holds_earthquake(const TransformPlan *plan, const Earthquake *earthquake, Geodetic point);

bool component_is_jump_of(const Component *component, const Earthquake *earthquake);

#endif
