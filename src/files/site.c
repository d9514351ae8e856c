#include "files/site.h"

#include "engine/plan/apply.h"
#include "engine/plan/datum_labels.h"

#define METRES_A_DEGREE 111e3
#define BULGE 0.01 /* of a box's size: how far its sides may bend in another system */

static bool
utm_project(const Form *form, double point[2])
{
	return transverse_mercator_forward(&((const UtmForm *) form)->map, point);
}

static bool
utm_unproject(const Form *form, double point[2])
{
	return transverse_mercator_inverse(&((const UtmForm *) form)->map, point);
}

static const Form *
utm_form(const Site *site, System system, bool is_after)
{
	int index = (int) system - SYSTEM_FIRST_UTM;
	int degrees_aside = (int[]){0, -6, 6}[index / 2];
	int zone = utm_zone_of(site->before.lon + degrees_aside);
	const Frame *frame = is_after ? site->plan->to : site->plan->from;
	UtmForm *utm = &site->utm->forms[is_after][index];

	if (utm->zone != zone || utm->frame != frame)
	{
		*utm = (UtmForm){{FORM_PROJECTED, utm_project, .unproject = utm_unproject}, zone, .frame = frame};
		utm_init(&utm->map, (UtmZone){zone, index % 2 == 0}, frame);
	}
	return &utm->form;
}

/* That projection at the other end of the move, or NULL if the datum there has no code for it. */
static const Form *
form_at_other_end(const TransformPlan *plan, int32_t srid, const Form *form, const Frame *frame)
{
	if (plan->from == plan->to || !plan_has_datum(plan))
		return form;

	int32_t like = srid_like(plan->engine, srid, frame);

	return like ? srid_form(plan->engine, like, false) : NULL;
}

static void
choose_forms(const Site *site, System system, SiteView *view)
{
	const TransformPlan *plan = site->plan;
	bool is_projected = plan->form->kind == FORM_PROJECTED;
	bool ends_projected = plan->target->kind == FORM_PROJECTED;

	if (system == SYSTEM_DEGREES)
		view->before = view->after = &GEOGRAPHIC_FORM;
	else if (system == SYSTEM_OWN && is_projected)
	{
		view->before = plan->form;
		view->after =
			ends_projected ? plan->target : form_at_other_end(plan, plan->binding.srid, plan->form, plan->to);
	}
	else if (system == SYSTEM_RESULT && ends_projected)
	{
		view->before = form_at_other_end(plan, plan->result_srid, plan->target, plan->from);
		view->after = plan->target;
	}
	else if (system >= SYSTEM_FIRST_UTM)
	{
		view->before = utm_form(site, system, false);
		view->after = utm_form(site, system, true);
	}
}

static bool
convert(const Form *form, const Form *target, Vec3 *vertex)
{
	Geodetic point;

	return form == target ||
		   (form_read(form, *vertex, &point) == VERTEX_OK && form_write(target, point, vertex));
}

static Vec3
first_vertex(const Site *site)
{
	return (Vec3){site->given->x, site->given->y, site->has_z ? site->given->z : 0};
}

static void
widen(Vec3 *least, Vec3 *most, Vec3 vertex)
{
	*least = (Vec3){LESSER(least->x, vertex.x), LESSER(least->y, vertex.y), 0};
	*most = (Vec3){GREATER(most->x, vertex.x), GREATER(most->y, vertex.y), 0};
}

/* A geocentric box says nothing of the ground, so there the first vertex stands for the site. */
static bool
find_box(const Site *site, SiteView *view)
{
	const Form *own = site->plan->form;
	Vec3 least = first_vertex(site);
	Vec3 most = least;

	view->least = least;
	if (!convert(own, view->before, &view->least))
		return false;
	view->most = view->least;
	if (site->count == 1 || own->kind == FORM_GEOCENTRIC)
		return true;
	for (size_t i = 1; i < site->count; i++)
		widen(&least, &most, site->given[i]);
	for (int i = 0; i < 4; i++)
	{
		Vec3 corner = {i % 2 ? most.x : least.x, i / 2 ? most.y : least.y, 0};

		if (convert(own, view->before, &corner))
			widen(&view->least, &view->most, corner);
	}

	Vec3 bulge = vec3_scale(vec3_subtract(view->most, view->least), own == view->before ? 0 : BULGE);

	view->least = vec3_subtract(view->least, bulge);
	view->most = vec3_add(view->most, bulge);
	return true;
}

void
site_locate(Site *site)
{
	Vec3 moved = {site->first_moved.x, site->first_moved.y, site->has_z ? site->first_moved.z : 0};

	if (site->is_located)
		return;
	form_read(site->plan->form, first_vertex(site), &site->before);
	form_read(site->plan->target, moved, &site->after);
	site->is_located = true;
}

/* NULL if the site has no such system. */
static const SiteView *
view_in(Site *site, System system)
{
	SiteView *view = &site->views[system];

	if (!view->is_known)
	{
		site_locate(site);
		choose_forms(site, system, view);
		if (!view->before || !view->after || !find_box(site, view))
			view->before = NULL;
		view->is_known = true;
	}
	return view->before ? view : NULL;
}

bool
site_spans(Site *site, System system, int axis, double value, double metres)
{
	/* This spares most numbers the work of a projection. */
	if ((fabs(value) <= MAX_LONGITUDE) != (system == SYSTEM_DEGREES) && system != SYSTEM_OWN)
		return false;

	const SiteView *view = view_in(site, system);
	double margin = system == SYSTEM_DEGREES ? metres / METRES_A_DEGREE : metres;

	if (system == SYSTEM_DEGREES && axis == 0 && view && fabs(value - view->least.x) > 180)
		value += value > view->least.x ? -360 : 360;
	return view && value >= (axis ? view->least.y : view->least.x) - margin &&
		   value <= (axis ? view->most.y : view->most.x) + margin;
}

Vec3
site_point(Site *site, System system)
{
	return view_in(site, system)->least;
}

bool
site_shift(Site *site, System system, Vec3 position, Vec3 *shift)
{
	const TransformPlan *plan = site->plan;
	const SiteView *view = view_in(site, system);
	Vec3 moved = {site->first_moved.x, site->first_moved.y, site->has_z ? site->first_moved.z : 0};

	/* The shift differs across a large feature, so the position itself is moved. */
	if (site->count == 1 || plan->form->kind == FORM_GEOCENTRIC)
		position = view->least;
	else
	{
		moved = (Vec3){position.x, position.y, site->before.height};
		if (!convert(view->before, plan->form, &moved))
			return false;

		double ordinates[] = {moved.x, moved.y, moved.z};
		Vertices vertex = {ordinates, 1, 3, site->has_z};

		if (!plan_move(plan, &vertex))
			return false;
		moved = vertices_get(&vertex, 0);
	}
	if (!convert(plan->target, view->after, &moved))
		return false;
	*shift = vec3_subtract(moved, position);
	shift->x = system == SYSTEM_DEGREES ? longitude_wrap(shift->x) : shift->x;
	return true;
}
