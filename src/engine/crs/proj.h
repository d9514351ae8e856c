/* PROJ's C interface (8 or later), and our own contexts of it, apart from PostGIS's. Neither has a network or
 * a log. */
#ifndef MREFGEO_PROJ_H
#define MREFGEO_PROJ_H

#include "base/library.h"
#include "base/pool.h"

#define PROJ_FORWARD 1
#define PROJ_INVERSE (-1)
#define PROJ_NO_INVERSE 4098
#define PROJ_CATEGORY_CRS 3
#define PROJ_AS_PROJ_4 1
#define PROJ_AS_WKT2 2

typedef struct ProjCoordinate
{
	double x, y, z, t;
} ProjCoordinate;

/* clang-format off */
#define EACH_PROJ_FUNCTION(row) \
	row(void *, proj_context_create, void) \
	row(void *, proj_context_destroy, void *) \
	row(int, proj_context_errno, void *) \
	row(const char *, proj_context_errno_string, void *, int) \
	row(int, proj_context_set_enable_network, void *, int) \
	row(int, proj_context_set_fileapi, void *, const void *, void *) \
	row(void, proj_log_func, void *, void *, void (*)(void *, int, const char *)) \
	row(void *, proj_create, void *, const char *) \
	row(void *, proj_create_from_database, void *, const char *, const char *, int, int, const char *const *) \
	row(void *, proj_create_from_wkt, void *, const char *, const char *const *, void *, void *) \
	row(void *, proj_destroy, void *) \
	row(const char *, proj_as_proj_string, void *, const void *, int, const char *const *) \
	row(const char *, proj_as_wkt, void *, const void *, int, const char *const *) \
	row(int, proj_angular_input, void *, int) \
	row(int, proj_angular_output, void *, int) \
	row(int, proj_errno, const void *) \
	row(int, proj_errno_reset, const void *) \
	row(ProjCoordinate, proj_trans, void *, int, ProjCoordinate)
/* clang-format on */

typedef struct Proj
{
	EACH_PROJ_FUNCTION(LIBRARY_POINTER)
	void *sealed;   /* no files and no database either: for whatever text a user wrote */
	void *database; /* to look codes up */
} Proj;

/* NULL if PROJ is not installed. */
const Proj *proj_load(Pool *pool);

#endif
