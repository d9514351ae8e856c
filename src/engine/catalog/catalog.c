#include "engine/catalog/components.h"
#include "engine/engine.h"
#include "geodesy/earthquake.h"

static void *
read_earthquake(const CatalogRow *row, Pool *pool)
{
	Earthquake *earthquake = pool_allocate(pool, sizeof(Earthquake));
	Geodetic hypocentre = {row_float(row, "lon"), row_float(row, "lat"), -1000 * row_float(row, "depth_km")};
	double magnitude = row_float(row, "magnitude");

	*earthquake = (Earthquake){row_text(row, "name", pool),
							   row->number(row, "occurred_at", COLUMN_TIME),
							   magnitude,
							   hypocentre.lat,
							   geodetic_to_geocentric(hypocentre),
							   earthquake_reach(magnitude, WARNED_DISPLACEMENT),
							   earthquake_reach(magnitude, NOTABLE_DISPLACEMENT)};
	return earthquake;
}

const Items *
catalog_earthquakes(Engine *engine)
{
	if (engine->earthquakes.count == 0)
		engine->earthquakes =
			table_read(engine->tables, "mrefgeo_earthquakes", &engine->pool, read_earthquake);
	return &engine->earthquakes;
}

static void *
read_zone(const CatalogRow *row, Pool *pool)
{
	double lat = row_float(row, "lat");
	SinkingZone zone = {row_float(row, "lon"), lat, cos(lat * TO_RADIANS), 1000 * row_float(row, "radius_km"),
						row_float(row, "rate")};

	return pool_copy(pool, &zone, sizeof(zone));
}

/* A database that is not yet updated has none, and is not asked twice. */
const Items *
catalog_sinking_zones(Engine *engine)
{
	if (engine->zones_generation != engine->generation)
		engine->sinking_zones = table_read(engine->tables, "_mrefgeo_subsidence", &engine->pool, read_zone);
	engine->zones_generation = engine->generation;
	return &engine->sinking_zones;
}

static void *
read_outline(const CatalogRow *row, Pool *pool)
{
	PlateOutline *outline = pool_allocate(pool, sizeof(PlateOutline));

	outline->model = row_text(row, "model", pool);
	outline->corners = row->array(row, "corners", COLUMN_FLOAT, pool, &outline->count);
	outline->count /= 2;
	return outline;
}

const PlateOutline *
catalog_plate_outline(Engine *engine, const Model *model)
{
	if (!model->id.builtin || !model->field.is_plate)
		return NULL;
	if (engine->outlines.count == 0)
		engine->outlines = table_read(engine->tables, "_mrefgeo_plate_outlines", &engine->pool, read_outline);
	EACH(const PlateOutline, outline, engine->outlines)
	if (strcmp(outline->model, model->id.name) == 0)
		return outline;
	return NULL;
}

Layers *
catalog_layers(Engine *engine, const Model *model)
{
	if (!model->layers)
		((Model *) model)->layers = components_load(engine, model);
	return model->layers;
}
