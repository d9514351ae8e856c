/* The published operations that join a classical datum, or a country's frame, to a static frame. */
#ifndef MREFGEO_OPERATIONS_H
#define MREFGEO_OPERATIONS_H

#include "engine/catalog/frames.h"
#include "geodesy/datum_shift.h"

#define EPSG_SET "EPSG"
#define THREE_PARAMETERS_SET "IBGE3"

typedef struct Engine Engine;

typedef struct Operation
{
	TileSource blocks;          /* first, so that its loader can find the rest */
	int rank, code;             /* the code is EPSG's */
	char *name, *set, *country; /* the last two may be NULL */
	char *from_name, *to_name;
	const Frame *from, *to; /* NULL where a user's frame has taken the name */
	double accuracy;        /* metres */
	Box area;
	double step; /* of a grid, in degrees; else NaN */
	Ellipsoid ellipsoid;
	Similarity terms;
	bool moves_heights;
} Operation;

/* By rank. */
const Items *catalog_operations(Engine *engine);

static inline bool
operation_is_grid(const Operation *operation)
{
	return !isnan(operation->step);
}

/* In place. False off its grid. The sigma is in metres. */
bool operation_apply(const Operation *operation, bool backwards, Geodetic *point, Local *sigma);

#endif
