/* Raising each kind of warning at most once a statement. */
#ifndef MREFGEO_POSTGRES_WARNINGS_H
#define MREFGEO_POSTGRES_WARNINGS_H

#include "postgres/backend.h"

/* mrefgeo.warnings turns it on and off. */
extern Listener statement_listener;

void warnings_init(void);

#endif
