#include "engine/catalog/components.h"

#include "postgres/tables/tables.h"
#include "engine/catalog/tile_cache.h"

typedef struct ComponentRow
{
	Component component;
	char *model;
	bool builtin;
} ComponentRow;

static void *
read_component(Row *row)
{
	ComponentRow *read = palloc(sizeof(ComponentRow));
	const char *kind_name = row_text(row, "kind");
	TimeKind kind = TIME_VELOCITY;

	while (kind + 1 < TIME_KINDS && strcmp(TIME_KIND_NAMES[kind], kind_name) != 0)
		kind++;
	*read = (ComponentRow){
		{.name = row_text(row, "component"),
		 .earthquake = row_text(row, "earthquake"),
		 .source = row_text(row, "source"),
		 .function = {kind, row_float(row, "epoch"), row_float(row, "end_epoch"), row_float(row, "tau")},
		 .extent = {row_float(row, "west"), row_float(row, "south"), row_float(row, "east"),
					row_float(row, "north")},
		 .lon_step = row_float(row, "lon_step"),
		 .lat_step = row_float(row, "lat_step"),
		 .from = NAN,
		 .to = NAN},
		row_text(row, "model"),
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
own_layer(const Model *model, Component *component)
{
	return (Layer){.shifts = {tile_cache_slots(), component_load_shifts},
				   .sigmas = {tile_cache_slots(), component_load_sigmas},
				   .extent = component->extent,
				   .tiles_per_lon = 1 / (TILE_CELLS * component->lon_step),
				   .tiles_per_lat = 1 / (TILE_CELLS * component->lat_step),
				   .gives_coverage = lasts_for_ever(component) && !model->members,
				   .model = model->id.name,
				   .count = 1,
				   .components = component,
				   .from = NAN};
}

/* The first component is the lasting velocity, whose extent holds the others. */
static Layer
packed_layer(const Model *model, Component *components, int count)
{
	return (Layer){.shifts = {tile_cache_slots(), packed_load_shifts},
				   .sigmas = {tile_cache_slots(), packed_load_sigmas},
				   .extent = components->extent,
				   .tiles_per_lon = 1 / PACKED_TILE_SIZE,
				   .tiles_per_lat = 1 / PACKED_TILE_SIZE,
				   .is_packed = true,
				   .gives_coverage = true,
				   .model = model->id.name,
				   .count = count,
				   .components = components,
				   .from = NAN};
}

Layers *
components_load(const Model *model)
{
	List *rows = table_read("mrefgeo_components", read_component);
	Component *components = palloc(sizeof(Component) * (Size) list_length(rows));
	Layers *layers = palloc0(sizeof(Layers));
	int count = 0;
	ListCell *cell;

	foreach (cell, rows)
	{
		const ComponentRow *row = lfirst(cell);

		if (row->builtin == model->id.builtin && strcmp(row->model, model->id.name) == 0)
			components[count++] = row->component;
	}
	list_free_deep(rows);
	qsort(components, (size_t) count, sizeof(Component), compare_components);
	layers->count = model->id.builtin ? Min(count, 1) : count;
	layers->items = palloc(sizeof(Layer) * (Size) layers->count);
	for (int i = 0; i < layers->count; i++)
	{
		layers->items[i] =
			model->id.builtin ? packed_layer(model, components, count) : own_layer(model, &components[i]);
		layers->limits_coverage |= layers->items[i].gives_coverage;
	}
	return layers;
}
