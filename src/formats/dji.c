/* The .MRK of DJI's RTK drones: a photo's number, its GPS second and [week], offsets, then "figure,Lat" and
 * so on. */
#include "formats/station.h"
#include "geodesy/epoch.h"

#define GPS_START (-7300) /* 1980-01-06, in days from 2000 */

static bool
recognise(Text line, int number)
{
	return number <= 2 && text_after(text_after(text_after(line, ",Lat"), ",Lon"), ",Ellh").start &&
		   text_after(line, "]").start;
}

/* The word before that tag. */
static Text
tagged(Text line, const char *tag)
{
	const char *end = text_find(line, tag);
	const char *start = end;

	while (end && start > line.start && start[-1] != '\t' && start[-1] != ' ')
		start--;
	return end ? text_between(start, end) : text_of("");
}

static bool
read_photo(Reader *reader, Text line, Station *station)
{
	Record record;
	Geodetic point;

	words_of_line(line, station->line, &record);
	if (record.count < 3 || !recognise(line, 1))
		return reader_fail(reader, station->line, "Complete the line or remove it.",
						   "there are not three coordinates");
	station->name = record.fields[0].text;
	record.fields[2].text = text_before(text_after(line, "["), "]");

	double days = GPS_START + 7 * number_or_nan(&record, 2) + number_or_nan(&record, 1) / SECONDS_PER_DAY;

	if (!(days > GPS_START && days < 70000))
		return reader_fail(reader, station->line, "Complete the line or remove it.",
						   "the line has no whole date");
	station->epoch = epoch_from_days(days);
	station->epoch_is_implied = station->epoch_is_a_date = true;
	return station_take_angle(reader, station, ROLE_LAT, tagged(line, ",Lat"), &point.lat) &&
		   station_take_angle(reader, station, ROLE_LON, tagged(line, ",Lon"), &point.lon) &&
		   station_take_number(reader, station, ROLE_HEIGHT, tagged(line, ",Ellh"), &point.height) &&
		   station_place(reader, station, point);
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	for (Cursor cursor = reader->start; cursor.at < cursor.end; reader_poll(reader))
	{
		Station station = station_start(sink, cursor.line);
		Text line = cursor_take_line(&cursor);

		if (line.length > 0 && (!read_photo(reader, line, &station) || !station_emit(reader, sink, &station)))
			return false;
	}
	return true;
}

const StationFormat DJI_FORMAT = {"dji-mrk",   WORD("DJI photo positions"), false, recognise, read_stations,
								  .mend = NULL};
