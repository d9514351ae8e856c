/*
 * Reading tables without the planner, under the statement's snapshot: the same in a parallel worker, on a
 * standby and under any search_path.
 */
#ifndef MREFGEO_TABLES_H
#define MREFGEO_TABLES_H

#include "postgres.h"

#include "executor/tuptable.h"
#include "nodes/pg_list.h"
#include "utils/snapmgr.h"

typedef TupleTableSlot Row;

/* Notes the extension's schema, which is that of any of its functions. */
void tables_locate(Oid function);

Oid extension_relation(const char *name);
Oid postgis_geometry_type(void);
Oid postgis_schema(void);

static inline Snapshot
statement_snapshot(void)
{
	if (unlikely(!ActiveSnapshotSet()))
		elog(ERROR, "mrefgeo was called without a snapshot");
	return GetActiveSnapshot();
}

/* One item for each row, in the current memory context. */
List *table_read(const char *name, void *(*read_row)(Row *row));

/* The same, for a table that a database still at an older version lacks. */
List *newer_table_read(const char *name, void *(*read_row)(Row *row));

/* NULL reads as NaN, 0, false, NULL or an empty list. */
double row_float(Row *row, const char *column);
int32 row_integer(Row *row, const char *column);
bool row_boolean(Row *row, const char *column);
char *row_text(Row *row, const char *column);
List *row_text_list(Row *row, const char *column);

/* False if it is NULL. */
bool row_datum(Row *row, const char *column, Oid type, Datum *value);

#endif
