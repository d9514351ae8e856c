#include "engine/crs/srid.h"

#include "utils/hsearch.h"
#include "utils/memutils.h"

#include "engine/catalog/tile_cache.h"
#include "engine/crs/projection.h"
#include "engine/crs/spatial_ref.h"

#define MAX_CACHED_SRIDS 256

typedef struct CachedSrid
{
	int32 srid;
	const Form *form;       /* NULL until a definition is accepted */
	uint64 snapshot_serial; /* when the row was last read */
	char *definition;       /* all its texts, to see whether it changed */
	bool is_compound;
	Projection projection;
} CachedSrid;

uint64 srid_cache_generation;

static MemoryContext context;
static HTAB *cache;
static List *conversions;

static void
define_form(CachedSrid *entry, SpatialRef *row)
{
	const char *fault = "PROJ knows neither its code nor its srtext, and it has no proj4text";
	CrsDefinition definition;

	spatial_ref_resolve(row);
	if (*row->proj_string)
	{
		ProjStringStatus status = proj_string_parse(row->proj_string, row->wkt, &definition);

		if (status == PROJ_STRING_OTHER_ELLIPSOID)
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("SRID %d is not on the GRS80 or WGS 84 ellipsoid", entry->srid),
					errdetail("A classical datum, such as SAD69 or Corrego Alegre, needs a datum shift."),
					errhint("Bring the geometry to SIRGAS2000 with ST_Transform first."));
		if (status == PROJ_STRING_UNSUPPORTED)
			fault = psprintf("the term \"%s\" is not accepted", definition.refused);
		else if (definition.kind != FORM_PROJECTED)
			entry->form = definition.kind == FORM_GEOCENTRIC ? &GEOCENTRIC_FORM : &GEOGRAPHIC_FORM;
		else if (!(fault = projection_init(&entry->projection, &definition)))
			entry->form = &entry->projection.form;
	}
	if (!entry->form)
		ereport(
			ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("cannot use SRID %d: %s", entry->srid, fault),
			errhint("Correct its row in spatial_ref_sys, or go to another SRID with ST_Transform first."));
	entry->is_compound = strncmp(row->wkt, "COMP", 4) == 0;
}

static CachedSrid *
cache_entry(int32 srid)
{
	bool found;

	if (!context)
		context = AllocSetContextCreate(TopMemoryContext, "mrefgeo SRIDs", ALLOCSET_DEFAULT_SIZES);
	if (!cache)
		cache = hash_create(
			"mrefgeo SRID table", 16,
			&(HASHCTL){.keysize = sizeof(int32), .entrysize = sizeof(CachedSrid), .hcxt = context},
			HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);

	CachedSrid *entry = hash_search(cache, &srid, HASH_ENTER, &found);

	if (!found)
		*entry = (CachedSrid){.srid = srid};
	return entry;
}

/* Nothing tells us of a change to spatial_ref_sys, so each new snapshot reads the row again. */
static const Form *
spatial_ref_form(const Catalog *catalog, int32 srid)
{
	CachedSrid *entry = cache_entry(srid);
	SpatialRef row;

	if (entry->form && entry->snapshot_serial == catalog->snapshot_serial)
		return entry->form;
	if (!spatial_ref_read(srid, &row))
		return NULL;

	char *definition = psprintf("%s:%s\n%s\n%s", row.authority, row.code, row.proj_string, row.wkt);

	if (!entry->form || strcmp(definition, entry->definition) != 0)
	{
		char *kept = MemoryContextStrdup(context, definition);

		if (entry->form)
			tile_cache_clear();
		if (entry->definition)
			pfree(entry->definition);
		entry->definition = kept;
		entry->form = NULL;
		projection_free(&entry->projection);
		define_form(entry, &row);
	}
	entry->snapshot_serial = catalog->snapshot_serial;
	return entry->form;
}

void
srid_cache_trim(void)
{
	HASH_SEQ_STATUS scan;
	CachedSrid *entry;

	if (!cache || hash_get_num_entries(cache) + list_length(conversions) < MAX_CACHED_SRIDS)
		return;
	hash_seq_init(&scan, cache);
	while ((entry = hash_seq_search(&scan)))
		projection_free(&entry->projection);
	tile_cache_clear();
	cache = NULL;
	conversions = NIL;
	MemoryContextReset(context);
	srid_cache_generation++;
}

const Form *
srid_form(const Catalog *catalog, int32 srid, bool builtin_only)
{
	SridKind kind;
	const Frame *frame = frame_with_srid(&catalog->frames, srid, builtin_only, &kind);
	const Form *form =
		frame && frame->id.builtin && !frame->gives_way ? NULL : spatial_ref_form(catalog, srid);

	if (form)
		return form;
	if (!frame)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("unknown SRID %d", srid),
			errhint(
				"Use one from spatial_ref_sys, such as 4674 (degrees), 31982 (UTM 22S) or 4988 (geocentric)."));
	return kind == SRID_GEOCENTRIC ? &GEOCENTRIC_FORM : &GEOGRAPHIC_FORM;
}

const Form *
vertex_form(const Catalog *catalog, int32 srid, bool builtin_only, Vec3 vertex, bool has_z)
{
	if (srid != 0)
		return srid_form(catalog, srid, builtin_only);

	/* Any form will report a NaN for what it is. */
	const Form *form =
		isfinite(vertex.x + vertex.y + vertex.z) ? form_guess(vertex, has_z) : &GEOGRAPHIC_FORM;

	if (!form)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("cannot tell how (%.10g, %.10g) is written, since its SRID is 0", vertex.x, vertex.y),
				errdetail("It is not in degrees, and not clearly X, Y, Z near the Earth's surface."),
				errhint("Label it with ST_SetSRID: 31982, for example, is UTM 22S."));
	return form;
}

static const void *
load_square(const TileSource *source, int32 column, int32 row)
{
	Quintics quintics;

	return tile_cache_add(source, column, row,
						  conversion_fit((const Conversion *) source, column, row, &quintics) ? &quintics
																							  : NULL,
						  sizeof(quintics));
}

const Conversion *
form_conversion(const Form *form, const Form *target)
{
	ListCell *cell;

	if (form == target || form->kind == FORM_GEOCENTRIC || target->kind == FORM_GEOCENTRIC)
		return NULL;
	foreach (cell, conversions)
		if (((Conversion *) lfirst(cell))->form == form && ((Conversion *) lfirst(cell))->target == target)
			return lfirst(cell);

	MemoryContext caller = MemoryContextSwitchTo(context);
	Conversion *conversion = palloc(sizeof(Conversion));

	*conversion =
		(Conversion){{tile_cache_slots(), load_square}, form, target, conversion_squares_per_unit(form)};
	conversions = lappend(conversions, conversion);
	MemoryContextSwitchTo(caller);
	return conversion;
}

bool
srid_is_compound(int32 srid)
{
	const CachedSrid *entry = cache ? hash_search(cache, &srid, HASH_FIND, NULL) : NULL;

	return entry && entry->form && entry->is_compound;
}
