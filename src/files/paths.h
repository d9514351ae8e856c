/* Files' names. */
#ifndef MREFGEO_PATHS_H
#define MREFGEO_PATHS_H

#include "base/text.h"

const char *base_name(const char *path);
Text file_stem(const char *path);

/* With the dot, but for a last .gz; empty if it has none. */
Text extension_of(const char *path);

static inline bool
has_extension(const char *path, const char *extension)
{
	return text_equals(extension_of(path), extension);
}

static inline bool
is_gzip_name(const char *path)
{
	return *text_end(extension_of(path));
}

#endif
