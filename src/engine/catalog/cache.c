#include "engine/catalog/cache.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "engine/catalog/components.h"
#include "postgres/tables/revisions.h"
#include "postgres/tables/tables.h"
#include "engine/catalog/tile_cache.h"
#include "geodesy/earthquake.h"
#include "geodesy/epoch.h"

static MemoryContext context;
static Catalog catalog;
static bool is_loaded;
static List *earthquakes;
static List *outlines;

static void
reload(void)
{
	is_loaded = false;
	earthquakes = outlines = NIL;
	catalog.generation++;
	tile_cache_clear();
	if (context)
		MemoryContextReset(context);
	else
		context = AllocSetContextCreate(TopMemoryContext, "mrefgeo catalog", ALLOCSET_DEFAULT_SIZES);

	MemoryContext caller = MemoryContextSwitchTo(context);

	frames_load(&catalog.frames);
	catalog.models = models_load();
	MemoryContextSwitchTo(caller);
	is_loaded = true;
}

const Catalog *
catalog_current(Oid function)
{
	if (unlikely(!is_loaded || !revisions_same_snapshot()))
	{
		tables_locate(function);
		catalog.snapshot_serial++;
		if (revisions_changed() || !is_loaded)
			reload();
	}
	tile_cache_trim();
	return &catalog;
}

static void *
read_earthquake(Row *row)
{
	Earthquake *earthquake = palloc(sizeof(Earthquake));
	Geodetic hypocentre = {row_float(row, "lon"), row_float(row, "lat"), -1000 * row_float(row, "depth_km")};
	Datum time;

	*earthquake = (Earthquake){row_text(row, "name"),
							   row_datum(row, "occurred_at", TIMESTAMPTZOID, &time)
								   ? epoch_from_days((double) DatumGetTimestampTz(time) / USECS_PER_DAY)
								   : NAN,
							   row_float(row, "magnitude"),
							   hypocentre.lat,
							   geodetic_to_geocentric(hypocentre),
							   earthquake_reach(row_float(row, "magnitude"), WARNED_DISPLACEMENT),
							   earthquake_reach(row_float(row, "magnitude"), NOTABLE_DISPLACEMENT)};
	return earthquake;
}

const List *
catalog_earthquakes(void)
{
	if (!earthquakes)
	{
		MemoryContext caller = MemoryContextSwitchTo(context);

		earthquakes = table_read("mrefgeo_earthquakes", read_earthquake);
		MemoryContextSwitchTo(caller);
	}
	return earthquakes;
}

static void *
read_outline(Row *row)
{
	PlateOutline *outline = palloc0(sizeof(PlateOutline));
	Datum value;

	outline->model = row_text(row, "model");
	if (row_datum(row, "corners", FLOAT8ARRAYOID, &value))
	{
		ArrayType *corners = DatumGetArrayTypePCopy(value);

		outline->count = ArrayGetNItems(ARR_NDIM(corners), ARR_DIMS(corners)) / 2;
		outline->corners = (double *) ARR_DATA_PTR(corners);
	}
	return outline;
}

const PlateOutline *
catalog_plate_outline(const Model *model)
{
	ListCell *cell;

	if (!model->id.builtin || !model->field.is_plate)
		return NULL;
	if (!outlines)
	{
		MemoryContext caller = MemoryContextSwitchTo(context);

		outlines = newer_table_read("_mrefgeo_plate_outlines", read_outline);
		MemoryContextSwitchTo(caller);
	}
	foreach (cell, outlines)
		if (strcmp(((PlateOutline *) lfirst(cell))->model, model->id.name) == 0)
			return lfirst(cell);
	return NULL;
}

Layers *
catalog_layers(const Model *model)
{
	if (!model->layers)
	{
		MemoryContext caller = MemoryContextSwitchTo(context);

		((Model *) model)->layers = components_load(model);
		MemoryContextSwitchTo(caller);
	}
	return model->layers;
}
