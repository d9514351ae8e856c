/* OpenDroneMap's gcp_list.txt (x y z column row image [name]) and geo.txt (image x y [z] ...), under a line
 * that names the CRS. */
#include "formats/station.h"

#define IMAGE_OF_GCP 5

static bool
recognise(Text line, int number)
{
	return number == 1 && (text_has_prefix(line, "EPSG:") || text_has_prefix(line, "WGS84 UTM") ||
						   text_has_prefix(line, "+proj="));
}

static bool
is_image(const Record *record, int field)
{
	static const char *const endings[] = {".jpg", ".jpeg", ".tif", ".png", ".dng"};

	for (size_t i = 0; field < record->count && i < COUNT_OF(endings); i++)
		if (text_after(record->fields[field].text, endings[i]).start)
			return true;
	return false;
}

static bool
take_row(Cursor *cursor, Record *record)
{
	while (cursor->at < cursor->end)
	{
		int number = cursor->line;
		Text line = cursor_take_line(cursor);

		words_of_line(line, number, record);
		if (line.length > 0 && *line.start != '#')
			return true;
	}
	return false;
}

static bool
confirm(Cursor rest)
{
	Record record;

	return take_row(&rest, &record) && record.count >= 3 &&
		   (is_image(&record, 0) || is_image(&record, IMAGE_OF_GCP));
}

/* 0 if it has no code. */
static int
srid_of(Text crs)
{
	Text zone = text_before(text_after(crs, "+zone="), " ");

	if (text_has_prefix(crs, "EPSG:"))
		return crs.length < 12 ? (int) strtol(printed("%.*s", EXCERPT(text_after(crs, ":"))), NULL, 10) : 0;
	if (text_has_prefix(crs, "+proj=utm") &&
		(text_after(crs, "=WGS84").start || text_after(crs, "=GRS80").start) && zone.start)
		return utm_srid_of(
			text_of(printed("%.*s%s", EXCERPT(zone), text_after(crs, "+south").start ? "S" : "N")));
	return text_after(crs, "WGS84 UTM").start ? utm_srid_of(text_trim(text_after(crs, "UTM"))) : 0;
}

static bool
read_point(Reader *reader, const Record *record, Station *station, bool has_projection)
{
	int first = !is_image(record, IMAGE_OF_GCP);
	Geodetic point = {.height = NAN};

	if (record->count < first + 2)
		return reader_fail(reader, record->line, "Complete the line or remove it.",
						   "there are not three coordinates");
	station->name = record->fields[first ? 0 : LESSER(record->count - 1, IMAGE_OF_GCP + 1)].text;
	station->is_projected =
		fabs(number_or_nan(record, first)) > 360 || fabs(number_or_nan(record, first + 1)) > 360;
	if (station->is_projected && !station->srid && !has_projection)
		return reader_fail(reader, 1, HINT_PROJECTED, "the first line names a projection that has no code");

	/* ODM writes 0 or NaN where there is no height. */
	return station_take_number(reader, station, station->is_projected ? ROLE_EAST : ROLE_LON,
							   record->fields[first].text, &point.lon) &&
		   station_take_number(reader, station, station->is_projected ? ROLE_NORTH : ROLE_LAT,
							   record->fields[first + 1].text, &point.lat) &&
		   (record->count == first + 2 || number_or_nan(record, first + 2) == 0 ||
			text_equals(record->fields[first + 2].text, "nan") ||
			station_take_number(reader, station, ROLE_HEIGHT, record->fields[first + 2].text,
								&point.height)) &&
		   station_place(reader, station, point);
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	Cursor cursor = reader->start;
	int srid = srid_of(cursor_take_line(&cursor));
	Record record;

	for (; take_row(&cursor, &record); reader_poll(reader))
	{
		Station station = station_start(sink, record.line);

		station.srid = srid;
		if (!read_point(reader, &record, &station, sink->options.area) ||
			!station_emit(reader, sink, &station))
			return false;
	}
	return true;
}

const StationFormat ODM_FORMAT = {
	"odm",  WORD("OpenDroneMap control points or photo positions"), false, recognise, read_stations, NULL,
	confirm};
