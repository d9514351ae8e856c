/*
 * Reading tables without the planner, under the statement's snapshot: the same in a parallel worker, on a
 * standby and under any search_path.
 */
#ifndef MREFGEO_POSTGRES_TABLES_H
#define MREFGEO_POSTGRES_TABLES_H

#include "postgres.h"

#include "executor/tuptable.h"
#include "utils/snapmgr.h"

#include "postgres/backend.h"

extern Tables server_tables;

typedef struct SlotRow
{
	CatalogRow row; /* first, so that its functions can find the rest */
	TupleTableSlot *slot;
} SlotRow;

SlotRow slot_row(TupleTableSlot *slot);

/* Through the GiST index, which is named as the table, with _geom_idx. */
void box_scan(const char *table_name, Box box, RowVisitor *visit, void *context);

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

/* False if it is NULL. */
bool row_datum(const CatalogRow *row, const char *column, Oid type, Datum *value);

#endif
