#include "engine/plan/apply.h"

#include "miscadmin.h"

#include "engine/catalog/tile_cache.h"
#include "engine/plan/binding.h"
#include "engine/plan/doubts.h"
#include "engine/plan/vertex_errors.h"

static KernelPath cpu_path = {kernel_portable, kernel_portable};

void
apply_use_cpu_path(CpuPath path)
{
	cpu_path = kernel_path(path);
}

static pg_attribute_always_inline bool
move_batch(const TransformPlan *plan, const Vertices *batch, bool may_warn)
{
	Outcome outcome = {0};
	VertexStatus status = (batch->count == 1 ? cpu_path.lone : cpu_path.many)(&plan->kernel, batch, &outcome);

	if (unlikely(status != VERTEX_OK) && (status != VERTEX_OUTSIDE_MODEL || !plan->null_outside))
		plan_vertex_error(plan, status, vertices_get(batch, outcome.failed));
	if (may_warn && status == VERTEX_OK && unlikely(!is_beyond_doubt(plan, &outcome)))
		warn_of_doubts(plan, batch, &outcome);
	return status == VERTEX_OK;
}

static bool
move_batches(const TransformPlan *plan, const Vertices *vertices, bool may_warn)
{
	Vertices batch = *vertices;

	for (size_t done = 0; done < vertices->count; done += batch.count)
	{
		CHECK_FOR_INTERRUPTS();
		tile_cache_trim();
		batch.ordinates = vertices->ordinates + done * vertices->stride;
		batch.count = Min(vertices->count - done, TILE_CACHE_BATCH);
		if (!move_batch(plan, &batch, may_warn))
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

static bool
move_array(void *plan, const Vertices *vertices)
{
	return plan_move_and_warn(plan, vertices);
}

void
plan_bind_geometry(TransformPlan *plan, const Serialized *geometry, int32 to_srid)
{
	Vertices first = {geometry->first_vertex, 1, 0, geometry->has_z};

	plan_bind(plan, geometry->srid, to_srid, geometry->is_geography, geometry->first_vertex ? &first : NULL);
}

static pg_noinline NullableDatum
transform_any(TransformPlan *plan, uint8 *bytes, int32 to_srid)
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
plan_transform(TransformPlan *plan, Datum geometry, int32 to_srid)
{
	uint8 *bytes = geometry_copy(geometry);
	Vertices point;

	if (!serialized_plain_point(bytes, VARSIZE(bytes), &point))
		return transform_any(plan, bytes, to_srid);
	plan_bind(plan, serialized_srid(bytes), to_srid, false, &point);
	serialized_set_srid(bytes, plan->result_srid);
	return (NullableDatum){PointerGetDatum(bytes), !move_batch(plan, &point, true)};
}

/* Row after row has the same SRID. */
static const Form *
point_form(const Catalog *catalog, const Serialized *point, Vec3 vertex)
{
	static Binding bound;
	static const Form *form;

	if (point->srid == 0 || bound.srid != point->srid || bound.snapshot_serial != catalog->snapshot_serial ||
		bound.srid_generation != srid_cache_generation)
	{
		bound.srid = 0;
		srid_cache_trim();
		form = vertex_form(catalog, point->srid, false, vertex, point->has_z);
		bound = (Binding){.srid = point->srid,
						  .snapshot_serial = catalog->snapshot_serial,
						  .srid_generation = srid_cache_generation};
	}
	return form;
}

Geodetic
point_locate(const Catalog *catalog, const Serialized *point, Vec3 *position)
{
	Vec3 vertex = geometry_first_vertex(point);
	Geodetic located;
	const Form *form = point_form(catalog, point, vertex);

	if (form->kind == FORM_GEOCENTRIC && !point->has_z)
		missing_z_error(point->srid, vertex);

	VertexStatus status = form_read(form, vertex, &located);

	if (status != VERTEX_OK)
		unreadable_vertex_error(form, point->srid, status, vertex);
	if (position)
		*position = form->kind == FORM_GEOCENTRIC ? vertex : geodetic_to_geocentric(located);
	return located;
}
