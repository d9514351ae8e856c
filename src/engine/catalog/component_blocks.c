/*
 * Builds a tile of the built-in model from _mrefgeo_component_blocks. A block is 16 by 16 cells of one
 * component at one step, and a component is the sum of its blocks: a coarse grid, and finer ones only where
 * they add something. The lattices nest, so the sum is bilinear on the finest, and has no jump where a block
 * ends.
 */
#include "engine/catalog/components.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/memutils.h"

#include "postgres/tables/box_scan.h"
#include "engine/catalog/tile_cache.h"
#include "geodesy/outline.h"

#define BLOCK_CELLS PACKED_TILE_CELLS
#define BLOCK_NODES (BLOCK_CELLS + 1)
#define BLOCK_VALUES (3 * BLOCK_NODES * BLOCK_NODES)
#define TIME_SPAN 30           /* years, over which steepness is judged */
#define NEGLIGIBLE_CHANGE 5e-6 /* metres */

typedef struct Block
{
	int component;
	double west, south, step; /* degrees */
	double unit;              /* metres, or m/yr */
	const int16 *values;      /* east, north and up in turn, each from the south-west */
} Block;

typedef struct TileFetch
{
	const Layer *layer;
	bool sigmas;
	List *blocks;
} TileFetch;

static void
add_block(void *context, Row *row)
{
	TileFetch *fetch = context;
	Datum values;

	if (row_boolean(row, "of_sigmas") != fetch->sigmas || !row_datum(row, "values", INT2ARRAYOID, &values))
		return;

	const char *name = row_text(row, "component");
	ArrayType *array = DatumGetArrayTypePCopy(values);
	Block *block = palloc(sizeof(Block));

	*block = (Block){0,
					 row_float(row, "west"),
					 row_float(row, "south"),
					 row_float(row, "step"),
					 row_float(row, "unit"),
					 (const int16 *) ARR_DATA_PTR(array)};
	while (block->component < fetch->layer->count &&
		   strcmp(fetch->layer->components[block->component].name, name) != 0)
		block->component++;
	if (block->component == fetch->layer->count || ARR_HASNULL(array) ||
		ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array)) != BLOCK_VALUES ||
		block->step < PACKED_TILE_SIZE / PACKED_TILE_CELLS)
		elog(ERROR, "a block of component \"%s\" is damaged", name);
	fetch->blocks = lappend(fetch->blocks, block);
}

static int
compare_blocks(const ListCell *a, const ListCell *b)
{
	const Block *first = lfirst(a);
	const Block *second = lfirst(b);

	if (first->component != second->component)
		return first->component - second->component;
	return first->step > second->step ? -1 : first->step < second->step;
}

static double
block_value(const Block *block, int axis, double lon, double lat)
{
	double x = (lon - block->west) / block->step;
	double y = (lat - block->south) / block->step;
	int column = Min((int) x, BLOCK_CELLS - 1);
	int line = Min((int) y, BLOCK_CELLS - 1);
	const int16 *corner = block->values + (ptrdiff_t) (axis * BLOCK_NODES + line) * BLOCK_NODES + column;

	x -= column;
	y -= line;
	return block->unit * ((1 - y) * ((1 - x) * corner[0] + x * corner[1]) +
						  y * ((1 - x) * corner[BLOCK_NODES] + x * corner[BLOCK_NODES + 1]));
}

static bool
adds_to_tile(const Block *block, double west, double south)
{
	int cells = Max((int) (PACKED_TILE_SIZE / block->step), 1);

	for (int node = 0; node < (int) tile_node_count(cells); node++)
	{
		int line = node / (cells + 1);

		for (int axis = 0; axis < 3; axis++)
			if (block_value(block, axis, west + PACKED_TILE_SIZE * (node % (cells + 1)) / cells,
							south + PACKED_TILE_SIZE * line / cells) != 0)
				return true;
	}
	return false;
}

