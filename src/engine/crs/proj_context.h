/* Our own contexts of PROJ, apart from PostGIS's. Neither has a network or a log. */
#ifndef MREFGEO_PROJ_CONTEXT_H
#define MREFGEO_PROJ_CONTEXT_H

#include <proj.h>

/* No files and no database either: for whatever text a user wrote. */
PJ_CONTEXT *sealed_context(void);

/* With PROJ's database, to look codes up. */
PJ_CONTEXT *database_context(void);

#endif
