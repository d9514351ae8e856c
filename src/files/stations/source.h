/* A file of stations: read, moved, and handed to a writer row by row. */
#ifndef MREFGEO_SOURCE_H
#define MREFGEO_SOURCE_H

#include "files/job.h"
#include "formats/station_file.h"

typedef struct Source
{
	Job *job;
	const char *path; /* or NULL */
	Text bytes;
	Reader reader;
	const StationFormat *format;
	Layout layout;   /* of a table, from its first row on */
	History history; /* of the record in the file; the caller may set it */
	bool is_sheet;   /* one of several, which a record beside the file is about together */
	Moves made;
	int32_t srid; /* of its eastings and northings, or 0 */
} Source;

typedef struct Row
{
	int line;
	Text name; /* its line, if it has none */
	const TransformPlan *plan;
	const Point *point;
	const Point *converted; /* the same in the target's CRS, if the writer keeps the notation; else NULL */
	const Station *station; /* NULL for a feature's vertex */
	bool is_recorded;       /* an earlier run made it */
} Row;

/* From one projection to another, the figures stay in their columns. Otherwise the new CRS adds columns. */
static inline bool
changes_projection(const Row *row)
{
	return row->converted && row->point->moved_kind == FORM_PROJECTED &&
		   row->converted->moved_kind == FORM_PROJECTED;
}

typedef struct Writer Writer;

struct Writer
{
	void (*add)(Writer *writer, const Source *source, const Row *row);
	PointDetail detail;
	bool keeps_layout; /* it wants marks, every solution, and the rows that are outside the model */
};

/* The bytes must last until it is closed. */
Source *source_open(Job *job, const char *path, Text bytes);
void source_close(Source *source);

/* The notes go to the sink's context. */
void source_read(Source *source, StationSink sink, void (*note)(void *context, const Note *note));

void source_transform(Source *source, Writer *writer);

/*
 * The points of a text as a later run will read them, in that projection or 0. With `reads_alike` it takes
 * the job's options for reading. It says nothing, and gives none if the text cannot be read.
 */
PointChecksum stations_checksum(Job *job, Text bytes, int32_t srid, bool reads_alike);

/* See mrefgeo_read. */
Bytes source_as_read(Source *source);

/* How it is understood, as lines of "item: value". */
void source_describe(Source *source, Bytes *out);

/* The item is in English unless a language was asked for by name, since programs look for it. */
void describe_line(const Job *job, Bytes *out, Phrase item, Phrase value);

void describe_record(const Job *job, const History *history, Bytes *out);

/* Of an IBGE-PPP summary: that mark's position at 2000.4, from the .txt beside it. */
bool source_ibge_position(const Source *source, Text name, Geodetic *position);

bool source_is_table(const Source *source);
int32_t station_srid(const Source *source, const Station *station);

#endif
