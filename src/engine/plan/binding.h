/* A plan's last stage: how the input is written, and how the result is written and labelled. */
#ifndef MREFGEO_BINDING_H
#define MREFGEO_BINDING_H

#include "engine/crs/srid.h"
#include "engine/plan/links.h"

/* first is a vertex of the geometry, or NULL if it is empty. */
void plan_rebind(TransformPlan *plan, int32_t srid, int32_t to_srid, bool is_geography,
				 const Vertices *first);

static inline void
plan_bind(TransformPlan *plan, int32_t srid, int32_t to_srid, bool is_geography, const Vertices *first)
{
	const Binding *bound = &plan->binding;

	if (UNLIKELY(bound->srid != srid || bound->to_srid != to_srid || bound->is_geography != is_geography ||
				 !first || bound->has_z != first->has_z ||
				 bound->snapshot_serial != plan->engine->snapshot_serial ||
				 bound->srid_generation != plan->engine->srids.generation ||
				 (srid == 0 && form_guess(vertices_get(first, 0), first->has_z) != plan->form)))
		plan_rebind(plan, srid, to_srid, is_geography, first);
	if (UNLIKELY(plan->has_links))
		links_choose(plan, first);
}

/* The to_srid of a caller that labels the result itself: the CRS stays, unless its ellipsoid must change. */
static inline int32_t
plan_kept_srid(const TransformPlan *plan, int32_t srid)
{
	return plan_has_datum(plan) && plan->entry.named != plan->exit.named && srid != SRID_DEGREES
			   ? SRID_NOT_GIVEN
			   : srid;
}

#endif
