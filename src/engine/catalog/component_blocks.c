/*
 * Builds a tile of the built-in model from _mrefgeo_component_blocks. A block is 16 by 16 cells of one
 * component at one step, and a component is the sum of its blocks: a coarse grid, and finer ones only where
 * they add something. The lattices nest, so the sum is bilinear on the finest, and has no jump where a block
 * ends.
 */
#include "engine/catalog/components.h"

#include "engine/engine.h"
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
	const int32_t *values;    /* east, north and up in turn, each from the south-west */
} Block;

typedef struct TileFetch
{
	const Layer *layer;
	bool sigmas;
	Pool *pool;
	Items blocks;
} TileFetch;

static void
add_block(void *context, const CatalogRow *row)
{
	TileFetch *fetch = context;
	int count;

	if (row_boolean(row, "of_sigmas") != fetch->sigmas)
		return;

	const char *name = row->text(row, "component");
	int component = 0;

	/* No two built-in models have a component of one name. */
	while (component < fetch->layer->count && strcmp(fetch->layer->components[component].name, name) != 0)
		component++;
	if (component == fetch->layer->count)
		return;

	Block *block = pool_allocate(fetch->pool, sizeof(Block));

	*block = (Block){component,
					 row_float(row, "west"),
					 row_float(row, "south"),
					 row_float(row, "step"),
					 row_float(row, "unit"),
					 row->array(row, "values", COLUMN_INTEGER, fetch->pool, &count)};
	if (count != BLOCK_VALUES || block->step < PACKED_TILE_SIZE / PACKED_TILE_CELLS)
		FAIL(fetch->pool->host, STATE_INTERNAL, SAY("a block of component \"%s\" is damaged", name));
	items_add(fetch->pool, &fetch->blocks, block);
}

static int
compare_blocks(const void *a, const void *b)
{
	const Block *first = *(const Block *const *) a;
	const Block *second = *(const Block *const *) b;

	if (first->component != second->component)
		return first->component - second->component;
	return first->step > second->step ? -1 : first->step < second->step;
}

static double
block_value(const Block *block, int axis, double lon, double lat)
{
	double x = (lon - block->west) / block->step;
	double y = (lat - block->south) / block->step;
	int column = LESSER((int) x, BLOCK_CELLS - 1);
	int line = LESSER((int) y, BLOCK_CELLS - 1);
	const int32_t *corner = block->values + (ptrdiff_t) (axis * BLOCK_NODES + line) * BLOCK_NODES + column;

	x -= column;
	y -= line;
	return block->unit * ((1 - y) * ((1 - x) * corner[0] + x * corner[1]) +
						  y * ((1 - x) * corner[BLOCK_NODES] + x * corner[BLOCK_NODES + 1]));
}

static bool
adds_to_tile(const Block *block, double west, double south)
{
	int cells = GREATER((int) (PACKED_TILE_SIZE / block->step), 1);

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
is_steep(const Layer *layer, const LayerTile *tile, double south)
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
	double narrowing =
		layer->rim > 0 ? cos((fabs(south + PACKED_TILE_SIZE / 2) + PACKED_TILE_SIZE / 2) * TO_RADIANS) : 1;

	return shift * change * tile->cells / (PACKED_TILE_SIZE * METRES_PER_DEGREE * narrowing) >
		   NEGLIGIBLE_CHANGE;
}

/* NULL where the lasting velocity has no block. */
static LayerTile *
sum_blocks(TileFetch *fetch, double west, double south)
{
	LayerTile head = {.cells = 1};
	Items blocks = {0};
	int term = 0;

	items_sort(&fetch->blocks, compare_blocks);
	EACH(const Block, block, fetch->blocks)
	{
		if (!adds_to_tile(block, west, south))
			continue;
		items_add(fetch->pool, &blocks, block);
		head.cells = GREATER(head.cells, (int) (PACKED_TILE_SIZE / block->step));
		if (head.term_count == MAX_TILE_TERMS)
			FAIL(fetch->pool->host, STATE_INTERNAL,
				 SAY("too many components meet at longitude %g, latitude %g", west, south));
		if (head.term_count == 0 || head.components[head.term_count - 1] != block->component)
			head.components[head.term_count++] = (uint8_t) block->component;
	}
	if (head.term_count == 0 || head.components[0] != 0)
		return NULL;

	LayerTile *tile =
		memcpy(pool_allocate(fetch->pool, layer_tile_size(head.cells, head.term_count)), &head, sizeof(head));

	EACH(const Block, block, blocks)
	{
		term += tile->components[term] != block->component;
		add_to_term(tile, term, block, west, south);
	}
	tile->is_steep = is_steep(fetch->layer, tile, south);
	return tile;
}

static const void *
load(const TileSource *source, bool sigmas, int32_t column, int32_t row)
{
	Engine *engine = engine_of(source);
	TileFetch fetch = {layer_of(source, sigmas), sigmas, engine_scratch(engine), {0}};
	double west = fetch.layer->extent.west + column * PACKED_TILE_SIZE;
	double south = fetch.layer->extent.south + row * PACKED_TILE_SIZE;
	double lon = west + PACKED_TILE_SIZE / 2;
	double lat = south + PACKED_TILE_SIZE / 2;

	/* Whatever block holds a tile's centre holds the whole tile. */
	engine->tables->scan(engine->tables, "_mrefgeo_component_blocks", &(Box){lon, lat, lon, lat}, add_block,
						 &fetch);

	LayerTile *made = sum_blocks(&fetch, west, south);
	return tile_cache_add(source, column, row, made,
						  made ? layer_tile_size(made->cells, made->term_count) : 0);
}

const void *
packed_load_shifts(const TileSource *source, int32_t column, int32_t row)
{
	return load(source, false, column, row);
}

const void *
packed_load_sigmas(const TileSource *source, int32_t column, int32_t row)
{
	return load(source, true, column, row);
}
