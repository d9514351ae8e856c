#include "postgres/tables/revisions.h"

#include "access/heapam.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_type.h"
#include "storage/lmgr.h"
#include "utils/inval.h"
#include "utils/snapmgr.h"

#include "postgres/tables/tables.h"

/*
 * Enough to tell two snapshots of one transaction apart: below one xmax, the running transactions only get
 * fewer.
 */
typedef struct SnapshotIdentity
{
	TransactionId xmax;
	uint32 running, running_subtransactions;
	CommandId command;
} SnapshotIdentity;

static SnapshotIdentity seen_snapshot;
static bool snapshot_is_known;
static uint64 seen_revision;
static bool revision_is_known;
static Oid frames_table;

static bool has_written;       /* in this transaction */
static bool revision_is_added; /* and no subtransaction has rolled back since */

static SnapshotIdentity
snapshot_identity(void)
{
	Snapshot snapshot = statement_snapshot();

	return (SnapshotIdentity){snapshot->xmax, snapshot->xcnt, (uint32) snapshot->subxcnt, snapshot->curcid};
}

static void
at_transaction_event(XactEvent event, void *unused pg_attribute_unused())
{
	snapshot_is_known = false;
	if (event == XACT_EVENT_COMMIT || event == XACT_EVENT_ABORT || event == XACT_EVENT_PREPARE)
		has_written = revision_is_added = false;
}

static void
at_subtransaction_event(SubXactEvent event, SubTransactionId own pg_attribute_unused(),
						SubTransactionId parent pg_attribute_unused(), void *unused pg_attribute_unused())
{
	if (event == SUBXACT_EVENT_ABORT_SUB)
		snapshot_is_known = revision_is_added = false;
}

/* DROP EXTENSION, and a restore that disables the triggers, change the tables and add no revision. */
static void
at_relation_change(Datum unused pg_attribute_unused(), Oid relation)
{
	if (relation == frames_table || !OidIsValid(relation))
		snapshot_is_known = revision_is_known = revision_is_added = false;
}

void
revisions_init(void)
{
	RegisterXactCallback(at_transaction_event, NULL);
	RegisterSubXactCallback(at_subtransaction_event, NULL);
	CacheRegisterRelcacheCallback(at_relation_change, (Datum) 0);
}

bool
revisions_same_snapshot(void)
{
	SnapshotIdentity now = snapshot_identity();

	return snapshot_is_known && now.xmax == seen_snapshot.xmax && now.command == seen_snapshot.command &&
		   now.running == seen_snapshot.running &&
		   now.running_subtransactions == seen_snapshot.running_subtransactions;
}

static void
add_revision(void *sum, const CatalogRow *row)
{
	Datum value;

	if (row_datum(row, "revision", INT8OID, &value))
		*(uint64 *) sum += DatumGetUInt64(value);
}

bool
revisions_changed(void)
{
	uint64 revision = 0;

	server_tables.scan(&server_tables, REVISIONS_TABLE, NULL, add_revision, &revision);
	frames_table = extension_relation("mrefgeo_frames");

	bool changed = !revision_is_known || has_written || revision != seen_revision;

	/* A writer's own revision stands for many states of the tables. */
	revision_is_known = !has_written;
	seen_revision = revision;
	seen_snapshot = snapshot_identity();
	snapshot_is_known = true;
	return changed;
}

/* Whoever gets the lock tidies up, so that writers never wait for one another here. */
static void
delete_committed_revisions(Relation table)
{
	if (!ConditionalLockRelation(table, ShareUpdateExclusiveLock))
		return;

	TableScanDesc scan = table_beginscan_strat(table, SnapshotSelf, 0, NULL, false, false);
	HeapTuple tuple;

	while ((tuple = heap_getnext(scan, ForwardScanDirection)))
		if (!TransactionIdIsCurrentTransactionId(HeapTupleHeaderGetXmin(tuple->t_data)))
			simple_heap_delete(table, &tuple->t_self);
	table_endscan(scan);
}

void
revisions_note_write(void)
{
	bool is_first = !has_written;

	has_written = true;
	snapshot_is_known = false;
	if (revision_is_added)
		return;

	Relation table = table_open(extension_relation(REVISIONS_TABLE), RowExclusiveLock);
	uint64 revision;
	bool is_null = false;

	if (!pg_strong_random(&revision, sizeof(revision)) || RelationGetDescr(table)->natts != 1)
		elog(ERROR, "could not add a row to " REVISIONS_TABLE);

	Datum value = UInt64GetDatum(revision);

	if (is_first)
		delete_committed_revisions(table);
	simple_heap_insert(table, heap_form_tuple(RelationGetDescr(table), &value, &is_null));
	table_close(table, NoLock);
	revision_is_added = true;
}
