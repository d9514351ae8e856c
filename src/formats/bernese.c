/* Bernese coordinate files, such as SIRGAS's weekly solutions. */
#include "formats/station.h"

#define DATUM_LABEL "LOCAL GEODETIC DATUM:"

static bool
recognise(Text line, int number)
{
	return number <= 8 && text_has_prefix(line, DATUM_LABEL);
}

static bool
read_datum_line(Reader *reader, Text line, Station *station)
{
	Text datum = text_after(line, DATUM_LABEL);
	Text epoch = text_after(datum, "EPOCH:");

	if (!epoch.start)
		return reader_fail(reader, station->line, "A Bernese file of velocities has none, and is not read.",
						   "the line of the datum has no EPOCH");
	datum = text_trim((Text){datum.start, (size_t) (epoch.start - datum.start)});
	datum = text_trim((Text){datum.start, datum.length - (sizeof("EPOCH:") - 1)});
	station_mark(station, ROLE_FRAME, datum, NAN);

	/* IGS14_0 is IGS14 with no change of origin or scale. */
	if (datum.length > 2 && text_has_prefix((Text){datum.start + datum.length - 2, 2}, "_0"))
		datum.length -= 2;
	station->frame = datum.length ? datum : (Text){NULL, 0};
	return station_take_epoch(reader, station, epoch);
}

/* The line above a datum's, or above a rule above one. */
static bool
is_title(Cursor next)
{
	Text line = cursor_take_line(&next);

	return text_has_prefix(text_has_prefix(line, "---") ? cursor_take_line(&next) : line, DATUM_LABEL);
}

/* False at the end. *datum is the last line of a datum so far. */
static bool
next_station_line(const Reader *reader, Cursor *cursor, Cursor *datum, Record *record)
{
	while (cursor->at < cursor->end)
	{
		Cursor start = *cursor;
		Text line = cursor_take_line(cursor);

		reader_poll(reader);
		words_of_line(line, start.line, record);
		if (text_has_prefix(line, DATUM_LABEL))
			*datum = start;
		else if (datum->line && line.length > 0 && !text_has_prefix(line, "NUM") &&
				 !text_has_prefix(line, "---") &&
				 !(first_decimal_word(record, 2) + 3 > record->count && is_title(*cursor)))
			return true;
	}
	return false;
}

/* The program flags what it estimated. A row without a flag is an a priori value. */
static bool
has_flag(const Record *record)
{
	int after = first_decimal_word(record, 2) + 3;

	return after < record->count && !text_equals(record->fields[after].text, "GNSS");
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	Cursor cursor = reader->start;
	Cursor datum = {0};
	Record record;
	bool uses_flags = false;
	int left_out = 0;

	while (!uses_flags && next_station_line(reader, &cursor, &datum, &record))
		uses_flags = has_flag(&record);
	if (!datum.line)
		return reader_fail(reader, 1, "Check the format.", "there is no line " DATUM_LABEL);
	for (cursor = reader->start, datum.line = 0; next_station_line(reader, &cursor, &datum, &record);)
	{
		Station station = station_start(sink, datum.line);
		int first = first_decimal_word(&record, 2);

		if (!read_datum_line(reader, cursor_take_line(&(Cursor){datum.at, datum.end, 0}), &station))
			return false;
		station.line = record.line;
		if (!station_take_xyz(reader, &station, &record, first, 1))
			return false;
		station.name = numbered_station_name(&record, first);

		/* Whoever writes the file again must move every row under its new datum. */
		if (uses_flags && !has_flag(&record) && !sink->marks)
			left_out++;
		else if (!station_emit(reader, sink, &station))
			return false;
	}
	if (left_out)
		reader_note(reader, NOTE_NOTICE, NULL,
					"rows without a flag hold a priori values, and are left out: %d", left_out);
	return true;
}

const StationFormat BERNESE_FORMAT = {
	"bernese", WORD("Bernese coordinates"), false, recognise, read_stations, .mend = NULL};
