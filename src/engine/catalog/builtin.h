/* The figures of data/, compiled in. */
#ifndef MREFGEO_BUILTIN_H
#define MREFGEO_BUILTIN_H

#include "engine/catalog/tables.h"

Tables builtin_tables(void);

#endif
