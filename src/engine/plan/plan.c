#include "engine/plan/plan.h"

#include "engine/plan/links.h"

/* Returns whether the value is the second choice. */
static bool
either(const TransformPlan *plan, const char *argument, const char *value, const char *first,
	   const char *second)
{
	const char *key = KEY_OF(value);

	if (strcmp(key, first) != 0 && strcmp(key, second) != 0)
		FAIL(plan->engine->host, STATE_BAD_VALUE, SAY("unknown %s \"%s\"", argument, QUOTED(value)),
			 .hint = SAY("Use '%s' or '%s'.", first, second));
	return strcmp(key, second) == 0;
}

static const char *
parameter_set_named(const FrameCatalog *catalog, const char *name, const char **route_set)
{
	const Named *set = named_find(catalog->parameters, name);

	*route_set = set ? set->name : IERS_SET;
	if (!set && strcmp(KEY_OF(name), "epsg") == 0)
		return EPSG_SET;
	if (!set && strcmp(KEY_OF(name), "ibge3") == 0)
		return THREE_PARAMETERS_SET;

	if (!set)
		FAIL(catalog->host, STATE_BAD_VALUE, SAY("unknown parameter set \"%s\"", QUOTED(name)),
			 .hint =
				 SAY_EITHER("The nearest known name is \"%s\". Table mrefgeo_parameters lists them all.",
							"The nearest known name is \"%s\".", named_nearest(catalog->parameters, name)));
	return set->name;
}

