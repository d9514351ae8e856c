/* One line of a table, split into fields. A quoted field may hold the delimiter, "" and line breaks. */
#ifndef MREFGEO_RECORD_H
#define MREFGEO_RECORD_H

#include "text/reader.h"

#define MAX_FIELDS 256

/* As a delimiter: any run of blanks. */
#define BLANKS ' '

/* In the order in which they are tried. */
#define DELIMITERS "\t;|, "

typedef struct Field
{
	Text text; /* trimmed, or all that is between its quotes */
	bool is_quoted;
} Field;

typedef struct Record
{
	int line;
	int count;
	const char *fault; /* a WORD, or NULL if it is well formed */
	Field fields[MAX_FIELDS];
} Record;

/* Leaves the cursor on the next line, even after a fault. */
void record_take(Cursor *cursor, char delimiter, Record *record);

/* It ends in a NUL. */
Text field_unquoted(Pool *pool, const Field *field);

/* The count without the empty fields that spreadsheets leave at the end. */
int record_filled_count(const Record *record);

/* From the start of one field to the end of another. */
Text record_span(const Record *record, int first, int count);

/* Whether a spreadsheet that opens a CSV file would run this text. An apostrophe before it keeps it text. */
bool field_is_formula(Text text);

#endif
