#include "text/table.h"

#include <math.h>
#include <string.h>

#include "text/number.h"

/* Between blanks, an angle may be up to four words: 21 46 36.5 S. */
#define MAX_ANGLE_WORDS 4
#define MAX_FOOTER_LINES 30

static bool
is_missing(Text text)
{
	return text.length == 0 || text_equals(text, "-") || text_equals(text, "NA") ||
		   text_equals(text, "N/A") || text_equals(text, "NaN") || text_equals(text, "NULL");
}

int
table_hemisphere_column(const Layout *layout, const Field *fields, int column)
{
	const Column *angle = &layout->columns[column];
	int after = column + angle->parts + 1;
	bool is_latitude = angle->labelled == ROLE_LAT;

	if (after < layout->count && layout->columns[after].role == ROLE_NONE &&
		hemisphere_sign(fields[after].text, is_latitude))
		return after;
	if (column > 0 && angle[-1].role == ROLE_NONE &&
		!(angle[-1].senses & ~(SENSE_HEMISPHERE | SENSE_NORTH | SENSE_SOUTH | SENSE_SECONDS | SENSE_EAST |
							   SENSE_WEST | angle->senses)) &&
		hemisphere_sign(fields[column - 1].text, is_latitude))
		return column - 1;
	return -1;
}

/* Only the last part may have decimals. */
static bool
add_angle_parts(const Field *parts, int count, Number *angle)
{
	bool is_negative = signbit(angle->value);
	double last = angle->value = fabs(angle->value);

	for (int i = 0; i < count; i++)
	{
		Number part;

		if (last != floor(last) || !angle_parse(text_before(parts[i].text, "'\"\xC2\xE2\xCB"), true, &part) ||
			fabs(part.value) > 60)
			return false;
		is_negative |= part.value < 0;
		last = fabs(part.value);
		angle->value += last / (i == 0 ? 60 : 3600);
		angle->decimal_mark = part.decimal_mark;
	}
	angle->value = is_negative ? -angle->value : angle->value;
	return true;
}

bool
table_has_whole_seconds(const Layout *layout, const Field *fields)
{
	Number number;

	for (int i = 0; i < layout->count; i++)
		if (role_is_angle(layout->columns[i].role) && number_parse(fields[i].text, &number) &&
			fabs(number.value) > 360)
			return true;
	return false;
}

bool
table_parse_angle(const Layout *layout, const Field *fields, int column, Number *number)
{
	const Column *angle = &layout->columns[column];
	bool is_latitude = angle->labelled == ROLE_LAT;
	Text text = fields[column].text;
	Senses sides = angle->senses & (is_latitude ? SENSE_NORTH | SENSE_SOUTH : SENSE_EAST | SENSE_WEST);
	int hemisphere = table_hemisphere_column(layout, fields, column);
	int sign = hemisphere < 0 ? 0 : hemisphere_sign(fields[hemisphere].text, is_latitude);

	if (!angle_parse(text, is_latitude, number) ||
		(angle->parts && !add_angle_parts(&fields[column + 1], angle->parts, number)) ||
		(layout->is_packed && !angle->parts && angle_is_one_number(text) &&
		 !angle_unpack(number->value, table_has_whole_seconds(layout, fields), &number->value)) ||
		(sign > 0 && number->value < 0))
		return false;
	if (sign < 0 || (sign == 0 && (sides == SENSE_SOUTH || sides == SENSE_WEST) &&
					 !angle_hemisphere(text, is_latitude).start))
		number->value = -fabs(number->value);
	return true;
}

static bool
parse_wkt(const Table *table, Text wkt, TableRow *row, char *decimal_mark)
{
	Text ordinates[3];
	int count = wkt_point_ordinates(wkt, ordinates);
	Number number;

	for (int i = 0; i < count && table->layout.wkt_roles[i] != ROLE_NONE; i++)
	{
		if (!number_parse(ordinates[i], &number))
			count = 0;
		row->value[table->layout.wkt_roles[i]] = number.value;
		*decimal_mark = '.';
	}
	return count > 0 ||
		   reader_fail(table->reader, row->line,
					   "For lines and polygons, give the mrefgeo command a GeoPackage or a shapefile.",
					   "\"%.*s\" is not a point", EXCERPT(wkt));
}

