#include "files/spare_columns.h"

#include "geodesy/transverse_mercator.h"

/* Wide enough for a figure rounded to metres, and too narrow for an older datum. */
#define SAME_METRES (1.0 + spare->reach)
#define SAME_DEGREES (1e-5 * SAME_METRES)
#define SAME_HEIGHT 0.01
#define ESTIMATED_HEIGHT 0.25 /* metres from the measured one, under Z or an ellipsoidal height */

#define UTM_FALSE_NORTHING 1e7

static bool
matches(const Mark *mark, double before, double after, double tolerance, double *change)
{
	*change = after - before;
	return fabs(mark->value - before) < tolerance;
}

static bool
matches_utm(SpareFigures *spare, const Mark *mark, const Point *point, int side, double *change)
{
	int zone = utm_zone_of(point->before.lon + 6 * side);
	TransverseMercator *map = &spare->maps[side + 1];
	double before[] = {point->before.lon, point->before.lat};
	double after[] = {point->after.lon, point->after.lat};

	if (spare->zones[side + 1] != zone)
		utm_init(map, spare->zones[side + 1] = zone, false);
	return transverse_mercator_forward(map, before) && transverse_mercator_forward(map, after) &&
		   (matches(mark, before[0], after[0], SAME_METRES, change) ||
			matches(mark, before[1], after[1], SAME_METRES, change) ||
			matches(mark, before[1] + UTM_FALSE_NORTHING, after[1] + UTM_FALSE_NORTHING, SAME_METRES,
					change));
}

bool
spare_figure_change(SpareFigures *spare, const Mark *mark, const Point *point, Quantity *quantity,
					double *change)
{
	Vec3 before = geodetic_to_geocentric(point->before);
	Vec3 after = geodetic_to_geocentric(point->after);

	*quantity = QUANTITY_METRES;
	if (mark->role == ROLE_ANY_HEIGHT || mark->role == ROLE_HEIGHT || mark->role == ROLE_Z)
		return point->has_z &&
			   (matches(mark, point->before.height, point->after.height,
						mark->role == ROLE_ANY_HEIGHT ? SAME_HEIGHT : ESTIMATED_HEIGHT, change) ||
				(mark->role == ROLE_Z && matches(mark, before.z, after.z, SAME_METRES, change)));
	*quantity = QUANTITY_DEGREES;
	if (matches(mark, point->before.lat, point->after.lat, SAME_DEGREES, change) ||
		matches(mark, point->before.lon, point->after.lon, SAME_DEGREES, change))
		return true;
	*quantity = QUANTITY_METRES;
	return (point->moved_kind == FORM_PROJECTED &&
			(matches(mark, point->position.x, point->moved.x, SAME_METRES, change) ||
			 matches(mark, point->position.y, point->moved.y, SAME_METRES, change))) ||
		   matches(mark, before.x, after.x, SAME_METRES, change) ||
		   matches(mark, before.y, after.y, SAME_METRES, change) ||
		   matches_utm(spare, mark, point, 0, change) || matches_utm(spare, mark, point, -1, change) ||
		   matches_utm(spare, mark, point, 1, change);
}
