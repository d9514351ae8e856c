#include "postgres/tables/tables.h"

#include "access/genam.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "access/tableam.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

static Datum
diagonal(Box box, Oid geometry_type)
{
	Oid input;
	Oid input_parameter;

	getTypeInputInfo(geometry_type, &input, &input_parameter);
	return OidInputFunctionCall(
		input, psprintf("LINESTRING(%.9f %.9f, %.9f %.9f)", box.west, box.south, box.east, box.north),
		input_parameter, -1);
}

/* The index is scanned directly: the planner would read so small a table whole. */
void
box_scan(const char *table_name, Box box, RowVisitor *visit, void *context)
{
	Relation table = table_open(extension_relation(table_name), AccessShareLock);
	Relation index = index_open(extension_relation(psprintf("%s_geom_idx", table_name)), AccessShareLock);
	Oid geometry_type = index->rd_opcintype[0];
	Oid overlaps =
		get_opfamily_member(index->rd_opfamily[0], geometry_type, geometry_type, RTOverlapStrategyNumber);
	SlotRow row = slot_row(table_slot_create(table, NULL));
	ScanKeyData key;

	ScanKeyEntryInitialize(&key, 0, 1, RTOverlapStrategyNumber, geometry_type, InvalidOid,
						   get_opcode(overlaps), diagonal(box, geometry_type));

#if PG_VERSION_NUM >= 180000
	IndexScanDesc scan = index_beginscan(table, index, statement_snapshot(), NULL, 1, 0);
#else
	IndexScanDesc scan = index_beginscan(table, index, statement_snapshot(), 1, 0);
#endif

	index_rescan(scan, &key, 1, NULL, 0);
	while (index_getnext_slot(scan, ForwardScanDirection, row.slot))
	{
		CHECK_FOR_INTERRUPTS();
		visit(context, &row.row);
	}
	index_endscan(scan);
	ExecDropSingleTupleTableSlot(row.slot);
	index_close(index, AccessShareLock);
	table_close(table, AccessShareLock);
}
