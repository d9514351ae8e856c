#include "layers/gdal.h"

#include "files/io.h"
#include "layers/guarded_files.h"

/* The library's numbers: GDAL 3.4, and well past today's. */
#define OLDEST_LIBRARY 30
#define NEWEST_LIBRARY 60
#define MAX_GDAL_WARNINGS 10

_Thread_local Gdal gdal;

typedef struct Session
{
	Job *job;
	int warning_count;
	char failure[SHORT_TEXT];
} Session;

static _Thread_local Session *session;

static void
hear(unsigned level, int number UNUSED, const char *message)
{
	if (level > GDAL_WARNING && !*session->failure)
		print_short(session->failure, "%s", message);
	else if (level == GDAL_WARNING && session->warning_count++ < MAX_GDAL_WARNINGS)
		WARN(session->job->host, phrase_of(NULL, "GDAL: %s", message));
}

static void
end_session(void *unused UNUSED)
{
	gdal.CPLSetThreadLocalConfigOption("OGR_SQLITE_SYNCHRONOUS", NULL);
	gdal.CPLPopErrorHandler();
	session = NULL;
}

void
gdal_load(Job *job)
{
	if (session)
		return;

	void *library = library_open("gdal", OLDEST_LIBRARY, NEWEST_LIBRARY);

	if (!library || library_bind(library, EACH_GDAL_FUNCTION(LIBRARY_NAME), &gdal))
		FAIL(
			job->host, STATE_UNSUPPORTED,
			SAY("this format, or change of format, needs GDAL, which is not installed"),
			SAY("Give the output the input's extension, or use QGIS, or install GDAL 3.4 or later (gdal-bin in Debian)."));
	session = pool_resource(job->pool, sizeof(Session), end_session);
	session->job = job;
	gdal.CPLPushErrorHandler(hear);

	/* A file is thrown away unless it is finished, so SQLite need not wait for the disk. */
	gdal.CPLSetThreadLocalConfigOption("OGR_SQLITE_SYNCHRONOUS", "OFF");
	if (gdal.GDALGetDriverCount() == 0)
		gdal.GDALAllRegister();
	guarded_files_install();
	gdal_forget_failure();
}

void
gdal_forget_failure(void)
{
	*session->failure = '\0';
	gdal.CPLErrorReset();
}

static const char *
reason(bool is_done)
{
	int cause = guarded_files_failure();

	return cause ? system_reason(cause)
				 : (*session->failure ? session->failure : (is_done ? NULL : WORD("GDAL gives no reason")));
}

void
gdal_require_read(bool is_done, const char *path)
{
	const char *why = reason(is_done);

	if (why)
		FAIL(session->job->host, STATE_BAD_FILE, SAY("cannot read %s: %s", path, why));
}

void
gdal_require_written(bool is_done, const char *path)
{
	const char *why = reason(is_done);

	if (why)
		FAIL(session->job->host, STATE_IO, SAY("cannot write %s: %s", path, why));
}

static void
ignore(unsigned level UNUSED, int number UNUSED, const char *message UNUSED)
{
}

bool
gdal_is_valid(Handle geometry)
{
	gdal.CPLPushErrorHandler(ignore);

	bool is_valid = gdal.OGR_G_IsValid(geometry);

	gdal.CPLPopErrorHandler();
	return is_valid;
}

typedef struct Held
{
	Handle handle;
	void (*release)(Handle);
} Held;

static void
release_held(void *resource)
{
	const Held *held = resource;

	if (held->handle)
		held->release(held->handle);
}

Handle *
gdal_hold(Pool *pool, Handle handle, void (*release)(Handle))
{
	Held *held = pool_resource(pool, sizeof(Held), release_held);

	*held = (Held){handle, release};
	return &held->handle;
}
