/* How CRSs relate to each other and to a frame. Each SRID must be one that the engine can use. */
#ifndef MREFGEO_CRS_MATCH_H
#define MREFGEO_CRS_MATCH_H

#include "engine/crs/utm.h"
#include "engine/engine.h"

/* False for 0. */
bool srid_is_projected(Engine *engine, int32_t srid);

/* Whether a position is written alike in both, but for the datum. */
bool srids_share_projection(Engine *engine, int32_t a, int32_t b);

/* And on the same kind of ellipsoid. */
bool srids_are_alike(Engine *engine, int32_t a, int32_t b);

/* Whether both are projections, and different ones. Either may be 0 or SRID_NOT_GIVEN. */
bool projections_differ(Engine *engine, int32_t a, int32_t b);

/* Itself, unless it is on the wrong datum for that frame, and the right one has a code for its projection. */
int32_t srid_on_datum_of(Engine *engine, int32_t srid, const Frame *frame);

/* The frame's own code for that CRS, or else the CRS's; 0 if it has none. */
int32_t code_in_frame(Engine *engine, int32_t srid, const Frame *frame);

/* That code, or else a PROJ string. */
const char *crs_name_in_frame(Engine *engine, int32_t srid, const Frame *frame, Pool *pool);

UtmZone utm_zone_of_srid(Engine *engine, int32_t srid);

#endif
