#include "formats/station.h"

#include "geodesy/form.h"
#include "kernel/velocity.h"
#include "text/date.h"
#include "text/number.h"

#define DOMES_LENGTH 9

Station
station_start(const StationSink *sink, int line)
{
	if (sink->marks)
		sink->marks->count = 0;
	return (Station){.line = line,
					 .has_height = true,
					 .velocity = {NAN, NAN, NAN},
					 .epoch = NAN,
					 .valid_from = NAN,
					 .valid_to = NAN,
					 .marks = sink->marks};
}

void
station_mark(const Station *station, Role role, Text text, double value)
{
	if (station->marks && station->marks->count < MAX_MARKS && text.length > 0)
		station->marks->items[station->marks->count++] =
			(Mark){.role = role, .is_used = true, .parts = {text}, .value = value, .scale = 1};
}

bool
station_take_number(Reader *reader, Station *station, Role role, Text text, double *value)
{
	Number number;

	if (!number_parse(text, &number))
		return reader_fail(reader, station->line,
						   "Look for a mistyped character, or a field too many or too few.",
						   "\"%.*s\" is not a number", EXCERPT(text));
	*value = number.value;
	station_mark(station, role, text, *value);
	return true;
}

bool
station_take_angle(Reader *reader, Station *station, Role role, Text text, double *degrees)
{
	Number number;

	if (!angle_parse(text, role == ROLE_LAT, &number))
		return reader_fail(reader, station->line,
						   "Look for a mistyped character, or a field too many or too few.",
						   "\"%.*s\" is not an angle", EXCERPT(text));
	*degrees = number.value;
	station_mark(station, role, text, *degrees);
	return true;
}

bool
station_take_epoch(Reader *reader, Station *station, Text text)
{
	if (epoch_parse(text.start, text.length, &station->epoch) != EPOCH_OK)
		return reader_fail(reader, station->line, "Write it as 2021.5, 2021-07-15 or 15/07/2021.",
						   "\"%.*s\" is not an epoch from 1900 to 2200", EXCERPT(text));
	station_mark(station, ROLE_EPOCH, text, station->epoch);
	return true;
}

bool
station_take_xyz(Reader *reader, Station *station, const Record *record, int first, int stride)
{
	if (record->fault || first + 2 * stride >= record->count)
		return reader_fail(reader, station->line, "Complete the line or remove it.",
						   "there are not three coordinates");
	return station_take_number(reader, station, ROLE_X, record->fields[first].text, &station->position.x) &&
		   station_take_number(reader, station, ROLE_Y, record->fields[first + stride].text,
							   &station->position.y) &&
		   station_take_number(reader, station, ROLE_Z, record->fields[first + 2 * stride].text,
							   &station->position.z);
}

static bool
check_height(Reader *reader, int line, double height)
{
	return !(fabs(height) > MAX_STATION_HEIGHT) ||
		   reader_fail(reader, line,
					   "Heights are in metres, with the same decimal mark as the other columns.",
					   "height %.10g m is not on the Earth's surface", height);
}

bool
station_place(Reader *reader, Station *station, Geodetic point)
{
	if (!station->is_projected && (fabs(point.lat) > 90 || fabs(point.lon) > 360))
		return reader_fail(
			reader, station->line,
			"Check that the header names the columns in their order. For DDMMSS.ss, pass {angles=packed}.",
			"latitude %.10g or longitude %.10g is out of range", point.lat, point.lon);
	station->has_height = !isnan(point.height);
	station->is_in_degrees = !station->is_projected;
	station->degrees = (Vec3){point.lon, point.lat, station->has_height ? point.height : 0};
	station->position =
		station->has_height && !station->is_projected ? geodetic_to_geocentric(point) : station->degrees;
	return check_height(reader, station->line, point.height);
}

/* Within metres of the exact test, and much quicker. */
static double
rough_height(Vec3 at)
{
	return vec3_length(at) * (1 - 1 / vec3_length((Vec3){at.x / GRS80_A, at.y / GRS80_A, at.z / GRS80_B}));
}

bool
station_check(Reader *reader, const Station *station)
{
	Vec3 at = station->position;

	if (station->has_height && !station->is_projected &&
		(form_guess(at, true) != &GEOCENTRIC_FORM || fabs(rough_height(at)) > MAX_STATION_HEIGHT + 1))
		return reader_fail(
			reader, station->line,
			"X, Y and Z are geocentric, in metres. Degrees need a header that names latitude and longitude. " HINT_PROJECTED
			" " HINT_OVERRULE,
			"position (%.10g, %.10g, %.10g) is not on the Earth's surface", at.x, at.y, at.z);
	if (vec3_length(station->velocity) > MAX_VELOCITY)
		return reader_fail(reader, station->line,
						   "Is it in mm/yr? Then say so in the header, as in Vx(mm/yr).",
						   "a velocity of %.4g m/yr is over 1 m/yr", vec3_length(station->velocity));
	return true;
}

bool
station_emit(Reader *reader, StationSink *sink, const Station *station)
{
	if (!station_check(reader, station))
		return false;
	sink->add(sink->context, station);
	return true;
}

int
first_decimal_word(const Record *record, int from)
{
	Number number;

	while (from < record->count &&
		   !(number_parse(record->fields[from].text, &number) && (number.decimal_mark || number.unsure_mark)))
		from++;
	return from;
}

/* Such as 41606M001. */
static bool
is_domes_number(Text text)
{
	return text.length == DOMES_LENGTH && (text.start[5] == 'M' || text.start[5] == 'S') &&
		   text.start[0] <= '9' && text.start[8] <= '9';
}

Text
numbered_station_name(const Record *record, int end)
{
	return record_span(record, 1, end - 1 - (end > 2 && is_domes_number(record->fields[end - 1].text)));
}

void
words_of_line(Text line, int number, Record *record)
{
	record_take(&(Cursor){line.start, line.start + line.length, number}, BLANKS, record);
}

int
utm_srid_of(Text zone)
{
	size_t digits = 0;
	int number = 0;

	for (; digits < zone.length && digits < 2 && zone.start[digits] >= '0' && zone.start[digits] <= '9';
		 digits++)
		number = 10 * number + zone.start[digits] - '0';

	Text side = text_trim((Text){zone.start + digits, zone.length - digits});
	int sign = hemisphere_sign(side, true);

	/* Any other letter is a band of latitude: C to M lie south. */
	if (!sign && side.length == 1 && *side.start >= 'C' && *side.start <= 'X')
		sign = *side.start <= 'M' ? -1 : 1;
	return number >= 1 && number <= 60 && sign ? (sign < 0 ? 32700 : 32600) + number : 0;
}

void
station_set_xyz_sigmas(Station *station, Vec3 sigmas)
{
	Geodetic at = geocentric_to_geodetic(station->position);
	Local x = geocentric_to_local(at, (Vec3){sigmas.x, 0, 0});
	Local y = geocentric_to_local(at, (Vec3){0, sigmas.y, 0});
	Local z = geocentric_to_local(at, (Vec3){0, 0, sigmas.z});

	if (vec3_length(sigmas) < MAX_STATION_HEIGHT)
		station->sigma =
			(Local){vec3_length((Vec3){x.east, y.east, z.east}),
					vec3_length((Vec3){x.north, y.north, z.north}), vec3_length((Vec3){x.up, y.up, z.up})};
}

double
number_or_nan(const Record *record, int field)
{
	Number number;

	return field < record->count && number_parse(record->fields[field].text, &number) ? number.value : NAN;
}

bool
has_more_lines(Cursor rest)
{
	return rest.at < rest.end;
}
