/* An engine's one bounded store of tiles: grid nodes and projection patches. */
#ifndef MREFGEO_TILE_CACHE_H
#define MREFGEO_TILE_CACHE_H

#include "base/pool.h"
#include "kernel/tiles.h"

/* The most vertices to move between two calls of tile_cache_trim. */
#define TILE_CACHE_BATCH 256

typedef struct TileCache
{
	bool is_full;
	int tile_count;
	size_t byte_count;
	Pool pool;
	TileSlot slots[TILE_SLOTS];
} TileCache;

/* Copies the tile in, and returns the copy. A NULL tile is remembered as such. */
const void *tile_cache_add(const TileSource *source, int32_t column, int32_t row, const void *tile,
						   size_t size);

/* Also when a source goes away, since its address is its key. */
void tile_cache_clear(TileCache *cache);

/* Adding never evicts, because the kernel may hold a tile. Call this where nothing does. */
static inline void
tile_cache_trim(TileCache *cache)
{
	if (UNLIKELY(cache->is_full))
		tile_cache_clear(cache);
}

#endif
