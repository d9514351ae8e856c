/* A shapefile's attributes: dBASE III. A field is widened only if a new value needs the room. */
#ifndef MREFGEO_DBF_H
#define MREFGEO_DBF_H

#include "files/features/attributes.h"

typedef struct Dbf
{
	Features *features;
	Text bytes;
	size_t count, header_size, record_size;
	Items fields;
	size_t own_field_count;
	Bytes changes;
	bool *is_removed;
} Dbf;

/* A table of so many rows and no fields. */
Text dbf_blank(Pool *pool, size_t count);

/* The bytes may be empty. */
Dbf *dbf_open(Features *features, const char *path, Text bytes);

/* Before and after a feature's move. */
void dbf_read_record(Dbf *dbf, size_t index);
void dbf_note_changes(Dbf *dbf, size_t index, bool is_kept);

bool dbf_is_deleted(const Dbf *dbf, size_t index);

/* Its start is NULL if nothing changed. */
Text dbf_write(const Dbf *dbf, Pool *pool);

#endif