/* Only a length can reach the thousands. The row's other numbers tell its mark, or else earlier rows do. */
static bool
settle_marks(const Table *table, const Number *numbers, TableRow *row, char *mark)
{
	bool has_point = false;
	bool has_comma = false;

	for (int i = 0; i < table->layout.count; i++)
	{
		has_point |= numbers[i].decimal_mark == '.';
		has_comma |= numbers[i].decimal_mark == ',';
	}
	*mark = table->decimal_mark;
	if (has_point || has_comma)
		*mark = (char) (has_point && has_comma ? 0 : ",."[has_point]);
	for (int i = 0; i < table->layout.count; i++)
	{
		const Column *column = &table->layout.columns[i];

		if (!numbers[i].unsure_mark || numbers[i].unsure_mark == *mark ||
			(column->role > ROLE_HEIGHT && column->role != ROLE_NORTH && column->role != ROLE_EAST))
			continue;
		if (!*mark)
			return reader_fail(
				table->reader, row->line,
				"Write it without a thousands mark, and with other than three decimals.",
				"\"%.*s\" in column %.*s is ambiguous: its mark may be for decimals or for thousands",
				EXCERPT(row->field[column->role].text), EXCERPT(column->label));
		row->value[column->role] = round(numbers[i].value * 1000) * column->scale;
	}
	return true;
}

static Text
fields_span(const Field *fields, int count)
{
	const Text *last = &fields[count - 1].text;

	return last->length == 0 || fields->text.length == 0
			   ? fields->text
			   : (Text){fields->text.start, (size_t) (last->start + last->length - fields->text.start)};
}

/* One field for each column. */
static bool
parse_row(const Table *table, const Field *fields, TableRow *row, char *mark)
{
	const Layout *layout = &table->layout;
	Number numbers[MAX_FIELDS];

	for (Role role = 0; role < ROLE_COUNT; role++)
	{
		row->field[role] = (Field){{"", 0}, false};
		row->value[role] = NAN;
	}
	for (int i = 0; i < layout->count; i++)
	{
		const Column *column = &layout->columns[i];

		numbers[i] = (Number){0};
		row->field[column->role] = fields[i];
		if (column->role == ROLE_WKT && !parse_wkt(table, fields[i].text, row, &numbers[i].decimal_mark))
			return false;
		if (column->role < ROLE_X || is_missing(fields[i].text))
			continue;
		if (role_is_angle(column->role)
				? !table_parse_angle(layout, fields, i, &numbers[i])
				: !number_parse(fields[i].text, &numbers[i]) &&
					  !(column->scale == 1 && number_parse(without_metres(fields[i].text), &numbers[i])))
			return reader_fail(table->reader, row->line,
							   "Look for a mistyped character, or a field too many or too few.",
							   role_is_angle(column->role) ? "\"%.*s\" in column %.*s is not an angle"
														   : "\"%.*s\" in column %.*s is not a number",
							   EXCERPT(fields_span(fields + i, column->parts + 1)), EXCERPT(column->label));
		row->value[column->role] = numbers[i].value * column->scale;
	}
	row->fields = fields;
	return settle_marks(table, numbers, row, mark) && table->check(table, row);
}

static bool
wrong_count(const Table *table, const Record *record, int count)
{
	return reader_fail(
		table->reader, record->line,
		table->layout.delimiter == ','
			? "In a file of commas, a decimal comma or a comma in a name needs quotes around its field."
			: "Complete the line or remove it. A comment starts with #.",
		count < table->layout.count ? "too few fields: %d for %d columns"
									: "too many fields: %d for %d columns",
		count, table->layout.count);
}

static bool
parse_delimited(const Table *table, Record *record, TableRow *row, char *mark)
{
	if (record->fault)
		return reader_fail(table->reader, record->line, "Inside quotes, a quote is written twice.", "%s",
						   record->fault);
	if ((record_filled_count(record) > table->layout.count && !table->layout.is_open_ended) ||
		record->count < table->least_columns)
		return wrong_count(table, record, record_filled_count(record));
	for (int i = record->count; i < table->layout.count; i++)
		record->fields[i] = (Field){{"", 0}, false};
	return parse_row(table, record->fields, row, mark);
}

