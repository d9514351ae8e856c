#include "postgres/tables/tables.h"

#include <math.h>

#include "access/table.h"
#include "access/tableam.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "parser/parse_coerce.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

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
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
				errmsg("relation \"%s\" of mrefgeo is missing", name),
				errhint("If it was renamed or moved to another schema, put it back."));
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

List *
table_read(const char *name, void *(*read_row)(Row *row))
{
	Relation table = table_open(extension_relation(name), AccessShareLock);
	Row *row = table_slot_create(table, NULL);
	TableScanDesc scan = table_beginscan_strat(table, statement_snapshot(), 0, NULL, false, false);
	List *items = NIL;

	while (table_scan_getnextslot(scan, ForwardScanDirection, row))
	{
		CHECK_FOR_INTERRUPTS();
		items = lappend(items, read_row(row));
	}
	table_endscan(scan);
	ExecDropSingleTupleTableSlot(row);
	table_close(table, AccessShareLock);
	return items;
}

List *
newer_table_read(const char *name, void *(*read_row)(Row *row))
{
	return OidIsValid(get_relname_relid(name, extension_schema)) ? table_read(name, read_row) : NIL;
}

bool
row_datum(Row *row, const char *column, Oid type, Datum *value)
{
	int number = SPI_fnumber(row->tts_tupleDescriptor, column);
	bool is_null;

	if (number <= 0 || !IsBinaryCoercible(SPI_gettypeid(row->tts_tupleDescriptor, number), type))
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
				errmsg("table \"%s\" has no column \"%s\" of type %s", get_rel_name(row->tts_tableOid),
					   column, format_type_be(type)),
				errhint("If it was altered, put it back."));
	*value = slot_getattr(row, number, &is_null);
	return !is_null;
}

double
row_float(Row *row, const char *column)
{
	Datum value;

	return row_datum(row, column, FLOAT8OID, &value) ? DatumGetFloat8(value) : NAN;
}

int32
row_integer(Row *row, const char *column)
{
	Datum value;

	return row_datum(row, column, INT4OID, &value) ? DatumGetInt32(value) : 0;
}

bool
row_boolean(Row *row, const char *column)
{
	Datum value;

	return row_datum(row, column, BOOLOID, &value) && DatumGetBool(value);
}

char *
row_text(Row *row, const char *column)
{
	Datum value;

	return row_datum(row, column, TEXTOID, &value) ? TextDatumGetCString(value) : NULL;
}

List *
row_text_list(Row *row, const char *column)
{
	Datum value;
	Datum *elements;
	bool *nulls;
	int count;
	List *texts = NIL;

	if (!row_datum(row, column, TEXTARRAYOID, &value))
		return NIL;
	deconstruct_array(DatumGetArrayTypeP(value), TEXTOID, -1, false, TYPALIGN_INT, &elements, &nulls, &count);
	for (int i = 0; i < count; i++)
		if (!nulls[i])
			texts = lappend(texts, TextDatumGetCString(elements[i]));
	return texts;
}
