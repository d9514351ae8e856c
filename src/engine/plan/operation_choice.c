#include "engine/plan/operation_choice.h"

/* Degrees. */
#define LARGEST_SHIFT 0.01 /* of any operation */
#define ROUNDING 1e-8      /* of coordinates that were written to the millimetre */
#define ROUTE_SHIFT 5e-5   /* the most that a change of frame and epoch adds, with a great earthquake */

#define CORNERS 4

const char *
operation_set(const TransformPlan *plan, const Frame *frame)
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

/* A grid serves its whole country, and the error comes later for a point that is off it. */
static bool
area_holds(const Operation *operation, Geodetic point, double margin)
{
	const Box *area = &operation->area;
	Box wider = {area->west - margin, area->south - margin, area->east + margin, area->north + margin};

	return operation_is_grid(operation) || box_holds(&wider, point.lon, point.lat);
}

/* Degrees by which the operation's country is farther from the point than the nearest country. */
static double
extra_distance_of(const TransformPlan *plan, const Operation *operation, Geodetic point)
{
	return operation->country ? country_extra_distance(plan->engine, operation->country, point) : 0;
}

/* Whether a point that is not yet on the target datum may land in the operation's area. */
static bool
may_be_exit(const TransformPlan *plan, const Operation *operation, const char *set, Geodetic point)
{
	return serves(operation, plan->to, set) && area_holds(operation, point, LARGEST_SHIFT) &&
		   extra_distance_of(plan, operation, point) <= BORDER_SLACK + 2 * LARGEST_SHIFT;
}

/*
 * For a position on the datum. Among the operations of its country: one that reaches the other end, then a
 * grid, then the nearest, then the first. NULL if there is none.
 */
static const Operation *
best_operation(const TransformPlan *plan, const Frame *datum, const Frame *other_end, Geodetic point)
{
	const char *set = operation_set(plan, datum);
	const Operation *best = NULL;
	double least = INFINITY;

	EACH(const Operation, operation, *catalog_operations(plan->engine))
	{
		if (!serves(operation, datum, set) || !area_holds(operation, point, 0))
			continue;

		double extra_distance = extra_distance_of(plan, operation, point);
		double cost = 2 * (operation->to != other_end) + !operation_is_grid(operation) + extra_distance;

		if (extra_distance <= BORDER_SLACK && cost < least)
		{
			best = operation;
			least = cost;
		}
	}
	return best;
}

/* Returns the chosen operation if it can be used. NULL passes only if the plan allows a position outside. */
static const Operation *
usable_or_fail(const TransformPlan *plan, const Frame *datum, const Operation *chosen, Geodetic point)
{
	if (!chosen && !first_serving(plan->engine, datum, operation_set(plan, datum)))
		no_row_error(plan);
	if (chosen && !chosen->to)
		FAIL(plan->engine->host, STATE_NOT_READY,
			 SAY("\"%s\" is joined to the built-in frame \"%s\", whose name a frame of yours has taken",
				 datum->id.name, chosen->to_name),
			 SAY("Rename yours in mrefgeo_frames."));
	if (!chosen && !plan->null_outside)
		FAIL(plan->engine->host, STATE_OUT_OF_RANGE,
			 SAY("no published operation of \"%s\" covers position " PLACE, datum->id.name, point.lon,
				 point.lat),
			 SAY("Check the datum, the CRS, and that longitude or easting comes first."));
	return chosen;
}

const Operation *
choose_entry(const TransformPlan *plan, Geodetic point)
{
	return usable_or_fail(plan, plan->from, best_operation(plan, plan->from, plan->to, point), point);
}

/*
 * Takes the point back by the operation. The result is known only to within a small square: at how many of
 * its corners would the way forward choose that same operation?
 */
static int
corners_choosing(const TransformPlan *plan, const Operation *operation, const Frame *start, Geodetic point,
				 double half_side)
{
	int count = 0;

	operation_apply(operation, true, &point, &(Local){0});
	for (int corner = 0; corner < CORNERS; corner++)
	{
		Geodetic near = {point.lon + (corner % 2 ? half_side : -half_side),
						 point.lat + (corner / 2 ? half_side : -half_side), 0};

		count += best_operation(plan, plan->to, start, near) == operation;
	}
	return count;
}

