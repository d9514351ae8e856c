/* Reading the rows of a table whose geometry meets a box, through the table's GiST index. */
#ifndef MREFGEO_BOX_SCAN_H
#define MREFGEO_BOX_SCAN_H

#include "postgres/tables/tables.h"
#include "kernel/deformation.h"

/* The index is named as the table, with _geom_idx. */
void box_scan(const char *table_name, Box box, void (*visit)(void *context, Row *row), void *context);

#endif
