/* Where on its map a projection is meant to be used. */
#ifndef MREFGEO_MAP_AREA_H
#define MREFGEO_MAP_AREA_H

#include "engine/engine.h"
#include "formats/station.h"

/* An error if the SRID is no projection. */
MapArea map_area(Engine *engine, int32_t srid);

#endif