static void
require_builtin(const TransformPlan *plan, const Named *named)
{
	if (!named->builtin)
		FAIL(plan->engine->host, STATE_BAD_VALUE, SAY("\"%s\" is not built in", named->name),
			 .detail = SAY("This function is IMMUTABLE, so it cannot depend on rows that users can change."),
			 .hint = SAY("Use mrefgeo_transform."));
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
	int count = LESSER(plan->base->members.count, MAX_SPANS);

	for (int i = 0; i < count; i++)
	{
		const Model *member = model_named(plan->engine, plan->base->members.items[i]);

		if (member->members.count || member->is_deformation || isnan(member->observed_from))
			FAIL(plan->engine->host, STATE_NOT_READY,
				 SAY("\"%s\" cannot be a member of velocity model \"%s\"", member->id.name,
					 plan->base->id.name),
				 .hint = SAY("A member is a grid or a plate, with observed_from and observed_to."));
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
rank_stand_ins(const TransformPlan *plan, int member, uint8_t by_choice[MAX_SPANS])
{
	const Model *own = plan->members[member];

	for (int other = 0; other < plan->kernel.motion.count; other++)
	{
		int place = other;

		for (; place > 0 &&
			   years_apart(own, plan->members[by_choice[place - 1]]) > years_apart(own, plan->members[other]);
			 place--)
			by_choice[place] = by_choice[place - 1];
		by_choice[place] = (uint8_t) other;
	}
}

void
plan_velocity_route(const TransformPlan *plan, int member, Route *way)
{
	if (plan->reframe_velocity)
		route_for_velocity(&plan->route, frame_named(&plan->engine->frames, plan->members[member]->frame),
						   way);
	else
		*way = (Route){0};
}

static void
resolve_deformation(TransformPlan *plan)
{
	Deformation *deformation = &plan->kernel.deformation;

	for (plan->base = plan->model; plan->base->is_deformation;
		 plan->base = model_named(plan->engine, plan->base->members.items[0]))
	{
		Layers *layers = catalog_layers(plan->engine, plan->base);

		if (deformation->count == MAX_DEFORMATION_PARTS)
			FAIL(plan->engine->host, STATE_NOT_READY,
				 SAY("model \"%s\" rests on itself, or on more than %d others", plan->model->id.name,
					 MAX_DEFORMATION_PARTS),
				 .hint = SAY("Add events to one model, rather than a model for each."));
		if (layers->count == 0 && !plan->base->members.count)
			FAIL(plan->engine->host, STATE_NOT_READY,
				 SAY("deformation model \"%s\" has no component", plan->base->id.name),
				 .hint = SAY("Add rows to mrefgeo_components, or call mrefgeo_load_component."));
		deformation->parts[deformation->count++] = layers;
		deformation->limits_coverage |= layers->limits_coverage;
		if (!plan->base->members.count)
			break;
	}
}

static void
resolve_motion(TransformPlan *plan)
{
	Motion *motion = &plan->kernel.motion;

	resolve_deformation(plan);
	plan->members[0] = plan->base;
	motion->count = plan->base->members.count ? resolve_timeline(plan) : 1;
	plan->handover[motion->count - 1] = INFINITY;
	plan->outline = catalog_plate_outline(plan->engine, plan->members[0]);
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

static void
join(TransformPlan *plan, const Frame *start, const Frame *end)
{
	plan->start = plan->end = NULL;
	plan->error_sources = NULL;
	plan->reference = NULL;
	plan->kernel.deformation = (Deformation){0};
	route_find(&plan->engine->frames, plan->route_set, start, end, &plan->route);
	if (plan->model)
		resolve_motion(plan);
	plan->start = start;
	plan->end = end;
}

void
plan_resolve(TransformPlan *plan, Engine *engine, const PlanNames *names, Pool *memory)
{
	*plan = (TransformPlan){.engine = engine,
							.listener = engine->listener,
							.memory = memory,
							.reframe_velocity = names->reframe_velocity,
							.builtin_only = names->builtin_only};
	plan->from = frame_named(&engine->frames, names->from_frame);
	plan->to = frame_named(&engine->frames, names->to_frame);
	plan->model = names->model ? model_named(engine, names->model) : NULL;
	plan->params = parameter_set_named(&engine->frames, names->params, &plan->route_set);
	plan->kernel.motion.interpolation = either(plan, "interpolation", names->interpolation, "idw", "bilinear")
											? INTERPOLATION_BILINEAR
											: INTERPOLATION_IDW;
	plan->keeps_bits = !plan->reframe_velocity && strcmp(plan->params, IBGE_SET) == 0;
	plan->chooses_exit_by_input = names->builtin_only;
	plan->null_outside = either(plan, "outside", names->outside, "error", "null");
	if (names->builtin_only)
	{
		require_builtin(plan, &plan->from->id);
		require_builtin(plan, &plan->to->id);
		if (!frame_is_static(plan->to))
			FAIL(plan->engine->host, STATE_BAD_VALUE,
				 SAY("frame \"%s\" has no reference epoch", plan->to->id.name),
				 .hint =
					 SAY("Name a static frame, such as 'POSGAR 2007', or use mrefgeo_transform with td."));
		if (plan->model)
			require_builtin(plan, &plan->model->id);
	}
	links_resolve(plan);
	if (!plan->has_links)
		join(plan, plan->from, plan->to);
}

static void
check_own_velocity(const TransformPlan *plan, Vec3 velocity)
{
	if (plan->model)
		FAIL(plan->engine->host, STATE_BAD_VALUE,
			 SAY("both a velocity and vel_model \"%s\" are given", plan->model->id.name),
			 .hint = SAY("Pass one of them, and NULL for the other."));
	if (!isfinite(vec3_length(velocity)))
		FAIL(plan->engine->host, STATE_OUT_OF_RANGE,
			 SAY("velocity (%g, %g, %g) is not finite", velocity.x, velocity.y, velocity.z),
			 .hint = SAY("Pass NULL for a velocity that is not known."));
	if (vec3_length(velocity) > MAX_VELOCITY)
		FAIL(plan->engine->host, STATE_OUT_OF_RANGE,
			 SAY("velocity (%g, %g, %g) is over 1 m/yr", velocity.x, velocity.y, velocity.z),
			 .hint = SAY("Is it in mm/yr? Then divide it by 1000."));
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

		motion->spans[member].years =
			LESSER(GREATER(plan->td, start), end) - LESSER(GREATER(plan->t0, start), end);
		reframe = similarity_add(&reframe, &motion->spans[member].reframe, motion->spans[member].years);
		start = end;
	}
	motion->reframe = reframe;
}

static void
fit_kernel_to_epochs(TransformPlan *plan)
{
	Kernel *kernel = &plan->kernel;

	plan->t0 = plan->entry.is_needed ? plan->start->ref_epoch : plan->t0;
	plan->td = plan->exit.is_needed ? plan->end->ref_epoch : plan->td;

	double years = plan->td - plan->t0;

	kernel->similarity = helmert_at(&plan->route.total, plan->t0);
	kernel->moves = plan->route.count > 0 || years != 0;
	kernel->uses_motion = plan->model && years != 0;
	kernel->deformation.t0 = plan->t0;
	kernel->deformation.td = plan->td;
	kernel->is_watched = years != 0;
	plan->is_doubtful =
		plan->lacks_target_epoch || plan_dates_a_static_frame(plan) || plan_swaps_epochs(plan);
	if (plan->has_own_velocity)
	{
		kernel->similarity.translation =
			vec3_add(kernel->similarity.translation, vec3_scale(plan->own_velocity, years));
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
		FAIL(
			plan->engine->host, STATE_MISSING,
			SAY_EITHER(
				"a velocity is needed to move from epoch %.10g to %.10g, and vel_model (or vx, vy, vz) is NULL",
				"a velocity is needed to move from epoch %.10g to %.10g, and no model is named", plan->t0,
				plan->td),
			.hint = SAY_EITHER(
				"Name a model, such as 'VEMOS', or set td to t0 to change the frame alone.",
				"Pass {model}, such as VEMOS or our unofficial MREFGEO2026, or a {td} equal to the epoch of the input."));
}

void
plan_set_epochs(TransformPlan *plan, double t0, double td, const Vec3 *own_velocity)
{
	if (isnan(t0) && !frame_is_static(plan->from))
		FAIL(plan->engine->host, STATE_MISSING,
			 SAY_EITHER("t0 is NULL, and frame \"%s\" has no reference epoch",
						"the date of the survey is not given, and frame \"%s\" has no reference epoch",
						plan->from->id.name),
			 .hint = SAY_EITHER("Give the date of the survey, or leave such rows out with WHERE.",
								"Pass {t0}, the date of the survey."));
	plan->t0 = isnan(t0) ? plan->from->ref_epoch : t0;
	plan->td = td;
	if (isnan(td))
		plan->td = frame_is_static(plan->to) ? plan->to->ref_epoch : plan->t0;
	plan->lacks_target_epoch = isnan(td) && frame_is_static(plan->from) && !frame_is_static(plan->to);
	plan->has_own_velocity = own_velocity != NULL;
	if (own_velocity)
	{
		check_own_velocity(plan, *own_velocity);
		plan->own_velocity = *own_velocity;
	}
	if (UNLIKELY(plan->has_links))
	{
		links_check_epochs(plan);
		plan->has_epochs = false;
	}
	else
		fit_kernel_to_epochs(plan);
}

void
plan_reroute(TransformPlan *plan, const Frame *start, const Frame *end)
{
	if (plan->start != start || plan->end != end)
	{
		plan->has_epochs = false;
		join(plan, start, end);
	}
	if (!plan->has_epochs)
		fit_kernel_to_epochs(plan);
	plan->has_epochs = true;
}
