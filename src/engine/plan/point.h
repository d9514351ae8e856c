/* One station through a plan, with what a file or a report shows of it. */
#ifndef MREFGEO_POINT_H
#define MREFGEO_POINT_H

#include "engine/plan/plan.h"

/* Each adds to the one before. */
typedef enum PointDetail
{
	DETAIL_BARE,
	DETAIL_PLACES,
	DETAIL_SIGMAS
} PointDetail;

typedef struct Point
{
	int32_t srid;
	bool has_z;
	Vec3 position;
	Local given_sigma; /* metres: the survey's own, or zeros */

	const Frame *from;
	double t0, td;
	bool has_velocity;
	int32_t moved_srid;
	FormKind moved_kind;
	Vec3 moved;                    /* NaN outside the model */
	Vec3 velocity, moved_velocity; /* its own, or NaN */
	Geodetic before, after;        /* from DETAIL_PLACES on */
	Local sigma;                   /* with DETAIL_SIGMAS */
} Point;

/* From its first four members, with a plan whose epochs are set. */
void point_move(TransformPlan *plan, Point *point, int32_t to_srid, PointDetail detail);

/* Sets all but `moved`, once that is known. */
void point_complete(const TransformPlan *plan, Point *point, PointDetail detail);

#define SHIFT_COLUMNS 6
extern const char *const SHIFT_NAMES[SHIFT_COLUMNS];

/* Metres; NaN for the height of a point that has none. */
void point_shifts(const Point *point, double figures[SHIFT_COLUMNS]);

static inline bool
point_is_outside(const Point *point)
{
	return isnan(point->moved.x);
}

#endif
