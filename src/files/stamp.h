/* The record that an output keeps of what was done, so that a second run moves nothing. */
#ifndef MREFGEO_STAMP_H
#define MREFGEO_STAMP_H

#include "engine/plan/point.h"

/* Where a format has no room for it, it is in a file of the output's name and this. */
#define SIDECAR_EXTENSION ".mrefgeo"

typedef struct Stamp
{
	Text text;      /* as it was found; its start is NULL if there is none */
	Text frame;     /* likewise */
	double epoch;   /* NaN if the points differ in it */
	Geodetic first; /* in a sidecar, which may outlast its file: where the first point is. Else NaN */

	/* Of one that is being made. */
	const TransformPlan *plan;
	double t0;
	bool has_moved;
} Stamp;

Stamp stamp_none(void);

/* The first that the text holds. */
Stamp stamp_find(Text text);

/* Counts in a vertex that the plan has moved. */
void stamp_add(Stamp *stamp, const TransformPlan *plan, Vec3 moved);

/* One line of ASCII and accents, with nothing that a format would have to escape. If nothing moved, the
 * earlier stays. */
char *stamp_text(const Stamp *made, const Stamp *earlier, bool is_sidecar, Pool *pool);

#endif
