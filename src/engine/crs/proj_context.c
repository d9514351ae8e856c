#include "postgres.h"

#include "engine/crs/proj_context.h"

static PROJ_FILE_HANDLE *
refuse_open(PJ_CONTEXT *context pg_attribute_unused(), const char *name pg_attribute_unused(),
			PROJ_OPEN_ACCESS access pg_attribute_unused(), void *data pg_attribute_unused())
{
	return NULL;
}

static int
refuse_path(PJ_CONTEXT *context pg_attribute_unused(), const char *name pg_attribute_unused(),
			void *data pg_attribute_unused())
{
	return false;
}

/* PROJ wants every callback set, though with no file open it reaches none of the rest. */
static void
unreachable_callback(void)
{
	abort();
}

PJ_CONTEXT *
sealed_context(void)
{
	static PJ_CONTEXT *sealed;
	void *unreachable = (void *) unreachable_callback;
	const PROJ_FILE_API no_files = {1,           refuse_open, unreachable, unreachable,
									unreachable, unreachable, unreachable, refuse_path,
									refuse_path, refuse_path, unreachable};

	if (sealed)
		return sealed;

	PJ_CONTEXT *context = proj_context_create();

	if (!context || !proj_context_set_fileapi(context, &no_files, NULL))
	{
		proj_context_destroy(context);
		elog(ERROR, "could not set up PROJ");
	}
	proj_log_level(context, PJ_LOG_NONE);
	proj_context_set_enable_network(context, false);
	sealed = context;
	return sealed;
}

PJ_CONTEXT *
database_context(void)
{
	static PJ_CONTEXT *context;

	if (context)
		return context;
	context = proj_context_create();
	if (!context)
		elog(ERROR, "could not set up PROJ");
	proj_log_level(context, PJ_LOG_NONE);
	proj_context_set_enable_network(context, false);
	return context;
}
