/* Windows's own calls take UTF-16. */
#ifndef MREFGEO_COMMAND_WIDE_H
#define MREFGEO_COMMAND_WIDE_H

#include <windows.h>

#define MAX_WIDE 4096

/* It lasts until the block ends. */
#define WIDE(text) wide_of(text, (wchar_t[MAX_WIDE]){0})

static inline wchar_t *
wide_of(const char *text, wchar_t wide[MAX_WIDE])
{
	if (!MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, MAX_WIDE))
		*wide = 0;
	return wide;
}

#endif
