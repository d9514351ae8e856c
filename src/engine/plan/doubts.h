/* What makes a call doubtful, though it works. docs/warnings.md lists the kinds. */
#ifndef MREFGEO_DOUBTS_H
#define MREFGEO_DOUBTS_H

#include "postgres/warnings.h"

#define HINT_ASSUMED_VELOCITY                                                                                \
	"If those columns are sigmas, pass columns => 'name,x,y,z' (--columns, or --ignore-velocities)."

/*
 * What is known of each square degree, for one catalog. A square holds 0, or SQUARE_QUIET or SQUARE_NEAR for
 * the model that last asked (0 where the answer is the same for all).
 */
typedef struct DoubtMap
{
	uint64 generation;
	uint32 squares[182][362];
} DoubtMap;

#define SQUARE_QUIET(model_number) (2 * (uint32) (model_number) + 1)
#define SQUARE_NEAR(model_number) (2 * (uint32) (model_number) + 2)

extern DoubtMap earthquake_map, plate_map;

/* The quick test that nearly every row passes: its vertices lie in one square that is known to be quiet. */
static inline bool
is_beyond_doubt(const TransformPlan *plan, const Outcome *box)
{
	if (plan->is_doubtful || !plan->kernel.is_watched)
		return !plan->is_doubtful;

	int column = (int) (box->west + 181);
	int row = (int) (box->south + 91);

	return column == (int) (box->east + 181) && row == (int) (box->north + 91) &&
		   earthquake_map.generation == plan->catalog->generation &&
		   earthquake_map.squares[row][column] == SQUARE_QUIET(0) &&
		   (!plan->outline || (plate_map.generation == plan->catalog->generation &&
							   plate_map.squares[row][column] == SQUARE_QUIET(plan->members[0]->number)));
}

/* After the vertices were moved. */
void warn_of_doubts(const TransformPlan *plan, const Vertices *moved, const Outcome *box);

/* Why a velocity that no header named may be something else, or NULL. */
const char *velocity_doubt(const Catalog *catalog, Vec3 position, Vec3 velocity);

#endif
