/* An SRID must be on the datum that the call names. Unlike a frame, a datum is tens of metres from any other.
 */
#ifndef MREFGEO_DATUM_LABELS_H
#define MREFGEO_DATUM_LABELS_H

#include "engine/plan/plan.h"

/* An error if the two contradict each other. Returns the frame, or for plain Córrego Alegre the one that the
 * SRID is on. */
const Frame *frame_fitting_srid(const TransformPlan *plan, const Frame *named, int32_t srid, bool is_result);

/* The frame's code for the same projection, or for degrees; 0 if it has none. */
int32_t srid_like(Engine *engine, int32_t srid, const Frame *frame);

/* The same coordinates in the plan's target. */
int32_t srid_across_datums(const TransformPlan *plan, int32_t srid);

#endif
