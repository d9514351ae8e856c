#include "engine/plan/apply.h"

static bool
cross_all(const TransformPlan *plan, const Vertices *batch,
		  bool (*cross)(const TransformPlan *, Vec3 *, Local *))
{
	for (size_t i = 0; i < batch->count; i++)
	{
		Vec3 vertex = vertices_get(batch, i);

		if (!cross(plan, &vertex, &(Local){0}))
			return false;
		vertices_set(batch, i, vertex);
	}
	return true;
}

static bool
move_linked_batch(const TransformPlan *plan, const Vertices *batch, bool may_warn)
{
	if (!cross_all(plan, batch, link_enter) || !plan_move_batch(plan, batch, may_warn) ||
		!cross_all(plan, batch, link_leave))
		return false;
	if (may_warn)
		links_warn(plan);
	return true;
}

static bool
move_batches(const TransformPlan *plan, const Vertices *vertices, bool may_warn)
{
	Vertices batch = *vertices;

	for (size_t done = 0; done < vertices->count; done += batch.count)
	{
		engine_poll(plan->engine);
		tile_cache_trim(&plan->engine->tiles);
		batch.ordinates = vertices->ordinates + done * vertices->stride;
		batch.count = LESSER(vertices->count - done, TILE_CACHE_BATCH);
		if (!(plan->has_links ? move_linked_batch(plan, &batch, may_warn)
							  : plan_move_batch(plan, &batch, may_warn)))
			return false;
	}
	return true;
}

bool
plan_move(const TransformPlan *plan, const Vertices *vertices)
{
	return move_batches(plan, vertices, false);
}

bool
plan_move_and_warn(const TransformPlan *plan, const Vertices *vertices)
{
	return move_batches(plan, vertices, true);
}

Geodetic
vertex_locate(Engine *engine, int32_t srid, Vec3 vertex, bool has_z, Vec3 *position)
{
	SridCache *cache = &engine->srids;
	Binding *bound = &cache->last_point;
	Geodetic located;

	if (srid == 0 || bound->srid != srid || bound->snapshot_serial != engine->snapshot_serial ||
		bound->srid_generation != cache->generation)
	{
		bound->srid = 0;
		srid_cache_trim(engine);
		cache->last_form = vertex_form(engine, srid, false, vertex, has_z);
		*bound = (Binding){
			.srid = srid, .snapshot_serial = engine->snapshot_serial, .srid_generation = cache->generation};
	}

	const Form *form = cache->last_form;

	if (form->kind == FORM_GEOCENTRIC && !has_z)
		missing_z_error(engine, srid, vertex);

	VertexStatus status = form_read(form, vertex, &located);

	if (status != VERTEX_OK)
		unreadable_vertex_error(engine, form, srid, status, vertex);
	if (position)
		*position = form->kind == FORM_GEOCENTRIC ? vertex : geodetic_to_geocentric(located);
	return located;
}
