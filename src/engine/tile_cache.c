#include "engine/engine.h"

#define MAX_TILES (TILE_SLOTS / 2)
#define MAX_BYTES ((size_t) 64 * 1024 * 1024)

const void *
tile_cache_add(const TileSource *source, int32_t column, int32_t row, const void *tile, size_t size)
{
	TileCache *cache = &engine_of(source)->tiles;

	if (cache->tile_count >= TILE_SLOTS - 1)
		FAIL(cache->pool.host, STATE_INTERNAL, SAY("the tile cache was not trimmed"));

	void *copy = tile ? pool_copy(&cache->pool, tile, size) : NULL;

	*tile_slot(source, column, row) = (TileSlot){source, column, row, copy};
	cache->byte_count += tile ? size : 0;
	cache->tile_count++;
	cache->is_full = cache->tile_count >= MAX_TILES || cache->byte_count >= MAX_BYTES;
	return copy;
}

void
tile_cache_clear(TileCache *cache)
{
	if (cache->tile_count == 0)
		return;
	memset(cache->slots, 0, sizeof(cache->slots));
	pool_clear(&cache->pool);
	cache->tile_count = 0;
	cache->byte_count = 0;
	cache->is_full = false;
}
