#include "engine/plan/datum_labels.h"

int32_t
srid_like(Engine *engine, int32_t srid, const Frame *frame)
{
	const Crs *crs = srid_crs(engine, srid);

	if (!crs || crs->form->kind != FORM_PROJECTED)
		return frame->srid[SRID_2D];

	const CrsFacts *like = frame->srid[SRID_2D] && crs->facts.crs.method != METHOD_OTHER
							   ? crs_like(&crs->facts.crs, crs_current_code(frame->srid[SRID_2D]))
							   : NULL;

	return like ? like->code : 0;
}

static Phrase
relabelling_hint(Engine *engine, int32_t srid, const Frame *frame, bool is_result)
{
	int32_t like =
		srid_form(engine, srid, false)->kind == FORM_GEOCENTRIC ? 0 : srid_like(engine, srid, frame);

	if (is_result)
		return like ? SAY("Pass %d as {to-srid}: it is the same projection in that frame.", like)
					: SAY("Pass a {to-srid} that is on that datum or frame.");
	return like
			   ? SAY_EITHER(
					 "Correct from_frame or, if it is right, label the geometry %d with ST_SetSRID, or its column with UpdateGeometrySRID.",
					 "Correct {from} or, if it is right, pass %d as {from-srid}.", like)
			   : SAY("Correct {from}, or give the coordinates in degrees or in a projection on that datum.");
}

const Frame *
frame_fitting_srid(const TransformPlan *plan, const Frame *named, int32_t srid, bool is_result)
{
	Engine *engine = plan->engine;
	const Frame *stated;
	double axis = srid_datum(engine, srid, &stated);

	if (named->is_datum && named->srid[SRID_2D] == 0)
	{
		if (stated && strncmp(stated->id.name, named->id.name, strlen(named->id.name)) == 0)
			return stated;
		FAIL(
			engine->host, STATE_BAD_VALUE, SAY("frame \"%s\" is ambiguous", named->id.name),
			SAY("Name Córrego Alegre 1961 or Córrego Alegre 1970-72. The map's legend or its date tells which."),
			SAY("They are metres apart, and %s names neither.", SRID_NAME(engine, srid)));
	}

	bool is_unlabelled =
		srid == 0 ? plan->form->kind == FORM_GEOGRAPHIC : srid == SRID_DEGREES && plan->takes_plain_degrees;

	if (named->is_datum
			? is_unlabelled || stated == named || (!stated && axis == crs_of_code(named->srid[SRID_2D])->axis)
			: axis == 0)
		return named;
	FAIL(engine->host, STATE_BAD_VALUE,
		 stated ? SAY("%s is on %s, which contradicts \"%s\"", SRID_NAME(engine, srid), stated->id.name,
					  named->id.name)
				: SAY("%s is not on the ellipsoid of \"%s\"", SRID_NAME(engine, srid), named->id.name),
		 srid ? relabelling_hint(engine, srid, named, is_result)
			  : SAY("Correct {from}, or give the coordinates in degrees or in a projection on that datum."));
}

/* A frame that is not static has no projected codes, so its maps borrow those of SIRGAS2000. */
static Phrase
missing_projection_hint(const TransformPlan *plan, int32_t srid)
{
	Engine *engine = plan->engine;
	int32_t borrowed = 0;

	if (!frame_is_static(plan->to))
		borrowed = srid_like(engine, srid, frame_named(&engine->frames, "SIRGAS2000"));
	if (borrowed == 0)
		return SAY("Pass a {to-srid} that is on that datum or frame.");
	return SAY(
		"Pass %d as {to-srid}: it is the same projection on that frame's ellipsoid. Its name says SIRGAS 2000, so keep a note of the true frame and epoch.",
		borrowed);
}

int32_t
srid_across_datums(const TransformPlan *plan, int32_t srid)
{
	int32_t like = srid == 0 ? 0 : srid_like(plan->engine, srid, plan->to);

	if (plan->to->is_datum && plan->to->srid[SRID_2D] == 0)
		frame_fitting_srid(plan, plan->to, srid, true);
	if (srid != 0 && like == 0)
		FAIL(plan->engine->host, STATE_BAD_VALUE,
			 SAY("%s would be a false label in frame \"%s\", which has no code for that projection",
				 SRID_NAME(plan->engine, srid), plan->to->id.name),
			 missing_projection_hint(plan, srid));
	return like;
}
