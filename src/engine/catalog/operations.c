#include "engine/catalog/operations.h"

#include "engine/engine.h"

/* A block has four bands of 17 by 17 nodes, each from the south-west. */
#define BLOCK_CELLS 16
#define BLOCK_NODES (BLOCK_CELLS + 1)
#define BANDS 4
#define OFFSET_UNIT (1e-5 / 3600) /* degrees north, then east; their accuracies follow, in mm */
#define EDGE_MARGIN 1e-8          /* degrees */
#define BACKWARD_ROUNDS 4

typedef struct BlockFetch
{
	int code;
	Pool *pool;
	const int32_t *values;
	int count;
} BlockFetch;

static void
take_block(void *context, const CatalogRow *row)
{
	BlockFetch *fetch = context;

	if (row_integer(row, "code") == fetch->code)
		fetch->values = row->array(row, "values", COLUMN_INTEGER, fetch->pool, &fetch->count);
}

static const void *
load_block(const TileSource *source, int32_t column, int32_t row)
{
	const Operation *operation = (const Operation *) source;
	Engine *engine = engine_of(source);
	BlockFetch fetch = {operation->code, engine_scratch(engine), NULL, 0};
	double lon = operation->area.west + (column + 0.5) * BLOCK_CELLS * operation->step;
	double lat = operation->area.south + (row + 0.5) * BLOCK_CELLS * operation->step;

	engine->tables->scan(engine->tables, "_mrefgeo_datum_blocks", &(Box){lon, lat, lon, lat}, take_block,
						 &fetch);
	if (fetch.count != BANDS * BLOCK_NODES * BLOCK_NODES)
		FAIL(engine->host, STATE_INTERNAL, SAY("a block of component \"%s\" is damaged", operation->name));
	return tile_cache_add(source, column, row, fetch.values, sizeof(int32_t) * (size_t) fetch.count);
}

static void *
read_operation(const CatalogRow *row, Pool *pool)
{
	double terms[SIMILARITY_TERMS] = {row_float(row, "tx"),    row_float(row, "ty"), row_float(row, "tz"),
									  row_float(row, "scale"), row_float(row, "rx"), row_float(row, "ry"),
									  row_float(row, "rz")};

	/* From metres, parts in a million and arcseconds. */
	for (int term = 0; term < SIMILARITY_TERMS; term++)
		terms[term] *= 1000;

	Operation read = {.rank = row_integer(row, "rank"),
					  .code = row_integer(row, "code"),
					  .name = row_text(row, "name", pool),
					  .set = row_text(row, "param_set", pool),
					  .country = row_text(row, "country", pool),
					  .from_name = row_text(row, "from_frame", pool),
					  .to_name = row_text(row, "to_frame", pool),
					  .accuracy = row_float(row, "accuracy"),
					  .area = {row_float(row, "west"), row_float(row, "south"), row_float(row, "east"),
							   row_float(row, "north")},
					  .step = row_float(row, "step"),
					  .terms = similarity_from_published(terms),
					  .moves_heights = row_boolean(row, "moves_heights")};

	return pool_copy(pool, &read, sizeof(read));
}

static int
compare_operations(const void *a, const void *b)
{
	return (*(const Operation *const *) a)->rank - (*(const Operation *const *) b)->rank;
}

static const Frame *
builtin_frame(const Engine *engine, const char *name)
{
	EACH(const Frame, frame, engine->frames.frames)
	if (frame->id.builtin && strcmp(frame->id.name, name) == 0)
		return frame;
	return NULL;
}

const Items *
catalog_operations(Engine *engine)
{
	if (engine->operations.count > 0)
		return &engine->operations;

	Items operations = table_read(engine->tables, "_mrefgeo_operations", &engine->pool, read_operation);

	items_sort(&operations, compare_operations);
	EACH(Operation, operation, operations)
	{
		operation->blocks = (TileSource){engine->tiles.slots, load_block};
		operation->from = builtin_frame(engine, operation->from_name);
		operation->to = builtin_frame(engine, operation->to_name);

		const CrsFacts *base = operation->from ? crs_of_code(operation->from->srid[SRID_2D]) : NULL;

		operation->ellipsoid =
			base ? (Ellipsoid){base->axis, 1 / base->inverse_flattening} : (Ellipsoid){GRS80_A, GRS80_F};
	}
	engine->operations = operations;
	return &engine->operations;
}

/* Past the grid's edge it gives the edge's values, which the way back may need for its first round. */
static Geodetic
by_grid(const Operation *operation, Geodetic point, Local *sigma)
{
	const Box *area = &operation->area;
	double x = (fmin(fmax(point.lon, area->west), area->east - 1e-11) - area->west) / operation->step;
	double y = (fmin(fmax(point.lat, area->south), area->north - 1e-11) - area->south) / operation->step;
	int column = (int) x;
	int line = (int) y;
	const int32_t *block = tile_find(&operation->blocks, column / BLOCK_CELLS, line / BLOCK_CELLS);
	double bands[BANDS];

	x -= column;
	y -= line;
	for (int band = 0; band < BANDS; band++)
	{
		const int32_t *corner = block + (ptrdiff_t) (band * BLOCK_NODES + line % BLOCK_CELLS) * BLOCK_NODES +
								column % BLOCK_CELLS;

		bands[band] = (1 - y) * ((1 - x) * corner[0] + x * corner[1]) +
					  y * ((1 - x) * corner[BLOCK_NODES] + x * corner[BLOCK_NODES + 1]);
	}
	*sigma = (Local){bands[3] * METRES_PER_MM, bands[2] * METRES_PER_MM, 0};
	return (Geodetic){point.lon + bands[1] * OFFSET_UNIT, point.lat + bands[0] * OFFSET_UNIT, point.height};
}

static Geodetic
forwards(const Operation *operation, Geodetic point, Local *sigma)
{
	if (operation_is_grid(operation))
		return by_grid(operation, point, sigma);

	Geodetic moved =
		datum_shift(&operation->ellipsoid, &operation->terms,
					(Geodetic){point.lon, point.lat, operation->moves_heights ? point.height : 0});

	*sigma =
		(Local){operation->accuracy, operation->accuracy, operation->moves_heights ? operation->accuracy : 0};
	return (Geodetic){moved.lon, moved.lat, operation->moves_heights ? moved.height : point.height};
}

bool
operation_apply(const Operation *operation, bool backwards, Geodetic *point, Local *sigma)
{
	const Box *area = &operation->area;
	Geodetic source = *point;

	for (int round = 0; backwards && round < BACKWARD_ROUNDS; round++)
	{
		Geodetic reached = forwards(operation, source, sigma);

		source = (Geodetic){source.lon + (point->lon - reached.lon), source.lat + (point->lat - reached.lat),
							source.height + (point->height - reached.height)};
	}
	if (operation_is_grid(operation) &&
		!(source.lon >= area->west - EDGE_MARGIN && source.lon <= area->east + EDGE_MARGIN &&
		  source.lat >= area->south - EDGE_MARGIN && source.lat <= area->north + EDGE_MARGIN))
		return false;
	*point = backwards ? source : forwards(operation, source, sigma);
	return true;
}
