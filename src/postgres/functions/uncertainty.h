#ifndef MREFGEO_FUNCTIONS_UNCERTAINTY_H
#define MREFGEO_FUNCTIONS_UNCERTAINTY_H

#include "postgres/functions/call.h"
#include "engine/plan/uncertainty.h"

/* The arguments in_sigma_north, in_sigma_east and in_sigma_up from first on, and sigma_velocity. */
InputSigmas call_input_sigmas(FunctionCallInfo fcinfo, int first, int of_velocity);

#endif
