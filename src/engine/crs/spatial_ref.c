#include "engine/crs/spatial_ref.h"

#include "access/genam.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "executor/spi.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "postgres/tables/tables.h"
#include "engine/crs/proj_context.h"
#include "engine/crs/proj_string.h"

#define MAX_WKT 16384

typedef struct BuiltinProjection
{
	int32 srid;
	SpatialRef ref;
} BuiltinProjection;

static void *
read_projection(Row *row)
{
	BuiltinProjection *projection = palloc(sizeof(BuiltinProjection));

	*projection = (BuiltinProjection){
		row_integer(row, "srid"),
		{"",
		 "",
		 "",
		 row_text(row, "proj4text"),
		 {row_float(row, "west"), row_float(row, "south"), row_float(row, "east"), row_float(row, "north")},
		 false}};
	return projection;
}

static bool
read_builtin_projection(int32 srid, SpatialRef *ref)
{
	List *projections = newer_table_read("_mrefgeo_projections", read_projection);
	ListCell *cell;

	foreach (cell, projections)
	{
		if (((BuiltinProjection *) lfirst(cell))->srid == srid)
		{
			*ref = ((BuiltinProjection *) lfirst(cell))->ref;
			return true;
		}
	}
	return false;
}

static char *
text_column(HeapTuple tuple, Relation table, const char *name)
{
	char *value = SPI_getvalue(tuple, RelationGetDescr(table), SPI_fnumber(RelationGetDescr(table), name));

	return value ? value + strspn(value, " \t\r\n") : "";
}

static bool
read_spatial_ref_sys(int32 srid, SpatialRef *ref)
{
	Oid table_id = get_relname_relid("spatial_ref_sys", postgis_schema());

	if (!OidIsValid(table_id))
		return false;

	Relation table = table_open(table_id, AccessShareLock);
	Oid index = get_relname_relid("spatial_ref_sys_pkey", RelationGetNamespace(table));
	ScanKeyData key;

	ScanKeyInit(&key, get_attnum(table_id, "srid"), BTEqualStrategyNumber, F_INT4EQ, Int32GetDatum(srid));

	SysScanDesc scan = systable_beginscan(table, index, OidIsValid(index), statement_snapshot(), 1, &key);
	HeapTuple tuple = systable_getnext(scan);

	if (tuple)
		*ref = (SpatialRef){text_column(tuple, table, "auth_name"),
							text_column(tuple, table, "auth_srid"),
							text_column(tuple, table, "srtext"),
							text_column(tuple, table, "proj4text"),
							{NAN, NAN, NAN, NAN},
							false};
	systable_endscan(scan);
	table_close(table, AccessShareLock);
	return tuple != NULL;
}

bool
spatial_ref_read(int32 srid, SpatialRef *ref)
{
	return read_spatial_ref_sys(srid, ref) || read_builtin_projection(srid, ref);
}

/* Opening PROJ's database takes longer than all the rest of a first call, and these are most calls' codes. */
static char *
common_definition(const char *authority, long code)
{
	if (pg_strcasecmp(authority, "EPSG") != 0)
		return NULL;
	if (code == 4326 || code == 4979 || code == 4978)
		return psprintf("+proj=%s +datum=WGS84", code == 4978 ? "geocent" : "longlat");
	if (code >= 31965 && code <= 31976)
		return psprintf("+proj=utm +zone=%ld +ellps=GRS80", code - 31954);
	if (code >= 31977 && code <= 31985)
		return psprintf("+proj=utm +zone=%ld +south +ellps=GRS80", code - 31960);
	if ((code / 100 == 326 || code / 100 == 327) && code % 100 >= 1 && code % 100 <= 60)
		return psprintf("+proj=utm +zone=%ld%s +datum=WGS84", code % 100, code / 100 == 327 ? " +south" : "");
	return NULL;
}

static PJ *
look_up(const char *authority, const char *code)
{
	char upper[32];

	for (size_t i = 0; i < sizeof(upper); i++)
		upper[i] =
			(char) (i < strlen(authority) && i + 1 < sizeof(upper) ? pg_ascii_toupper(authority[i]) : 0);
	return *upper && *code
			   ? proj_create_from_database(database_context(), upper, code, PJ_CATEGORY_CRS, false, NULL)
			   : NULL;
}

/* Destroys the object. On the stack first, since an allocation that failed would leak it. */
static bool
adopt(SpatialRef *ref, PJ_CONTEXT *context, PJ *crs)
{
	char text[MAX_PROJ_STRING + 1] = "";
	char wkt[MAX_WKT] = "";
	const char *written = crs ? proj_as_proj_string(context, crs, PJ_PROJ_4, NULL) : NULL;

	if (written && strlen(written) < sizeof(text))
		strlcpy(text, written, sizeof(text));
	if (*text && (written = proj_as_wkt(context, crs, PJ_WKT2_2019, NULL)))
		strlcpy(wkt, written, sizeof(wkt));
	proj_destroy(crs);
	if (!*text)
		return false;

	char *resolved = palloc(2 * MAX_PROJ_STRING + 2);

	proj_string_keep_digits(text, ref->proj_string, resolved);
	ref->proj_string = resolved;
	ref->wkt = pstrdup(wkt);
	return true;
}

static bool
adopt_code(SpatialRef *ref, const char *authority, const char *code)
{
	char *common = common_definition(authority, strtol(code, NULL, 10));

	if (!common)
		return adopt(ref, database_context(), look_up(authority, code));
	ref->proj_string = common;
	ref->wkt = "";
	return true;
}

void
spatial_ref_resolve(SpatialRef *ref)
{
	static const char *const lenient[] = {"STRICT=NO", NULL};
	char authority[8];
	char code[12];
	int length = 0;

	if ((*ref->authority && adopt_code(ref, ref->authority, ref->code)) ||
		(*ref->wkt &&
		 adopt(ref, sealed_context(), proj_create_from_wkt(sealed_context(), ref->wkt, lenient, NULL, NULL))))
		return;

	/* Any other init would name a file. */
	if (sscanf(ref->proj_string, "+init=%4[A-Za-z]:%9[0-9] %n", authority, code, &length) == 2 &&
		ref->proj_string[length] == '\0')
		adopt_code(ref, authority, code);
}

void
spatial_ref_find_area(SpatialRef *ref)
{
	PJ_CONTEXT *context = database_context();
	PJ *crs = look_up(ref->authority, ref->code);
	PJ *axes = crs ? proj_crs_get_coordinate_system(context, crs) : NULL;
	double *area = ref->area;
	const char *direction = NULL;

	if (crs &&
		(!proj_get_area_of_use(context, crs, &area[0], &area[1], &area[2], &area[3], NULL) || area[0] < -180))
		area[0] = NAN;
	if (axes && proj_cs_get_axis_info(context, axes, 0, NULL, NULL, &direction, NULL, NULL, NULL, NULL))
		ref->north_is_first = strcmp(direction, "north") == 0;
	proj_destroy(axes);
	proj_destroy(crs);
}
