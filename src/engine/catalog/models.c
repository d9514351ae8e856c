#include "engine/catalog/models.h"

#include "engine/engine.h"

static GridAxis
read_axis(const CatalogRow *row, const char *origin_column, const char *step_column)
{
	double step = row_float(row, step_column);

	return (GridAxis){row_float(row, origin_column), step, 1 / step};
}

static void *
read_model(const CatalogRow *row, Pool *pool)
{
	Model *model = pool_allocate(pool, sizeof(Model));
	double plate[SIMILARITY_TERMS] = {
		row_float(row, "tx_rate"),   row_float(row, "ty_rate"),   row_float(row, "tz_rate"),  0,
		row_float(row, "wx_mas_yr"), row_float(row, "wy_mas_yr"), row_float(row, "wz_mas_yr")};

	*model = (Model){.id = named_read(row, "model", pool),
					 .frame = row_text(row, "frame", pool),
					 .source = row_text(row, "source", pool),
					 .observed_from = row_float(row, "observed_from"),
					 .observed_to = row_float(row, "observed_to"),
					 .sigma = row_float(row, "sigma"),
					 .members = row_text_list(row, "members", pool),
					 .is_deformation = row_is(row, "kind", "deformation"),
					 .field = {.tiles = {NULL, model_load_tile},
							   .is_plate = row_is(row, "kind", "plate"),
							   .lon = read_axis(row, "lon_origin", "lon_step"),
							   .lat = read_axis(row, "lat_origin", "lat_step"),
							   .plate = similarity_from_published(plate)}};

	model->field.is_still = model->is_deformation;
	return model;
}

static int
compare_models(const void *a, const void *b)
{
	return strcmp((*(const Model *const *) a)->id.name, (*(const Model *const *) b)->id.name);
}

Items
models_load(Engine *engine)
{
	Items models = table_read(engine->tables, "mrefgeo_models", &engine->pool, read_model);
	int number = 0;

	items_sort(&models, compare_models);
	EACH(Model, model, models)
	{
		model->number = ++number;
		model->field.tiles.slots = engine->tiles.slots;
	}
	return models;
}

const Model *
model_named(const Engine *engine, const char *name)
{
	const Model *model = named_find(engine->models, name);

	if (!model)
		FAIL(engine->host, STATE_BAD_VALUE, SAY("unknown velocity model \"%s\"", QUOTED(name)),
			 SAY_EITHER("The nearest known name is \"%s\". Table mrefgeo_models lists them all.",
						"The nearest known name is \"%s\". mrefgeo models lists them all.",
						named_nearest(engine->models, name)));
	return model;
}
