/* Coordinates that a table has beside those that are read, such as UTM beside degrees. */
#ifndef MREFGEO_SPARE_COLUMNS_H
#define MREFGEO_SPARE_COLUMNS_H

#include "engine/plan/point.h"
#include "files/notation.h"
#include "geodesy/transverse_mercator.h"

/* It starts as zeros. */
typedef struct SpareFigures
{
	double reach; /* metres: how far from the point a figure may be, and still be of its feature */
	int zones[3]; /* the last that were tried */
	TransverseMercator maps[3];
} SpareFigures;

/* If the figure is this point's position written another way, gives its change. */
bool spare_figure_change(SpareFigures *spare, const Mark *mark, const Point *point, Quantity *quantity,
						 double *change);

#define HINT_SPARE_FIGURE                                                                                    \
	SAY("It is in another projection or datum, or of another point. Work it out again from the new coordinates.")

#endif
