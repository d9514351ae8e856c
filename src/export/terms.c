#include "export/terms.h"

#include "engine/plan/trace.h"
#include "kernel/deformation_visit.h"

typedef struct Reach
{
	const TransformPlan *plan;
	Box box;
} Reach;

/* A cell past the nodes of every member, which may stand in. */
static void
reach_node(void *context, const CatalogRow *row)
{
	Reach *reach = context;
	Box *box = &reach->box;

	for (int i = 0; i < reach->plan->kernel.motion.count; i++)
	{
		const Model *member = reach->plan->members[i];
		double lon = row_float(row, "lon");
		double lat = row_float(row, "lat");

		if (row_is(row, "model", member->id.name))
			*box = (Box){fmin(box->west, lon - member->field.lon.step),
						 fmin(box->south, lat - member->field.lat.step),
						 fmax(box->east, lon + member->field.lon.step),
						 fmax(box->north, lat + member->field.lat.step)};
	}
}

static double
line_at(GridAxis axis, double degrees, bool is_after)
{
	double lines = (degrees - axis.origin) / axis.step;

	return axis.origin + axis.step * (is_after ? ceil(lines - 1e-6) : floor(lines + 1e-6));
}

static ExportTerm
span_term(const TransformPlan *plan, int span, Box box)
{
	const VelocityField *field = &plan->members[span]->field;
	GridAxis lon = field->is_plate && isnan(field->lon.step) ? (GridAxis){0, 1, 1} : field->lon;
	GridAxis lat = field->is_plate && isnan(field->lat.step) ? (GridAxis){0, 1, 1} : field->lat;

	return (ExportTerm){span,
						NULL,
						NULL,
						{.name = plan->members[span]->id.name,
						 .function = {TIME_VELOCITY, span ? plan->handover[span - 1] : NAN,
									  isfinite(plan->handover[span]) ? plan->handover[span] : NAN, NAN},
						 .extent = {line_at(lon, box.west, false), line_at(lat, box.south, false),
									line_at(lon, box.east, true), line_at(lat, box.north, true)},
						 .lon_step = lon.step,
						 .lat_step = lat.step},
						field->is_plate,
						true};
}

Items
export_terms(const TransformPlan *plan, Pool *pool)
{
	const Deformation *deformation = &plan->kernel.deformation;
	Reach reach = {plan, {NAN, NAN, NAN, NAN}};
	Items terms = {0};

	if (plan->model && !plan->base->is_deformation)
		plan->engine->tables->scan(plan->engine->tables, "mrefgeo_velocity_nodes", NULL, reach_node, &reach);
	for (int span = 0; span < plan->kernel.motion.count && !plan->members[span]->field.is_still; span++)
		items_add(pool, &terms,
				  pool_copy(pool,
							(ExportTerm[]){span_term(
								plan, span, isnan(reach.box.west) ? (Box){-180, -90, 180, 90} : reach.box)},
							sizeof(ExportTerm)));
	for (int part = 0; part < deformation->count; part++)
	{
		const Layers *layers = deformation->parts[part];

		for (const Layer *layer = layers->items; layer < layers->items + layers->count; layer++)
			for (int i = 0; i < layer->count; i++)
				items_add(pool, &terms,
						  pool_copy(pool,
									&(ExportTerm){0, layer, &layer->components[i], layer->components[i],
												  layer->is_packed, layer->gives_coverage && i == 0},
									sizeof(ExportTerm)));
	}
	return terms;
}

static void
append_similarity(Bytes *text, const Similarity *similarity, const char *prefix)
{
	static const char *const names[SIMILARITY_TERMS] = {"x", "y", "z", "s", "rx", "ry", "rz"};
	double terms[SIMILARITY_TERMS];

	/* PROJ's units (m, ppm, arc seconds) are each a thousand of the published ones. */
	similarity_to_published(similarity, terms);
	for (int i = 0; i < SIMILARITY_TERMS; i++)
		if (terms[i] != 0)
			buffer_print(text, " +%s%s=%.10g", prefix, names[i], terms[i] / 1000);
}

/* A lone span's change of frame is linear in t0, so it joins the rates. */
void
export_helmert(Bytes *text, const TransformPlan *plan, double td)
{
	const Motion *motion = &plan->kernel.motion;
	double epoch = isnan(td) ? 2015 : td;
	Similarity value = helmert_at(&plan->route.total, epoch);
	Similarity rate = similarity_add(&plan->route.total.rate, &motion->spans[0].reframe,
									 motion->count == 1 && !isnan(td) ? -1 : 0);

	buffer_print(text, "+proj=helmert +convention=position_vector +t_epoch=%.12g", epoch);
	append_similarity(text, &value, "");
	append_similarity(text, &rate, "d");
}

typedef struct Sought
{
	const Component *component;
	Local value;
} Sought;

static void
keep_if_sought(void *context, const Layer *layer UNUSED, Component *component, Local value)
{
	Sought *sought = context;

	if (component == sought->component)
		sought->value = value;
}

Local
export_sample(const TransformPlan *plan, const ExportTerm *term, Geodetic point)
{
	Sought sought = {.component = term->component};
	VelocitySample found;
	Vec3 velocity;

	engine_poll(plan->engine);
	tile_cache_trim(&plan->engine->tiles);
	if (!(fabs(point.lon) <= 180 && fabs(point.lat) <= 90))
		return (Local){NAN, NAN, NAN};
	if (term->layer)
		return layer_visit(term->layer, point, false, keep_if_sought, &sought) ? sought.value
																			   : (Local){NAN, NAN, NAN};
	if (plan_sample_velocity(plan, term->span, (Place[]){place_at(point)}, &found, &velocity) < 0)
		return (Local){NAN, NAN, NAN};
	return geocentric_to_local(point, plan->kernel.motion.count == 1 ? found.velocity : velocity);
}
