#include "command/gdal.h"

#include <dlfcn.h>

#include "command/buffer.h"
#include "command/guarded_files.h"

/* The library's numbers: GDAL 3.4, and well past today's. */
#define OLDEST_LIBRARY 30
#define NEWEST_LIBRARY 60
#define MAX_GDAL_WARNINGS 10

Gdal gdal;

static Buffer failure;

static void
hear(unsigned level, int number __attribute__((unused)), const char *message)
{
	static int warning_count;

	if (level > LEVEL_WARNING && failure.length == 0)
		buffer_add_string(&failure, message);
	else if (level == LEVEL_WARNING && warning_count++ < MAX_GDAL_WARNINGS)
		warn(NULL, "GDAL: %s", message);
}

static void *
find_library(void)
{
	void *library = NULL;

	for (int number = NEWEST_LIBRARY; !library && number >= OLDEST_LIBRARY; number--)
		library = dlopen(printed("libgdal.so.%d", number), RTLD_LAZY);
	library = library ? library : dlopen("libgdal.so", RTLD_LAZY);
	library = library ? library : dlopen("libgdal.dylib", RTLD_LAZY);
	if (!library)
		fail("Install GDAL 3.4 or later (gdal-bin in Debian), or save the file as CSV.",
			 "this format needs GDAL, which is not installed");
	return library;
}

static void *
find_function(void *library, const char *name)
{
	void *function = dlsym(library, name);

	if (!function)
		fail("Install GDAL 3.4 or later.", "GDAL has no function %s", name);
	return function;
}

#define GDAL_LOOK_UP(Result, name, ...) gdal.name = find_function(library, #name);

void
gdal_load(void)
{
	static void *library;

	if (library)
		return;
	library = find_library();
	EACH_GDAL_FUNCTION(GDAL_LOOK_UP)
	gdal.CPLSetErrorHandler(hear);
	gdal.GDALAllRegister();
	guarded_files_install();
	gdal_forget_failure();
}

void
gdal_forget_failure(void)
{
	failure.length = 0;
	gdal.CPLErrorReset();
}

void
gdal_require(bool is_done, const char *action, const char *path)
{
	int cause = guarded_files_failure();

	if (cause)
		fail(NULL, "cannot %s %s: %s", action, path, strerror(cause));
	if (!is_done || failure.length)
		fail(NULL, "cannot %s %s: %s", action, path, failure.length ? failure.data : "GDAL gives no reason");
}
