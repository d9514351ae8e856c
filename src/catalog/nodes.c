/* Fetches a tile of a grid's nodes through the GiST index on mrefgeo_velocity_nodes. */
#include "catalog/models.h"

#include "access/genam.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "access/tableam.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"

#include "catalog/tables.h"
#include "catalog/tile_cache.h"

/* Of a step. The table's trigger puts nodes on the lattice, but a race with a change of step could get by. */
#define LATTICE_TOLERANCE 1e-3

typedef struct TileFetch
{
	const Model *model;
	double west, south; /* degrees, of the first node */
	GridTile tile;
	int node_count;
} TileFetch;

static void
add_node(TileFetch *fetch, Row *row, double lon_offset)
{
	const VelocityField *grid = &fetch->model->field;
	Geodetic at = {row_float(row, "lon"), row_float(row, "lat"), 0};
	double column = (at.lon + lon_offset - fetch->west) / grid->lon.step;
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

/* A geometry whose box holds the tile's nodes, with their longitudes less the offset. */
static Datum
search_box(const TileFetch *fetch, Oid geometry_type, double lon_offset)
{
	const VelocityField *grid = &fetch->model->field;
	double west = fetch->west - lon_offset;
	Oid input;
	Oid input_parameter;

	getTypeInputInfo(geometry_type, &input, &input_parameter);
	return OidInputFunctionCall(input,
								psprintf("LINESTRING(%.9f %.9f, %.9f %.9f)", west - grid->lon.step / 2,
										 fetch->south - grid->lat.step / 2,
										 west + (TILE_CELLS + 0.5) * grid->lon.step,
										 fetch->south + (TILE_CELLS + 0.5) * grid->lat.step),
								input_parameter, -1);
}

/* The index is scanned directly: the planner would read so small a table whole. */
static void
scan_nodes(TileFetch *fetch, double lon_offset)
{
	Relation table = table_open(extension_relation("mrefgeo_velocity_nodes"), AccessShareLock);
	Relation index = index_open(extension_relation("mrefgeo_velocity_nodes_geom_idx"), AccessShareLock);
	Oid geometry_type = index->rd_opcintype[0];
	Oid overlaps =
		get_opfamily_member(index->rd_opfamily[0], geometry_type, geometry_type, RTOverlapStrategyNumber);
	Row *row = table_slot_create(table, NULL);
	ScanKeyData key;

	ScanKeyEntryInitialize(&key, 0, 1, RTOverlapStrategyNumber, geometry_type, InvalidOid,
						   get_opcode(overlaps), search_box(fetch, geometry_type, lon_offset));

#if PG_VERSION_NUM >= 180000
	IndexScanDesc scan = index_beginscan(table, index, statement_snapshot(), NULL, 1, 0);
#else
	IndexScanDesc scan = index_beginscan(table, index, statement_snapshot(), 1, 0);
#endif

	index_rescan(scan, &key, 1, NULL, 0);
	while (index_getnext_slot(scan, ForwardScanDirection, row))
	{
		char *model = row_text(row, "model");

		CHECK_FOR_INTERRUPTS();
		if (strcmp(model, fetch->model->id.name) == 0)
			add_node(fetch, row, lon_offset);
		pfree(model);
	}
	index_endscan(scan);
	ExecDropSingleTupleTableSlot(row);
	index_close(index, AccessShareLock);
	table_close(table, AccessShareLock);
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
