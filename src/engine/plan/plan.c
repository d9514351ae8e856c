#include "engine/plan/plan.h"

/* Returns whether the value is the second choice. */
static bool
either(const char *argument, const char *value, const char *first, const char *second)
{
	char *key = name_key_of(value);

	if (strcmp(key, first) != 0 && strcmp(key, second) != 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("unknown %s \"%s\"", argument, name_for_message(value)),
				errhint("Use '%s' or '%s'.", first, second));
	return strcmp(key, second) == 0;
}

static const char *
parameter_set_named(const FrameCatalog *catalog, const char *name)
{
	const Named *set = named_find(catalog->parameters, name);

	if (!set)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("unknown parameter set \"%s\"", name_for_message(name)),
				errhint("The nearest known name is \"%s\". Table mrefgeo_parameters lists them all.",
						named_nearest(catalog->parameters, name)));
	return set->name;
}

static void
require_builtin(const Named *named)
{
	if (!named->builtin)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("\"%s\" is not built in", named->name),
				errdetail("This function is IMMUTABLE, so it cannot depend on rows that users can change."),
				errhint("Use mrefgeo_transform."));
}

static int
compare_by_start(const void *a, const void *b)
{
	const Model *first = *(const Model *const *) a;
	const Model *second = *(const Model *const *) b;

	if (first->observed_from != second->observed_from)
		return first->observed_from < second->observed_from ? -1 : 1;
	return strcmp(first->id.name, second->id.name);
}

/* A gap goes to the earlier member, and an overlap is split in the middle. */
static int
resolve_timeline(TransformPlan *plan)
{
	int count = Min(list_length(plan->base->members), MAX_SPANS);

	for (int i = 0; i < count; i++)
	{
		const Model *member = model_named(plan->catalog->models, list_nth(plan->base->members, i));

		if (member->members || member->is_deformation || isnan(member->observed_from))
			ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
					errmsg("\"%s\" cannot be a member of velocity model \"%s\"", member->id.name,
						   plan->base->id.name),
					errhint("A member is a grid or a plate, with observed_from and observed_to."));
		plan->members[i] = member;
	}
	qsort(plan->members, (size_t) count, sizeof(const Model *), compare_by_start);
	for (int i = 0; i + 1 < count; i++)
	{
		double start = plan->members[i + 1]->observed_from;
		double end = fmin(plan->members[i]->observed_to, plan->members[i + 1]->observed_to);

		plan->handover[i] = fmax(fmax(start, (start + end) / 2), i > 0 ? plan->handover[i - 1] : start);
	}
	return count;
}

static double
years_apart(const Model *a, const Model *b)
{
	return a == b ? -1 : fabs((a->observed_from + a->observed_to) - (b->observed_from + b->observed_to)) / 2;
}

/* Where a member has no cell, the nearest in time stands in. */
static void
rank_stand_ins(const TransformPlan *plan, int member, uint8 by_choice[MAX_SPANS])
{
	const Model *own = plan->members[member];

	for (int other = 0; other < plan->kernel.motion.count; other++)
	{
		int place = other;

		for (; place > 0 &&
			   years_apart(own, plan->members[by_choice[place - 1]]) > years_apart(own, plan->members[other]);
			 place--)
			by_choice[place] = by_choice[place - 1];
		by_choice[place] = (uint8) other;
	}
}

void
plan_velocity_route(const TransformPlan *plan, int member, Route *way)
{
	if (plan->reframe_velocity)
		route_for_velocity(&plan->route, frame_named(&plan->catalog->frames, plan->members[member]->frame),
						   way);
	else
		*way = (Route){0};
}

static void
resolve_deformation(TransformPlan *plan)
{
	Deformation *deformation = &plan->kernel.deformation;

	for (plan->base = plan->model; plan->base->is_deformation;
		 plan->base = model_named(plan->catalog->models, linitial(plan->base->members)))
	{
		Layers *layers = catalog_layers(plan->base);

		if (deformation->count == MAX_DEFORMATION_PARTS)
			ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
					errmsg("model \"%s\" rests on itself, or on more than %d others", plan->model->id.name,
						   MAX_DEFORMATION_PARTS),
					errhint("Add events to one model, rather than a model for each."));
		if (layers->count == 0 && !plan->base->members)
			ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
					errmsg("deformation model \"%s\" has no component", plan->base->id.name),
					errhint("Add rows to mrefgeo_components, or call mrefgeo_load_component."));
		deformation->parts[deformation->count++] = layers;
		deformation->limits_coverage |= layers->limits_coverage;
		if (!plan->base->members)
			break;
	}
}

static void
resolve_motion(TransformPlan *plan)
{
	Motion *motion = &plan->kernel.motion;

	resolve_deformation(plan);
	plan->members[0] = plan->base;
	motion->count = plan->base->members ? resolve_timeline(plan) : 1;
	plan->handover[motion->count - 1] = INFINITY;
	plan->outline = catalog_plate_outline(plan->members[0]);
	motion->needs_axes = motion->interpolation == INTERPOLATION_BILINEAR || plan->model->is_deformation;
	for (int member = 0; member < motion->count; member++)
	{
		Route way;

		plan_velocity_route(plan, member, &way);
		motion->spans[member].field = &plan->members[member]->field;
		motion->needs_axes |= plan->members[member]->field.is_plate;
		motion->spans[member].reframe = way.total.rate;
		rank_stand_ins(plan, member, motion->spans[member].by_choice);
	}
	if (motion->count > 1 && motion->interpolation == INTERPOLATION_IDW && !plan->keeps_bits)
		motion->timeline = model_timeline(plan->base, plan->members, motion->count);
}

