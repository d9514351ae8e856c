#include "postgres/tables/tables.h"

#include "access/genam.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "access/tableam.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#include "postgres/tables/revisions.h"
#include "postgres/text.h"

static Oid extension_schema;

void
tables_locate(Oid function)
{
	extension_schema = get_func_namespace(function);
}

Oid
extension_relation(const char *name)
{
	Oid relation = get_relname_relid(name, extension_schema);

	if (!OidIsValid(relation))
		FAIL(&BACKEND, unpack_sql_state(ERRCODE_UNDEFINED_TABLE),
			 SAY("relation \"%s\" of mrefgeo is missing", name),
			 SAY("If it was renamed or moved to another schema, put it back."));
	return relation;
}

Oid
postgis_geometry_type(void)
{
	Oid nodes = extension_relation("mrefgeo_velocity_nodes");

	return get_atttype(nodes, get_attnum(nodes, "geom"));
}

Oid
postgis_schema(void)
{
	Oid type = postgis_geometry_type();
	HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for type %u", type);

	Oid schema = ((Form_pg_type) GETSTRUCT(tuple))->typnamespace;

	ReleaseSysCache(tuple);
	return schema;
}

static void
scan_whole(const char *name, RowVisitor *visit, void *context)
{
	Relation table = table_open(extension_relation(name), AccessShareLock);
	SlotRow row = slot_row(table_slot_create(table, NULL));
	TableScanDesc scan = table_beginscan_strat(table, statement_snapshot(), 0, NULL, false, false);

	while (table_scan_getnextslot(scan, ForwardScanDirection, row.slot))
	{
		CHECK_FOR_INTERRUPTS();
		visit(context, &row.row);
	}
	table_endscan(scan);
	ExecDropSingleTupleTableSlot(row.slot);
	table_close(table, AccessShareLock);
}

static void
scan_table(Tables *tables UNUSED, const char *name, const Box *box, RowVisitor *visit, void *context)
{
	/* A database that is still at an older version lacks some private tables. */
	if (*name == '_' && strcmp(name, REVISIONS_TABLE) != 0 &&
		!OidIsValid(get_relname_relid(name, extension_schema)))
		return;

	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "mrefgeo scan", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	if (box)
		box_scan(name, *box, visit, context);
	else
		scan_whole(name, visit, context);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

static char *
text_column(HeapTuple tuple, Relation table, const char *name)
{
	char *value = SPI_getvalue(tuple, RelationGetDescr(table), SPI_fnumber(RelationGetDescr(table), name));

	return value ? string_for_engine(value + strspn(value, " \t\r\n")) : "";
}

static bool
read_spatial_ref_sys(Tables *tables UNUSED, int32 srid, Pool *pool UNUSED, SpatialRef *ref)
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
		*ref = (SpatialRef){text_column(tuple, table, "auth_name"), text_column(tuple, table, "auth_srid"),
							text_column(tuple, table, "srtext"), text_column(tuple, table, "proj4text")};
	systable_endscan(scan);
	table_close(table, AccessShareLock);
	return tuple != NULL;
}

Tables server_tables = {scan_table, read_spatial_ref_sys, true};
