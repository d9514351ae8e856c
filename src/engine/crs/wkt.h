/* A CRS as well-known text: OGC's first and second versions, and ESRI's. */
#ifndef MREFGEO_WKT_H
#define MREFGEO_WKT_H

#include "engine/crs/codes.h"

typedef struct WktFacts
{
	CrsFacts crs;  /* of its horizontal part */
	Text vertical; /* the part that makes Z a height over a vertical datum; its start is NULL if there is none
					*/
	double epoch;  /* of the coordinates, or NaN */
} WktFacts;

/* False if the text is no CRS. */
bool wkt_read(const char *text, Pool *pool, WktFacts *facts);

typedef enum WktStyle
{
	WKT_1,
	WKT_ESRI,
	WKT_2
} WktStyle;

/* Of any method but METHOD_OTHER. */
void wkt_write(Bytes *out, const CrsFacts *crs, WktStyle style);

#endif
