/* A deformation model's shift at a site. */
#ifndef MREFGEO_LANES_DEFORMATION_H
#define MREFGEO_LANES_DEFORMATION_H

#include "kernel/deformation.h"
#include "kernel/lanes_velocity.h"

typedef double Four __attribute__((vector_size(4 * sizeof(double))));
typedef float FourFloats __attribute__((vector_size(4 * sizeof(float)), aligned(4)));

typedef struct Deformed
{
	Lanes3 shift; /* east, north and up, in metres */
	Mask covered, in_hole, is_steep;
} Deformed;

/* Tiles from the extent's corner. */
LANES_INLINE GridPlace
layer_place(const Layer *layer, Lanes lon, Lanes lat)
{
	Lanes x = (lon - (layer->extent.west - EDGE_SNAP)) * layer->tiles_per_lon;
	Lanes y = (lat - (layer->extent.south - EDGE_SNAP)) * layer->tiles_per_lat;
	Lanes column = lanes_floor(x);
	Lanes row = lanes_floor(y);

	return (GridPlace){column, row, x - column, y - row};
}

LANES_INLINE GridPlace
place_in_tile(const LayerTile *tile, const GridPlace *place)
{
	Lanes x = place->east * (double) tile->cells;
	Lanes y = place->north * (double) tile->cells;
	Lanes column = lanes_floor(x);
	Lanes row = lanes_floor(y);

	return (GridPlace){column, row, x - column, y - row};
}

/* South-west, south-east, north-west, north-east. */
LANES_INLINE void
cell_nodes(const LayerTile *tile, const GridPlace *cell, int lane, int nodes[CELL_CORNERS])
{
	nodes[0] = (int) cell->row[lane] * (tile->cells + 1) + (int) cell->column[lane];
	nodes[1] = nodes[0] + 1;
	nodes[2] = nodes[1] + tile->cells;
	nodes[3] = nodes[2] + 1;
}

/* A node folds to the same bits whichever cell asks, so nothing depends on what was folded before. */
static __attribute__((noinline, unused)) void
fold_cell(const Layer *layer, LayerTile *tile, const int nodes[CELL_CORNERS])
{
	const Term *terms[CELL_CORNERS];
	Four sums[CELL_CORNERS] = {0};
	double *known = layer->dated && tile->term_count > FEW_TERMS ? dated_factors(layer) : NULL;

	for (int corner = 0; corner < CELL_CORNERS; corner++)
		terms[corner] = tile_terms(tile, nodes[corner]);
	for (int term = 0; term < tile->term_count; term++)
	{
		int index = tile->components[term];
		double factor = known ? known[index] : NAN;

		if (isnan(factor))
		{
			factor = component_factor(&layer->components[index], layer->from, layer->to);
			if (known)
				known[index] = factor;
		}
#pragma GCC unroll 4
		for (int corner = 0; corner < CELL_CORNERS; corner++)
			sums[corner] +=
				__builtin_convertvector(*(const FourFloats *) &terms[corner][term], Four) * factor;
	}
#pragma GCC unroll 4
	for (int corner = 0; corner < CELL_CORNERS; corner++)
		tile->folded[nodes[corner]] =
			(FoldedNode){sums[corner][0], sums[corner][1], sums[corner][2], layer->serial};
}

#define BLENDED(value)                                                                                       \
	((weights[0] * value(0) + weights[1] * value(1)) + (weights[2] * value(2) + weights[3] * value(3)))
#define FOLDED_EAST(corner) tile->folded[nodes[corner]].east
#define FOLDED_NORTH(corner) tile->folded[nodes[corner]].north
#define FOLDED_UP(corner) tile->folded[nodes[corner]].up
#define NODE_IS_PRESENT(corner) (double) tile_terms(tile, nodes[corner])->present

/* False if the cell has no corner. A missing one is skipped, as in a grid of velocities. */
LANES_INLINE bool
cell_shift(const Layer *layer, LayerTile *tile, const GridPlace *cell, int lane, Lanes3 *shift)
{
	const FoldedNode *folded = tile->folded;
	int nodes[CELL_CORNERS];
	Lanes weights[CELL_CORNERS];

	cell_nodes(tile, cell, lane, nodes);
	if ((folded[nodes[0]].serial ^ layer->serial) | (folded[nodes[1]].serial ^ layer->serial) |
		(folded[nodes[2]].serial ^ layer->serial) | (folded[nodes[3]].serial ^ layer->serial))
		fold_cell(layer, tile, nodes);
	bilinear_weights(cell, weights);
	*shift = (Lanes3){BLENDED(FOLDED_EAST), BLENDED(FOLDED_NORTH), BLENDED(FOLDED_UP)};
	if (layer->is_packed)
		return true;

	Lanes present = BLENDED(NODE_IS_PRESENT);

	if (present[lane] == 0)
		return false;
	*shift = lanes3_scale(*shift, 1 / present);
	return true;
}

