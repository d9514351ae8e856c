/* What the parts that write a station file again share. */
#ifndef MREFGEO_REWRITER_H
#define MREFGEO_REWRITER_H

#include "files/spare_columns.h"
#include "files/stations/result_table.h"

#define MAX_ADDED_COLUMNS (3 + SHIFT_COLUMNS + MARKING_COLUMNS)

typedef struct Rewriter
{
	Writer writer; /* first, so that its callback can find the rest */
	ResultTable *table;
	Edits edits;
	Cursor cursor;   /* at or before the next row of a table */
	int added_lines; /* less those taken out */
	int field_count; /* of the header, once it has new labels */
	char decimal_mark;
	int added_at[MAX_ADDED_COLUMNS]; /* the column that the table has for each already, or -1 */
	UtmCache utm;
	long long row_count;
	Bytes fields;
	bool has_started;
} Rewriter;

static inline double
axis_of(Vec3 vector, int axis)
{
	return axis == 0 ? vector.x : (axis == 1 ? vector.y : vector.z);
}

/* Steps to the table's record on that line, and returns the place after it. */
static inline Cursor
seek_record(Rewriter *rewriter, const Source *source, int line, Record *record)
{
	while (rewriter->cursor.line < line)
		cursor_take_line(&rewriter->cursor);

	Cursor end = rewriter->cursor;

	record_take(&end, source->layout.delimiter, record);
	return end;
}

/* The columns that the options add to a row of a table: see added_columns.c. */
void added_columns_write(Rewriter *rewriter, const Source *source, const Row *row);

#endif
