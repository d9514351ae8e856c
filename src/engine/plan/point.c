#include "engine/plan/point.h"

#include "engine/plan/apply.h"
#include "engine/plan/uncertainty.h"

/* Ten letters at most, for a shapefile. */
const char *const SHIFT_NAMES[SHIFT_COLUMNS] = {"shift_n", "shift_e", "shift_up",
												"sigma_n", "sigma_e", "sigma_up"};

static Local
sigma_at(const TransformPlan *plan, const Point *point)
{
	Trace trace;
	Cautions cautions;

	cautions.count = 0;
	plan_trace(plan, point->position, point->has_z, &trace);
	return trace_uncertainty(plan, &trace, &(InputSigmas){point->given_sigma, NAN}, &cautions);
}

void
point_complete(const TransformPlan *plan, Point *point, PointDetail detail)
{
	point->from = plan->from;
	point->t0 = plan->t0;
	point->td = plan->td;
	point->has_velocity = plan->has_own_velocity;
	point->moved_srid = plan->result_srid;
	point->moved_kind = plan->target->kind;
	point->moved_velocity = point->velocity =
		plan->has_own_velocity ? plan->own_velocity : (Vec3){NAN, NAN, NAN};
	if (point_is_outside(point) || (detail == DETAIL_BARE && !plan->has_own_velocity))
		return;
	form_read(plan->form, point->position, &point->before);
	form_read(plan->target, point->moved, &point->after);
	if (plan->has_own_velocity)
		point->moved_velocity =
			vec3_add(point->velocity,
					 similarity_shift(&plan->route.total.rate, geodetic_to_geocentric(point->before)));
	if (detail == DETAIL_SIGMAS)
		point->sigma = sigma_at(plan, point);
}

void
point_move(TransformPlan *plan, Point *point, int32_t to_srid, PointDetail detail)
{
	double ordinates[] = {point->position.x, point->position.y, point->position.z};
	Vertices vertex = {ordinates, 1, 3, point->has_z};

	plan_bind(plan, point->srid, to_srid, false, &vertex);
	point->moved = plan_move_and_warn(plan, &vertex) ? vertices_get(&vertex, 0) : (Vec3){NAN, NAN, NAN};
	point_complete(plan, point, detail);
}

void
point_shifts(const Point *point, double figures[SHIFT_COLUMNS])
{
	Local shift = geodetic_discrepancy(point->before, point->after);
	double up = point->has_z ? 1 : NAN;

	memcpy(figures,
		   (double[]){shift.north, shift.east, up * shift.up, point->sigma.north, point->sigma.east,
					  up * point->sigma.up},
		   SHIFT_COLUMNS * sizeof(double));
}
