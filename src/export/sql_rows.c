#include "export/sql_rows.h"

#include <math.h>

#define ROWS_A_STATEMENT 1000

void
sql_row(SqlRows *rows, const char *table)
{
	bool goes_on =
		rows->table && table && strcmp(table, rows->table) == 0 && rows->row_count < ROWS_A_STATEMENT;

	if (rows->table)
		buffer_add_string(rows->out, goes_on ? "),\n(" : ");\n");
	if (table && !goes_on)
		buffer_print(rows->out, "INSERT INTO %s VALUES\n(", table);
	*rows = (SqlRows){rows->out, table, goes_on ? rows->row_count + 1 : 1, 0};
}

/* False for a NULL, which is then written. */
static bool
start_value(SqlRows *rows, bool is_there)
{
	buffer_print(rows->out, "%s%s", rows->value_count++ ? "," : "", is_there ? "" : "NULL");
	return is_there;
}

void
sql_quote(Bytes *out, const char *text)
{
	buffer_add_char(out, '\'');
	for (; *text; text++)
		buffer_add(out, *text == '\'' ? "''" : text, *text == '\'' ? 2 : 1);
	buffer_add_char(out, '\'');
}

void
sql_text(SqlRows *rows, const char *text)
{
	if (start_value(rows, text != NULL))
		sql_quote(rows->out, text);
}

void
sql_boolean(SqlRows *rows, bool value)
{
	sql_text(rows, value ? "t" : "f");
}

static void
add_number(Bytes *out, double value)
{
	const char *brief = printed("%.15g", value);

	buffer_add_string(out, isfinite(value) ? (strtod(brief, NULL) == value ? brief : printed("%.17g", value))
										   : "NULL");
}

void
sql_numbers(SqlRows *rows, const double *values, int count)
{
	for (int i = 0; i < count; i++)
		if (start_value(rows, isfinite(values[i])))
			add_number(rows->out, values[i]);
}

void
sql_array(SqlRows *rows, const double *values, int count)
{
	if (!start_value(rows, values != NULL))
		return;
	for (int i = 0; i < count; i++)
	{
		buffer_add_string(rows->out, i ? "," : "'{");
		add_number(rows->out, values[i]);
	}
	buffer_add_string(rows->out, "}'");
}

void
sql_integer_array(SqlRows *rows, const int32_t *values, int count)
{
	start_value(rows, true);
	for (int i = 0; i < count; i++)
		buffer_print(rows->out, i ? ",%d" : "'{%d", values[i]);
	buffer_add_string(rows->out, "}'");
}

void
sql_text_array(SqlRows *rows, Items texts)
{
	start_value(rows, true);
	buffer_add_string(rows->out, "ARRAY[");
	for (int i = 0; i < texts.count; i++)
	{
		buffer_add_string(rows->out, i ? "," : "");
		sql_quote(rows->out, texts.items[i]);
	}
	buffer_add_string(rows->out, "]::text[]");
}