static void
add_to_term(LayerTile *tile, int term, const Block *block, double west, double south)
{
	for (int node = 0; node < (int) tile_node_count(tile->cells); node++)
	{
		Term *sum = &tile_terms(tile, node)[term];
		int line = node / (tile->cells + 1);
		double lon = west + PACKED_TILE_SIZE * (node % (tile->cells + 1)) / tile->cells;
		double lat = south + PACKED_TILE_SIZE * line / tile->cells;

		*sum = (Term){(float) (sum->east + block_value(block, 0, lon, lat)),
					  (float) (sum->north + block_value(block, 1, lon, lat)),
					  (float) (sum->up + block_value(block, 2, lon, lat)), 1};
	}
}

static double
term_distance(Term a, Term b)
{
	return vec3_length((Vec3){a.east - b.east, a.north - b.north, a.up - b.up});
}

static bool
is_steep(const Layer *layer, const LayerTile *tile)
{
	double shift = 0;
	double change = 0; /* across a cell */

	for (int term = 0; term < tile->term_count; term++)
	{
		const TimeFunction *function = &layer->components[tile->components[term]].function;
		double start = isnan(function->epoch) ? 2000 : function->epoch;
		double factor = time_function_at(function, start + TIME_SPAN) - time_function_at(function, start - 1);
		double most[2] = {0, 0};

		for (int node = 0; node < (int) tile_node_count(tile->cells); node++)
		{
			Term own = tile_terms(tile, node)[term];
			Term west = tile_terms(tile, node - (node % (tile->cells + 1) > 0))[term];
			Term south = tile_terms(tile, node > tile->cells ? node - tile->cells - 1 : node)[term];

			most[0] = fmax(most[0], term_distance(own, (Term){0}));
			most[1] = fmax(most[1], term_distance(own, west) + term_distance(own, south));
		}
		shift += factor * most[0];
		change += factor * most[1];
	}
	return shift * change * tile->cells / (PACKED_TILE_SIZE * METRES_PER_DEGREE) > NEGLIGIBLE_CHANGE;
}

/* NULL where the lasting velocity has no block. */
static LayerTile *
sum_blocks(const Layer *layer, List *blocks, double west, double south)
{
	LayerTile head = {.cells = 1};
	int term = 0;
	ListCell *cell;

	list_sort(blocks, compare_blocks);
	foreach (cell, blocks)
	{
		const Block *block = lfirst(cell);

		if (!adds_to_tile(block, west, south))
		{
			blocks = foreach_delete_current(blocks, cell);
			continue;
		}
		head.cells = Max(head.cells, (int) (PACKED_TILE_SIZE / block->step));
		if (head.term_count == MAX_TILE_TERMS)
			elog(ERROR, "too many components meet at longitude %g, latitude %g", west, south);
		if (head.term_count == 0 || head.components[head.term_count - 1] != block->component)
			head.components[head.term_count++] = (uint8) block->component;
	}
	if (head.term_count == 0 || head.components[0] != 0)
		return NULL;

	LayerTile *tile = memcpy(palloc0(layer_tile_size(head.cells, head.term_count)), &head, sizeof(head));

	foreach (cell, blocks)
	{
		term += tile->components[term] != ((const Block *) lfirst(cell))->component;
		add_to_term(tile, term, lfirst(cell), west, south);
	}
	tile->is_steep = is_steep(layer, tile);
	return tile;
}

static const void *
load(const TileSource *source, bool sigmas, int32 column, int32 row)
{
	TileFetch fetch = {layer_of(source, sigmas), sigmas, NIL};
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "mrefgeo tile fetch", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	double west = fetch.layer->extent.west + column * PACKED_TILE_SIZE;
	double south = fetch.layer->extent.south + row * PACKED_TILE_SIZE;
	double lon = west + PACKED_TILE_SIZE / 2;
	double lat = south + PACKED_TILE_SIZE / 2;

	/* Whatever block holds a tile's centre holds the whole tile. */
	box_scan("_mrefgeo_component_blocks", (Box){lon, lat, lon, lat}, add_block, &fetch);

	LayerTile *made = sum_blocks(fetch.layer, fetch.blocks, west, south);
	const void *tile =
		tile_cache_add(source, column, row, made, made ? layer_tile_size(made->cells, made->term_count) : 0);

	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return tile;
}

const void *
packed_load_shifts(const TileSource *source, int32 column, int32 row)
{
	return load(source, false, column, row);
}

const void *
packed_load_sigmas(const TileSource *source, int32 column, int32 row)
{
	return load(source, true, column, row);
}
