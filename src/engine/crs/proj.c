#include "engine/crs/proj.h"

#include <stdlib.h>

/* The library's numbers: PROJ 8, and well past today's. */
#define OLDEST_LIBRARY 22
#define NEWEST_LIBRARY 32

static void *
refuse_open(void *context UNUSED, const char *name UNUSED, int access UNUSED, void *data UNUSED)
{
	return NULL;
}

static int
refuse_path(void *context UNUSED, const char *name UNUSED, void *data UNUSED)
{
	return false;
}

/* PROJ wants every callback set, though with no file open it reaches none of the rest. */
static const struct
{
	int version;
	void *open, *read, *write, *seek, *tell, *close, *exists, *mkdir, *unlink, *rename;
} NO_FILES = {1,     refuse_open, abort,       abort,       abort, abort,
			  abort, refuse_path, refuse_path, refuse_path, abort};

static void
release(void *resource)
{
	const Proj *proj = resource;

	if (proj->sealed)
		proj->proj_context_destroy(proj->sealed);
	if (proj->database)
		proj->proj_context_destroy(proj->database);
}

static void
ignore_log(void *data UNUSED, int level UNUSED, const char *message UNUSED)
{
}

static void *
quiet_context(const Proj *proj)
{
	void *context = proj->proj_context_create();

	if (context)
	{
		proj->proj_log_func(context, NULL, ignore_log);
		proj->proj_context_set_enable_network(context, false);
	}
	return context;
}

const Proj *
proj_load(Pool *pool)
{
	void *library = library_open("proj", OLDEST_LIBRARY, NEWEST_LIBRARY);
	Proj *proj = library ? pool_resource(pool, sizeof(Proj), release) : NULL;

	if (!proj || library_bind(library, EACH_PROJ_FUNCTION(LIBRARY_NAME), proj))
		return NULL;
	proj->sealed = quiet_context(proj);
	proj->database = quiet_context(proj);
	return proj->sealed && proj->database && proj->proj_context_set_fileapi(proj->sealed, &NO_FILES, NULL)
			   ? proj
			   : NULL;
}
