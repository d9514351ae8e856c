/* The record that an output keeps of what was done, so that a second run moves nothing. */
#ifndef MREFGEO_MOVE_RECORD_H
#define MREFGEO_MOVE_RECORD_H

#include "engine/plan/point.h"

/* Where a format has no room for it, it is in a file of the output's name and this. */
#define SIDECAR_EXTENSION ".mrefgeo"

#define ONE_DAY (1 / 365.0) /* years */

/* It changes neither frame nor epoch, though it may change the CRS. */
static inline bool
plan_stays(const TransformPlan *plan)
{
	return plan->from == plan->to && plan->t0 == plan->td;
}

typedef struct MoveRecord
{
	Text text;      /* as it was found; its start is NULL if there is none */
	Text frame;     /* likewise */
	double epoch;   /* NaN if the points differ in it */
	Geodetic first; /* in a sidecar, which may outlast its file: where the first point is. Else NaN */

	/* Of one that is being made. */
	const TransformPlan *plan;
	double t0;
	bool has_moved;
} MoveRecord;

MoveRecord move_record_none(void);

/* The first that the text holds. */
MoveRecord move_record_find(Text text);

/* Counts in a vertex that the plan has moved. */
void move_record_add(MoveRecord *stamp, const TransformPlan *plan, Vec3 moved);

/* One line of ASCII and accents, with nothing that a format would have to escape. If nothing moved, the
 * earlier stays. */
char *move_record_text(const MoveRecord *made, const MoveRecord *earlier, bool is_sidecar, Pool *pool);

#endif
