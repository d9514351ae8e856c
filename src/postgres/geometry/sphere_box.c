#include "postgres/geometry/sphere_box.h"

#include <float.h>

#define MAX_OFFSET 0.005 /* radians from the first vertex, within which the series are good to 1e-16 */
#define ROUNDING 1e-14

typedef struct Reach
{
	double lon, lat; /* degrees, of the first vertex */
	double sin_lon, cos_lon, sin_lat, cos_lat;
	double least[3], most[3];
	double longest_square; /* of an edge's chord */
} Reach;

static inline void
turn(double offset, double *sine, double *cosine)
{
	double square = offset * offset;
	double sin_offset = offset * (1 + square * (-1. / 6 + square * (1. / 120)));
	double cos_offset = 1 + square * (-1. / 2 + square * (1. / 24));
	double turned = *sine * cos_offset + *cosine * sin_offset;

	*cosine = *cosine * cos_offset - *sine * sin_offset;
	*sine = turned;
}

static bool
add_vertices(void *context, const Vertices *vertices)
{
	Reach reach = *(Reach *) context;
	Vec3 previous = {0};

	for (size_t i = 0; i < vertices->count; i++)
	{
		Vec3 vertex = vertices_get(vertices, i);
		double east = (vertex.x - reach.lon) * TO_RADIANS;
		double north = (vertex.y - reach.lat) * TO_RADIANS;
		double sines[] = {reach.sin_lon, reach.sin_lat};
		double cosines[] = {reach.cos_lon, reach.cos_lat};

		if (!(fabs(east) < MAX_OFFSET && fabs(north) < MAX_OFFSET))
			return false;
		turn(east, &sines[0], &cosines[0]);
		turn(north, &sines[1], &cosines[1]);

		double unit[] = {cosines[1] * cosines[0], cosines[1] * sines[0], sines[1]};
		Vec3 chord = vec3_subtract((Vec3){unit[0], unit[1], unit[2]}, previous);

#pragma GCC unroll 3
		for (int axis = 0; axis < 3; axis++)
		{
			reach.least[axis] = unit[axis] < reach.least[axis] ? unit[axis] : reach.least[axis];
			reach.most[axis] = unit[axis] > reach.most[axis] ? unit[axis] : reach.most[axis];
		}
		if (i > 0 && vec3_dot(chord, chord) > reach.longest_square)
			reach.longest_square = vec3_dot(chord, chord);
		previous = (Vec3){unit[0], unit[1], unit[2]};
	}
	*(Reach *) context = reach;
	return true;
}

bool
sphere_box(const Serialized *geography, float limits[6])
{
	double lon = geography->first_vertex[0];
	double lat = geography->first_vertex[1];
	Reach reach = {lon,
				   lat,
				   sin(lon * TO_RADIANS),
				   cos(lon * TO_RADIANS),
				   sin(lat * TO_RADIANS),
				   cos(lat * TO_RADIANS),
				   {2, 2, 2},
				   {-2, -2, -2},
				   0};

	if (geography->has_arcs || !serialized_visit(geography, add_vertices, &reach))
		return false;
	for (int side = 0; side < 6; side++)
	{
		double outward = side % 2 ? 1 : -1;
		double edge = side % 2 ? reach.most[side / 2] : reach.least[side / 2];

		/* An arc is its chord, scaled away from the centre by at most an eighth of the chord's square. */
		double bulge = edge * outward > 0 ? fabs(edge) * reach.longest_square / 7 : 0;

		limits[side] = float_outward(edge - outward * ROUNDING, side % 2);

		/* A ring that crosses the plane of an axis may hold the end of another. */
		if (limits[side] != float_outward(edge + outward * (bulge + ROUNDING), side % 2) ||
			reach.least[side / 2] * reach.most[side / 2] <= 0)
			return false;
	}
	return true;
}
