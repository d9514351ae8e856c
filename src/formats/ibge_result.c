/* The .txt of IBGE-PPP: a word and a value on each line, for a position that is already at 2000.4. */
#include "formats/station.h"

typedef struct Result
{
	Station station;
	Geodetic point;
} Result;

static bool
recognise(Text line, int number)
{
	return number <= 3 && text_has_prefix(line, "PROCES ") && text_after(line, "/").start;
}

static bool
read_line(Reader *reader, const Record *record, Result *result)
{
	Text key = record->fields[0].text;
	Text value = record_span(record, 1, record->count - 1);
	Station *station = &result->station;

	if (text_equals(key, "MARCO"))
		station->name = value;
	if (text_equals(key, "DATUM"))
	{
		Text epoch = text_after(value, "poca");

		station->frame = text_before(value, ",(");
		return !epoch.start || station_take_epoch(reader, station, text_before(epoch, ")"));
	}
	if (number_or_nan(record, 1) > 0 &&
		(text_equals(key, "SLAT") || text_equals(key, "SLON") || text_equals(key, "SHGEO")))
		*(text_equals(key, "SLAT") ? &station->sigma.north
								   : (text_equals(key, "SLON") ? &station->sigma.east : &station->sigma.up)) =
			number_or_nan(record, 1) / SIGMAS_IN_95;
	if (text_equals(key, "LAT"))
		return station_take_angle(reader, station, ROLE_LAT, value, &result->point.lat);
	if (text_equals(key, "LON"))
		return station_take_angle(reader, station, ROLE_LON, value, &result->point.lon);
	return !text_equals(key, "HGEO") ||
		   station_take_number(reader, station, ROLE_HEIGHT, record->fields[1].text, &result->point.height);
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	Cursor cursor = reader->start;

	/* Several results may have been joined in one file. */
	do
	{
		Result result = {station_start(sink, cursor.line), {NAN, NAN, NAN}};
		int first_line = cursor.line;
		Record record;

		while (cursor.at < cursor.end &&
			   (isnan(result.point.lat) ||
				!text_has_prefix((Text){cursor.at, (size_t) (cursor.end - cursor.at)}, "PROCES ")))
		{
			reader_poll(reader);
			record_take(&cursor, BLANKS, &record);
			result.station.line = record.line;
			if (record.count > 1 && !read_line(reader, &record, &result))
				return false;
		}
		result.station.line = first_line;
		if (isnan(result.point.lat + result.point.lon))
			return reader_fail(reader, first_line, "Of a kinematic session, give the .pos.",
							   "the result has no LAT or no LON");
		if (!station_place(reader, &result.station, result.point) ||
			!station_emit(reader, sink, &result.station))
			return false;
	} while (cursor.at < cursor.end);
	return true;
}

const StationFormat IBGE_RESULT_FORMAT = {"ibge-txt",    WORD("IBGE-PPP result, with HGEO as the height"),
										  true,          recognise,
										  read_stations, .mend = NULL};
