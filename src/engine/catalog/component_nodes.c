/* Fetches a tile of a user's component from mrefgeo_component_nodes. */
#include "engine/catalog/components.h"

#include "engine/engine.h"

typedef struct TileFetch
{
	const Layer *layer;
	bool sigmas;
	double west, south; /* degrees, of the first node */
	LayerTile *tile;
	int node_count;
} TileFetch;

static void
add_node(void *context, const CatalogRow *row)
{
	TileFetch *fetch = context;
	const Component *component = fetch->layer->components;
	double lon = row_float(row, "lon");
	double lat = row_float(row, "lat");
	double column = (lon - fetch->west) / component->lon_step;
	double line = (lat - fetch->south) / component->lat_step;

	if (!row_is(row, "component", component->name) || !row_is(row, "model", fetch->layer->model))
		return;
	if (!(fabs(column - rint(column)) < LATTICE_TOLERANCE && fabs(line - rint(line)) < LATTICE_TOLERANCE))
		FAIL(engine_of(&fetch->layer->shifts)->host, STATE_CHECK,
			 SAY("node (longitude %g, latitude %g) is off the lattice of component \"%s\" of model \"%s\"",
				 lon, lat, component->name, fetch->layer->model),
			 .hint = SAY("Correct the node, or the component's steps and extent."));
	if (rint(column) < 0 || rint(column) > TILE_CELLS || rint(line) < 0 || rint(line) > TILE_CELLS)
		return;
	*tile_terms(fetch->tile, (int) (lrint(line) * TILE_NODES + lrint(column))) =
		fetch->sigmas ? (Term){(float) row_float(row, "sigma_east"), (float) row_float(row, "sigma_north"),
							   (float) row_float(row, "sigma_up"), 1}
					  : (Term){(float) row_float(row, "east"), (float) row_float(row, "north"),
							   isnan(row_float(row, "up")) ? 0 : (float) row_float(row, "up"), 1};
	fetch->node_count++;
}

static const void *
load(const TileSource *source, bool sigmas, int32_t column, int32_t row)
{
	const Layer *layer = layer_of(source, sigmas);
	const Component *component = layer->components;
	Engine *engine = engine_of(source);
	size_t size = layer_tile_size(TILE_CELLS, 1);
	TileFetch fetch = {layer,
					   sigmas,
					   layer->extent.west + column / layer->tiles_per_lon,
					   layer->extent.south + row / layer->tiles_per_lat,
					   pool_allocate(engine_scratch(engine), size),
					   0};

	fetch.tile->cells = TILE_CELLS;
	fetch.tile->term_count = 1;
	fetch.tile->is_steep = true;
	engine->tables->scan(engine->tables, "mrefgeo_component_nodes",
						 &(Box){fetch.west - component->lon_step / 2, fetch.south - component->lat_step / 2,
								fetch.west + (TILE_CELLS + 0.5) * component->lon_step,
								fetch.south + (TILE_CELLS + 0.5) * component->lat_step},
						 add_node, &fetch);

	return tile_cache_add(source, column, row, fetch.node_count ? fetch.tile : NULL, size);
}

const void *
component_load_shifts(const TileSource *source, int32_t column, int32_t row)
{
	return load(source, false, column, row);
}

const void *
component_load_sigmas(const TileSource *source, int32_t column, int32_t row)
{
	return load(source, true, column, row);
}