void
plan_resolve(TransformPlan *plan, const Catalog *catalog, const PlanNames *names)
{
	*plan = (TransformPlan){.catalog = catalog,
							.memory = CurrentMemoryContext,
							.reframe_velocity = names->reframe_velocity,
							.builtin_only = names->builtin_only};
	plan->from = frame_named(&catalog->frames, names->from_frame);
	plan->to = frame_named(&catalog->frames, names->to_frame);
	plan->model = names->model ? model_named(catalog->models, names->model) : NULL;
	plan->params = parameter_set_named(&catalog->frames, names->params);
	plan->kernel.motion.interpolation = either("interpolation", names->interpolation, "idw", "bilinear")
											? INTERPOLATION_BILINEAR
											: INTERPOLATION_IDW;
	plan->keeps_bits = !plan->reframe_velocity && strcmp(plan->params, IBGE_SET) == 0;
	plan->null_outside = either("outside", names->outside, "error", "null");
	if (names->builtin_only)
	{
		require_builtin(&plan->from->id);
		require_builtin(&plan->to->id);
		if (!frame_is_static(plan->to))
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("frame \"%s\" has no reference epoch", plan->to->id.name),
					errhint("Name a static frame, such as 'POSGAR 2007', or use mrefgeo_transform with td."));
		if (plan->model)
			require_builtin(&plan->model->id);
	}
	route_find(&catalog->frames, plan->params, plan->from, plan->to, &plan->route);
	if (plan->model)
		resolve_motion(plan);
}

static void
check_own_velocity(const TransformPlan *plan, Vec3 velocity)
{
	if (plan->model)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("both a velocity and vel_model \"%s\" are given", plan->model->id.name),
				errhint("Pass one of them, and NULL for the other."));
	if (!isfinite(vec3_length(velocity)))
		ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				errmsg("velocity (%g, %g, %g) is not finite", velocity.x, velocity.y, velocity.z),
				errhint("Pass NULL for a velocity that is not known."));
	if (vec3_length(velocity) > MAX_VELOCITY)
		ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				errmsg("velocity (%g, %g, %g) is over 1 m/yr", velocity.x, velocity.y, velocity.z),
				errhint("Is it in mm/yr? Then divide it by 1000."));
}

static void
share_years(TransformPlan *plan)
{
	Motion *motion = &plan->kernel.motion;
	double start = -INFINITY;
	Similarity reframe = {0};

	for (int member = 0; member < motion->count; member++)
	{
		double end = plan->handover[member];

		motion->spans[member].years = Min(Max(plan->td, start), end) - Min(Max(plan->t0, start), end);
		reframe = similarity_add(&reframe, &motion->spans[member].reframe, motion->spans[member].years);
		start = end;
	}
	motion->reframe = reframe;
}

void
plan_set_epochs(TransformPlan *plan, double t0, double td, const Vec3 *own_velocity)
{
	Kernel *kernel = &plan->kernel;

	if (isnan(t0) && !frame_is_static(plan->from))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("t0 is NULL, and frame \"%s\" has no reference epoch", plan->from->id.name),
				errhint("Give the date of the survey, or leave such rows out with WHERE."));
	plan->t0 = isnan(t0) ? plan->from->ref_epoch : t0;
	plan->td = td;
	if (isnan(td))
		plan->td = frame_is_static(plan->to) ? plan->to->ref_epoch : plan->t0;

	double years = plan->td - plan->t0;

	kernel->similarity = helmert_at(&plan->route.total, plan->t0);
	kernel->moves = plan->route.count > 0 || years != 0;
	kernel->uses_motion = plan->model && years != 0;
	kernel->deformation.t0 = plan->t0;
	kernel->deformation.td = plan->td;
	kernel->is_watched = years != 0;
	plan->is_doubtful = plan_dates_a_static_frame(plan) || plan_swaps_epochs(plan);
	plan->has_own_velocity = own_velocity != NULL;
	if (own_velocity)
	{
		check_own_velocity(plan, *own_velocity);
		plan->own_velocity = *own_velocity;
		kernel->similarity.translation =
			vec3_add(kernel->similarity.translation, vec3_scale(*own_velocity, years));
		if (plan->reframe_velocity)
			kernel->similarity = similarity_add(&kernel->similarity, &plan->route.total.rate, years);
	}
	else if (kernel->motion.count == 1)
	{
		kernel->motion.spans[0].years = years;
		kernel->similarity = similarity_add(&kernel->similarity, &kernel->motion.spans[0].reframe, years);
	}
	else if (plan->model)
		share_years(plan);
	else if (years != 0)
		ereport(
			ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
			errmsg(
				"a velocity is needed to move from epoch %.10g to %.10g, and vel_model (or vx, vy, vz) is NULL",
				plan->t0, plan->td),
			errhint("Name a model, such as 'VEMOS', or set td to t0 to change the frame alone."));
}
