/* Grids of east, north and up in one GeoTIFF file, as PROJ's profile has them. Later grids refine the first.
 */
#ifndef MREFGEO_GEOTIFF_H
#define MREFGEO_GEOTIFF_H

#include "base/buffer.h"
#include "geodesy/ellipsoid.h"

typedef struct Lattice
{
	double west, south, lon_step, lat_step; /* degrees */
	int columns, rows;                      /* of nodes */
} Lattice;

typedef struct GeoTiff
{
	Bytes bytes;
	size_t link; /* where the offset of the next grid goes */
	int count;
} GeoTiff;

/* The values run west to east, then south to north. Returns the grid's number; the first has no parent. */
int geotiff_add(GeoTiff *file, const Lattice *lattice, const Local *values, int parent);

#endif
