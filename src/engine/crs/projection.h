/* A projected Form: Transverse Mercator by our own series, any other through PROJ. */
#ifndef MREFGEO_PROJECTION_H
#define MREFGEO_PROJECTION_H

#include "engine/crs/proj.h"
#include "engine/crs/proj_string.h"
#include "kernel/patch.h"

typedef struct Projection
{
	PatchedForm patched; /* first, so that its functions can find the rest */
	TransverseMercator mercator;
	const Proj *proj;
	void *operation; /* PROJ's, or NULL */
} Projection;

/* NULL, or why PROJ cannot do it. Then there is nothing to free. A plain Mercator needs no PROJ. */
const char *projection_init(Projection *projection, const CrsDefinition *definition, TileSlot *slots,
							const Proj *proj);
void projection_free(Projection *projection);

#endif
