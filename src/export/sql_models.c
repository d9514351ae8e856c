/* Models of motion, their nodes, and what the warnings watch, as the script's rows. */
#include "engine/plan/shares.h"
#include "export/export_sql.h"
#include "geodesy/outline.h"

#define BLOCK_NODES 17

typedef struct Export
{
	Engine *engine;
	SqlRows *rows;
	Pool *pool;
} Export;

static void
add_members(const Export *export, const TransformPlan *plan)
{
	const FrameCatalog *catalog = &export->engine->frames;
	const Motion *motion = &plan->kernel.motion;
	double rates[MAX_SPANS][SIMILARITY_TERMS];
	double plates[MAX_SPANS][SIMILARITY_TERMS];
	int32_t stand_ins[MAX_SPANS * MAX_SPANS];
	Items names = {0};

	for (int i = 0; i < motion->count; i++)
	{
		const Model *member = plan->members[i];
		const Frame *frame = frame_named(catalog, member->frame);
		const Similarity unknown = {{NAN, NAN, NAN}, NAN, {NAN, NAN, NAN}};
		Route route = {.total.rate = unknown};

		if (route_exists(catalog, IERS_SET, plan->from, frame))
			route_find(catalog, IERS_SET, plan->from, frame, &route);
		items_add(export->pool, &names, member->id.name);
		similarity_terms(&route.total.rate, rates[i]);
		similarity_terms(member->field.is_plate ? &member->field.plate : &unknown, plates[i]);
		for (int choice = 0; choice < motion->count; choice++)
			stand_ins[i * motion->count + choice] = motion->spans[i].by_choice[choice] + 1;
	}
	sql_text_array(export->rows, names);
	sql_array(export->rows, plan->handover, motion->count);
	sql_array(export->rows, (const double *) rates, motion->count * SIMILARITY_TERMS);
	sql_array(export->rows, (const double *) plates, motion->count * SIMILARITY_TERMS);
	sql_integer_array(export->rows, stand_ins, motion->count * motion->count);
	sql_boolean(export->rows, plan->members[0]->field.is_still);
}

static void
add_parts(const Export *export, const Deformation *deformation)
{
	Items parts = {0};
	double packed = NAN;
	bool has_own = false;

	for (int i = 0; i < deformation->count; i++)
	{
		const Layer *first = deformation->parts[i]->items;

		if (deformation->parts[i]->count == 0)
			continue;
		items_add(export->pool, &parts, first->model);
		packed = first->is_packed ? model_named(export->engine, first->model)->number : packed;
		has_own |= !first->is_packed;
	}
	if (parts.count)
		sql_text_array(export->rows, parts);
	else
		sql_text(export->rows, NULL);
	SQL_NUMBERS(export->rows, packed);
	sql_boolean(export->rows, has_own);
	sql_boolean(export->rows, deformation->limits_coverage);
}

static void
add_model(const Export *export, const Model *model)
{
	SqlRows *rows = export->rows;
	TransformPlan *plan = pool_allocate(export->pool, sizeof(TransformPlan));

	plan_resolve(
		plan, export->engine,
		&(PlanNames){HUB_FRAME, HUB_FRAME, model->id.name, IERS_SET, "bilinear", "error", false, false},
		export->pool);
	sql_row(rows, "_mrefgeo_models");
	sql_text(rows, model->id.name);
	SQL_NUMBERS(rows, model->number);
	sql_boolean(rows, model->id.builtin);
	sql_text(rows, model->is_deformation
					   ? "deformation"
					   : (model->members.count ? "timeline" : (model->field.is_plate ? "plate" : "grid")));
	sql_text(rows, model->frame);
	sql_text_array(rows, model->id.aliases);
	sql_text(rows, model->source);
	SQL_NUMBERS(rows, model->observed_from, fmax(model->observed_to, plan->base->observed_to));
	add_members(export, plan);
	add_parts(export, &plan->kernel.deformation);
	sql_array(rows, plan->outline ? plan->outline->corners : NULL,
			  plan->outline ? 2 * plan->outline->count : 0);
}

static void
add_lattice(SqlRows *rows, const char *field, const char *component, const double figures[4])
{
	sql_row(rows, "_mrefgeo_lattices");
	sql_text(rows, field);
	sql_text(rows, component);
	sql_numbers(rows, figures, 4);
}

