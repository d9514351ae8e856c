/* Where on its map a projection is meant to be used. */
#ifndef MREFGEO_MAP_AREA_H
#define MREFGEO_MAP_AREA_H

#include "engine/catalog/cache.h"
#include "formats/station.h"

/* An error if the SRID is no projection. */
MapArea map_area(const Catalog *catalog, int32 srid);

#endif
