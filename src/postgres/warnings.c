#include "postgres/warnings.h"

#include "access/xact.h"
#include "tcop/pquery.h"

#define WARNING_CODE(kind) MAKE_SQLSTATE('0', '1', 'M', '0', '1' + (int) (kind))

bool warnings_are_on = true;

static TimestampTz statement;
static unsigned raised; /* in that statement, a bit for each kind */
static bool is_raising;
static emit_log_hook_type next_log_hook;

static bool
was_raised(WarningKind kind)
{
	if (statement != GetCurrentStatementStartTimestamp())
		raised = 0;
	statement = GetCurrentStatementStartTimestamp();
	return raised & (1U << kind);
}

static void
forget_raised(void *unused pg_attribute_unused())
{
	raised = 0;
}

/* Statements sent in one message share their timestamp, but each has an unnamed portal of its own. */
static void
note_raised(WarningKind kind)
{
	raised |= 1U << kind;
	if (ActivePortal && !*ActivePortal->name)
	{
		MemoryContextCallback *callback =
			MemoryContextAllocZero(ActivePortal->portalContext, sizeof(*callback));

		callback->func = forget_raised;
		MemoryContextRegisterResetCallback(ActivePortal->portalContext, callback);
	}
}

/* Each parallel worker warns once, through its leader, who lets the first through. */
static void
drop_repeats(ErrorData *report)
{
	for (WarningKind kind = 0; kind < WARNING_KINDS && report->elevel == WARNING && !is_raising; kind++)
	{
		if (report->sqlerrcode != WARNING_CODE(kind))
			continue;
		if (was_raised(kind))
			report->output_to_server = report->output_to_client = false;
		else
			note_raised(kind);
	}
	is_raising = false;
	if (next_log_hook)
		next_log_hook(report);
}

void
warnings_init(void)
{
	next_log_hook = emit_log_hook;
	emit_log_hook = drop_repeats;
}

bool
warning_is_due(const TransformPlan *plan, WarningKind kind)
{
	ListCell *cell;

	if (!warnings_are_on || !plan->warnings)
		return warnings_are_on && !was_raised(kind);
	foreach (cell, *plan->warnings)
		if (((Warning *) lfirst(cell))->kind == kind)
			return false;
	return true;
}

void
warning_raise(const TransformPlan *plan, Warning warning)
{
	if (plan->warnings)
	{
		*plan->warnings =
			lappend(*plan->warnings, memcpy(palloc(sizeof(warning)), &warning, sizeof(warning)));
		return;
	}
	note_raised(warning.kind);
	is_raising = true;
	ereport(WARNING, errcode(WARNING_CODE(warning.kind)), errmsg("%s", warning.message),
			errdetail("%s", warning.detail), errhint("%s", warning.hint));
	is_raising = false;
}
