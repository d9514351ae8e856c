/* RTKLIB's .pos: comments after %, the last of them the header, then a time and a position on each row. */
#include "formats/station.h"

#include <string.h>

#include "geodesy/epoch.h"
#include "text/number.h"

#define HINT_OUTPUT "Have RTKLIB write latitude, longitude and ellipsoidal height, or X, Y, Z."
#define GPS_START (-7300) /* 1980-01-06, in days from 2000 */

typedef enum Notation
{
	NOT_YET,
	IN_DEGREES,
	IN_DMS,
	GEOCENTRIC
} Notation;

static Text
header_labels(Text line)
{
	Text labels = text_has_prefix(line, "%") ? text_after(line, "%") : (Text){NULL, 0};
	bool has_time =
		text_has_prefix(labels, "GPST") || text_has_prefix(labels, "UTC") || text_has_prefix(labels, "JST");

	return has_time && text_after(labels, "ratio").start ? labels : (Text){NULL, 0};
}

static bool
recognise(Text line, int number __attribute__((unused)))
{
	return header_labels(line).start ||
		   (text_has_prefix(line, "% program") && text_after(line, "RTK").start) ||
		   (text_has_prefix(line, "%  GPST") && text_after(line, "(m)").start);
}

static bool
read_comment(Reader *reader, Text line, int number, Notation *notation)
{
	if (text_after(line, "/geodetic").start)
		return reader_fail(reader, number, HINT_OUTPUT, "the heights are above the geoid, not the ellipsoid");
	if (text_after(line, "=Tokyo").start || text_after(line, "e-baseline").start)
		return reader_fail(reader, number, HINT_OUTPUT, "the rows are baselines, or on the Tokyo datum");
	if (text_after(line, "x-ecef(m)").start)
		*notation = GEOCENTRIC;
	else if (text_after(line, "latitude(d").start)
		*notation = text_after(line, "latitude(deg").start ? IN_DEGREES : IN_DMS;
	return true;
}

/* A date and time, or a GPS week and its seconds. */
static bool
read_time(Reader *reader, const Record *record, int words, Station *station)
{
	Number week;
	Number seconds;

	station->epoch_is_implied = station->epoch_is_a_date = true;
	if (words == 1 || !number_parse(record->fields[0].text, &week) ||
		!number_parse(record->fields[1].text, &seconds))
		return station_take_epoch(reader, station, record_span(record, 0, words));
	station->epoch = epoch_from_days(GPS_START + 7 * week.value + seconds.value / SECONDS_PER_DAY);
	return epoch_in_range(station->epoch) ||
		   reader_fail(reader, record->line, HINT_OUTPUT, "%.10g is not a GPS week", week.value);
}

static bool
read_row(Reader *reader, Text line, Notation notation, Station *station)
{
	char delimiter =
		(char) (memchr(line.start, ';', line.length) ? ';'
													 : (memchr(line.start, ',', line.length) ? ',' : BLANKS));
	Record record;
	Geodetic point;

	record_take(&(Cursor){line.start, line.start + line.length, station->line}, delimiter, &record);

	int first =
		record.count > 0 && memchr(record.fields[0].text.start, ':', record.fields[0].text.length) ? 1 : 2;
	int words = notation == IN_DMS ? 3 : 1;

	if (notation == NOT_YET)
		return reader_fail(reader, station->line, HINT_OUTPUT, "no header above this row names its columns");
	if (record.count <= first + 2 * words || (words > 1 && delimiter != BLANKS))
		return reader_fail(reader, station->line, HINT_OUTPUT,
						   "the row does not hold a time and three coordinates");
	if (!read_time(reader, &record, first, station))
		return false;

	/* The time of an observation stays when the position moves. */
	if (station->marks)
		station->marks->count = 0;
	if (notation == GEOCENTRIC)
		return station_take_xyz(reader, station, &record, first, 1);
	return station_take_angle(reader, station, ROLE_LAT, record_span(&record, first, words), &point.lat) &&
		   station_take_angle(reader, station, ROLE_LON, record_span(&record, first + words, words),
							  &point.lon) &&
		   station_take_number(reader, station, ROLE_HEIGHT, record.fields[first + 2 * words].text,
							   &point.height) &&
		   station_place(reader, station, point);
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	Notation notation = NOT_YET;

	for (Cursor cursor = reader->start; cursor.at < cursor.end;)
	{
		Station station = station_start(sink, cursor.line);
		Text line = cursor_take_line(&cursor);

		reader_poll(reader);
		if (text_has_prefix(line, "%") ? !read_comment(reader, line, station.line, &notation)
									   : line.length > 0 && (!read_row(reader, line, notation, &station) ||
															 !station_emit(reader, sink, &station)))
			return false;
	}
	return true;
}

const StationFormat RTKLIB_FORMAT = {
	"rtklib",      WORD("RTKLIB positions, in the frame of the base or the orbits"),
	false,         recognise,
	read_stations, .mend = NULL};
