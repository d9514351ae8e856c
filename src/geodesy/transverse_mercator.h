/*
 * Transverse Mercator by Krueger's series to the sixth order (Karney, 2011, J. Geodesy 85, eqs. 35 and 36):
 * a few nanometres within 3900 km of the central meridian.
 */
#ifndef MREFGEO_TRANSVERSE_MERCATOR_H
#define MREFGEO_TRANSVERSE_MERCATOR_H

#include <stdbool.h>

#define KRUEGER_ORDER 6

typedef struct TransverseMercatorDefinition
{
	double flattening;                    /* the major axis is GRS80's */
	double lon_origin, lat_origin;        /* degrees */
	double scale;                         /* on the central meridian */
	double false_easting, false_northing; /* metres */
} TransverseMercatorDefinition;

typedef struct TransverseMercator
{
	double eccentricity;
	double lon_origin;                /* degrees */
	double radius;                    /* rectifying radius times scale, metres */
	double origin_east, origin_north; /* where the central meridian meets the equator, metres */
	double alpha[KRUEGER_ORDER], beta[KRUEGER_ORDER];
} TransverseMercator;

void transverse_mercator_init(TransverseMercator *projection, const TransverseMercatorDefinition *definition);

/* Zones are from 1 to 60. */
int utm_zone_of(double lon);

/* In place, between (longitude, latitude) in degrees and (easting, northing) in metres. False out of reach.
 */
bool transverse_mercator_forward(const TransverseMercator *projection, double point[2]);
bool transverse_mercator_inverse(const TransverseMercator *projection, double point[2]);

#endif
