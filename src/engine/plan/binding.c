#include "engine/plan/binding.h"

#include "engine/plan/vertex_errors.h"

/* Which of the source frame's codes this is, if the label would be false after the move; or SRID_KINDS. */
static SridKind
frame_label_kind(const TransformPlan *plan, int32 srid)
{
	SridKind kind = frame_srid_kind(plan->from, srid);
	ListCell *cell;

	foreach (cell, plan->catalog->frames.frames)
	{
		const Frame *sibling = lfirst(cell);

		if (kind == SRID_KINDS && sibling->family && sibling->family == plan->from->family &&
			!frame_is_static(sibling) && (sibling->id.builtin || !plan->builtin_only))
			kind = frame_srid_kind(sibling, srid);
	}
	return kind;
}

static int32
relabelled_srid(const TransformPlan *plan, int32 srid)
{
	SridKind kind = plan->from == plan->to ? SRID_KINDS : frame_label_kind(plan, srid);

	if (kind == SRID_KINDS)
		return srid;
	if (plan->to->srid[kind] == 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("SRID %d would be a false label in frame \"%s\", which has no code of that kind", srid,
					   plan->to->id.name),
				errhint("Pass to_srid, or give the frame its codes in mrefgeo_frames."));
	return plan->to->srid[kind];
}

static void
check_result_form(const Kernel *kernel, int32 srid, int32 result_srid, bool is_geography,
				  const Vertices *first)
{
	if (first && !first->has_z && kernel->form->kind == FORM_GEOCENTRIC)
		missing_z_error(srid, vertices_get(first, 0));
	if (first && !first->has_z && kernel->target->kind == FORM_GEOCENTRIC)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("to_srid %d is geocentric, and the geometry has no Z", result_srid),
				errhint("Give it a height with ST_Force3D."));
	if (is_geography && kernel->target->kind != FORM_GEOGRAPHIC)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("to_srid %d is not in degrees, as a geography must be", result_srid),
				errhint("Cast the geography to geometry first."));
	if (first && first->has_z && srid != result_srid &&
		(srid_is_compound(srid) || srid_is_compound(result_srid)))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("cannot convert heights from SRID %d to SRID %d", srid, result_srid),
				errdetail("One of them has a vertical datum."),
				errhint("Leave to_srid out, and convert the result with ST_Transform."));
}

void
plan_rebind(TransformPlan *plan, int32 srid, int32 to_srid, bool is_geography, const Vertices *first)
{
	Kernel *kernel = &plan->kernel;

	/* No snapshot has serial 0, so an error below leaves the plan unbound. */
	plan->binding.snapshot_serial = 0;
	srid_cache_trim();
	kernel->form = vertex_form(plan->catalog, srid, plan->builtin_only,
							   first ? vertices_get(first, 0) : (Vec3){0}, first && first->has_z);
	plan->result_srid = to_srid;
	if (to_srid == SRID_NOT_GIVEN)
		plan->result_srid = is_geography ? srid : relabelled_srid(plan, srid);
	kernel->target = plan->result_srid == srid
						 ? kernel->form
						 : srid_form(plan->catalog, plan->result_srid, plan->builtin_only);
	kernel->conversion = plan->keeps_bits ? NULL : form_conversion(kernel->form, kernel->target);
	check_result_form(kernel, srid, plan->result_srid, is_geography, first);
	if (first)
		plan->binding = (Binding){
			srid, to_srid, first->has_z, is_geography, plan->catalog->snapshot_serial, srid_cache_generation};
}
