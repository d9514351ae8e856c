/* The rows of a table, as values by role. A line becomes a row or an error, unless it plainly holds no data.
 */
#ifndef MREFGEO_TABLE_H
#define MREFGEO_TABLE_H

#include "text/header.h"
#include "text/number.h"

typedef struct TableRow
{
	int line;
	const Field *fields;      /* one for each column; only while the row is checked */
	Field field[ROLE_COUNT];  /* empty where absent */
	double value[ROLE_COUNT]; /* degrees, metres or m/yr; NaN where absent */
} TableRow;

typedef struct Table Table;

struct Table
{
	Reader *reader;
	Layout layout;
	int least_columns; /* a row may end after this many, leaving out the rest */

	/* Called on each way to read a line, to tell which make sense. */
	bool (*check)(const Table *table, const TableRow *row);
	void (*emit)(Table *table, const TableRow *row); /* for the last that did */
	void *context;

	bool is_done;      /* emit may set it */
	int footer_line;   /* where the rows gave way to notes, or 0 */
	char decimal_mark; /* of the rows so far, or 0 */
};

bool table_read_rows(Table *table, Cursor cursor);

/* An angle, with the columns of its minutes, seconds and hemisphere. */
bool table_parse_angle(const Layout *layout, const Field *fields, int column, Number *number);
int table_hemisphere_column(const Layout *layout, const Field *fields, int column); /* or -1 */
bool table_has_whole_seconds(const Layout *layout, const Field *fields);            /* of packed angles */

/* For a check: an error unless every role of the range has a value. */
bool table_require(const Table *table, const TableRow *row, Role first, int count);

/* What the line holds under the delimiter that finds the most numbers in it. */
typedef struct LineSurvey
{
	char delimiter;
	int fields, numbers;
	int coordinates; /* numbers that are too large or too fine to be part of a title */
	bool starts_with_number;
} LineSurvey;

LineSurvey line_survey(Cursor cursor);

#endif
