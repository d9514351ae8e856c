/* A term as a grid for PROJ. Where a cell lacks corners, or another model stands in, our result is not
 * bilinear in the nodes, so that cell gets a finer grid of its own, and so on. */
#ifndef MREFGEO_EXPORT_EXPORT_GRID_H
#define MREFGEO_EXPORT_EXPORT_GRID_H

#include "export/geotiff.h"
#include "export/terms.h"

typedef struct ExportField
{
	Pool *pool;
	const TransformPlan *plan;
	const ExportTerm *term;
	Lattice lattice;
	double tolerance; /* in the field's unit; infinite if it is bilinear on its lattice */
} ExportField;

/* The file holds the field's negative. */
Bytes export_grid(const ExportField *field);

#endif
