/*
 * Which published operation joins a datum to a frame at a given place. The position on the datum decides, in
 * both directions, so that there and back cancel.
 */
#ifndef MREFGEO_OPERATION_CHOICE_H
#define MREFGEO_OPERATION_CHOICE_H

#include "engine/plan/plan.h"

/* The set of operations that the plan asks for. NULL for a datum's usual ones. */
const char *operation_set(const TransformPlan *plan, const Frame *frame);

const Operation *first_serving(Engine *engine, const Frame *frame, const char *set);
_Noreturn void no_row_error(const TransformPlan *plan);

/* For the input's position. Each is NULL if no operation serves it and the plan allows that. */
const Operation *choose_entry(const TransformPlan *plan, Geodetic point);
const Operation *choose_exit(const TransformPlan *plan, const Operation *entry, Geodetic point);

#endif
