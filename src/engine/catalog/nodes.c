/* Fetches a tile of a grid's nodes from mrefgeo_velocity_nodes. */
#include "engine/catalog/models.h"

#include "engine/engine.h"

typedef struct TileFetch
{
	const Model *model;
	double west, south; /* degrees, of the first node */
	double lon_offset;  /* to add to the longitudes of this scan */
	GridTile tile;
	int node_count;
} TileFetch;

static void
add_node(void *context, const CatalogRow *row)
{
	TileFetch *fetch = context;

	if (!row_is(row, "model", fetch->model->id.name))
		return;

	const VelocityField *grid = &fetch->model->field;
	Geodetic at = {row_float(row, "lon"), row_float(row, "lat"), 0};
	double column = (at.lon + fetch->lon_offset - fetch->west) / grid->lon.step;
	double line = (at.lat - fetch->south) / grid->lat.step;

	if (!(fabs(column - rint(column)) < LATTICE_TOLERANCE && fabs(line - rint(line)) < LATTICE_TOLERANCE))
		FAIL(
			engine_of(&grid->tiles)->host, STATE_CHECK,
			SAY("node (longitude %g, latitude %g) is off the lattice of velocity model \"%s\"", at.lon,
				at.lat, fetch->model->id.name),
			.hint = SAY(
				"Correct the node, or the model's step and origin. A grid goes round the antimeridian only if its step divides 360."));
	if (rint(column) < 0 || rint(column) > TILE_CELLS || rint(line) < 0 || rint(line) > TILE_CELLS)
		return;

	double up = row_float(row, "v_up");
	Local velocity = {row_float(row, "v_east"), row_float(row, "v_north"), isnan(up) ? 0 : up};

	fetch->tile.nodes[lrint(line) * TILE_NODES + lrint(column)] = (GridNode){
		.present = 1,
		.position = geodetic_to_geocentric(at),
		.velocity = local_to_geocentric(at, velocity),
		.local = velocity,
		.sigma = {row_float(row, "sigma_east"), row_float(row, "sigma_north"), row_float(row, "sigma_up")},
		.has_up = !isnan(up)};
	fetch->node_count++;
}

static void
scan_nodes(TileFetch *fetch, double lon_offset)
{
	const VelocityField *grid = &fetch->model->field;
	const Engine *engine = engine_of(&grid->tiles);
	double west = fetch->west - lon_offset;

	fetch->lon_offset = lon_offset;
	engine->tables->scan(engine->tables, "mrefgeo_velocity_nodes",
						 &(Box){west - grid->lon.step / 2, fetch->south - grid->lat.step / 2,
								west + (TILE_CELLS + 0.5) * grid->lon.step,
								fetch->south + (TILE_CELLS + 0.5) * grid->lat.step},
						 add_node, fetch);
}

const void *
model_load_tile(const TileSource *source, int32_t column, int32_t row)
{
	const Model *model = (const Model *) ((const char *) source - offsetof(Model, field));
	const VelocityField *grid = &model->field;
	Engine *engine = engine_of(source);
	TileFetch *fetch = pool_allocate(engine_scratch(engine), sizeof(TileFetch));

	fetch->model = model;
	fetch->west = grid->lon.origin + (double) column * TILE_CELLS * grid->lon.step;
	fetch->south = grid->lat.origin + (double) row * TILE_CELLS * grid->lat.step;
	scan_nodes(fetch, 0);

	/* Nodes are stored in [-180, 180), and a tile may reach past either end. */
	if (fetch->west + (TILE_CELLS + 0.5) * grid->lon.step >= 180)
		scan_nodes(fetch, 360);
	if (fetch->west - grid->lon.step / 2 < -180)
		scan_nodes(fetch, -360);
	grid_tile_mark_cells(&fetch->tile);

	return tile_cache_add(source, column, row, fetch->node_count ? &fetch->tile : NULL, sizeof(GridTile));
}
