/* What a CRS is, and the region's EPSG codes from data/crs.csv. */
#ifndef MREFGEO_CODES_H
#define MREFGEO_CODES_H

#include <stdint.h>

#include "base/buffer.h"

#define SRID_DEGREES 4326
#define SRID_XYZ 4978

/* EPSG has moved Colombia's Origen-Nacional from the first of these datums to MAGNA-SIRGAS 2018, 34 cm away.
 */
#define SRID_MAGNA_SIRGAS 4686
#define SRID_ORIGEN_NACIONAL 9377

typedef enum CrsMethod
{
	METHOD_OTHER, /* only PROJ knows it */
	METHOD_LONGLAT,
	METHOD_LONGLAT3D,
	METHOD_GEOCENT,
	METHOD_TMERC,
	METHOD_POLY,
	METHOD_AEA,
	METHOD_LCC,
	METHOD_COL_URBAN,
	METHODS
} CrsMethod;

/* Degrees and metres. */
typedef enum CrsTerm
{
	TERM_LAT_0,
	TERM_LON_0,
	TERM_SCALE,
	TERM_X_0,
	TERM_Y_0,
	TERM_LAT_1,
	TERM_LAT_2,
	TERM_H_0,
	TERMS
} CrsTerm;

typedef struct CrsFacts
{
	int32_t code;      /* EPSG's, or 0 */
	int32_t base;      /* the code of its datum in degrees, or 0 */
	int32_t successor; /* of a deprecated code; -1 if it has none */
	const char *name, *esri_name;
	CrsMethod method;
	double terms[TERMS]; /* NaN where the method has none */
	double area[4];      /* west, south, east, north, in degrees; NaN if unknown */
	bool north_is_first; /* in the authority's own axis order */

	/* In the table, only a base has these. */
	const char *datum, *esri_datum, *ellipsoid;
	double axis, inverse_flattening;
} CrsFacts;

/* Each returns NULL if there is none. */
const CrsFacts *crs_at(size_t index);
const CrsFacts *crs_of_code(int32_t code);
const CrsFacts *crs_of_datum(Text name);                     /* a base, by any of its names */
const CrsFacts *crs_like(const CrsFacts *crs, int32_t base); /* the same coordinates on that base */

bool crs_has_same_projection(const CrsFacts *a, const CrsFacts *b);

/* The code that has taken its place, or itself. */
int32_t crs_current_code(int32_t code);

/* Of any method but METHOD_OTHER. */
char *crs_proj_string(const CrsFacts *crs, Pool *pool);

#endif
