/* The record that an output keeps of what was done, as text. docs/command.md has its form. */
#ifndef MREFGEO_MOVE_RECORD_H
#define MREFGEO_MOVE_RECORD_H

#include "base/buffer.h"
#include "engine/plan/point.h"
#include "files/point_checksum.h"

/* Where a format has no room for it, it is in a file of the output's name and this. */
#define SIDECAR_EXTENSION ".mrefgeo"

#define ONE_DAY (1 / 365.0) /* years */

/* One that was found. The start of a text is NULL if the record lacks it. */
typedef struct MoveRecord
{
	Text text;
	Text frame, crs;
	Text part;            /* the one folder of a KML file that it is about */
	double epoch;         /* NaN if the points differ in it */
	bool tells_of_a_move; /* and not only of a change of CRS or format */
	PointChecksum points; /* a record of 1.2.0 has none */
	bool is_verified;     /* by mrefgeo_record_of, against the file */
	Geodetic first; /* NaN unless it is a sidecar. One of 1.2.0 is tied to its file by this point alone */
} MoveRecord;

/* What a record is made from: all that was done to an output so far. It starts as zeros. */
typedef struct Moves
{
	const TransformPlan *plan; /* of a point that moved, if any did; NULL before the first point */
	MoveRecord earlier;        /* of the input */
	const Frame *from;         /* NULL if the points differ in it */
	double t0, epoch;          /* NaN likewise */
	int32_t srid;              /* of the result; 0 likewise */
	bool has_moved;
	bool has_new_crs;
	Geodetic first;
	PointChecksum points; /* as they are written */
	const char *part;
} Moves;

/* It changes neither frame nor epoch, though it may change the CRS. */
static inline bool
plan_stays(const TransformPlan *plan)
{
	return plan->from == plan->to && plan->t0 == plan->td;
}

MoveRecord move_record_none(void);

/* The first that the text holds. */
MoveRecord move_record_find(Text text);

/* Whether it is about the part of that name. */
bool move_record_is_of_part(const MoveRecord *record, Text name, Pool *pool);

/* A point or a feature, as it came out of its plan. */
typedef struct MovedPoint
{
	const TransformPlan *plan;
	const MoveRecord *earlier;
	Vec3 first_vertex;
	int32_t srid; /* of the result, as it is written */
	bool has_new_crs;
} MovedPoint;

void moves_add(Moves *moves, const MovedPoint *move);

/*
 * One line of ASCII and accents, with nothing that a format would have to escape; NULL if there is nothing to
 * record. If no point moved, it goes on telling of the earlier move.
 */
char *move_record_text(const Moves *moves, bool is_sidecar, Pool *pool);

/* The same record for other points, or with no checksum if there are none. */
char *move_record_with_points(const char *text, PointChecksum points, Pool *pool);

/* What mrefgeo_record_of adds to the text. */
#define RECORD_VERIFIED " verified=yes;"

#endif
