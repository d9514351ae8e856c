#include "engine/crs/spatial_ref.h"

#define MAX_CACHED_SRIDS 256

static const Form CLASSICAL_DEGREES = {.kind = FORM_GEOGRAPHIC, .is_classical = true};

static Crs *
cached(const Engine *engine, int32_t srid)
{
	EACH(Crs, entry, engine->srids.entries)
	if (entry->srid == srid)
		return entry;
	return NULL;
}

char *
srid_name(const Engine *engine, int32_t srid, char name[SHORT_TEXT])
{
	const Crs *crs = srid < 0 ? cached(engine, srid) : NULL;

	if (!crs || !crs->definition)
		return print_short(name, "SRID %d", srid);
	return print_short(name, "\"%.*s\"",
					   EXCERPT(text_of(*crs->facts.crs.name ? crs->facts.crs.name
															: engine->srids.definitions.items[-1 - srid])));
}

static const Frame *
datum_with_base(const Engine *engine, int32_t base)
{
	EACH(const Frame, frame, engine->frames.frames)
	if (frame->is_datum && base && frame->srid[SRID_2D] == crs_current_code(base))
		return frame;
	return NULL;
}

static void
define_form(Engine *engine, Crs *entry, SpatialRef *row)
{
	const char *proj_string = spatial_ref_resolve(engine, row, entry->pool, &entry->facts);
	const char *name = SRID_NAME(engine, entry->srid);
	const char *fault = entry->srid < 0
							? WORD("its definition is not understood, or needs PROJ")
							: WORD("PROJ knows neither its code nor its srtext, and it has no proj4text");
	Phrase hint =
		SAY_EITHER("Correct its row in spatial_ref_sys, or go to another SRID with ST_Transform first.",
				   "Reproject it to degrees or to UTM first, on its own datum.");
	CrsDefinition definition;

	entry->wkt = row->wkt;
	if (*proj_string)
	{
		ProjStringStatus status = proj_string_parse(proj_string, row->wkt, &definition);

		bool is_registered = *row->code && (text_equals(text_of(row->authority), "EPSG") ||
											text_equals(text_of(row->authority), "ESRI"));

		entry->classical_axis = definition.classical_axis;
		if (status == PROJ_STRING_OTHER_ELLIPSOID ||
			(entry->classical_axis > 0 && is_registered && !crs_of_code(entry->facts.crs.base)))
			FAIL(engine->host, STATE_BAD_VALUE, SAY("%s is not on the GRS80 or WGS 84 ellipsoid", name),
				 HINT_OTHER_DATUM, SAY("Its datum is none of the classical ones that we hold."));
		if (status == PROJ_STRING_UNSUPPORTED)
			FAIL(engine->host, STATE_UNSUPPORTED,
				 SAY("cannot use %s: the term \"%s\" is not accepted", name, definition.refused), hint);
		if (definition.kind == FORM_GEOGRAPHIC && entry->classical_axis > 0)
			entry->form = &CLASSICAL_DEGREES;
		else if (definition.kind != FORM_PROJECTED)
			entry->form = definition.kind == FORM_GEOCENTRIC ? &GEOCENTRIC_FORM : &GEOGRAPHIC_FORM;
		else if (!(fault = projection_init(&entry->projection, &definition, engine->tiles.slots,
										   definition.is_plain_mercator ? NULL : engine_proj(engine))))
			entry->form = &entry->projection.patched.form;
	}
	if (!entry->form)
		FAIL(engine->host, STATE_UNSUPPORTED, SAY("cannot use %s: %s", name, fault), hint);
}

static void
release(void *entry)
{
	projection_free(&((Crs *) entry)->projection);
}

/* The server knows only the codes that PostGIS or we have. Other hosts also ask PROJ. */
static bool
find_row(Engine *engine, int32_t srid, Pool *pool, SpatialRef *row)
{
	if (srid < 0)
	{
		const char *text =
			-1 - srid < engine->srids.definitions.count ? engine->srids.definitions.items[-1 - srid] : NULL;

		*row = (SpatialRef){"", "", text && *text != '+' ? text : "", text && *text == '+' ? text : ""};
		return text != NULL;
	}
	if (engine->tables->spatial_ref(engine->tables, srid, pool, row))
		return true;
	*row =
		(SpatialRef){srid >= 53000 && srid < 200000 ? "ESRI" : "EPSG", pool_print(pool, "%d", srid), "", ""};
	return crs_of_code(srid) || (!engine->tables->keeps_stored_digits &&
								 *spatial_ref_resolve(engine, (SpatialRef[]){*row}, pool, &(WktFacts){0}));
}

/* Nothing tells us of a change to spatial_ref_sys, so each new snapshot reads the row again. */
static const Crs *
defined(Engine *engine, int32_t srid)
{
	SridCache *cache = &engine->srids;
	Crs *entry = cached(engine, srid);
	SpatialRef row;

	if (entry && entry->form && entry->snapshot_serial == engine->snapshot_serial)
		return entry;
	if (!find_row(engine, srid, engine_scratch(engine), &row))
		return NULL;
	if (!entry)
	{
		entry = pool_resource(&cache->pool, sizeof(Crs), release);
		entry->srid = srid;
		entry->pool = pool_within(&cache->pool);
		items_add(&cache->pool, &cache->entries, entry);
	}

	const char *definition =
		pool_print(&engine->scratch, "%s:%s\n%s\n%s", row.authority, row.code, row.proj_string, row.wkt);

	if (!entry->form || strcmp(definition, entry->definition) != 0)
	{
		if (entry->form)
			tile_cache_clear(&engine->tiles);
		entry->form = NULL;
		projection_free(&entry->projection);
		pool_clear(entry->pool);
		entry->definition = pool_string(entry->pool, definition);
		row.wkt = pool_string(entry->pool, row.wkt);
		define_form(engine, entry, &row);
	}
	entry->snapshot_serial = engine->snapshot_serial;
	return entry;
}

