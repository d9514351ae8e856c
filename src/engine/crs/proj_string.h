/*
 * Reads a row of spatial_ref_sys. Plain C. Only numbers and known words are passed on to PROJ, so the text
 * cannot name a file, a grid or a pipeline, and no datum shift survives.
 */
#ifndef MREFGEO_PROJ_STRING_H
#define MREFGEO_PROJ_STRING_H

#include "geodesy/form.h"
#include "geodesy/transverse_mercator.h"

#define MAX_PROJ_STRING 2048 /* the width of spatial_ref_sys.proj4text */

typedef enum ProjStringStatus
{
	PROJ_STRING_OK,
	PROJ_STRING_OTHER_ELLIPSOID,
	PROJ_STRING_UNSUPPORTED
} ProjStringStatus;

typedef struct CrsDefinition
{
	FormKind kind;
	double classical_axis; /* metres, of the ellipsoid of a datum that we hold; else 0 */
	bool origin_is_far;
	bool is_plain_mercator; /* Transverse Mercator in metres, with nothing else to it */
	TransverseMercatorDefinition mercator;
	char operation[2 * MAX_PROJ_STRING]; /* for proj_create */
	char refused[64];                    /* the term at fault */
} CrsDefinition;

/* wkt may be NULL. It tells the ellipsoid of a projection made on a sphere, such as Web Mercator. */
ProjStringStatus proj_string_parse(const char *text, const char *wkt, CrsDefinition *definition);

/*
 * Copies text, but where `stored` has the same term to 11 digits, with that one's digits. A result's last
 * bits then do not depend on PROJ's rounding. Writes at most 2 * MAX_PROJ_STRING + 2 bytes.
 */
void proj_string_keep_digits(const char *text, const char *stored, char *result);

#endif
