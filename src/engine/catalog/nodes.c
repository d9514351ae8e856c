/* Fetches a tile of a grid's nodes through the GiST index on mrefgeo_velocity_nodes. */
#include "engine/catalog/models.h"

#include "utils/memutils.h"

#include "postgres/tables/box_scan.h"
#include "engine/catalog/tile_cache.h"

typedef struct TileFetch
{
	const Model *model;
	double west, south; /* degrees, of the first node */
	double lon_offset;  /* to add to the longitudes of this scan */
	GridTile tile;
	int node_count;
} TileFetch;

static void
add_node(void *context, Row *row)
{
	TileFetch *fetch = context;

	if (strcmp(row_text(row, "model"), fetch->model->id.name) != 0)
		return;

	const VelocityField *grid = &fetch->model->field;
	Geodetic at = {row_float(row, "lon"), row_float(row, "lat"), 0};
	double column = (at.lon + fetch->lon_offset - fetch->west) / grid->lon.step;
	double line = (at.lat - fetch->south) / grid->lat.step;

	if (!(fabs(column - rint(column)) < LATTICE_TOLERANCE && fabs(line - rint(line)) < LATTICE_TOLERANCE))
		ereport(
			ERROR, errcode(ERRCODE_CHECK_VIOLATION),
			errmsg("node (longitude %g, latitude %g) is off the lattice of velocity model \"%s\"", at.lon,
				   at.lat, fetch->model->id.name),
			errhint(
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
	double west = fetch->west - lon_offset;

	fetch->lon_offset = lon_offset;
	box_scan("mrefgeo_velocity_nodes",
			 (Box){west - grid->lon.step / 2, fetch->south - grid->lat.step / 2,
				   west + (TILE_CELLS + 0.5) * grid->lon.step,
				   fetch->south + (TILE_CELLS + 0.5) * grid->lat.step},
			 add_node, fetch);
}

const void *
model_load_tile(const TileSource *source, int32 column, int32 row)
{
	const Model *model = (const Model *) ((const char *) source - offsetof(Model, field));
	const VelocityField *grid = &model->field;
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "mrefgeo tile fetch", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	TileFetch *fetch = palloc0(sizeof(TileFetch));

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

	const void *tile =
		tile_cache_add(source, column, row, fetch->node_count ? &fetch->tile : NULL, sizeof(GridTile));

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return tile;
}
