#include "geodesy/datum_shift.h"

Geodetic
datum_shift(const Ellipsoid *source, const Similarity *terms, Geodetic point)
{
	double e2 = source->flattening * (2 - source->flattening);
	double sin_lat = sin(point.lat * TO_RADIANS);
	double normal = source->axis / sqrt(1 - e2 * sin_lat * sin_lat);
	double from_axis = (normal + point.height) * cos(point.lat * TO_RADIANS);
	Vec3 position = {from_axis * cos(point.lon * TO_RADIANS), from_axis * sin(point.lon * TO_RADIANS),
					 (normal * (1 - e2) + point.height) * sin_lat};
	Vec3 turned = vec3_add(position, vec3_cross(terms->rotation, position));

	return geocentric_to_geodetic(vec3_add(terms->translation, vec3_scale(turned, 1 + terms->scale)));
}
