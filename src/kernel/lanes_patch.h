/* Projected vertices to degrees through their patches, and a shift in degrees back onto the map. */
#ifndef MREFGEO_LANES_PATCH_H
#define MREFGEO_LANES_PATCH_H

#include "kernel/lanes.h"
#include "kernel/patch.h"

/* An angle in degrees, and its change for one PATCH_SIZE along each axis of the map. */
typedef struct SlopedAngle
{
	Lanes value, by_x, by_y;
} SlopedAngle;

typedef struct Unprojected
{
	SlopedAngle lon, lat;
} Unprojected;

/* Axis 0 is the longitude and 1 the latitude. A lone vertex gets both, one in each lane. */
LANES_INLINE SlopedAngle
patch_angle(const Patch *patch, int axis, Lanes u, Lanes v)
{
	Lanes c[PATCH_TERMS];

#pragma GCC unroll 10
	for (int term = 0; term < PATCH_TERMS; term++)
		c[term] = LONE_VERTEX ? lanes_pair(patch->terms[term][0], patch->terms[term][1])
							  : lanes_of(patch->terms[term][axis]);

	Lanes uu = u * u;
	Lanes vv = v * v;
	Lanes uv = u * v;
	Lanes of_uu = c[3] + (u * c[6] + v * c[7]);
	Lanes of_vv = c[5] + (u * c[8] + v * c[9]);

	return (SlopedAngle){((c[0] + uv * c[4]) + (u * c[1] + v * c[2])) + (uu * of_uu + vv * of_vv),
						 (c[1] + v * c[4]) + (u + u) * of_uu + (uu * c[6] + vv * c[8]),
						 (c[2] + u * c[4]) + (v + v) * of_vv + (uu * c[7] + vv * c[9])};
}

LANES_INLINE SlopedAngle
sloped_lane(SlopedAngle angle, int lane)
{
	return (SlopedAngle){lanes_of(angle.value[lane]), lanes_of(angle.by_x[lane]), lanes_of(angle.by_y[lane])};
}

LANES_INLINE Unprojected
patch_angles(const Patch *patch, Lanes u, Lanes v)
{
	SlopedAngle first = patch_angle(patch, 0, u, v);

	return LONE_VERTEX ? (Unprojected){sloped_lane(first, 0), sloped_lane(first, 1)}
					   : (Unprojected){first, patch_angle(patch, 1, u, v)};
}

LANES_INLINE SlopedAngle
sloped_select(Mask mask, SlopedAngle yes, SlopedAngle no)
{
	return (SlopedAngle){lanes_select(mask, yes.value, no.value), lanes_select(mask, yes.by_x, no.by_x),
						 lanes_select(mask, yes.by_y, no.by_y)};
}

/* Returns the lanes that no patch covers. */
LANES_INLINE LaneSet
lanes_unproject(const Form *form, Lanes x, Lanes y, Unprojected *result)
{
	Lanes column = lanes_round(x * (1 / PATCH_SIZE));
	Lanes row = lanes_round(y * (1 / PATCH_SIZE));
	Lanes u = x * (1 / PATCH_SIZE) - column;
	Lanes v = y * (1 / PATCH_SIZE) - row;
	LaneSet uncovered = 0;

	for (LaneSet waiting = ALL_LANES; waiting;)
	{
		int lane = first_lane(waiting);
		const Patch *patch =
			tile_find(&((const PatchedForm *) form)->patches, (int32_t) column[lane], (int32_t) row[lane]);
		Mask here = (column == column[lane]) & (row == row[lane]);
		LaneSet served = LONE_VERTEX ? ALL_LANES : lanes_where(here);

		if (waiting == ALL_LANES && (!patch || served != ALL_LANES))
			*result = (Unprojected){0};
		waiting &= ~served;
		if (!patch)
		{
			uncovered |= served;
			continue;
		}

		Unprojected found = patch_angles(patch, u, v);

		if (served == ALL_LANES)
		{
			*result = found;
			break;
		}
		*result = (Unprojected){sloped_select(here, found.lon, result->lon),
								sloped_select(here, found.lat, result->lat)};
	}
	return uncovered;
}

/* Turns x and y of a shift from degrees into the map's unit. */
LANES_INLINE Lanes3
lanes_project_shift(const Unprojected *at, Lanes3 shift)
{
	Lanes factor = PATCH_SIZE / (at->lon.by_x * at->lat.by_y - at->lon.by_y * at->lat.by_x);

	return (Lanes3){(at->lat.by_y * shift.x - at->lon.by_y * shift.y) * factor,
					(at->lon.by_x * shift.y - at->lat.by_x * shift.x) * factor, shift.z};
}

#endif
