/*
 * From degrees to a map, from a map to degrees or between two maps, over one square, as two quintics. Unlike
 * a Patch it gives the result itself, so it must be within a micrometre.
 */
#ifndef MREFGEO_CONVERSION_H
#define MREFGEO_CONVERSION_H

#include "geodesy/form.h"
#include "kernel/tiles.h"

#define CONVERSION_DEGREE 5
#define CONVERSION_TERMS ((CONVERSION_DEGREE + 1) * (CONVERSION_DEGREE + 2) / 2)

typedef struct Conversion
{
	TileSource squares; /* first, so that a loader can find its conversion */
	const Form *form, *target;
	double squares_per_unit; /* a square's centre is at a whole number */
} Conversion;

/* Factors of u^i v^j, by i and then j, where u and v run from -1/2 to 1/2. */
typedef struct Quintics
{
	double terms[CONVERSION_TERMS][2];
} Quintics;

static inline double
conversion_squares_per_unit(const Form *form)
{
	return form->kind == FORM_GEOGRAPHIC ? 1 : 1 / 80e3;
}

/* False where quintics will not do: near a pole, across a cut, at the edge of a domain. */
bool conversion_fit(const Conversion *conversion, int32_t column, int32_t row, Quintics *quintics);

#endif
