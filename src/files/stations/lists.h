/* Stations in layouts of our own. Each writer serves one run, and may take several files. */
#ifndef MREFGEO_LISTS_H
#define MREFGEO_LISTS_H

#include "files/stations/result_table.h"

/* The desktop program's layout, which is printed when there is no -o. */
Writer *listing_start(Job *job);
Bytes listing_finish(Writer *writer);

/* A CSV table that names its frame and epoch. */
Writer *csv_start(Job *job, ResultTable *table);
void csv_finish(Writer *writer);

/* See mrefgeo_preview. */
Writer *preview_start(Job *job);
Bytes preview_finish(Writer *writer);

void buffer_add_station_name(Bytes *out, Text name);

#endif
