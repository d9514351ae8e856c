/* What an SRID says about how the numbers are written. It never says what frame they are in. */
#ifndef MREFGEO_SRID_H
#define MREFGEO_SRID_H

#include "engine/catalog/cache.h"
#include "kernel/conversion.h"

/* Changes when the forms handed out go stale, which a new snapshot also does. */
extern uint64 srid_cache_generation;

/* Keeps the cache within its bound. Call it where no form is in use. */
void srid_cache_trim(void);

/* An error if the SRID is unknown or not on GRS80. Users' frames lend their codes unless builtin_only. */
const Form *srid_form(const Catalog *catalog, int32 srid, bool builtin_only);

/* The same for a geometry's SRID, where 0 is told from a vertex. */
const Form *vertex_form(const Catalog *catalog, int32 srid, bool builtin_only, Vec3 vertex, bool has_z);

/* It lasts as long as the forms do. NULL if they are the same, or one is geocentric. */
const Conversion *form_conversion(const Form *form, const Form *target);

/* Whether Z is a height over a vertical datum, not the ellipsoid. After srid_form. */
bool srid_is_compound(int32 srid);

#endif
