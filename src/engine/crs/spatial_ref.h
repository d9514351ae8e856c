/* What defines an SRID: its row of spatial_ref_sys, read in PostGIS's order, or a built-in projection. */
#ifndef MREFGEO_SPATIAL_REF_H
#define MREFGEO_SPATIAL_REF_H

#include "postgres.h"

typedef struct SpatialRef
{
	char *authority, *code, *wkt, *proj_string; /* empty where the row has none */
	double area[4];                             /* west, south, east, north, in degrees; NaN if unknown */
	bool north_is_first;                        /* in the authority's own axis order */
} SpatialRef;

/* The row as it stands. False if there is none. */
bool spatial_ref_read(int32 srid, SpatialRef *ref);

/* Sets proj_string and wkt from the first of these that PROJ knows: the code, the WKT, the PROJ string. */
void spatial_ref_resolve(SpatialRef *ref);

/* Sets area and north_is_first, where PROJ's database has them. */
void spatial_ref_find_area(SpatialRef *ref);

#endif
