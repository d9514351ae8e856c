#include "engine/catalog/models.h"

#include "postgres/tables/tables.h"
#include "engine/catalog/tile_cache.h"

static GridAxis
read_axis(Row *row, const char *origin_column, const char *step_column)
{
	double step = row_float(row, step_column);

	return (GridAxis){row_float(row, origin_column), step, 1 / step};
}

static void *
read_model(Row *row)
{
	Model *model = palloc(sizeof(Model));
	double plate[SIMILARITY_TERMS] = {
		row_float(row, "tx_rate"),   row_float(row, "ty_rate"),   row_float(row, "tz_rate"),  0,
		row_float(row, "wx_mas_yr"), row_float(row, "wy_mas_yr"), row_float(row, "wz_mas_yr")};

	*model = (Model){
		.id = named_make(row_text(row, "model"), row_text_list(row, "aliases"), row_boolean(row, "builtin")),
		.frame = row_text(row, "frame"),
		.source = row_text(row, "source"),
		.observed_from = row_float(row, "observed_from"),
		.observed_to = row_float(row, "observed_to"),
		.sigma = row_float(row, "sigma"),
		.members = row_text_list(row, "members"),
		.is_deformation = strcmp(row_text(row, "kind"), "deformation") == 0,
		.field = {.tiles = {tile_cache_slots(), model_load_tile},
				  .is_plate = strcmp(row_text(row, "kind"), "plate") == 0,
				  .lon = read_axis(row, "lon_origin", "lon_step"),
				  .lat = read_axis(row, "lat_origin", "lat_step"),
				  .plate = similarity_from_published(plate)}};

	model->field.is_still = model->is_deformation;
	return model;
}

static int
compare_models(const ListCell *a, const ListCell *b)
{
	return strcmp(((const Model *) lfirst(a))->id.name, ((const Model *) lfirst(b))->id.name);
}

List *
models_load(void)
{
	List *models = table_read("mrefgeo_models", read_model);
	ListCell *cell;

	list_sort(models, compare_models);
	foreach (cell, models)
		((Model *) lfirst(cell))->number = foreach_current_index(cell) + 1;
	return models;
}

const Model *
model_named(const List *models, const char *name)
{
	const Model *model = named_find(models, name);

	if (!model)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("unknown velocity model \"%s\"", name_for_message(name)),
				models ? errhint("The nearest known name is \"%s\". Table mrefgeo_models lists them all.",
								 named_nearest(models, name))
					   : 0);
	return model;
}
