/* The ways to write a position (geocentric, geographic, projected), and exact conversions among them. */
#ifndef MREFGEO_FORM_H
#define MREFGEO_FORM_H

#include <stdbool.h>

#include "geodesy/ellipsoid.h"

#define MAX_HEIGHT 100e3     /* metres, either side of the ellipsoid */
#define MAX_LONGITUDE 360.01 /* 0 to 360 is in use, and a shift may carry a point just past the end */
#define MAX_PROJECTED 1e9    /* in the projection's unit */

/* Bounds on (x^2 + y^2) / a^2 + z^2 / b^2, which is 1 on the ellipsoid. */
#define MIN_SURFACE_RATIO ((1 - MAX_HEIGHT / GRS80_A) * (1 - MAX_HEIGHT / GRS80_A))
#define MAX_SURFACE_RATIO ((1 + MAX_HEIGHT / GRS80_A) * (1 + MAX_HEIGHT / GRS80_A))

typedef enum FormKind
{
	FORM_GEOCENTRIC, /* X, Y, Z in metres */
	FORM_GEOGRAPHIC, /* longitude and latitude in degrees, height in metres */
	FORM_PROJECTED   /* two ordinates in the projection's unit, height in metres */
} FormKind;

typedef struct Form Form;

struct Form
{
	FormKind kind;

	/* In place, between degrees and the map. False outside the projection's domain. */
	bool (*project)(const Form *form, double point[2]);
	bool (*unproject)(const Form *form, double point[2]);
	bool is_classical;  /* on the ellipsoid of a classical datum: its degrees are not those of a frame */
	bool origin_is_far; /* a false easting puts (0, 0) where no data lie */
};

typedef enum VertexStatus
{
	VERTEX_OK,
	VERTEX_NOT_FINITE,
	VERTEX_NOT_DEGREES,
	VERTEX_LOOKS_LIKE_DEGREES,
	VERTEX_OFF_SURFACE,
	VERTEX_OUTSIDE_PROJECTION,
	VERTEX_OUTSIDE_TARGET,
	VERTEX_OUTSIDE_MODEL
} VertexStatus;

extern const Form GEOCENTRIC_FORM;
extern const Form GEOGRAPHIC_FORM;

/* The longitude comes back in [-180, 180]. */
VertexStatus form_read(const Form *form, Vec3 vertex, Geodetic *point);
bool form_write(const Form *form, Geodetic point, Vec3 *vertex);

/* Moves a vertex by a geocentric shift in metres, and writes it in the target form. */
VertexStatus form_shift(const Form *form, const Form *target, Vec3 shift, Vec3 *vertex);

/* The form of a vertex that has no SRID, or NULL if the numbers do not tell. */
const Form *form_guess(Vec3 vertex, bool has_z);

#endif
