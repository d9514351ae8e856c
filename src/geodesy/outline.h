/* A rough outline on the globe, with straight sides in longitude and latitude. */
#ifndef MREFGEO_OUTLINE_H
#define MREFGEO_OUTLINE_H

#include "geodesy/ellipsoid.h"

#define METRES_PER_DEGREE (GRS80_A * TO_RADIANS)

/* From the point to the outline, with longitudes times `narrowing`; 0 inside. corners holds longitude,
 * latitude, ... */
double outline_degrees(const double *corners, int count, double lon, double lat, double narrowing);

/* Metres, to a few percent nearby. */
static inline double
outline_distance(const double *corners, int count, double lon, double lat)
{
	return METRES_PER_DEGREE * outline_degrees(corners, count, lon, lat, cos(lat * TO_RADIANS));
}

#endif