/* A word that a name must not swallow, lest a field too many shift the rest unseen. */
static bool
is_stray_value(const Table *table, const Field *word)
{
	Number number;

	if (word->is_quoted)
		return true;
	if (!number_parse(word->text, &number))
		return false;

	/* X, Y, Z check themselves against the Earth's surface, and other coordinates cannot. */
	bool has_decimals = number.decimal_mark || number.unsure_mark;

	return layout_find(&table->layout, ROLE_Z) >= 0 ? has_decimals && fabs(number.value) > 1e4
													: has_decimals || number.value < 0;
}

/* Shares the words among the first `columns` columns; the name takes what is left over. */
static bool
share_words(const Table *table, const Record *record, int columns, int angle_words, Field *fields)
{
	const Layout *layout = &table->layout;
	int spare = record->count - columns - (layout_find(layout, ROLE_LAT) < 0 ? 0 : 2 * (angle_words - 1));
	int name = layout_find(layout, ROLE_NAME);
	int word = 0;

	if (spare > 0 && layout->is_open_ended)
		spare = 0;
	if (spare < 0 || (spare > 0 && (name < 0 || name >= columns)))
		return false;
	for (int i = 0; i < layout->count; i++)
	{
		int words = role_is_angle(layout->columns[i].role) ? angle_words : 1 + (i == name ? spare : 0);

		fields[i] = (Field){{"", 0}, false};
		if (i >= columns)
			continue;
		if (word + words > record->count || (words > 1 && record->fields[word].is_quoted))
			return false;
		for (int extra = 1; extra < words && i == name; extra++)
			if (is_stray_value(table, &record->fields[word + extra]))
				return false;
		fields[i] = (Field){record_span(record, word, words), record->fields[word].is_quoted};
		word += words;
	}
	return true;
}

/* A row may also end before the unused columns that follow its velocities. */
static int
last_used_column(const Table *table)
{
	int count = table->layout.count;

	while (count > table->least_columns && table->layout.columns[count - 1].role == ROLE_NONE)
		count--;
	return count;
}

/* Between blanks there may be several ways to read a line. Exactly one must make sense. */
static bool
parse_words(const Table *table, const Record *record, TableRow *row, char *mark)
{
	int most_angle_words =
		layout_find(&table->layout, ROLE_LAT) < 0 || layout_find(&table->layout, ROLE_ANGLE_PART) >= 0
			? 1
			: MAX_ANGLE_WORDS;
	int column_counts[] = {table->layout.count, last_used_column(table), table->least_columns};
	int readings = 0;
	bool has_error = false;
	Reader first_error;

	if (record->fault)
		return reader_fail(table->reader, record->line, "Inside quotes, a quote is written twice.", "%s",
						   record->fault);
	for (size_t i = 0; i < sizeof(column_counts) / sizeof(*column_counts); i++)
	{
		if (i > 0 && column_counts[i] == column_counts[i - 1])
			continue;
		for (int angle_words = 1; angle_words <= most_angle_words; angle_words++)
		{
			Field fields[MAX_FIELDS];
			TableRow attempt;
			char attempt_mark;

			attempt.line = record->line;
			if (!share_words(table, record, column_counts[i], angle_words, fields))
				continue;
			if (parse_row(table, fields, &attempt, &attempt_mark))
			{
				*row = attempt;
				*mark = attempt_mark;
				readings++;
				if (table->layout.is_open_ended)
					return true;
			}
			else if (!has_error)
			{
				first_error = *table->reader;
				has_error = true;
			}
		}
	}
	if (readings > 1)
		return reader_fail(
			table->reader, record->line, "Put the name in quotes, or separate the fields with semicolons.",
			"the line is ambiguous: its words can be shared among the columns in %d ways", readings);
	if (readings == 0 && !has_error)
		return wrong_count(table, record, record->count);
	if (readings == 0)
		*table->reader = first_error;
	return readings == 1;
}

static bool
parse_line(const Table *table, Cursor *cursor, TableRow *row, char *mark)
{
	char delimiter = table->layout.delimiter;
	Cursor start = *cursor;
	Record record;

	row->line = cursor->line;
	record_take(cursor, delimiter, &record);

	/* People who line columns up mix tabs and spaces. */
	if (delimiter == '\t' && (record.fault || record_filled_count(&record) > table->layout.count ||
							  record.count < table->layout.count))
	{
		Cursor after_tabs = *cursor;

		if (parse_delimited(table, &record, row, mark))
			return true;

		Reader tab_error = *table->reader;

		*cursor = start;
		record_take(cursor, BLANKS, &record);
		if (parse_words(table, &record, row, mark))
			return true;
		*table->reader = tab_error;
		*cursor = after_tabs;
		return false;
	}
	return delimiter == BLANKS ? parse_words(table, &record, row, mark)
							   : parse_delimited(table, &record, row, mark);
}

