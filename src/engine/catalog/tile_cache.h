/* The backend's one bounded store of tiles: grid nodes and projection patches. */
#ifndef MREFGEO_TILE_CACHE_H
#define MREFGEO_TILE_CACHE_H

#include "postgres.h"

#include "kernel/tiles.h"

/* The most vertices to move between two calls of tile_cache_trim. */
#define TILE_CACHE_BATCH 256

extern bool tile_cache_is_full;

TileSlot *tile_cache_slots(void);

/* Copies the tile in, and returns the copy. A NULL tile is remembered as such. */
const void *tile_cache_add(const TileSource *source, int32 column, int32 row, const void *tile, Size size);

/* Also when a source goes away, since its address is its key. */
void tile_cache_clear(void);

/* Adding never evicts, because the kernel may hold a tile. Call this where nothing does. */
static inline void
tile_cache_trim(void)
{
	if (unlikely(tile_cache_is_full))
		tile_cache_clear();
}

#endif
