#include "geodesy/outline.h"

#include <stdbool.h>
#include <stddef.h>

double
outline_degrees(const double *corners, int count, double lon, double lat, double narrowing)
{
	double least = INFINITY;
	bool is_inside = false;

	for (size_t i = 0, before = (size_t) count - 1; i < (size_t) count; before = i++)
	{
		Vec3 start = {(corners[2 * before] - lon) * narrowing, corners[2 * before + 1] - lat, 0};
		Vec3 side =
			vec3_subtract((Vec3){(corners[2 * i] - lon) * narrowing, corners[2 * i + 1] - lat, 0}, start);
		double along = fmin(fmax(-vec3_dot(start, side) / vec3_dot(side, side), 0), 1);

		least = fmin(least, vec3_length(vec3_add(start, vec3_scale(side, along))));
		if ((start.y > 0) != (start.y + side.y > 0) && start.x - start.y * side.x / side.y > 0)
			is_inside = !is_inside;
	}
	return is_inside ? 0 : least;
}
