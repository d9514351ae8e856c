/* Which country a point is in, for the choice of an operation. EPSG's boxes overlap too much to tell. */
#ifndef MREFGEO_COUNTRIES_H
#define MREFGEO_COUNTRIES_H

#include "base/pool.h"
#include "geodesy/ellipsoid.h"
#include "kernel/tiles.h"

/* Degrees. The outlines are no better, so a country this much farther than the nearest may still be the
 * point's. */
#define BORDER_SLACK 0.03

typedef struct Engine Engine;

typedef struct Countries
{
	TileSource squares;
	Items outlines;
} Countries;

/* Degrees by which that country is farther than the nearest; or any figure over BORDER_SLACK, if it is. */
double country_extra_distance(Engine *engine, const char *country, Geodetic point);

#endif
