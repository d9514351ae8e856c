/* A table of stations as a layer of points, or as a sheet. */
#ifndef MREFGEO_LAYERS_TABLE_LAYER_H
#define MREFGEO_LAYERS_TABLE_LAYER_H

#include "files/stations/result_table.h"
#include "layers/dataset.h"

/* A table with no places is written whole, under its first row. */
void table_write(const ResultTable *table, Dataset *output, const char *name);

#endif
