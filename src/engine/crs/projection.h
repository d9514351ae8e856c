/* A projected Form: Transverse Mercator by our own series, any other through PROJ. */
#ifndef MREFGEO_PROJECTION_H
#define MREFGEO_PROJECTION_H

#include "postgres.h"

#include "engine/crs/proj_string.h"

typedef struct Projection
{
	Form form; /* first, so that its functions can find the rest */
	TransverseMercator mercator;
	struct PJconsts *operation; /* PROJ's; outside any memory context */
} Projection;

/* NULL, or why PROJ cannot do it. Then there is nothing to free. */
const char *projection_init(Projection *projection, const CrsDefinition *definition);
void projection_free(Projection *projection);

#endif
