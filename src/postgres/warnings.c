#include "postgres/warnings.h"

#include "access/xact.h"
#include "tcop/pquery.h"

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
		if (strcmp(unpack_sql_state(report->sqlerrcode), warning_sqlstate(kind)) != 0)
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

static bool
is_due(Listener *listener UNUSED, WarningKind kind)
{
	return !was_raised(kind);
}

static void
raise_warning(Listener *listener UNUSED, WarningKind kind, const Message *warning)
{
	note_raised(kind);
	is_raising = true;
	BACKEND.hear(&BACKEND, warning);
	is_raising = false;
}

Listener statement_listener = {is_due, raise_warning, true};
