/*
 * A projection's inverse over one square of the map, as two cubics. The kernel needs a position only to a
 * few millimetres, to weigh nodes and to turn a shift onto the map, and this is ten times cheaper.
 */
#ifndef MREFGEO_PATCH_H
#define MREFGEO_PATCH_H

#include "geodesy/form.h"
#include "kernel/tiles.h"

#define PATCH_SIZE 40000.0   /* in the projection's unit */
#define PATCH_TOLERANCE 2e-8 /* degrees: 2 mm */

/* Factors of 1, u, v, uu, uv, vv, uuu, uuv, uvv, vvv, where u and v run from -1/2 to 1/2 across the square.
 */
#define PATCH_TERMS 10

typedef struct Patch
{
	double terms[PATCH_TERMS][2]; /* degrees of longitude, then of latitude */
} Patch;

/* What every projected Form that the kernel is given is the start of. */
typedef struct PatchedForm
{
	Form form;
	TileSource patches;
} PatchedForm;

/*
 * Fits the square whose centre is at (column, row) times PATCH_SIZE. False where cubics will not do: near a
 * pole, across a cut, at the edge of the domain.
 */
bool patch_fit(const Form *form, int32_t column, int32_t row, Patch *patch);

#endif
