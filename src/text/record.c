#include "text/record.h"

#include "text/number.h"

static bool
at_line_end(const Cursor *cursor)
{
	return cursor->at == cursor->end || *cursor->at == '\n' || *cursor->at == '\r';
}

static bool
at_field_end(const Cursor *cursor, char delimiter)
{
	return at_line_end(cursor) ||
		   (delimiter == BLANKS ? blank_length(cursor->at, cursor->end) > 0 : *cursor->at == delimiter);
}

static void
skip_blanks(Cursor *cursor, char delimiter)
{
	size_t blank;

	while ((blank = blank_length(cursor->at, cursor->end)) &&
		   (delimiter == BLANKS || *cursor->at != delimiter))
		cursor->at += blank;
}

static const char *
take_quoted(Cursor *cursor, char delimiter, Field *field)
{
	const char *start = ++cursor->at;

	while (cursor->at < cursor->end)
	{
		if (cursor_skip_break(cursor) || *cursor->at++ != '"')
			continue;
		if (cursor->at < cursor->end && *cursor->at == '"')
		{
			cursor->at++;
			continue;
		}
		*field = (Field){{start, (size_t) (cursor->at - 1 - start)}, true};
		if (delimiter != BLANKS)
			skip_blanks(cursor, delimiter);
		return at_field_end(cursor, delimiter) ? NULL : WORD("there is text after a closing quote");
	}
	return WORD("a quote is never closed");
}

static const char *
take_fields(Cursor *cursor, char delimiter, Record *record)
{
	for (;;)
	{
		skip_blanks(cursor, delimiter);
		if (delimiter == BLANKS && at_line_end(cursor))
			return NULL;
		if (record->count == MAX_FIELDS)
			return WORD("there are more than 256 fields");

		Field *field = &record->fields[record->count];
		const char *start = cursor->at;

		if (!at_line_end(cursor) && *start == '"')
		{
			const char *fault = take_quoted(cursor, delimiter, field);

			if (fault)
				return fault;
		}
		else
		{
			while (!at_field_end(cursor, delimiter))
				cursor->at++;
			*field = (Field){text_trim((Text){start, (size_t) (cursor->at - start)}), false};
		}
		record->count++;
		if (at_line_end(cursor))
			return NULL;
		cursor->at += delimiter != BLANKS;
	}
}

void
record_take(Cursor *cursor, char delimiter, Record *record)
{
	Cursor start = *cursor;

	record->line = cursor->line;
	record->count = 0;
	record->fault = take_fields(cursor, delimiter, record);
	if (record->fault)
		*cursor = start;
	cursor_take_line(cursor);
}

int
record_filled_count(const Record *record)
{
	int count = record->count;

	while (count > 0 && record->fields[count - 1].text.length == 0)
		count--;
	return count;
}

Text
record_span(const Record *record, int first, int count)
{
	Text last = record->fields[first + count - 1].text;

	return (Text){record->fields[first].text.start,
				  (size_t) (last.start + last.length - record->fields[first].text.start)};
}

Text
field_unquoted(Pool *pool, const Field *field)
{
	Bytes text = buffer_in(pool);

	for (size_t i = 0; i < field->text.length; i += 1 + (field->is_quoted && field->text.start[i] == '"'))
		buffer_add_char(&text, field->text.start[i]);
	return buffer_text(&text);
}

bool
field_is_formula(Text text)
{
	Number number;

	text = text_trim(text);
	return text.length > 1 && *text.start && strchr("=+-@", *text.start) && !number_parse(text, &number) &&
		   !angle_parse(text, false, &number) && !angle_parse(text, true, &number);
}
