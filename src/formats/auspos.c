/* The Cartesian table of Geoscience Australia's AUSPOS: "Station X (m) Y (m) Z (m) ITRF2020 @", then rows
 * with a date. */
#include "formats/station.h"

#define ROW_WORDS 5

static bool
recognise(Text line, int number UNUSED)
{
	return text_has_prefix(line, "Station ") && text_after(text_after(line, "Z (m)"), "@").start;
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	Text frame = {0};
	int count = 0;
	Record record;

	for (Cursor cursor = reader->start; cursor.at < cursor.end; reader_poll(reader))
	{
		Station station = station_start(sink, cursor.line);
		Text line = cursor_take_line(&cursor);

		words_of_line(line, station.line, &record);
		if (recognise(line, 0))
			frame = text_before(text_after(line, "Z (m)"), "@");
		else if (frame.start && record.count > 1 && first_decimal_word(&record, 1) <= 2 &&
				 fabs(number_or_nan(&record, 2)) + fabs(number_or_nan(&record, 1)) > MAX_STATION_HEIGHT)
		{
			if (record.count != ROW_WORDS)
				return reader_fail(reader, station.line, "Complete the line or remove it.",
								   "there are not three coordinates and a date");
			station.name = record.fields[0].text;
			station.frame = frame;
			station_mark(&station, ROLE_FRAME, frame, NAN);
			if (!station_take_xyz(reader, &station, &record, 1, 1) ||
				!station_take_epoch(reader, &station, record.fields[4].text) ||
				!station_emit(reader, sink, &station))
				return false;
			count++;
		}
		else if (frame.start && record.count == ROW_WORDS &&
				 memchr(record.fields[4].text.start, '/', record.fields[4].text.length))
			return station_take_xyz(reader, &station, &record, 1, 1) && station_check(reader, &station);
	}
	return count > 0 || reader_fail(reader, 1, "Give the whole report.", "there is no header and no station");
}

const StationFormat AUSPOS_FORMAT = {
	"auspos", WORD("AUSPOS coordinates"), false, recognise, read_stations, NULL, has_more_lines};
