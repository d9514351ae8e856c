#include "engine/plan/links.h"

#include "engine/plan/vertex_errors.h"

#define PLACE "(longitude %.4f, latitude %.4f)"

/* NULL for a datum's usual operations. */
static const char *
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

static const Operation *
first_serving(Engine *engine, const Frame *frame, const char *set)
{
	EACH(const Operation, operation, *catalog_operations(engine))
	if (serves(operation, frame, set))
		return operation;
	return NULL;
}

static _Noreturn void
no_row_error(const TransformPlan *plan)
{
	FAIL(plan->engine->host, STATE_BAD_VALUE,
		 SAY("parameter set \"%s\" has no row from \"%s\" to \"%s\"", plan->params, plan->from->id.name,
			 plan->to->id.name),
		 SAY_EITHER("Use mrefgeo_transform with params => 'IERS'.", "Pass {params=IERS}."));
}

void
links_resolve(TransformPlan *plan)
{
	const char *set =
		plan->from == plan->to ? NULL : set_of(plan, plan->from->is_datum ? plan->to : plan->from);

	plan->entry = (Link){plan->from, plan->from->is_datum, NULL};
	plan->exit = (Link){plan->to, plan->to->is_datum, NULL};
	plan->has_links = plan_has_datum(plan);
	if (plan->has_links || !set)
		return;

	const Operation *first = first_serving(plan->engine, plan->from, set);
	const Operation *last = first_serving(plan->engine, plan->to, set);

	if ((first ? first->to : plan->from) != (last ? last->to : plan->to))
		no_row_error(plan);
	plan->entry.is_needed = first != NULL;
	plan->exit.is_needed = last != NULL;
	plan->has_links = true;
}

void
links_check_epochs(const TransformPlan *plan)
{
	if (plan->to->is_datum && !is_reference_epoch(plan->to, plan->td))
		FAIL(plan->engine->host, STATE_BAD_VALUE,
			 SAY("{td} is %.7g, but the classical datum \"%s\" has no epochs", plan->td, plan->to->id.name),
			 SAY("Leave {td} out."));
	if (!plan_has_datum(plan) &&
		!(is_reference_epoch(plan->from, plan->t0) && is_reference_epoch(plan->to, plan->td)))
		FAIL(plan->engine->host, STATE_BAD_VALUE,
			 SAY("EPSG's operation goes from epoch %.7g to %.7g, not from %.7g to %.7g",
				 plan->from->ref_epoch, plan->to->ref_epoch, plan->t0, plan->td),
			 SAY_EITHER("Pass NULL for t0 and td.", "Leave {t0} and {td} out."));
}

/* Among those of the point's country: one that reaches the other end, then a grid, then the nearest, then the
 * first. */
static const Operation *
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

void
links_choose(TransformPlan *plan, const Vertices *first)
{
	Geodetic point;

	if (!first)
		return;

	VertexStatus status = form_read(plan->form, vertices_get(first, 0), &point);

	if (status != VERTEX_OK)
		unreadable_vertex_error(plan->engine, plan->form, plan->binding.srid, status, vertices_get(first, 0));
	tile_cache_trim(&plan->engine->tiles);

	/* From a datum to itself only the projection can change, and any frame will do for that. */
	if (plan->from == plan->to)
	{
		const Frame *any = frame_named(&plan->engine->frames, "SIRGAS2000");

		plan->entry.operation = plan->exit.operation = NULL;
		plan_reroute(plan, any, any);
		return;
	}

	const Operation *entry = plan->entry.operation =
		plan->entry.is_needed ? best_operation(plan, plan->from, plan->to, point) : NULL;
	const Operation *exit = plan->exit.operation =
		plan->exit.is_needed ? best_operation(plan, plan->to, entry ? entry->to : plan->from, point) : NULL;

	if (plan->entry.is_needed == (entry != NULL) && plan->exit.is_needed == (exit != NULL))
		plan_reroute(plan, entry ? entry->to : plan->from, exit ? exit->to : plan->to);
}

static bool
cross(const TransformPlan *plan, const Operation *operation, bool backwards, Geodetic *point, Local *sigma)
{
	if (!operation || operation_apply(operation, backwards, point, sigma))
		return true;
	if (plan->null_outside)
		return false;
	FAIL(
		plan->engine->host, STATE_OUT_OF_RANGE,
		SAY("position " PLACE " is off IBGE's grid for \"%s\"", point->lon, point->lat, operation->from_name),
		first_serving(plan->engine, operation->from, THREE_PARAMETERS_SET)
			? SAY_EITHER(
				  "For IBGE's three parameters, good to 5 m, call mrefgeo_transform with params => 'IBGE3'. They are also right for SAD69 points surveyed by satellite.",
				  "For IBGE's three parameters, good to 5 m, pass {params=IBGE3}. They are also right for SAD69 points surveyed by satellite.")
			: SAY("IBGE gives three parameters only for Córrego Alegre 1970-72, which reaches farther. Check whether the map is on that."),
		SAY("The grid runs from longitude %.2f to %.2f, and from latitude %.2f to %.2f.",
			operation->area.west, operation->area.east, operation->area.south, operation->area.north));
}

bool
link_enter(const TransformPlan *plan, Vec3 *vertex, Local *sigma)
{
	const Link *entry = &plan->entry;
	const Link *exit = &plan->exit;
	Geodetic point;

	*sigma = (Local){0};
	if (plan->from != plan->to &&
		((entry->is_needed && !entry->operation) || (exit->is_needed && !exit->operation)))
		return false;
	if (!entry->is_needed)
		return true;

	VertexStatus status = form_read(plan->form, *vertex, &point);

	if (status != VERTEX_OK)
		unreadable_vertex_error(plan->engine, plan->form, plan->binding.srid, status, *vertex);
	return cross(plan, entry->operation, false, &point, sigma) && form_write(&GEOGRAPHIC_FORM, point, vertex);
}

bool
link_leave(const TransformPlan *plan, Vec3 *vertex, Local *sigma)
{
	*sigma = (Local){0};
	if (!plan->exit.is_needed)
		return true;

	Geodetic point = {longitude_wrap(vertex->x), vertex->y, vertex->z};

	if (!cross(plan, plan->exit.operation, true, &point, sigma))
		return false;
	if (!form_write(plan->target, point, vertex))
		outside_target_error(plan, point);
	return true;
}

void
links_warn(const TransformPlan *plan)
{
	for (int side = 0; side < 2 && plan->listener && plan->listener->is_on; side++)
	{
		const Operation *operation = side ? plan->exit.operation : plan->entry.operation;

		if (operation && !operation_is_grid(operation) && !operation->set &&
			plan->listener->is_due(plan->listener, WARNING_ROUGH_DATUM))
			plan->listener->hear(
				plan->listener, WARNING_ROUGH_DATUM,
				&(Message){LEVEL_WARNING, "01M07",
						   .text = SAY("\"%s\" is joined to \"%s\" by EPSG:%d, %s, which is good to %g m",
									   operation->from_name, operation->to_name, operation->code,
									   operation->name, operation->accuracy),
						   SAY("If that is not enough, fit the map to marks that were surveyed again."),
						   SAY("Each geometry takes the operation of its own area.")});
	}
}