LANES_INLINE void
add_layer(const Layer *layer, Lanes lon, Lanes lat, Deformed *sum)
{
	const Box *box = &layer->extent;
	Mask inside = (lon >= box->west - EDGE_SNAP) & (lon <= box->east + EDGE_SNAP) &
				  (lat >= box->south - EDGE_SNAP) & (lat <= box->north + EDGE_SNAP);
	GridPlace place = layer_place(layer, lon, lat);

	for (LaneSet waiting = lanes_where(inside); waiting;)
	{
		int lane = first_lane(waiting);
		LayerTile *tile =
			(LayerTile *) tile_find(&layer->shifts, (int32_t) place.column[lane], (int32_t) place.row[lane]);
		Mask here = LONE_VERTEX
						? inside
						: inside & (place.column == place.column[lane]) & (place.row == place.row[lane]);
		bool is_found = tile != NULL;
		Lanes3 shift;

		if (tile)
		{
			GridPlace cell = place_in_tile(tile, &place);

			if (!LONE_VERTEX)
				here &= (cell.column == cell.column[lane]) & (cell.row == cell.row[lane]);
			is_found = cell_shift(layer, tile, &cell, lane, &shift);
		}
		waiting = LONE_VERTEX ? 0 : waiting & ~lanes_where(here);
		if (!is_found)
		{
			if (!layer->gives_coverage)
				sum->in_hole |= here;
			continue;
		}
		sum->shift = LONE_VERTEX ? lanes3_add(sum->shift, shift)
								 : lanes3_select(here, lanes3_add(sum->shift, shift), sum->shift);
		if (layer->gives_coverage)
			sum->covered |= here;
		sum->is_steep |= tile->is_steep ? here
										: here & (lanes_max(lanes_abs(place.east - 0.5),
															lanes_abs(place.north - 0.5)) > 0.5 - layer->rim);
	}
}

/* A lone component that stands still between the epochs needs no node. */
LANES_INLINE bool
layer_is_idle(const Layer *layer, double t0, double td)
{
	return !layer->gives_coverage && component_factor(layer->components, t0, td) == 0;
}

LANES_INLINE Deformed
sum_layers(const Deformation *deformation, Lanes lon, Lanes lat)
{
	Deformed sum = {.covered = deformation->limits_coverage ? (Mask){0} : ~(Mask){0}};

	for (int part = 0; part < deformation->count; part++)
	{
		const Layers *layers = deformation->parts[part];

		for (Layer *layer = layers->items; layer < layers->items + layers->count; layer++)
		{
			if (layer->from != deformation->t0 || layer->to != deformation->td)
			{
				layer->from = deformation->t0;
				layer->to = deformation->td;
				layer->serial++;
			}
			if (!layer_is_idle(layer, layer->from, layer->to))
				add_layer(layer, lon, lat, &sum);
		}
	}
	sum.covered &= ~sum.in_hole;
	return sum;
}

/* To a fraction of a percent, which is plenty for the place of a second reading. */
LANES_INLINE void
displace(const Site *site, Lanes3 shift, Lanes *lon, Lanes *lat)
{
	*lon = site->lon + shift.x * (TO_DEGREES / GRS80_A) / lanes_max(site->cos_lat, lanes_of(1e-3));
	*lat = site->lat + shift.y * (TO_DEGREES / GRS80_A);
}

static __attribute__((noinline, unused)) Lanes3
read_again(const Deformation *deformation, Lanes lon, Lanes lat, Mask wanted, Lanes3 first)
{
	Deformed second = sum_layers(deformation, lon, lat);

	return lanes3_select(wanted & second.covered, second.shift, first);
}

/* Going back in time, the grids are read where the point ends, so that there and back cancel. */
LANES_INLINE Deformed
deformation_shift(const Deformation *deformation, const Site *site)
{
	Deformed sum = sum_layers(deformation, site->lon, site->lat);

	if (lanes_where(sum.is_steep) && deformation->td < deformation->t0)
	{
		Lanes lon;
		Lanes lat;

		displace(site, sum.shift, &lon, &lat);
		sum.shift = read_again(deformation, lon, lat, sum.is_steep, sum.shift);
	}
	return sum;
}

#endif
