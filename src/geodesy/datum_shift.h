/* Seven parameters between a classical datum, on its own ellipsoid, and a frame on GRS80. */
#ifndef MREFGEO_DATUM_SHIFT_H
#define MREFGEO_DATUM_SHIFT_H

#include "geodesy/ellipsoid.h"
#include "geodesy/helmert.h"

typedef struct Ellipsoid
{
	double axis, flattening; /* metres */
} Ellipsoid;

/* EPSG's position-vector method. The terms are too great for a Similarity's shortcuts. */
Geodetic datum_shift(const Ellipsoid *source, const Similarity *terms, Geodetic point);

#endif
