/* ZIP archives (PKWARE's APPNOTE), in memory. A member's name is only ever compared, never opened. */
#ifndef MREFGEO_ZIP_H
#define MREFGEO_ZIP_H

#include "base/buffer.h"

#define MAX_ZIP_MEMBERS 20000
#define MAX_ZIP_MB 2000 /* unpacked, in all */

typedef struct ZipMember
{
	char *name;
	Text entry;  /* in the directory; empty for a new member */
	Text stored; /* its header and its data */
	Text packed;
	Text changed; /* its new content, if the start is not NULL */
	bool is_removed;
} ZipMember;

typedef struct Zip
{
	Pool *pool;
	const char *path;
	Items members;
	Text comment;
} Zip;

/* The bytes must outlast it. */
Zip *zip_open(Pool *pool, const char *path, Text bytes);

/* In any ASCII case. NULL if there is none. */
ZipMember *zip_find(const Zip *zip, const char *name);

/* It ends in a NUL. */
Text zip_content(const Zip *zip, const ZipMember *member);

/* Replaces the member of that name, or adds one. */
void zip_put(Zip *zip, const char *name, Text content);

/* The members that did not change are copied as they are. */
Bytes zip_write(const Zip *zip);

#endif
