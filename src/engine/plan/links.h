/* A route's first or last step, by a published operation. Each geometry takes the one of its first vertex. */
#ifndef MREFGEO_LINKS_H
#define MREFGEO_LINKS_H

#include "engine/plan/plan.h"

/* With the names resolved. */
void links_resolve(TransformPlan *plan);
void links_check_epochs(const TransformPlan *plan);

/* With the forms bound. */
void links_choose(TransformPlan *plan, const Vertices *first);

/* In place, between a vertex as written and degrees in the route's frame. False if it is outside, and the
 * plan allows that. */
bool link_enter(const TransformPlan *plan, Vec3 *vertex, Local *sigma);
bool link_leave(const TransformPlan *plan, Vec3 *vertex, Local *sigma);

void links_warn(const TransformPlan *plan);

#endif
