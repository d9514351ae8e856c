/* Compiles only if src/command/gdal.h agrees with GDAL's own headers. */
#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#define FILE_CALLS VSIFilesystemPluginCallbacksStruct
#include "layers/gdal.h"

/* GDALClose has returned a status since 3.7, which does the caller no harm. */
#define SAME_FUNCTION(Result, name, ...)                                                                     \
	_Static_assert(__builtin_types_compatible_p(__typeof__(name), Result(__VA_ARGS__)) ||                    \
					   __builtin_strcmp(#name, "GDALClose") == 0,                                            \
				   #name);
#define SAME_CONSTANT(name, theirs, value) _Static_assert((int) (theirs) == (value), #theirs);

_Static_assert(offsetof(FILE_CALLS, open) == offsetof(FileCalls, open) &&
				   offsetof(FILE_CALLS, eof) == offsetof(FileCalls, eof) &&
				   offsetof(FILE_CALLS, close) == offsetof(FileCalls, close),
			   "FileCalls");

EACH_GDAL_FUNCTION(SAME_FUNCTION)
EACH_GDAL_CONSTANT(SAME_CONSTANT)
