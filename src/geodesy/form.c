#include "geodesy/form.h"

#include <stddef.h>

/* No ground lies farther from the ellipsoid, in metres. */
#define MAX_GROUND_HEIGHT 12e3

const Form GEOCENTRIC_FORM = {.kind = FORM_GEOCENTRIC};
const Form GEOGRAPHIC_FORM = {.kind = FORM_GEOGRAPHIC};

static bool
in_degree_range(Vec3 vertex)
{
	return fabs(vertex.x) <= MAX_LONGITUDE && fabs(vertex.y) <= 90;
}

static bool
near_surface(Vec3 position)
{
	double ratio = (position.x * position.x + position.y * position.y) * (1 / (GRS80_A * GRS80_A)) +
				   position.z * position.z * (1 / (GRS80_B * GRS80_B));

	return ratio >= MIN_SURFACE_RATIO && ratio <= MAX_SURFACE_RATIO;
}

VertexStatus
form_read(const Form *form, Vec3 vertex, Geodetic *point)
{
	double plane[2] = {vertex.x, vertex.y};

	if (!isfinite(vertex.x) || !isfinite(vertex.y) || !isfinite(vertex.z))
		return VERTEX_NOT_FINITE;
	switch (form->kind)
	{
		case FORM_GEOCENTRIC:
			if (!near_surface(vertex))
				return VERTEX_OFF_SURFACE;
			*point = geocentric_to_geodetic(vertex);
			return VERTEX_OK;
		case FORM_GEOGRAPHIC:
			if (!in_degree_range(vertex))
				return VERTEX_NOT_DEGREES;
			break;
		case FORM_PROJECTED:
			if (form->origin_is_far && in_degree_range(vertex))
				return VERTEX_LOOKS_LIKE_DEGREES;
			if (fabs(vertex.x) > MAX_PROJECTED || fabs(vertex.y) > MAX_PROJECTED ||
				!form->unproject(form, plane))
				return VERTEX_OUTSIDE_PROJECTION;
			break;
	}
	*point = (Geodetic){longitude_wrap(plane[0]), plane[1], vertex.z};
	return fabs(vertex.z) <= MAX_HEIGHT ? VERTEX_OK : VERTEX_OFF_SURFACE;
}

bool
form_write(const Form *form, Geodetic point, Vec3 *vertex)
{
	double plane[2] = {point.lon, point.lat};

	if (form->kind == FORM_PROJECTED && !form->project(form, plane))
		return false;
	*vertex = form->kind == FORM_GEOCENTRIC ? geodetic_to_geocentric(point)
											: (Vec3){plane[0], plane[1], point.height};
	return true;
}

VertexStatus
form_shift(const Form *form, const Form *target, Vec3 shift, Vec3 *vertex)
{
	Geodetic before;
	VertexStatus status = form_read(form, *vertex, &before);

	if (status != VERTEX_OK)
		return status;

	Vec3 position = vec3_add(form->kind == FORM_GEOCENTRIC ? *vertex : geodetic_to_geocentric(before), shift);

	if (target->kind == FORM_GEOCENTRIC)
	{
		*vertex = position;
		return VERTEX_OK;
	}

	Geodetic after = vec3_dot(shift, shift) == 0 ? before : geocentric_to_geodetic(position);
	Vec3 from;
	Vec3 to;

	if (target != form)
		return form_write(target, after, vertex) ? VERTEX_OK : VERTEX_OUTSIDE_TARGET;
	if (form->kind == FORM_GEOGRAPHIC)
	{
		/* The longitude keeps its range. Only a path across a pole can turn it past the limit. */
		double lon = vertex->x + longitude_wrap(after.lon - before.lon);

		*vertex = (Vec3){fabs(lon) <= MAX_LONGITUDE ? lon : after.lon, after.lat, after.height};
		return VERTEX_OK;
	}

	/* As a difference, so that the error of a projection's inverse cancels. */
	if (!form_write(form, before, &from) || !form_write(form, after, &to))
		return VERTEX_OUTSIDE_PROJECTION;
	*vertex = vec3_add(*vertex, vec3_subtract(to, from));
	return VERTEX_OK;
}

const Form *
form_guess(Vec3 vertex, bool has_z)
{
	/* UTM at 33 degrees south is also 6370 km from the origin: as X, Y, Z it would be in the Indian Ocean. */
	bool could_be_utm = vertex.x > 0 && vertex.x < 1e6 && vertex.y > 0 && fabs(vertex.z) < MAX_GROUND_HEIGHT;

	if (in_degree_range(vertex) && fabs(vertex.z) <= MAX_HEIGHT)
		return &GEOGRAPHIC_FORM;
	return has_z && near_surface(vertex) && !could_be_utm ? &GEOCENTRIC_FORM : NULL;
}
