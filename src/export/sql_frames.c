/* Frames, routes, CRSs and datums, as the script's rows. */
#include "export/export_sql.h"

#define DATUM_BANDS_SIZE (2 * 17 * 17) /* the offsets, without their accuracies */

static void
add_helmert(SqlRows *rows, const Helmert *helmert)
{
	double terms[2 * SIMILARITY_TERMS];

	similarity_terms(&helmert->value, terms);
	similarity_terms(&helmert->rate, terms + SIMILARITY_TERMS);
	sql_array(rows, terms, 2 * SIMILARITY_TERMS);
}

static void
add_frame(const FrameCatalog *catalog, SqlRows *rows, const Frame *frame, Pool *pool)
{
	const Frame *hub = frame_named(catalog, HUB_FRAME);
	Bytes labels = buffer_in(pool);
	Route route;

	buffer_add(&labels, frame->srid, sizeof(frame->srid));
	EACH(const Frame, sibling, catalog->frames)
	if (frame_lends_codes(sibling, frame))
		buffer_add(&labels, sibling->srid, sizeof(sibling->srid));
	sql_row(rows, "_mrefgeo_frames");
	sql_text(rows, frame->id.name);
	sql_boolean(rows, frame->id.builtin);
	sql_boolean(rows, frame->is_datum);
	sql_text(rows, frame->aligned_to);
	sql_text_array(rows, frame->id.aliases);
	SQL_NUMBERS(rows, frame->ref_epoch, frame->igs_from);
	sql_integer_array(rows, frame->srid, SRID_KINDS);
	sql_integer_array(rows, BUFFER_ITEMS(labels, int32_t), (int) BUFFER_COUNT(labels, int32_t));
	if (!route_exists(catalog, IERS_SET, hub, frame))
	{
		sql_text(rows, NULL);
		return;
	}
	route_find(catalog, IERS_SET, hub, frame, &route);
	add_helmert(rows, &route.total);
}

static void
add_code_names(const FrameCatalog *catalog, SqlRows *rows, const Frame *frame)
{
	for (SridKind kind = 0; kind < SRID_KINDS; kind++)
	{
		SridKind first;

		if (frame_with_srid(catalog, frame->srid[kind], false, &first) != frame || first != kind)
			continue;
		sql_row(rows, "_mrefgeo_names");
		sql_text(rows, "frame");
		sql_text(rows, printed("epsg:%d", frame->srid[kind]));
		sql_text(rows, frame->id.name);
	}
}

static void
add_route(const FrameCatalog *catalog, SqlRows *rows, const char *set, const Frame *from, const Frame *to)
{
	const Frame *hub = frame_named(catalog, HUB_FRAME);
	double rates[SIMILARITY_TERMS];
	Route route;
	Route way;

	route_find(catalog, set, from, to, &route);

	bool takes_velocities = route_exists(catalog, IERS_SET, hub, route.anchor);

	if (takes_velocities)
	{
		route_for_velocity(&route, hub, &way);
		similarity_terms(&way.total.rate, rates);
	}
	sql_row(rows, "_mrefgeo_routes");
	sql_text(rows, set);
	sql_text(rows, from->id.name);
	sql_text(rows, to->id.name);
	add_helmert(rows, &route.total);
	sql_array(rows, takes_velocities ? rates : NULL, SIMILARITY_TERMS);
}

/* Those of the IERS need no rows: each is the difference of two frames' terms. */
static void
add_routes(Engine *engine, SqlRows *rows, const char *set)
{
	EACH(const Frame, from, engine->frames.frames)
	EACH(const Frame, to, engine->frames.frames)
	{
		engine_poll(engine);
		if (route_exists(&engine->frames, set, from, to))
			add_route(&engine->frames, rows, set, from, to);
	}
}

