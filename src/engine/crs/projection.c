#include "engine/crs/projection.h"

#include "engine/tile_cache.h"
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
run_proj(const Form *form, int direction, ProjCoordinate *coordinate)
{
	const Proj *proj = ((const Projection *) form)->proj;
	void *operation = ((const Projection *) form)->operation;

	proj->proj_errno_reset(operation);
	*coordinate = proj->proj_trans(operation, direction, *coordinate);
	return proj->proj_errno(operation) == 0 && isfinite(coordinate->x) && isfinite(coordinate->y);
}

/* A bare operation takes longitude first, in radians, whatever the authority's axis order. */
static bool
proj_project(const Form *form, double point[2])
{
	ProjCoordinate coordinate = {point[0] * TO_RADIANS, point[1] * TO_RADIANS, 0, 0};
	bool done = run_proj(form, PROJ_FORWARD, &coordinate);

	point[0] = coordinate.x;
	point[1] = coordinate.y;
	return done;
}

static bool
proj_unproject(const Form *form, double point[2])
{
	ProjCoordinate given = {point[0], point[1], 0, 0};
	ProjCoordinate coordinate = given;

	if (!run_proj(form, PROJ_INVERSE, &coordinate))
		return false;
	point[0] = coordinate.x * TO_DEGREES;
	point[1] = coordinate.y * TO_DEGREES;
	return fabs(point[1]) <= 90 && run_proj(form, PROJ_FORWARD, &coordinate) &&
		   fabs(coordinate.x - given.x) <= MAX_ROUND_TRIP_ERROR &&
		   fabs(coordinate.y - given.y) <= MAX_ROUND_TRIP_ERROR;
}

static const void *
load_patch(const TileSource *source, int32_t column, int32_t row)
{
	Patch patch;

	return tile_cache_add(source, column, row,
						  patch_fit((const Form *) ((const char *) source - offsetof(PatchedForm, patches)),
									column, row, &patch)
							  ? &patch
							  : NULL,
						  sizeof(Patch));
}

const char *
projection_init(Projection *projection, const CrsDefinition *definition, TileSlot *slots, const Proj *proj)
{
	bool is_ours = definition->is_plain_mercator;

	*projection = (Projection){.patched = {{FORM_PROJECTED, is_ours ? mercator_project : proj_project,
											is_ours ? mercator_unproject : proj_unproject,
											definition->classical_axis > 0, definition->origin_is_far},
										   {slots, load_patch}},
							   .proj = proj};
	if (is_ours)
	{
		transverse_mercator_init(&projection->mercator, &definition->mercator);
		return NULL;
	}
	if (!proj)
		return WORD("its projection needs PROJ, which is not installed here");
	projection->operation = proj->proj_create(proj->sealed, definition->operation);
	if (!projection->operation)
		return proj->proj_context_errno(proj->sealed)
				   ? proj->proj_context_errno_string(proj->sealed, proj->proj_context_errno(proj->sealed))
				   : WORD("it is not valid");
	proj->proj_errno_reset(projection->operation);
	proj->proj_trans(projection->operation, PROJ_INVERSE, (ProjCoordinate){0, 0, 0, 0});
	if (proj->proj_angular_input(projection->operation, PROJ_FORWARD) &&
		!proj->proj_angular_output(projection->operation, PROJ_FORWARD) &&
		proj->proj_errno(projection->operation) != PROJ_NO_INVERSE)
		return NULL;
	projection_free(projection);
	return WORD("it is not a map projection with an inverse");
}

void
projection_free(Projection *projection)
{
	if (projection->operation)
		projection->operation = projection->proj->proj_destroy(projection->operation);
}