/* Blank, a rule, a row of empty cells, or the header again. */
static bool
holds_no_data(const Table *table, Text line)
{
	const char *at = line.start;
	const char *end = at + line.length;

	while (at < end && (strchr(";,|-=_+\"", *at) || blank_length(at, end)))
		at += blank_length(at, end) ? blank_length(at, end) : 1;
	if (at == end)
		return !memchr(line.start, '"', line.length) || line_survey((Cursor){line.start, end, 0}).fields == 0;
	return line.length == table->layout.header.length &&
		   memcmp(line.start, table->layout.header.start, line.length) == 0;
}

/* Of a line that could not be read as a row. */
static bool
is_comment(Text line)
{
	LineSurvey survey = line_survey((Cursor){line.start, line.start + line.length, 0});

	/* #N/A, #N/D, #REF!, #VALOR! and #NAME? are a spreadsheet's errors. */
	size_t word = 1;

	while (word < line.length && line.start[word] >= 'A' && line.start[word] <= 'Z')
		word++;
	if (word > 1 && word < line.length && strchr("/!?", line.start[word]))
		return false;
	return (*line.start == '#' || *line.start == '%') && survey.coordinates < 2 &&
		   (survey.numbers < 2 || 2 * survey.numbers <= survey.fields);
}

/* Such as "Area: 12,3 ha" under the last row: a label, and nothing after it that could be a row. */
static bool
is_footer(Cursor rest)
{
	for (int count = 0; rest.at < rest.end; count++)
	{
		LineSurvey survey = line_survey(rest);
		Text line = cursor_take_line(&rest);

		if (count == MAX_FOOTER_LINES || survey.coordinates >= 2 || survey.numbers > 2 ||
			(count == 0 && (survey.starts_with_number || !memchr(line.start, ':', line.length))))
			return false;
	}
	return true;
}

bool
table_read_rows(Table *table, Cursor cursor)
{
	bool has_rows = false;

	while (cursor.at < cursor.end && !table->is_done)
	{
		Cursor start = cursor;
		Cursor next_line = cursor;
		Text line = cursor_take_line(&next_line);
		TableRow row;
		char mark = 0;

		reader_poll(table->reader);

		bool is_empty = holds_no_data(table, line);

		if (!is_empty && parse_line(table, &cursor, &row, &mark))
		{
			table->decimal_mark = mark;
			table->emit(table, &row);
			has_rows = true;
		}
		else if (is_empty || is_comment(line))
			cursor = next_line;
		else
		{
			table->footer_line = has_rows && is_footer(start) ? start.line : 0;
			return table->footer_line;
		}
	}
	return true;
}

bool
table_require(const Table *table, const TableRow *row, Role first, int count)
{
	for (Role role = first; role < first + (Role) count; role++)
	{
		int column = layout_find(&table->layout, role);

		if (column >= 0 && isnan(row->value[role]))
			return reader_fail(table->reader, row->line, "Complete the line or remove it.",
							   "column %.*s has no value", EXCERPT(table->layout.columns[column].label));
	}
	return true;
}

LineSurvey
line_survey(Cursor cursor)
{
	LineSurvey best = {.numbers = -1, .fields = 1};

	for (const char *delimiter = DELIMITERS; *delimiter; delimiter++)
	{
		Cursor line = cursor;
		Record record;

		record_take(&line, *delimiter, &record);

		LineSurvey survey = {.delimiter = *delimiter, .fields = record_filled_count(&record)};

		for (int i = 0; i < survey.fields; i++)
		{
			Number number;

			if (!number_parse(record.fields[i].text, &number) &&
				!angle_parse(record.fields[i].text, true, &number) &&
				!angle_parse(record.fields[i].text, false, &number))
				continue;
			survey.numbers++;
			survey.starts_with_number |= i == 0;
			survey.coordinates += (fabs(number.value) > 1e5 && fabs(number.value) < 7e6) ||
								  fabs(remainder(number.value, 1e-3)) > 1e-9;
		}
		if (!record.fault && (survey.numbers > best.numbers || survey.fields == 0))
			best = survey;
	}
	return best;
}
