/* A plan applied to vertices. */
#ifndef MREFGEO_APPLY_H
#define MREFGEO_APPLY_H

#include "engine/plan/binding.h"
#include "engine/plan/doubts.h"
#include "engine/plan/vertex_errors.h"

/* With a bound plan, in place. False if a vertex is outside the model and the plan allows that. */
bool plan_move(const TransformPlan *plan, const Vertices *vertices);
bool plan_move_and_warn(const TransformPlan *plan, const Vertices *vertices);

/* The same for up to TILE_CACHE_BATCH vertices, once the cache was trimmed, and without the links. */
static inline __attribute__((always_inline)) bool
plan_move_batch(const TransformPlan *plan, const Vertices *batch, bool may_warn)
{
	Outcome outcome = {0};
	VertexStatus status = (batch->count == 1 ? plan->engine->cpu_path.lone
											 : plan->engine->cpu_path.many)(&plan->kernel, batch, &outcome);

	if (UNLIKELY(status != VERTEX_OK) && (status != VERTEX_OUTSIDE_MODEL || !plan->null_outside))
		plan_vertex_error(plan, status, vertices_get(batch, outcome.failed));
	if (may_warn && status == VERTEX_OK && UNLIKELY(!is_beyond_doubt(plan, &outcome)))
		warn_of_doubts(plan, batch, &outcome);
	return status == VERTEX_OK;
}

/* Its position, and in *position its X, Y, Z unless that is NULL. */
Geodetic vertex_locate(Engine *engine, int32_t srid, Vec3 vertex, bool has_z, Vec3 *position);

#endif
