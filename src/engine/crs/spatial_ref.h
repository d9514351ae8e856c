/* From a row of spatial_ref_sys, read in PostGIS's order, to a definition. */
#ifndef MREFGEO_SPATIAL_REF_H
#define MREFGEO_SPATIAL_REF_H

#include "engine/engine.h"

/*
 * Sets *facts, and returns a PROJ string, from the first of these that is known: the code, the WKT, the row's
 * own PROJ string. Empty if none is.
 */
const char *spatial_ref_resolve(Engine *engine, SpatialRef *ref, Pool *pool, WktFacts *facts);

/* NULL if it is not installed. */
const Proj *engine_proj(Engine *engine);

#endif
