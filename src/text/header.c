#include "text/header.h"

#include <math.h>
#include <string.h>

#include "text/number.h"

static bool
opens_bracket(const Field *field)
{
	return text_has_prefix(field->text, "(") || text_has_prefix(field->text, "[");
}

static bool
closes_bracket(const Field *field)
{
	return memchr(field->text.start, ')', field->text.length) ||
		   memchr(field->text.start, ']', field->text.length);
}

/* Whether words between blanks are one label. Most pairs, such as "Point X", are two. */
static bool
is_one_label(const Record *record, int first, int count)
{
	Column whole = label_read(record_span(record, first, count));
	Senses head = label_senses(record->fields[first].text);
	Text last = record->fields[first + count - 1].text;
	Senses tail = label_senses(last);

	if (whole.match == MATCH_NAME)
		return whole.role != ROLE_NONE;

	/* In "h geom_frame", "geom" is not short for geometric. */
	if (label_read(last).role == ROLE_GEOM_FRAME)
		return false;
	if (count > 2)
		return false;
	if (role_is_angle(whole.role))
		return (head & (SENSE_LAT | SENSE_LON)) && last.length > 2 &&
			   (tail == SENSE_SOUTH || tail == SENSE_WEST);
	return (whole.role == ROLE_HEIGHT || whole.role == ROLE_ORTHOMETRIC) &&
		   !(whole.senses & (SENSE_UNKNOWN | SENSE_NAME)) && (head & SENSE_HEIGHT) != (tail & SENSE_HEIGHT) &&
		   ((head & SENSE_HEIGHT ? tail : head) & (SENSE_ELLIPSOIDAL | SENSE_ORTHOMETRIC));
}

/* Between blanks, a label may be several words: "X (m)", "Altitude elipsoidal", "Nome da estacao". */
static int
words_in_label(const Record *record, int first)
{
	int count = 1;

	if (record->fields[first].is_quoted)
		return 1;
	for (int last = first + 1;
		 last < first + 3 && last < record->count && !opens_bracket(&record->fields[last]) &&
		 !closes_bracket(&record->fields[last - 1]);
		 last++)
	{
		if (is_one_label(record, first, last - first + 1))
			count = last - first + 1;
	}
	if (first + count < record->count && opens_bracket(&record->fields[first + count]))
	{
		do
			count++;
		while (first + count < record->count && !closes_bracket(&record->fields[first + count - 1]));
	}
	return count;
}

bool
layout_of_labels(Layout *layout, Cursor *cursor, char delimiter)
{
	Cursor line = *cursor;
	Record record;

	record_take(cursor, delimiter, &record);
	layout_of_roles(layout, delimiter, (Role[]){ROLE_NONE});
	layout->line = line.line;
	layout->header = cursor_take_line(&line);
	layout->blank_labels = record.count - record_filled_count(&record);

	int filled = record_filled_count(&record);
	int first = delimiter == BLANKS && filled > 0 && (text_equals(record.fields[0].text, "#"));

	for (int words; first < filled && !record.fault; first += words)
	{
		Number number;

		words = delimiter == BLANKS ? words_in_label(&record, first) : 1;
		if (number_parse(record.fields[first].text, &number) && number.value != floor(number.value))
			return false;
		layout->columns[layout->count++] = label_read(record_span(&record, first, words));
	}
	return !record.fault;
}

static bool
names_coordinates(const Layout *layout)
{
	int wkt = layout_find(layout, ROLE_WKT);

	if (wkt >= 0 && layout->delimiter != BLANKS &&
		!memchr(layout->columns[wkt].label.start, ',', layout->columns[wkt].label.length))
		return true;
	return layout_count_triple(layout, ROLE_X) >= 2 || layout_has_pair(layout, ROLE_LAT) ||
		   (layout_has_pair(layout, ROLE_NORTH) &&
			(layout->count <= 6 || layout->delimiter != BLANKS || layout_find(layout, ROLE_NAME) >= 0 ||
			 layout_find(layout, ROLE_CODE) >= 0));
}

bool
header_take(Cursor *cursor, Layout *layout)
{
	for (const char *delimiter = DELIMITERS; *delimiter; delimiter++)
	{
		Cursor next = *cursor;
		Layout found;

		if (layout_of_labels(&found, &next, *delimiter) && names_coordinates(&found))
		{
			*layout = found;
			*cursor = next;
			return true;
		}
	}
	return false;
}

void
layout_of_roles(Layout *layout, char delimiter, const Role *roles)
{
	layout->delimiter = delimiter;
	layout->line = layout->blank_labels = 0;
	layout->header = (Text){"", 0};
	layout->is_packed = layout->is_open_ended = false;
	layout->wkt_roles[0] = ROLE_NONE;
	for (layout->count = 0; *roles != ROLE_NONE; roles++)
		layout->columns[layout->count++] = (Column){*roles, *roles, MATCH_NAME, 0, 1, role_name(*roles), 0};
}

int
layout_find(const Layout *layout, Role role)
{
	for (int column = 0; column < layout->count; column++)
		if (layout->columns[column].role == role)
			return column;
	return -1;
}

bool
layout_has_pair(const Layout *layout, Role first)
{
	return layout_find(layout, first) >= 0 && layout_find(layout, first + 1) >= 0;
}

int
layout_count_triple(const Layout *layout, Role first)
{
	return (layout_find(layout, first) >= 0) + (layout_find(layout, first + 1) >= 0) +
		   (layout_find(layout, first + 2) >= 0);
}

void
layout_reassign(Layout *layout, Role first, int count, Role to)
{
	for (Column *column = layout->columns; column < layout->columns + layout->count; column++)
		if (column->role >= first && column->role < first + (Role) count)
			column->role = to == ROLE_NONE ? ROLE_NONE : to + (column->role - first);
}

/* Of the columns in one role, leaves it to the surest. Degrees are surer than the same angle in DMS. */
void
layout_keep_surest(Layout *layout)
{
	int best[ROLE_COUNT] = {0};

	for (int pass = 0; pass < 2; pass++)
	{
		for (Column *column = layout->columns; column < layout->columns + layout->count; column++)
		{
			int sureness = 4 * (int) column->match + 2 * !(column->senses & SENSE_UNKNOWN) +
						   !(column->senses & SENSE_DMS);

			if (sureness > best[column->role])
				best[column->role] = sureness;
			else if (sureness < best[column->role] && pass == 1 && column->role != ROLE_ANGLE_PART)
				column->role = ROLE_NONE;
		}
	}
}

bool
layout_check(Reader *reader, const Layout *layout)
{
	for (int i = 0; i < layout->count; i++)
	{
		const Column *column = &layout->columns[i];
		int first = layout_find(layout, column->role);

		if (column->role != ROLE_NONE && column->role != ROLE_ANGLE_PART && first != i)
			return reader_fail(reader, layout->line,
							   "Remove or rename one of them, or say which is meant with {columns}.",
							   "columns \"%.*s\" and \"%.*s\" hold the same thing",
							   EXCERPT(layout->columns[first].label), EXCERPT(column->label));
		if (column->role >= ROLE_X &&
			(isnan(column->scale) || (role_is_angle(column->role) && column->scale != 1)))
			return reader_fail(
				reader, layout->line,
				"Lengths may be in m, mm, cm or km, and angles in degrees with a sign or a hemisphere on each.",
				"the unit of column \"%.*s\" is not understood", EXCERPT(column->label));
	}
	return true;
}