void
srid_cache_trim(Engine *engine)
{
	SridCache *cache = &engine->srids;

	if (cache->entries.count + cache->conversions.count < MAX_CACHED_SRIDS)
		return;
	tile_cache_clear(&engine->tiles);
	pool_clear(&cache->pool);
	cache->entries = cache->conversions = (Items){0};
	cache->generation++;
}

int32_t
srid_of_text(Engine *engine, const char *text)
{
	SridCache *cache = &engine->srids;
	Text whole = text_of(text += strspn(text, " \t\r\n"));
	const char *digits = text + (text_has_prefix(whole, "EPSG:") || text_has_prefix(whole, "ESRI:") ||
										 text_has_prefix(whole, "SRID=")
									 ? 5
									 : 0);

	digits += strspn(digits, ": ");
	if (*digits && strlen(digits) <= 6 && !digits[strspn(digits, "0123456789")])
		return (int32_t) strtol(digits, NULL, 10);
	if (text_equals(whole, "OGC:CRS84"))
		return SRID_DEGREES;
	if (*text != '+' && !strchr(text, '['))
		FAIL(engine->host, STATE_BAD_VALUE, SAY("\"%s\" is not a CRS", QUOTED(text)),
			 SAY("Give a code, such as 31982 or EPSG:31982, or its WKT."));
	for (int i = 0; i < cache->definitions.count; i++)
		if (strcmp(cache->definitions.items[i], text) == 0)
			return -1 - i;
	items_add(&cache->lasting, &cache->definitions, pool_string(&cache->lasting, text));
	return -cache->definitions.count;
}

static const Crs *
crs_or_frame(Engine *engine, int32_t srid, bool builtin_only, SridKind *kind)
{
	const Frame *frame = frame_with_srid(&engine->frames, srid, builtin_only, kind);
	const Crs *crs = frame && frame->id.builtin && !frame->gives_way ? NULL : defined(engine, srid);

	if (!crs && !frame)
		FAIL(
			engine->host, STATE_BAD_VALUE, SAY("unknown SRID %d", srid),
			SAY_EITHER(
				"Use one from spatial_ref_sys, such as 4674 (degrees), 31982 (UTM 22S) or 4988 (geocentric).",
				"Use an EPSG code, such as 4674 (degrees), 31982 (UTM 22S) or 4988 (geocentric)."));
	return crs;
}

const Form *
srid_form(Engine *engine, int32_t srid, bool builtin_only)
{
	SridKind kind;
	const Crs *crs = crs_or_frame(engine, srid, builtin_only, &kind);

	return crs ? crs->form : (kind == SRID_GEOCENTRIC ? &GEOCENTRIC_FORM : &GEOGRAPHIC_FORM);
}

const Crs *
srid_crs(Engine *engine, int32_t srid)
{
	return crs_or_frame(engine, srid, false, &(SridKind){0});
}

const Form *
vertex_form(Engine *engine, int32_t srid, bool builtin_only, Vec3 vertex, bool has_z)
{
	if (srid != 0)
		return srid_form(engine, srid, builtin_only);

	/* Any form will report a NaN for what it is. */
	const Form *form =
		isfinite(vertex.x + vertex.y + vertex.z) ? form_guess(vertex, has_z) : &GEOGRAPHIC_FORM;

	if (!form)
		FAIL(engine->host, STATE_BAD_VALUE,
			 SAY_EITHER("cannot tell how (%.10g, %.10g) is written, since its SRID is 0",
						"cannot tell how (%.10g, %.10g) is written, since it has no CRS", vertex.x, vertex.y),
			 .detail = SAY("It is not in degrees, and not clearly X, Y, Z near the Earth's surface."),
			 .hint = SAY_EITHER("Label it with ST_SetSRID: 31982, for example, is UTM 22S.",
								"Pass {from-srid}: 31982, for example, is UTM 22S."));
	return form;
}

static const void *
load_square(const TileSource *source, int32_t column, int32_t row)
{
	Quintics quintics;

	return tile_cache_add(source, column, row,
						  conversion_fit((const Conversion *) source, column, row, &quintics) ? &quintics
																							  : NULL,
						  sizeof(quintics));
}

const Conversion *
form_conversion(Engine *engine, const Form *form, const Form *target)
{
	SridCache *cache = &engine->srids;

	if (form == target || form->kind == FORM_GEOCENTRIC || target->kind == FORM_GEOCENTRIC)
		return NULL;
	EACH(const Conversion, known, cache->conversions)
	if (known->form == form && known->target == target)
		return known;

	Conversion *conversion = pool_allocate(&cache->pool, sizeof(Conversion));

	*conversion =
		(Conversion){{engine->tiles.slots, load_square}, form, target, conversion_squares_per_unit(form)};
	items_add(&cache->pool, &cache->conversions, conversion);
	return conversion;
}

double
srid_datum(Engine *engine, int32_t srid, const Frame **datum)
{
	const Crs *crs = srid ? srid_crs(engine, srid) : NULL;

	*datum = crs && crs->classical_axis > 0 ? datum_with_base(engine, crs->facts.crs.base) : NULL;
	return crs ? crs->classical_axis : 0;
}

bool
srid_is_compound(const Engine *engine, int32_t srid)
{
	const Crs *entry = cached(engine, srid);

	return entry && entry->form && entry->facts.vertical.start;
}
