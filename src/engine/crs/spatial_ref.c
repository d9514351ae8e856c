#include "engine/crs/spatial_ref.h"

#include <stdio.h>

typedef struct Resolution
{
	Engine *engine;
	SpatialRef *ref;
	Pool *pool;
	WktFacts *facts;
	const char *proj_string;
} Resolution;

typedef struct ProjObject
{
	const Proj *proj;
	void *object;
} ProjObject;

const Proj *
engine_proj(Engine *engine)
{
	if (!engine->srids.proj)
		engine->srids.proj = proj_load(&engine->srids.lasting);
	return engine->srids.proj;
}

static void
destroy(void *resource)
{
	ProjObject *held = resource;

	if (held->object)
		held->object = held->proj->proj_destroy(held->object);
}

/* With no authority, the text is WKT. */
static bool
ask_proj(Resolution *resolution, const char *authority, const char *text)
{
	static const char *const lenient[] = {"STRICT=NO", NULL};
	const Proj *proj = engine_proj(resolution->engine);

	if (!proj)
		return false;

	ProjObject *crs = pool_resource(resolution->pool, sizeof(ProjObject), destroy);
	void *context = authority ? proj->database : proj->sealed;

	*crs = (ProjObject){proj, authority ? proj->proj_create_from_database(context, authority, text,
																		  PROJ_CATEGORY_CRS, false, NULL)
										: proj->proj_create_from_wkt(context, text, lenient, NULL, NULL)};

	const char *written =
		crs->object ? proj->proj_as_proj_string(context, crs->object, PROJ_AS_PROJ_4, NULL) : NULL;

	resolution->proj_string = written && *written && strlen(written) <= MAX_PROJ_STRING
								  ? pool_string(resolution->pool, written)
								  : NULL;
	if (resolution->proj_string && (written = proj->proj_as_wkt(context, crs->object, PROJ_AS_WKT2, NULL)))
		resolution->ref->wkt = pool_string(resolution->pool, written);
	destroy(crs);
	if (resolution->proj_string && authority)
		wkt_read(resolution->ref->wkt, resolution->pool, resolution->facts);
	return resolution->proj_string != NULL;
}

/* Opening PROJ's database takes longer than all the rest of a first call, so what needs no PROJ is not looked
 * up. */
static bool
adopt_code(Resolution *resolution, const char *authority, const char *code)
{
	char upper[32] = "";

	for (size_t i = 0; authority[i] && i + 1 < sizeof(upper); i++)
		upper[i] = (char) (authority[i] >= 'a' && authority[i] <= 'z' ? authority[i] - 32 : authority[i]);

	const CrsFacts *known = strcmp(upper, "EPSG") == 0 ? crs_of_code((int32_t) strtol(code, NULL, 10)) : NULL;
	bool is_found = (!known || known->method > METHOD_TMERC) && *code && ask_proj(resolution, upper, code);

	if (known)
		*resolution->facts = (WktFacts){*known, {NULL, 0}, NAN};
	if (known && !is_found)
		resolution->proj_string = crs_proj_string(known, resolution->pool);
	return resolution->proj_string != NULL;
}

/* A database's rows are PROJ's to read first, as they are in PostGIS. */
static bool
adopt_wkt(Resolution *resolution)
{
	const char *wkt = resolution->ref->wkt;
	bool is_ours =
		wkt_read(wkt, resolution->pool, resolution->facts) && resolution->facts->crs.method != METHOD_OTHER;

	if ((!is_ours || *resolution->ref->code) && ask_proj(resolution, NULL, wkt))
		return true;
	if (is_ours)
		resolution->proj_string = crs_proj_string(&resolution->facts->crs, resolution->pool);
	return is_ours;
}

/* Any other init would name a file. */
static bool
adopt_init(Resolution *resolution)
{
	const char *stored = resolution->ref->proj_string;
	char authority[8];
	char code[12];
	int length = 0;

	return sscanf(stored, "+init=%4[A-Za-z]:%9[0-9] %n", authority, code, &length) == 2 &&
		   stored[length] == '\0' && adopt_code(resolution, authority, code);
}

const char *
spatial_ref_resolve(Engine *engine, SpatialRef *ref, Pool *pool, WktFacts *facts)
{
	Resolution resolution = {engine, ref, pool, facts, NULL};

	wkt_read("", pool, facts);
	if (!(*ref->authority && adopt_code(&resolution, ref->authority, ref->code)) &&
		!(*ref->wkt && adopt_wkt(&resolution)) && !adopt_init(&resolution))
		return ref->proj_string;
	if (!engine->tables->keeps_stored_digits)
		return resolution.proj_string;

	char *kept = pool_allocate(pool, 2 * MAX_PROJ_STRING + 2);

	proj_string_keep_digits(resolution.proj_string, ref->proj_string, kept);
	return kept;
}
