#include "engine/catalog/components.h"

#include "engine/engine.h"

#define TILE_RIM 5e-5                   /* 11 m of latitude */
#define MODEL_WITHOUT_RIM "MREFGEO2025" /* a released model keeps its very values */

typedef struct ComponentRow
{
	Component component;
	char *model;
	bool builtin;
} ComponentRow;

static void *
read_component(const CatalogRow *row, Pool *pool)
{
	ComponentRow *read = pool_allocate(pool, sizeof(ComponentRow));
	const char *kind_name = row->text(row, "kind");
	TimeKind kind = TIME_VELOCITY;

	while (kind + 1 < TIME_KINDS && strcmp(TIME_KIND_NAMES[kind], kind_name) != 0)
		kind++;
	*read = (ComponentRow){
		{.name = row_text(row, "component", pool),
		 .earthquake = row_text(row, "earthquake", pool),
		 .source = row_text(row, "source", pool),
		 .function = {kind, row_float(row, "epoch"), row_float(row, "end_epoch"), row_float(row, "tau")},
		 .extent = {row_float(row, "west"), row_float(row, "south"), row_float(row, "east"),
					row_float(row, "north")},
		 .lon_step = row_float(row, "lon_step"),
		 .lat_step = row_float(row, "lat_step"),
		 .from = NAN,
		 .to = NAN},
		row_text(row, "model", pool),
		row_boolean(row, "builtin")};
	return read;
}

/* So that no sum depends on the order of rows on disk. */
static int
compare_components(const void *a, const void *b)
{
	const Component *first = a;
	const Component *second = b;
	double starts[] = {fmax(first->function.epoch, 0), fmax(second->function.epoch, 0)};

	if (starts[0] != starts[1])
		return starts[0] < starts[1] ? -1 : 1;
	return first->function.kind != second->function.kind
			   ? (int) first->function.kind - (int) second->function.kind
			   : strcmp(first->name, second->name);
}

static bool
lasts_for_ever(const Component *component)
{
	return component->function.kind == TIME_VELOCITY && isnan(component->function.epoch) &&
		   isnan(component->function.end_epoch);
}

static Layer
own_layer(Engine *engine, const Model *model, Component *component)
{
	return (Layer){.shifts = {engine->tiles.slots, component_load_shifts},
				   .sigmas = {engine->tiles.slots, component_load_sigmas},
				   .extent = component->extent,
				   .tiles_per_lon = 1 / (TILE_CELLS * component->lon_step),
				   .tiles_per_lat = 1 / (TILE_CELLS * component->lat_step),
				   .gives_coverage = lasts_for_ever(component) && model->members.count == 0,
				   .model = model->id.name,
				   .count = 1,
				   .components = component,
				   .from = NAN};
}

/* The first component is the lasting velocity, whose extent holds the others. */
static Layer
packed_layer(Engine *engine, const Model *model, Component *components, int count)
{
	/* Its rows are not touched until they are used. */
	DatedFactors *dated =
		pool_resize(&engine->pool, NULL, sizeof(DatedFactors) + sizeof(double) * DATE_SLOTS * (size_t) count);

	memset(dated->epochs, 0, sizeof(dated->epochs));
	return (Layer){.shifts = {engine->tiles.slots, packed_load_shifts},
				   .sigmas = {engine->tiles.slots, packed_load_sigmas},
				   .extent = components->extent,
				   .tiles_per_lon = 1 / PACKED_TILE_SIZE,
				   .tiles_per_lat = 1 / PACKED_TILE_SIZE,
				   .rim = strcmp(model->id.name, MODEL_WITHOUT_RIM) == 0 ? 0 : TILE_RIM,
				   .is_packed = true,
				   .dated = dated,
				   .gives_coverage = true,
				   .model = model->id.name,
				   .count = count,
				   .components = components,
				   .from = NAN};
}

Layers *
components_load(Engine *engine, const Model *model)
{
	Pool *pool = &engine->pool;
	Items rows = table_read(engine->tables, "mrefgeo_components", pool, read_component);
	Component *components = pool_allocate(pool, sizeof(Component) * (size_t) rows.count);
	Layers *layers = pool_allocate(pool, sizeof(Layers));
	int count = 0;

	EACH(const ComponentRow, row, rows)
	{
		if (row->builtin == model->id.builtin && strcmp(row->model, model->id.name) == 0)
			components[count++] = row->component;
	}
	qsort(components, (size_t) count, sizeof(Component), compare_components);
	layers->count = model->id.builtin ? LESSER(count, 1) : count;
	layers->items = pool_allocate(pool, sizeof(Layer) * (size_t) layers->count);
	for (int i = 0; i < layers->count; i++)
	{
		layers->items[i] = model->id.builtin ? packed_layer(engine, model, components, count)
											 : own_layer(engine, model, &components[i]);
		layers->limits_coverage |= layers->items[i].gives_coverage;
	}
	return layers;
}
