/* The database whose catalog is used, if any. libpq is loaded only to look for one. */
#ifndef MREFGEO_COMMAND_DATABASE_H
#define MREFGEO_COMMAND_DATABASE_H

#include <stdbool.h>

#include "mrefgeo.h"

/* False if the built-in catalog serves. A database that was named and cannot be reached is an error. */
bool database_connect(void);

/* The library's callback. */
const char *database_query(void *unused, const char *sql, MrefgeoRowTaker *take, void *taker);

#endif
