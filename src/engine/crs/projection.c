#include "engine/crs/projection.h"

#include "engine/catalog/tile_cache.h"
#include "engine/crs/proj_context.h"
#include "kernel/patch.h"

/* In the projection's unit. Outside their domain some inverses return a point that does not map back. */
#define MAX_ROUND_TRIP_ERROR 1.0

static bool
mercator_project(const Form *form, double point[2])
{
	return transverse_mercator_forward(&((const Projection *) form)->mercator, point);
}

static bool
mercator_unproject(const Form *form, double point[2])
{
	return transverse_mercator_inverse(&((const Projection *) form)->mercator, point);
}

static bool
run_proj(const Form *form, PJ_DIRECTION direction, PJ_COORD *coordinate)
{
	PJ *operation = ((const Projection *) form)->operation;

	proj_errno_reset(operation);
	*coordinate = proj_trans(operation, direction, *coordinate);
	return proj_errno(operation) == 0 && isfinite(coordinate->xy.x) && isfinite(coordinate->xy.y);
}

/* A bare operation takes longitude first, in radians, whatever the authority's axis order. */
static bool
proj_project(const Form *form, double point[2])
{
	PJ_COORD coordinate = proj_coord(point[0] * TO_RADIANS, point[1] * TO_RADIANS, 0, 0);
	bool done = run_proj(form, PJ_FWD, &coordinate);

	point[0] = coordinate.xy.x;
	point[1] = coordinate.xy.y;
	return done;
}

static bool
proj_unproject(const Form *form, double point[2])
{
	PJ_COORD given = proj_coord(point[0], point[1], 0, 0);
	PJ_COORD coordinate = given;

	if (!run_proj(form, PJ_INV, &coordinate))
		return false;
	point[0] = coordinate.lp.lam * TO_DEGREES;
	point[1] = coordinate.lp.phi * TO_DEGREES;
	return fabs(point[1]) <= 90 && run_proj(form, PJ_FWD, &coordinate) &&
		   fabs(coordinate.xy.x - given.xy.x) <= MAX_ROUND_TRIP_ERROR &&
		   fabs(coordinate.xy.y - given.xy.y) <= MAX_ROUND_TRIP_ERROR;
}

static const void *
load_patch(const TileSource *source, int32 column, int32 row)
{
	Patch patch;

	return tile_cache_add(source, column, row,
						  patch_fit((const Form *) source, column, row, &patch) ? &patch : NULL,
						  sizeof(Patch));
}

const char *
projection_init(Projection *projection, const CrsDefinition *definition)
{
	bool is_ours = definition->is_plain_mercator;

	*projection = (Projection){.form = {.patches = {tile_cache_slots(), load_patch},
										.kind = FORM_PROJECTED,
										.project = is_ours ? mercator_project : proj_project,
										.unproject = is_ours ? mercator_unproject : proj_unproject,
										.origin_is_far = definition->origin_is_far}};
	if (is_ours)
	{
		transverse_mercator_init(&projection->mercator, &definition->mercator);
		return NULL;
	}

	PJ_CONTEXT *context = sealed_context();

	projection->operation = proj_create(context, definition->operation);
	if (!projection->operation)
		return proj_context_errno(context) ? proj_context_errno_string(context, proj_context_errno(context))
										   : "it is not valid";
	if (proj_angular_input(projection->operation, PJ_FWD) &&
		!proj_angular_output(projection->operation, PJ_FWD) &&
		proj_pj_info(projection->operation).has_inverse)
		return NULL;
	projection_free(projection);
	return "it is not a map projection with an inverse";
}

void
projection_free(Projection *projection)
{
	projection->operation = proj_destroy(projection->operation);
}