static void
add_component(const Export *export, const Layer *layer, const Component *component)
{
	const TimeFunction *function = &component->function;
	const Box *extent = &component->extent;
	Items jumps = {0};

	EACH(const Earthquake, earthquake, *catalog_earthquakes(export->engine))
	if (component_is_jump_of(component, earthquake))
		items_add(export->pool, &jumps, earthquake->name);
	if (!layer->is_packed)
		add_lattice(export->rows, layer->model, component->name,
					(double[]){extent->west, extent->south, component->lon_step, component->lat_step});
	sql_row(export->rows, "_mrefgeo_components");
	sql_text(export->rows, layer->model);
	sql_text(export->rows, component->name);
	SQL_NUMBERS(export->rows, (double) (component - layer->components + 1));
	sql_boolean(export->rows, layer->is_packed);
	sql_text(export->rows, TIME_KIND_NAMES[function->kind]);
	SQL_NUMBERS(export->rows, function->epoch, function->end_epoch, function->tau, extent->west,
				extent->south, extent->east, extent->north);
	sql_boolean(export->rows, layer->gives_coverage);
	sql_text_array(export->rows, jumps);
}

static void
add_fields(const Export *export, const Model *model)
{
	const VelocityField *field = &model->field;
	const Layers *layers = model->is_deformation ? catalog_layers(export->engine, model) : NULL;

	if (!layers)
		add_lattice(export->rows, model->id.name, "",
					(double[]){field->lon.origin, field->lat.origin, field->lon.step, field->lat.step});
	for (int i = 0; layers && i < layers->count; i++)
		for (int j = 0; j < layers->items[i].count; j++)
			add_component(export, &layers->items[i], &layers->items[i].components[j]);
}

static void
add_node(SqlRows *rows, const CatalogRow *row, const char *component, const char *prefix)
{
	double up = row_float(row, printed("%sup", prefix));

	sql_row(rows, "_mrefgeo_nodes");
	sql_text(rows, row->text(row, "model"));
	sql_text(rows, component);
	SQL_NUMBERS(rows, row_float(row, "lon"), row_float(row, "lat"), row_float(row, printed("%seast", prefix)),
				row_float(row, printed("%snorth", prefix)), isnan(up) ? 0 : up);
}

static void
add_velocity_node(void *rows, const CatalogRow *row)
{
	add_node(rows, row, "", "v_");
}

static void
add_component_node(void *rows, const CatalogRow *row)
{
	add_node(rows, row, row->text(row, "component"), "");
}

/* Over the three axes, and both ways across a cell. */
static double
block_slope(const int32_t *values, int count)
{
	double most = 0;

	for (int i = 0; i < count; i++)
		if (i % BLOCK_NODES > 0 && i % (BLOCK_NODES * BLOCK_NODES) >= BLOCK_NODES)
			most = fmax(most, abs(values[i] - values[i - 1]) + abs(values[i] - values[i - BLOCK_NODES]));
	return most;
}

static void
add_block(void *context, const CatalogRow *row)
{
	const Export *export = context;

	EACH(const Model, model, export->engine->models)
	{
		const Layer *layer = model->id.builtin && model->is_deformation && !row_boolean(row, "of_sigmas")
								 ? catalog_layers(export->engine, model)->items
								 : NULL;

		for (int i = 0; layer && i < layer->count; i++)
		{

			int count;

			if (!row_is(row, "component", layer->components[i].name))
				continue;

			const int32_t *values = row->array(row, "values", COLUMN_INTEGER, export->pool, &count);

			sql_row(export->rows, "_mrefgeo_blocks");
			SQL_NUMBERS(export->rows, model->number, i + 1, row_float(row, "west"), row_float(row, "south"),
						row_float(row, "step"), row_float(row, "unit"),
						block_slope(values, count) / (row_float(row, "step") * METRES_PER_DEGREE));
			sql_integer_array(export->rows, values, count);
		}
	}
}

void
export_model_rows(Engine *engine, SqlRows *rows, Pool *pool)
{
	Export export = {engine, rows, pool};
	Tables *tables = engine->tables;

	export_name_rows(rows, "model", engine->models, pool);
	EACH(const Model, model, engine->models)
	add_model(&export, model);
	EACH(const Model, model, engine->models)
	add_fields(&export, model);
	tables->scan(tables, "mrefgeo_velocity_nodes", NULL, add_velocity_node, rows);
	tables->scan(tables, "mrefgeo_component_nodes", NULL, add_component_node, rows);
	tables->scan(tables, "_mrefgeo_component_blocks", NULL, add_block, &export);
	EACH(const Earthquake, earthquake, *catalog_earthquakes(engine))
	{
		Vec3 at = earthquake->hypocentre;

		sql_row(rows, "_mrefgeo_earthquakes");
		sql_text(rows, earthquake->name);
		SQL_NUMBERS(rows, earthquake->epoch, earthquake->magnitude, geocentric_to_geodetic(at).lon,
					earthquake->lat);
		sql_array(rows, (double[]){at.x, at.y, at.z}, 3);
		SQL_NUMBERS(rows, earthquake->reach);
	}
	EACH(const SinkingZone, zone, *catalog_sinking_zones(engine))
	{
		sql_row(rows, "_mrefgeo_sinking");
		SQL_NUMBERS(rows, zone->lon, zone->lat, zone->radius, zone->rate);
	}
}
