/* The .csv of NRCan's CSRS-PPP: a position for each moment, and no word of the frame. */
#include "formats/station.h"
#include "geodesy/epoch.h"

enum
{
	FIELD_LAT,
	FIELD_LON,
	FIELD_HEIGHT,
	FIELD_HOUR,
	FIELD_DAY,
	FIELD_YEAR,
	FIELDS
};

static bool
recognise(Text line, int number)
{
	return number == 1 &&
		   text_has_prefix(
			   line,
			   "latitude_decimal_degree,longitude_decimal_degree,ellipsoidal_height_m,decimal_hour,day_of_year,year");
}

static bool
read_row(Reader *reader, const Record *record, Station *station)
{
	double year = number_or_nan(record, FIELD_YEAR);
	double day = number_or_nan(record, FIELD_DAY) - 1 + number_or_nan(record, FIELD_HOUR) / 24;
	Geodetic point;

	if (!epoch_in_range(year) || !(day >= 0 && day <= 367))
		return reader_fail(reader, record->line, "Complete the line or remove it.",
						   "the line has no whole date");
	station->epoch = epoch_from_days(year_start((int) year) + day);
	station->epoch_is_implied = station->epoch_is_a_date = true;
	return station_take_angle(reader, station, ROLE_LAT, record->fields[FIELD_LAT].text, &point.lat) &&
		   station_take_angle(reader, station, ROLE_LON, record->fields[FIELD_LON].text, &point.lon) &&
		   station_take_number(reader, station, ROLE_HEIGHT, record->fields[FIELD_HEIGHT].text,
							   &point.height) &&
		   station_place(reader, station, point);
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	Cursor cursor = reader->start;
	Record record;

	for (cursor_take_line(&cursor); cursor.at < cursor.end; reader_poll(reader))
	{
		Station station = station_start(sink, cursor.line);

		record_take(&cursor, ',', &record);
		if (record_filled_count(&record) > 0 &&
			(!read_row(reader, &record, &station) || !station_emit(reader, sink, &station)))
			return false;
	}
	return true;
}

const StationFormat CSRS_TRACK_FORMAT = {
	"csrs-csv", WORD("CSRS-PPP positions"), false, recognise, read_stations, NULL, has_more_lines};