/*
 * The one operation by which the way forward reaches this point. Neighbouring operations differ by metres, so
 * along their edge there is a strip that both reach, or neither. There it is NULL.
 */
static const Operation *
reversible_operation(const TransformPlan *plan, const Frame *start, Geodetic point)
{
	const char *set = operation_set(plan, plan->to);
	bool keeps_epoch = plan->entry.is_needed || is_reference_epoch(start, plan->t0);
	const Operation *found = NULL;
	bool is_sure = false;

	EACH(const Operation, operation, *catalog_operations(plan->engine))
	{
		if (!may_be_exit(plan, operation, set, point))
			continue;

		/* Otherwise the route moves the point a little before the operation does. */
		bool is_direct = operation->to == start && keeps_epoch;
		int corners = corners_choosing(plan, operation, start, point, is_direct ? ROUNDING : ROUTE_SHIFT);

		if (corners == 0)
			continue;
		if (found)
			return NULL;
		found = operation;
		is_sure = is_direct || corners == CORNERS;
	}
	return is_sure ? found : NULL;
}

/* The quick test that nearly every point passes: it is deep in one operation's area, and no other is near. */
static const Operation *
lone_operation(const TransformPlan *plan, Geodetic point)
{
	const char *set = operation_set(plan, plan->to);
	const Operation *found = NULL;

	EACH(const Operation, operation, *catalog_operations(plan->engine))
	{
		if (!may_be_exit(plan, operation, set, point))
			continue;
		if (found || extra_distance_of(plan, operation, point) > 0 ||
			!area_holds(operation, point, -LARGEST_SHIFT))
			return NULL;
		found = operation;
	}
	return found;
}

static Phrase
edge_sentence(const TransformPlan *plan, Geodetic point)
{
	return SAY("position " PLACE " is on the edge of the area of an operation of \"%s\"", point.lon,
			   point.lat, plan->to->id.name);
}

/* The choice of version 1.2.0. It warns where that is not the operation that leads back. */
static const Operation *
exit_by_input_position(const TransformPlan *plan, const Frame *start, Geodetic point,
					   const Operation *reversible)
{
	const Operation *chosen =
		usable_or_fail(plan, plan->to, best_operation(plan, plan->to, start, point), point);

	if (chosen != reversible && warning_is_due(plan->listener, WARNING_AREA_EDGE))
		RAISE_WARNING(
			plan->listener, WARNING_AREA_EDGE, edge_sentence(plan, point),
			SAY("There and back may miss by metres. Use mrefgeo_transform, which chooses the same operation both ways."));
	return chosen;
}

const Operation *
choose_exit(const TransformPlan *plan, const Operation *entry, Geodetic point)
{
	const Frame *start = entry ? entry->to : plan->from;
	Geodetic reached = point;

	if (entry)
		operation_apply(entry, false, &reached, &(Local){0});

	const Operation *chosen = lone_operation(plan, reached);

	if (!chosen)
		chosen = reversible_operation(plan, start, reached);
	if (plan->chooses_exit_by_input)
		return exit_by_input_position(plan, start, point, chosen);
	if (!chosen && !plan->null_outside && best_operation(plan, plan->to, start, reached))
		FAIL(
			plan->engine->host, STATE_OUT_OF_RANGE, edge_sentence(plan, point),
			SAY_EITHER(
				"A geometry takes the operation of its first vertex. With ST_Collect, put first a point that is 1 km inside the area that your map used. View mrefgeo_operations has the areas.",
				"Pass {outside=null} to leave out such points. A line or a polygon moves whole if its first vertex is 1 km from the edge."),
			SAY("The operations on either side differ by metres, and no single one of them leads back from here."));
	return usable_or_fail(plan, plan->to, chosen, point);
}
