#include "engine/catalog/countries.h"

#include "engine/engine.h"
#include "geodesy/outline.h"

#define SQUARE 0.25 /* degrees */

typedef struct Outline
{
	char *country;
	int count;
	double *corners;
} Outline;

static void *
read_outline(const CatalogRow *row, Pool *pool)
{
	Outline *outline = pool_allocate(pool, sizeof(Outline));

	outline->country = row_text(row, "country", pool);
	outline->corners = row->array(row, "corners", COLUMN_FLOAT, pool, &outline->count);
	outline->count /= 2;
	return outline;
}

/* To that country, or else to the nearest other one, which *nearest then names. */
static double
distance(const Countries *countries, const char *country, bool is_own, Geodetic point, const char **nearest)
{
	double least = INFINITY;

	EACH(const Outline, outline, countries->outlines)
	{
		double own = (strcmp(outline->country, country) == 0) == is_own
						 ? outline_degrees(outline->corners, outline->count, point.lon, point.lat, 1)
						 : INFINITY;

		*nearest = own < least ? outline->country : *nearest;
		least = fmin(least, own);
	}
	return least;
}

/* The name of the one country that the whole square can be in; NULL near a border. */
static const void *
load_square(const TileSource *source, int32_t column, int32_t row)
{
	const Countries *countries = (const Countries *) source;
	Geodetic centre = {(column + 0.5) * SQUARE, (row + 0.5) * SQUARE, 0};
	const char *first = "";
	const char *second = "";
	double least = distance(countries, "", false, centre, &first);
	bool is_clear =
		distance(countries, first, false, centre, &second) - least > BORDER_SLACK + M_SQRT2 * SQUARE;

	return tile_cache_add(source, column, row, is_clear ? first : NULL, strlen(first) + 1);
}

double
country_extra_distance(Engine *engine, const char *country, Geodetic point)
{
	Countries *countries = &engine->countries;

	if (countries->outlines.count == 0)
		*countries =
			(Countries){{engine->tiles.slots, load_square},
						table_read(engine->tables, "_mrefgeo_countries", &engine->pool, read_outline)};

	const char *only = tile_find(&countries->squares, (int32_t) floor(point.lon / SQUARE),
								 (int32_t) floor(point.lat / SQUARE));

	if (only)
		return strcmp(only, country) == 0 ? 0 : INFINITY;

	double own = distance(countries, country, true, point, &only);

	return own == 0 ? 0 : fmax(own - distance(countries, country, false, point, &only), 0);
}
