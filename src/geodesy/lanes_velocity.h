/* The velocity at a site: finding its cell, and weighing the corners. */
#ifndef MREFGEO_LANES_VELOCITY_H
#define MREFGEO_LANES_VELOCITY_H

#include <stddef.h>

#include "geodesy/lanes_site.h"

typedef struct GridPlace
{
	Lanes column, row; /* of the cell's south-west corner */
	Lanes east, north; /* the way across the cell, from 0 to 1 */
} GridPlace;

LANES_INLINE GridPlace
grid_place(const VelocityField *grid, Lanes lon, Lanes lat)
{
	Lanes x = (lon - (grid->lon.origin - EDGE_SNAP)) * grid->lon.lines_per_degree;
	Lanes y = (lat - (grid->lat.origin - EDGE_SNAP)) * grid->lat.lines_per_degree;
	Lanes column = lanes_floor(x);
	Lanes row = lanes_floor(y);

	return (GridPlace){column, row, x - column, y - row};
}

/* South-west, south-east, north-west, north-east. */
LANES_INLINE const GridNode *
cell_corner(const GridNode *cell, int corner)
{
	return &cell[(corner >> 1) * TILE_NODES + (corner & 1)];
}

/* The south-west corner of one lane's cell, or NULL if the cell has no corner at all. */
LANES_INLINE const GridNode *
grid_cell(const VelocityField *grid, const GridPlace *place, int lane)
{
	int32_t column = (int32_t) place->column[lane];
	int32_t row = (int32_t) place->row[lane];
	const GridTile *tile = tile_find(&grid->tiles, column >> TILE_CELL_BITS, row >> TILE_CELL_BITS);

	if (!tile)
		return NULL;

	const GridNode *cell = &tile->nodes[(row & (TILE_CELLS - 1)) * TILE_NODES + (column & (TILE_CELLS - 1))];
	double corners = (cell->present + cell_corner(cell, 1)->present) +
					 (cell_corner(cell, 2)->present + cell_corner(cell, 3)->present);

	return corners > 0 ? cell : NULL;
}

/* Never quite zero, since at a pole two corners are the same point. */
LANES_INLINE Lanes
distance_of(Lanes x, Lanes y, Lanes z)
{
	return lanes_sqrt((x * x + y * y) + (z * z + 1e-40));
}

/* To a node and to the next one east. */
LANES_INLINE void
node_distances(const GridNode *node, Lanes3 from, Lanes *to_west, Lanes *to_east)
{
	Vec3 west = node[0].position;
	Vec3 east = node[1].position;

	if (LONE_VERTEX)
	{
		Lanes both = distance_of(from.x - lanes_pair(west.x, east.x), from.y - lanes_pair(west.y, east.y),
								 from.z - lanes_pair(west.z, east.z));

		*to_west = lanes_of(both[0]);
		*to_east = lanes_of(both[1]);
		return;
	}
	*to_west = distance_of(from.x - west.x, from.y - west.y, from.z - west.z);
	*to_east = distance_of(from.x - east.x, from.y - east.y, from.z - east.z);
}

/* Weights of 1/d, times the product of all four distances: no division, and no special case at a node. */
LANES_INLINE void
idw_weights(const GridNode *cell, Lanes3 position, Lanes weights[CELL_CORNERS])
{
	Lanes d0;
	Lanes d1;
	Lanes d2;
	Lanes d3;

	node_distances(cell_corner(cell, 0), position, &d0, &d1);
	node_distances(cell_corner(cell, 2), position, &d2, &d3);
	weights[0] = (d2 * d3) * (d1 * cell_corner(cell, 0)->present);
	weights[1] = (d2 * d3) * (d0 * cell_corner(cell, 1)->present);
	weights[2] = (d0 * d1) * (d3 * cell_corner(cell, 2)->present);
	weights[3] = (d0 * d1) * (d2 * cell_corner(cell, 3)->present);
}

/* No weight is quite zero, so that an edge whose own corners are missing takes the limit from inside. */
LANES_INLINE void
bilinear_weights(const GridNode *cell, const GridPlace *place, Lanes weights[CELL_CORNERS])
{
	Lanes east = place->east + 1e-30;
	Lanes north = place->north + 1e-30;
	Lanes west = (1 - place->east) + 1e-30;
	Lanes south = (1 - place->north) + 1e-30;

	weights[0] = west * south * cell_corner(cell, 0)->present;
	weights[1] = east * south * cell_corner(cell, 1)->present;
	weights[2] = west * north * cell_corner(cell, 2)->present;
	weights[3] = east * north * cell_corner(cell, 3)->present;
}

#define WEIGHED(member)                                                                                      \
	((weights[0] * cell_corner(cell, 0)->member + weights[1] * cell_corner(cell, 1)->member) +               \
	 (weights[2] * cell_corner(cell, 2)->member + weights[3] * cell_corner(cell, 3)->member))

/* Geocentric metres over that many years. The weights come back in proportion, not adding up to 1. */
LANES_INLINE Lanes3
cell_motion(const GridNode *cell, Interpolation interpolation, const Site *site, const GridPlace *place,
			double years, Lanes weights[CELL_CORNERS])
{
	Lanes3 sum;

	if (interpolation == INTERPOLATION_IDW)
	{
		idw_weights(cell, site->position, weights);
		sum = (Lanes3){WEIGHED(velocity.x), WEIGHED(velocity.y), WEIGHED(velocity.z)};
	}
	else
	{
		bilinear_weights(cell, place, weights);
		sum = site_from_local(site, (Lanes3){WEIGHED(local.east), WEIGHED(local.north), WEIGHED(local.up)});
	}
	return lanes3_scale(sum, years / ((weights[0] + weights[1]) + (weights[2] + weights[3])));
}

/* The horizontal part only: the origin rate bias is not a real uplift (Altamimi and others, 2023). */
LANES_INLINE Lanes3
plate_velocity(const VelocityField *field, const Site *site)
{
	Lanes3 local = site_to_local(site, lanes_similarity_shift(&field->plate, site->position));

	local.z = lanes_of(0);
	return site_from_local(site, local);
}

#endif
