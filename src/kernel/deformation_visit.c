#include "kernel/deformation_visit.h"

#define LANE_COUNT 2
#define LONE_VERTEX 1
#include "kernel/lanes_deformation.h"

bool
layer_visit(const Layer *layer, Geodetic point, bool sigmas, ShareVisitor *visit, void *context)
{
	GridPlace place = layer_place(layer, lanes_of(point.lon), lanes_of(point.lat));
	const LayerTile *tile = tile_find(sigmas ? &layer->sigmas : &layer->shifts, (int32_t) place.column[0],
									  (int32_t) place.row[0]);
	int nodes[CELL_CORNERS];
	Lanes weights[CELL_CORNERS];

	if (!tile)
		return false;

	GridPlace cell = place_in_tile(tile, &place);

	cell_nodes(tile, &cell, 0, nodes);
	bilinear_weights(&cell, weights);

	double present = layer->is_packed ? 1 : BLENDED(NODE_IS_PRESENT)[0];
	const FourFloats *terms[CELL_CORNERS];
	double shares[CELL_CORNERS];

	for (int corner = 0; corner < CELL_CORNERS; corner++)
	{
		terms[corner] = (const FourFloats *) tile_terms(tile, nodes[corner]);
		shares[corner] = layer->is_packed || present == 0 ? weights[corner][0] : weights[corner][0] / present;
	}
	for (int term = 0; term < tile->term_count && present > 0; term++)
	{
		double sum[3];

#pragma GCC unroll 3
		for (int axis = 0; axis < 3; axis++)
			sum[axis] = (terms[0][term][axis] * shares[0] + terms[1][term][axis] * shares[1]) +
						(terms[2][term][axis] * shares[2] + terms[3][term][axis] * shares[3]);
		if (sum[0] != 0 || sum[1] != 0 || sum[2] != 0)
			visit(context, layer, &layer->components[tile->components[term]],
				  (Local){sum[0], sum[1], sum[2]});
	}
	return present > 0;
}

bool
deformation_visit(const Deformation *deformation, Geodetic point, bool sigmas, ShareVisitor *visit,
				  void *context)
{
	bool is_covered = !deformation->limits_coverage;

	point.lon = lanes_wrap_longitude(lanes_of(point.lon))[0];
	for (int part = 0; part < deformation->count; part++)
	{
		const Layers *layers = deformation->parts[part];

		for (const Layer *layer = layers->items; layer < layers->items + layers->count; layer++)
			if (box_holds(&layer->extent, point.lon, point.lat))
				is_covered |= layer_visit(layer, point, sigmas, visit, context) && layer->gives_coverage;
	}
	return is_covered;
}

Geodetic
deformation_place(const Deformation *deformation, Geodetic point)
{
	Site site = {.lon = lanes_wrap_longitude(lanes_of(point.lon)), .lat = lanes_of(point.lat)};
	Lanes lon;
	Lanes lat;

	if (deformation->td >= deformation->t0)
		return point;

	Deformed first = sum_layers(deformation, site.lon, site.lat);

	if (!first.is_steep[0])
		return point;
	site.cos_lat = lanes_of(cos(point.lat * TO_RADIANS));
	displace(&site, first.shift, &lon, &lat);
	return sum_layers(deformation, lon, lat).covered[0] ? (Geodetic){lon[0], lat[0], point.height} : point;
}
