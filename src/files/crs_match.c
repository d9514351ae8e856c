#include "files/crs_match.h"

#include "engine/crs/spatial_ref.h"
#include "engine/plan/datum_labels.h"

static FormKind
kind_of(Engine *engine, int32_t srid)
{
	return srid_form(engine, srid, false)->kind;
}

bool
srid_is_projected(Engine *engine, int32_t srid)
{
	return srid != 0 && srid != SRID_NOT_GIVEN && kind_of(engine, srid) == FORM_PROJECTED;
}

/* Of a projection. */
static const char *
proj_string_of(Engine *engine, int32_t srid, Pool *pool)
{
	const Crs *crs = srid_crs(engine, srid);
	const char *given = srid < 0 ? engine->srids.definitions.items[-1 - srid] : "";

	if (*given == '+')
		return given;
	return spatial_ref_resolve(engine, &(SpatialRef){"", "", crs->wkt, ""}, pool, &(WktFacts){0});
}

bool
srids_share_projection(Engine *engine, int32_t a, int32_t b)
{
	if (a == b || a == 0 || b == 0)
		return a == b;
	if (kind_of(engine, a) != FORM_PROJECTED || kind_of(engine, b) != FORM_PROJECTED)
		return kind_of(engine, a) == kind_of(engine, b);

	const CrsFacts *first = &srid_crs(engine, a)->facts.crs;
	const CrsFacts *second = &srid_crs(engine, b)->facts.crs;

	if (first->method != METHOD_OTHER && second->method != METHOD_OTHER)
		return crs_has_same_projection(first, second);
	if (first->code && first->code == second->code)
		return true;

	Pool *scratch = engine_scratch(engine);

	return strcmp(proj_string_of(engine, a, scratch), proj_string_of(engine, b, scratch)) == 0;
}

bool
srids_are_alike(Engine *engine, int32_t a, int32_t b)
{
	return a == b || (srids_share_projection(engine, a, b) &&
					  srid_form(engine, a, false)->is_classical == srid_form(engine, b, false)->is_classical);
}

bool
projections_differ(Engine *engine, int32_t a, int32_t b)
{
	return a != b && srid_is_projected(engine, a) && srid_is_projected(engine, b) &&
		   !srids_share_projection(engine, a, b);
}

int32_t
srid_on_datum_of(Engine *engine, int32_t srid, const Frame *frame)
{
	const Frame *datum;

	/* Plain degrees name no datum. */
	if (srid == 0 || srid == SRID_DEGREES || kind_of(engine, srid) == FORM_GEOCENTRIC)
		return srid;

	bool is_classical = srid_datum(engine, srid, &datum) > 0;

	if (is_classical == frame->is_datum && (!datum || datum == frame))
		return srid;

	int32_t like = srid_like(engine, srid, frame);

	return like ? like : srid;
}

int32_t
code_in_frame(Engine *engine, int32_t srid, const Frame *frame)
{
	FormKind kind = kind_of(engine, srid);
	int32_t like = kind == FORM_GEOCENTRIC ? frame->srid[SRID_GEOCENTRIC] : srid_like(engine, srid, frame);

	if (like || srid > 0)
		return like ? crs_current_code(like) : srid;
	if (kind != FORM_PROJECTED)
		return kind == FORM_GEOCENTRIC ? SRID_XYZ : SRID_DEGREES;
	return srid_crs(engine, srid)->facts.crs.code;
}

const char *
crs_name_in_frame(Engine *engine, int32_t srid, const Frame *frame, Pool *pool)
{
	int32_t code = code_in_frame(engine, srid, frame);

	return code ? pool_print(pool, "%d", code) : proj_string_of(engine, srid, pool);
}

UtmZone
utm_zone_of_srid(Engine *engine, int32_t srid)
{
	return srid_is_projected(engine, srid) ? utm_zone_of_crs(&srid_crs(engine, srid)->facts.crs)
										   : (UtmZone){0};
}
