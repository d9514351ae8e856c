#include "engine/plan/binding.h"

#include "engine/plan/datum_labels.h"
#include "engine/plan/doubts.h"
#include "engine/plan/vertex_errors.h"

/* Which of the source frame's codes this is, if the label would be false after the move; or SRID_KINDS. */
static SridKind
frame_label_kind(const TransformPlan *plan, int32_t srid)
{
	SridKind kind = frame_srid_kind(plan->from, srid);

	EACH(const Frame, sibling, plan->engine->frames.frames)
	{
		if (kind == SRID_KINDS && frame_lends_codes(sibling, plan->from) &&
			(sibling->id.builtin || !plan->builtin_only))
			kind = frame_srid_kind(sibling, srid);
	}
	return kind;
}

static int32_t
relabelled_srid(const TransformPlan *plan, int32_t srid)
{
	SridKind kind = plan->from == plan->to ? SRID_KINDS : frame_label_kind(plan, srid);

	if (kind == SRID_KINDS)
		return srid;
	if (plan->to->srid[kind] == 0)
		FAIL(plan->engine->host, STATE_BAD_VALUE,
			 SAY("SRID %d would be a false label in frame \"%s\", which has no code of that kind", srid,
				 plan->to->id.name),
			 .hint = SAY("Pass {to-srid}, or give the frame its codes in mrefgeo_frames."));
	return plan->to->srid[kind];
}

static void
check_result_form(const TransformPlan *plan, int32_t srid, int32_t result_srid, bool is_geography,
				  const Vertices *first)
{

	if (first && !first->has_z && plan->form->kind == FORM_GEOCENTRIC)
		missing_z_error(plan->engine, srid, vertices_get(first, 0));
	if (first && !first->has_z && plan->target->kind == FORM_GEOCENTRIC)
		FAIL(plan->engine->host, STATE_BAD_VALUE,
			 SAY("{to-srid} %d is geocentric, and the geometry has no Z", result_srid),
			 .hint = SAY_EITHER("Give it a height with ST_Force3D.",
								"Give the points heights, or choose degrees or a projection."));
	if (is_geography && plan->target->kind != FORM_GEOGRAPHIC)
		FAIL(plan->engine->host, STATE_BAD_VALUE,
			 SAY("to_srid %d is not in degrees, as a geography must be", result_srid),
			 .hint = SAY("Cast the geography to geometry first."));
	if (first && first->has_z && srid != result_srid &&
		(srid_is_compound(plan->engine, srid) || srid_is_compound(plan->engine, result_srid)))
		FAIL(plan->engine->host, STATE_UNSUPPORTED,
			 SAY("cannot convert heights from %s to %s", SRID_NAME(plan->engine, srid),
				 SRID_NAME(plan->engine, result_srid)),
			 .detail = SAY("One of them has a vertical datum."),
			 .hint = SAY_EITHER("Leave to_srid out, and convert the result with ST_Transform.",
								"Leave {to-srid} out, and reproject the result in a GIS."));
}

void
plan_rebind(TransformPlan *plan, int32_t srid, int32_t to_srid, bool is_geography, const Vertices *first)
{
	Kernel *kernel = &plan->kernel;

	/* No snapshot has serial 0, so an error below leaves the plan unbound. */
	plan->binding.snapshot_serial = 0;
	srid_cache_trim(plan->engine);
	plan->form = vertex_form(plan->engine, srid, plan->builtin_only,
							 first ? vertices_get(first, 0) : (Vec3){0}, first && first->has_z);

	/* A file that was moved before may be given again with its old CRS. */
	bool stays = plan->takes_plain_degrees && plan->entry.named == plan->exit.named && to_srid == srid &&
				 plan->t0 == plan->td;

	if ((plan->from->is_datum || plan->form->is_classical) && !stays && (first || srid != 0))
		plan->from = frame_fitting_srid(plan, plan->entry.named, srid, false);
	plan->to = plan->entry.named == plan->exit.named ? plan->from : plan->exit.named;
	plan->result_srid = to_srid;
	if (to_srid == SRID_NOT_GIVEN && plan_has_datum(plan) && plan->from != plan->to)
		plan->result_srid = srid_across_datums(plan, srid);
	else if (to_srid == SRID_NOT_GIVEN)
		plan->result_srid = is_geography ? srid : relabelled_srid(plan, srid);
	plan->target = plan->result_srid == srid ? plan->form
											 : srid_form(plan->engine, plan->result_srid, plan->builtin_only);
	if ((plan->to->is_datum || plan->target->is_classical) && !stays && (first || plan->result_srid != 0))
		plan->to = frame_fitting_srid(plan, plan->to, plan->result_srid, true);
	kernel->form = plan->entry.is_needed ? &GEOGRAPHIC_FORM : plan->form;
	kernel->target = plan->exit.is_needed ? &GEOGRAPHIC_FORM : plan->target;
	kernel->conversion =
		plan->keeps_bits ? NULL : form_conversion(plan->engine, kernel->form, kernel->target);
	check_result_form(plan, srid, plan->result_srid, is_geography, first);
	if (first && !is_geography)
		warn_of_label(plan, to_srid != SRID_NOT_GIVEN);
	if (first)
		plan->binding = (Binding){srid,
								  to_srid,
								  first->has_z,
								  is_geography,
								  plan->engine->snapshot_serial,
								  plan->engine->srids.generation};
}
