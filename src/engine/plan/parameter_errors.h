/* The variance that the parameters add to a result. */
#ifndef MREFGEO_PARAMETER_ERRORS_H
#define MREFGEO_PARAMETER_ERRORS_H

#include "engine/plan/trace.h"

/* Square metres. What depends on the plan's names alone is worked out once, and kept with it. */
Local parameter_variance(const TransformPlan *plan, const Trace *trace);

#endif
