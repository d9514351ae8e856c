/* The .pos of IBGE-PPP and CSRS-PPP: a position for each observation, at that row's date whatever its frame.
 */
#include "formats/station.h"

#include <string.h>

#define HINT_LAYOUT                                                                                          \
	"A row holds DIR, FRAME, STN, the date and time, and latitude, longitude and height under their names."
#define FIELD_FRAME 1
#define FIELD_NAME 2

static bool
recognise(Text line, int number __attribute__((unused)))
{
	return text_has_prefix(line, "DIR FRAME");
}

static int
find_word(const Record *record, const char *one, const char *other)
{
	int word = 0;

	while (word < record->count && !text_equals(record->fields[word].text, one) &&
		   !text_equals(record->fields[word].text, other))
		word++;
	return word;
}

/* A name may be blank or several words, so the columns are counted from the date. */
static bool
read_row(Reader *reader, const Record *record, int date_to_latitude, Station *station)
{
	int date = FIELD_NAME + 1;
	Geodetic point;

	while (date < record->count &&
		   !(record->fields[date].text.length == 10 && strchr("-/", record->fields[date].text.start[4]) &&
			 strchr("-/", record->fields[date].text.start[7])))
		date++;

	int latitude = date + date_to_latitude;

	if (latitude + 7 > record->count)
		return reader_fail(reader, record->line, HINT_LAYOUT, "too few fields: %d", record->count);
	station->frame = record->fields[FIELD_FRAME].text;
	station->is_ibge_at_date = text_equals(station->frame, "SIRGAS2000");
	if (date - 1 > FIELD_NAME)
		station->name = record_span(record, FIELD_NAME, date - 1 - FIELD_NAME);
	return station_take_epoch(reader, station, record_span(record, date, 2)) &&
		   station_take_angle(reader, station, ROLE_LAT, record_span(record, latitude, 3), &point.lat) &&
		   station_take_angle(reader, station, ROLE_LON, record_span(record, latitude + 3, 3), &point.lon) &&
		   station_take_number(reader, station, ROLE_HEIGHT, record->fields[latitude + 6].text,
							   &point.height) &&
		   station_place(reader, station, point);
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	int date_to_latitude = 0;
	Record record;

	for (Cursor cursor = reader->start; cursor.at < cursor.end;)
	{
		Station station = station_start(sink, cursor.line);
		Text line = cursor_take_line(&cursor);

		reader_poll(reader);
		words_of_line(line, station.line, &record);
		if (recognise(line, 0))
		{
			int latitude = find_word(&record, "LAT(d)", "LATDD");

			date_to_latitude = latitude - find_word(&record, "YEAR-MM-DD", "ANO-MM-DD");
			if (latitude == record.count || date_to_latitude < 2)
				return reader_fail(reader, station.line, HINT_LAYOUT,
								   "the header lacks the date or the latitude");
		}
		else if (date_to_latitude && line.length > 0 && !text_has_prefix(line, "---") &&
				 (!read_row(reader, &record, date_to_latitude, &station) ||
				  !station_emit(reader, sink, &station)))
			return false;
	}
	return date_to_latitude || reader_fail(reader, 1, HINT_LAYOUT, "there is no header");
}

const StationFormat PPP_TRACK_FORMAT = {
	"ppp-pos", WORD("PPP positions, each at its own date"), true, recognise, read_stations, .mend = NULL};
