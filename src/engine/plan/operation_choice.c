#include "engine/plan/operation_choice.h"

#define PLACE "(longitude %.4f, latitude %.4f)"

const char *
set_of(const TransformPlan *plan, const Frame *frame)
{
	bool is_of_operations = strcmp(plan->params, plan->route_set) != 0;

	if (!is_of_operations || (frame->is_datum && strcmp(plan->params, EPSG_SET) == 0))
		return NULL;
	return plan->params;
}

static bool
serves(const Operation *operation, const Frame *frame, const char *set)
{
	return operation->from == frame &&
		   (set && operation->set ? strcmp(set, operation->set) == 0 : set == operation->set);
}

const Operation *
first_serving(Engine *engine, const Frame *frame, const char *set)
{
	EACH(const Operation, operation, *catalog_operations(engine))
	if (serves(operation, frame, set))
		return operation;
	return NULL;
}

_Noreturn void
no_row_error(const TransformPlan *plan)
{
	FAIL(plan->engine->host, STATE_BAD_VALUE,
		 SAY("parameter set \"%s\" has no row from \"%s\" to \"%s\"", plan->params, plan->from->id.name,
			 plan->to->id.name),
		 SAY_EITHER("Use mrefgeo_transform with params => 'IERS'.", "Pass {params=IERS}."));
}

/* Among those of the point's country: one that reaches the other end, then a grid, then the nearest, then the
 * first. */
const Operation *
best_operation(const TransformPlan *plan, const Frame *frame, const Frame *other_end, Geodetic point)
{
	const char *set = set_of(plan, frame);
	const Operation *best = NULL;
	double least = INFINITY;

	if (!first_serving(plan->engine, frame, set))
		no_row_error(plan);
	EACH(const Operation, operation, *catalog_operations(plan->engine))
	{
		if (!serves(operation, frame, set) ||
			(!operation_is_grid(operation) && !box_holds(&operation->area, point.lon, point.lat)))
			continue;

		double lag = operation->country ? country_lag(plan->engine, operation->country, point) : 0;
		double cost = 2 * (operation->to != other_end) + !operation_is_grid(operation) + lag;

		if (lag <= BORDER_SLACK && cost < least)
		{
			best = operation;
			least = cost;
		}
	}
	if (best && !best->to)
		FAIL(plan->engine->host, STATE_NOT_READY,
			 SAY("\"%s\" is joined to the built-in frame \"%s\", whose name a frame of yours has taken",
				 frame->id.name, best->to_name),
			 SAY("Rename yours in mrefgeo_frames."));
	if (!best && !plan->null_outside)
		FAIL(plan->engine->host, STATE_OUT_OF_RANGE,
			 SAY("no published operation of \"%s\" covers position " PLACE, frame->id.name, point.lon,
				 point.lat),
			 SAY("Check the datum, the CRS, and that longitude or easting comes first."));
	return best;
}
