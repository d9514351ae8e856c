/* What makes a call doubtful, though it works. docs/warnings.md lists the kinds. */
#ifndef MREFGEO_DOUBTS_H
#define MREFGEO_DOUBTS_H

#include "engine/plan/plan.h"
#include "formats/station.h"

#define SQUARE_QUIET(model_number) (2 * (uint32_t) (model_number) + 1)
#define SQUARE_NEAR(model_number) (2 * (uint32_t) (model_number) + 2)

/* The quick test that nearly every row passes: its vertices lie in one square that is known to be quiet. */
static inline bool
is_beyond_doubt(const TransformPlan *plan, const Outcome *box)
{
	if (plan->is_doubtful || !plan->kernel.is_watched)
		return !plan->is_doubtful;

	int column = (int) (box->west + 181);
	int row = (int) (box->south + 91);

	return column == (int) (box->east + 181) && row == (int) (box->north + 91) &&
		   plan->engine->restless_map.generation == plan->engine->generation &&
		   plan->engine->restless_map.squares[row][column] == SQUARE_QUIET(0) &&
		   (!plan->outline ||
			(plan->engine->plate_map.generation == plan->engine->generation &&
			 plan->engine->plate_map.squares[row][column] == SQUARE_QUIET(plan->members[0]->number)));
}

/* After the vertices were moved. */
/* Of a bound plan whose SRID names another frame than its result is in. */
void warn_of_label(const TransformPlan *plan, bool was_asked_for);

void warn_of_doubts(const TransformPlan *plan, const Vertices *moved, const Outcome *box);

/* Warns through the reader, and returns true, if a velocity that no header named may be something else. */
bool doubt_velocity(const Engine *engine, const Reader *reader, const Station *station);

#endif
