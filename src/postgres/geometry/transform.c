#include "postgres/geometry/transform.h"

static bool
move_array(void *plan, const Vertices *vertices)
{
	return plan_move_and_warn(plan, vertices);
}

void
plan_bind_geometry(TransformPlan *plan, const Serialized *geometry, int32_t to_srid)
{
	Vertices first = {geometry->first_vertex, 1, 0, geometry->has_z};

	plan_bind(plan, geometry->srid, to_srid, geometry->is_geography, geometry->first_vertex ? &first : NULL);
}

static pg_noinline NullableDatum
transform_any(TransformPlan *plan, uint8_t *bytes, int32_t to_srid)
{
	Serialized geometry;

	geometry_parse(bytes, &geometry);
	plan_bind_geometry(plan, &geometry, to_srid);
	if (!serialized_visit(&geometry, move_array, plan))
		return (NullableDatum){.isnull = true};
	geometry.srid = plan->result_srid;
	return (NullableDatum){.value = geometry_finish(&geometry)};
}

NullableDatum
plan_transform(TransformPlan *plan, Datum geometry, int32_t to_srid)
{
	uint8_t *bytes = geometry_copy(geometry);
	Vertices point;

	if (unlikely(plan->has_links) || !serialized_plain_point(bytes, VARSIZE(bytes), &point))
		return transform_any(plan, bytes, to_srid);
	plan_bind(plan, serialized_srid(bytes), to_srid, false, &point);
	serialized_set_srid(bytes, plan->result_srid);
	return (NullableDatum){PointerGetDatum(bytes), !plan_move_batch(plan, &point, true)};
}

Geodetic
point_locate(Engine *engine, const Serialized *point, Vec3 *position)
{
	return vertex_locate(engine, point->srid, geometry_first_vertex(point), point->has_z, position);
}
