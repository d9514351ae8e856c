#include "engine/catalog/tile_cache.h"

#include "utils/memutils.h"

#define MAX_TILES (TILE_SLOTS / 2)
#define MAX_BYTES ((Size) 64 * 1024 * 1024)

bool tile_cache_is_full;

/* Static, so that only the pages in use take memory. */
static TileSlot slots[TILE_SLOTS];
static MemoryContext context;
static int tile_count;
static Size byte_count;

TileSlot *
tile_cache_slots(void)
{
	return slots;
}

const void *
tile_cache_add(const TileSource *source, int32 column, int32 row, const void *tile, Size size)
{
	void *copy = NULL;

	if (tile_count >= TILE_SLOTS - 1)
		elog(ERROR, "the tile cache was not trimmed");
	if (!context)
		context = GenerationContextCreate(TopMemoryContext, "mrefgeo tiles", ALLOCSET_DEFAULT_SIZES);
	if (tile)
	{
		copy = memcpy(MemoryContextAlloc(context, size), tile, size);
		byte_count += size;
	}
	*tile_slot(source, column, row) = (TileSlot){source, column, row, copy};
	tile_count++;
	tile_cache_is_full = tile_count >= MAX_TILES || byte_count >= MAX_BYTES;
	return copy;
}

void
tile_cache_clear(void)
{
	if (tile_count == 0)
		return;
	memset(slots, 0, sizeof(slots));
	MemoryContextReset(context);
	tile_count = 0;
	byte_count = 0;
	tile_cache_is_full = false;
}
