/* Which published operation joins a datum to a frame at a given place. */
#ifndef MREFGEO_OPERATION_CHOICE_H
#define MREFGEO_OPERATION_CHOICE_H

#include "engine/plan/plan.h"

/* The set of operations that the plan asks for. NULL for a datum's usual ones. */
const char *set_of(const TransformPlan *plan, const Frame *frame);

const Operation *first_serving(Engine *engine, const Frame *frame, const char *set);
_Noreturn void no_row_error(const TransformPlan *plan);

const Operation *best_operation(const TransformPlan *plan, const Frame *frame, const Frame *other_end,
								Geodetic point);

#endif
