/* Points that the server moves in one call. */
#ifndef MREFGEO_BATCH_H
#define MREFGEO_BATCH_H

#include "postgres/batch_layout.h"
#include "command/buffer.h"
#include "command/origin.h"
#include "geodesy/form.h"

#define BATCH_POINTS 2048

/* What the points of one call share. */
typedef struct Recipe
{
	const Frame *from;
	int srid;
	bool has_z, has_velocity, is_ibge_at_date;
} Recipe;

typedef struct Point
{
	Recipe recipe;
	size_t owner; /* a row or a feature */
	Vec3 position, velocity;
	double t0;

	int moved_srid;
	FormKind moved_kind;
	Vec3 moved, moved_velocity;
	double td;
	Geodetic before, after; /* from DETAIL_PLACES on */
	Local sigma;            /* with DETAIL_SIGMAS */
} Point;

typedef struct Batch
{
	Point *points;
	size_t count;
	const char *to_srid; /* or NULL */
	BatchDetail detail;
	bool is_quiet; /* its warnings were heard before */
	const char *(*name)(const void *context, size_t owner);
	const void *context;
} Batch;

void batch_move(const Batch *batch);

/* Names the points whose warnings were held back. Call it at the end of each file. */
void batch_finish_warnings(void);

const char *recipe_model(const Recipe *recipe);
bool recipe_reframes(const Recipe *recipe);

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
