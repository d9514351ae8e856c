/* All that the engine keeps: the catalog, and its caches. It has no other state, and serves one thread at a
 * time. */
#ifndef MREFGEO_ENGINE_H
#define MREFGEO_ENGINE_H

#include "engine/catalog/catalog.h"
#include "engine/catalog/countries.h"
#include "engine/crs/srid.h"
#include "engine/plan/listener.h"
#include "engine/tile_cache.h"
#include "geodesy/epoch.h"
#include "kernel/kernel.h"

#define DAY_SLOTS 360 /* a year: each is a little over a day */

/*
 * What is known of each square degree, for one catalog. A square holds 0, or SQUARE_QUIET or SQUARE_NEAR for
 * the model that last asked (0 where the answer is the same for all).
 */
typedef struct DoubtMap
{
	uint64_t generation;
	uint32_t squares[182][362];
} DoubtMap;

struct Engine
{
	const Host *host;
	Tables *tables;
	Listener *listener; /* of each new plan */
	KernelPath cpu_path;
	uint64_t generation;      /* changes when pointers into the catalog go stale */
	uint64_t snapshot_serial; /* changes when rows of spatial_ref_sys may have */

	Pool pool; /* of the catalog */
	bool is_loaded;
	FrameCatalog frames;
	Items models, earthquakes, outlines, operations, sinking_zones;
	uint64_t zones_generation;
	Countries countries;

	Pool scratch; /* cleared by whoever uses it next */
	SridCache srids;
	TileCache tiles;

	DoubtMap restless_map, plate_map, unheld_map, sinking_map;
	uint64_t days_generation;
	bool earthquake_days[(EPOCH_LAST - EPOCH_FIRST) * DAY_SLOTS + 1];
};

/* In zeroed memory. Its pools are at that place of the host's. */
void engine_start(Engine *engine, const Host *host, void *place, Tables *tables);
void engine_stop(Engine *engine);

/* Reads the catalog again. */
void engine_reload(Engine *engine);

static inline void
engine_poll(const Engine *engine)
{
	engine->host->poll(engine->host);
}

static inline Pool *
engine_scratch(Engine *engine)
{
	pool_clear(&engine->scratch);
	return &engine->scratch;
}

static inline Engine *
engine_of(const TileSource *source)
{
	return (Engine *) ((char *) source->slots - offsetof(Engine, tiles.slots));
}

#endif
