#include "engine/engine.h"

void
engine_start(Engine *engine, const Host *host, void *place, Tables *tables)
{
	engine->host = host;
	engine->tables = tables;
	engine->cpu_path = kernel_path(kernel_best_path());
	engine->snapshot_serial = 1;
	engine->pool = engine->scratch = engine->srids.pool = engine->srids.lasting = engine->tiles.pool =
		(Pool){host, place, NULL, NULL};
}

void
engine_stop(Engine *engine)
{
	pool_clear(&engine->tiles.pool);
	pool_clear(&engine->srids.pool);
	pool_clear(&engine->srids.lasting);
	pool_clear(&engine->scratch);
	pool_clear(&engine->pool);
}

void
engine_reload(Engine *engine)
{
	engine->is_loaded = false;
	engine->earthquakes = engine->outlines = engine->operations = engine->countries.outlines = (Items){0};
	engine->generation++;
	tile_cache_clear(&engine->tiles);
	pool_clear(&engine->pool);
	frames_load(&engine->frames, engine->tables, &engine->pool);
	engine->models = models_load(engine);
	engine->is_loaded = true;
}