static void
add_system(SqlRows *rows, const CrsFacts *crs, Pool *pool)
{
	const char *definition = crs_proj_string(crs, pool);
	bool is_chosen = crs_like(crs, crs->base) == crs;

	sql_row(rows, "_mrefgeo_systems");
	SQL_NUMBERS(rows, crs->code, crs->base);
	sql_text(rows, crs->name);
	sql_text(rows, definition);
	sql_text(rows, is_chosen ? pool_text(pool, definition, (size_t) (strstr(definition, " +a=") - definition))
							 : NULL);
}

static void
add_operation(SqlRows *rows, const Operation *operation)
{
	Similarity terms = operation->terms;
	double figures[SIMILARITY_TERMS];

	terms.rotation = vec3_scale(terms.rotation, 1 + terms.scale);
	similarity_terms(&terms, figures);
	sql_row(rows, "_mrefgeo_operations");
	SQL_NUMBERS(rows, operation->rank, operation->code);
	sql_text(rows, operation->name);
	sql_text(rows, operation->set);
	sql_text(rows, operation->country);
	sql_text(rows, operation->from->id.name);
	sql_text(rows, operation->to->id.name);
	SQL_NUMBERS(rows, operation->accuracy, operation->area.west, operation->area.south, operation->area.east,
				operation->area.north, operation->step, operation->ellipsoid.axis,
				operation->ellipsoid.flattening);
	sql_array(rows, figures, SIMILARITY_TERMS);
	sql_boolean(rows, operation->moves_heights);
}

static void
add_country(void *context, const CatalogRow *row)
{
	SqlRows *rows = context;
	int count;
	const double *corners = row->array(row, "corners", COLUMN_FLOAT, rows->out->pool, &count);

	sql_row(rows, "_mrefgeo_countries");
	sql_text(rows, row->text(row, "country"));
	sql_array(rows, corners, count);
}

static void
add_datum_block(void *context, const CatalogRow *row)
{
	SqlRows *rows = context;
	int count;
	const int32_t *values = row->array(row, "values", COLUMN_INTEGER, rows->out->pool, &count);

	sql_row(rows, "_mrefgeo_datum_blocks");
	SQL_NUMBERS(rows, row_integer(row, "code"), row_float(row, "west"), row_float(row, "south"),
				row_float(row, "step"));
	sql_integer_array(rows, values, LESSER(count, DATUM_BANDS_SIZE));
}

void
export_frame_rows(Engine *engine, SqlRows *rows, Pool *pool)
{
	const FrameCatalog *catalog = &engine->frames;
	Named sets[] = {named_make(pool, EPSG_SET, (Items){0}, true),
					named_make(pool, THREE_PARAMETERS_SET, (Items){0}, true)};
	Items datums = {0};

	EACH(const Frame, frame, catalog->frames)
	if (frame->is_datum && named_find(catalog->frames, frame->id.name) == frame)
		items_add(pool, &datums, frame);
	export_name_rows(rows, "frame", catalog->frames, pool);
	export_name_rows(rows, "datum", datums, pool);
	export_name_rows(rows, "set", catalog->parameters, pool);
	export_name_rows(rows, "operations", (Items){2, (void *[]){&sets[0], &sets[1]}}, pool);
	EACH(const Frame, frame, catalog->frames)
	if (named_find(catalog->frames, frame->id.name) == frame)
		add_code_names(catalog, rows, frame);
	EACH(const Frame, frame, catalog->frames)
	if (!frame->is_datum || named_find(catalog->frames, frame->id.name) == frame)
		add_frame(catalog, rows, frame, pool);
	EACH(const Parameters, row, catalog->parameters)
	if (named_find(catalog->parameters, row->set.name) == row && strcmp(row->set.name, IERS_SET) != 0)
		add_routes(engine, rows, row->set.name);
	for (size_t i = 0; crs_at(i); i++)
		add_system(rows, crs_at(i), pool);
	EACH(const Operation, operation, *catalog_operations(engine))
	if (operation->from && operation->to)
		add_operation(rows, operation);
	engine->tables->scan(engine->tables, "_mrefgeo_countries", NULL, add_country, rows);
	engine->tables->scan(engine->tables, "_mrefgeo_datum_blocks", NULL, add_datum_block, rows);
}
