#include "engine/plan/links.h"

#include "engine/plan/operation_choice.h"
#include "engine/plan/vertex_errors.h"

void
links_resolve(TransformPlan *plan)
{
	const char *set =
		plan->from == plan->to ? NULL : operation_set(plan, plan->from->is_datum ? plan->to : plan->from);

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

	const Operation *entry = plan->entry.operation = plan->entry.is_needed ? choose_entry(plan, point) : NULL;
	const Operation *exit = plan->exit.operation =
		plan->exit.is_needed ? choose_exit(plan, entry, point) : NULL;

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
	for (int side = 0; side < 2; side++)
	{
		const Operation *operation = side ? plan->exit.operation : plan->entry.operation;

		if (operation && !operation_is_grid(operation) && !operation->set &&
			warning_is_due(plan->listener, WARNING_ROUGH_DATUM))
			RAISE_WARNING(plan->listener, WARNING_ROUGH_DATUM,
						  SAY("\"%s\" is joined to \"%s\" by EPSG:%d, %s, which is good to %g m",
							  operation->from_name, operation->to_name, operation->code, operation->name,
							  operation->accuracy),
						  SAY("If that is not enough, fit the map to marks that were surveyed again."),
						  SAY("Each geometry takes the operation of its own area."));
	}
}
