/* The triggers that must write where their caller may not. */
#include "postgres.h"

#include "access/heapam.h"
#include "access/tableam.h"
#include "commands/trigger.h"
#include "utils/rel.h"

#include "engine/catalog/names.h"
#include "postgres/tables/revisions.h"
#include "postgres/tables/tables.h"

static const TriggerData *
trigger_data(FunctionCallInfo fcinfo)
{
	if (!CALLED_AS_TRIGGER(fcinfo))
		elog(ERROR, "this is a trigger function");
	tables_locate(fcinfo->flinfo->fn_oid);
	return (const TriggerData *) fcinfo->context;
}

/* What a BEFORE trigger returns to let its row through. */
static Datum
unchanged(const TriggerData *trigger)
{
	if (!TRIGGER_FIRED_FOR_ROW(trigger->tg_event))
		return PointerGetDatum(NULL);
	return PointerGetDatum(TRIGGER_FIRED_BY_UPDATE(trigger->tg_event) ? trigger->tg_newtuple
																	  : trigger->tg_trigtuple);
}

PG_FUNCTION_INFO_V1(mrefgeo_note_write);
Datum
mrefgeo_note_write(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = trigger_data(fcinfo);

	revisions_note_write();
	return unchanged(trigger);
}

/* Removes each added built-in row whose name is a name of the user's new row. */
PG_FUNCTION_INFO_V1(mrefgeo_make_way);
Datum
mrefgeo_make_way(PG_FUNCTION_ARGS)
{
	const TriggerData *trigger = trigger_data(fcinfo);
	Relation table = trigger->tg_relation;
	const char *table_name = RelationGetRelationName(table);

	if (RelationGetRelid(table) != extension_relation(table_name) ||
		!TRIGGER_FIRED_FOR_ROW(trigger->tg_event))
		elog(ERROR, "_mrefgeo_make_way serves the rows of mrefgeo's own tables");

	const char *column = NameStr(TupleDescAttr(RelationGetDescr(table), 0)->attname);
	SlotRow given =
		slot_row(TRIGGER_FIRED_BY_UPDATE(trigger->tg_event) ? trigger->tg_newslot : trigger->tg_trigslot);
	Pool *pool = backend_pool();

	if (!row_text(&given.row, column, pool))
		return unchanged(trigger);

	Named own = named_read(&given.row, column, pool);
	Items added = added_names(&server_tables, table_name, pool);
	SlotRow row = slot_row(table_slot_create(table, NULL));
	TableScanDesc scan = table_beginscan_strat(table, SnapshotSelf, 0, NULL, false, false);

	while (table_scan_getnextslot(scan, ForwardScanDirection, row.slot))
		if (row_boolean(&row.row, "builtin") &&
			named_find((Items){1, (void *[]){&own}}, row_text(&row.row, column, pool)) &&
			named_find(added, row_text(&row.row, column, pool)))
			simple_heap_delete(table, &row.slot->tts_tid);
	table_endscan(scan);
	ExecDropSingleTupleTableSlot(row.slot);
	return unchanged(trigger);
}
