/* INSERT statements, a value at a time. */
#ifndef MREFGEO_SQL_ROWS_H
#define MREFGEO_SQL_ROWS_H

#include <stdint.h>

#include "base/buffer.h"

typedef struct SqlRows
{
	Bytes *out;
	const char *table;
	int row_count, value_count;
} SqlRows;

/* Ends any statement of another table. A table of NULL only does that. */
void sql_row(SqlRows *rows, const char *table);

/* NULL, NaN, and an array at NULL all give SQL's NULL. */
void sql_text(SqlRows *rows, const char *text);
void sql_boolean(SqlRows *rows, bool value);
void sql_numbers(SqlRows *rows, const double *values, int count); /* each a value of its own */
void sql_array(SqlRows *rows, const double *values, int count);
void sql_integer_array(SqlRows *rows, const int32_t *values, int count);
void sql_text_array(SqlRows *rows, Items texts);

#define SQL_NUMBERS(rows, ...)                                                                               \
	sql_numbers(rows, (double[]){__VA_ARGS__}, (int) COUNT_OF(((double[]){__VA_ARGS__})))

/* In single quotes. */
void sql_quote(Bytes *out, const char *text);

#endif
