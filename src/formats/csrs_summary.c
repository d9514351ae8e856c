/* The .sum of NRCan's CSRS-PPP, from version 3: "POS  axis  frame  epoch  a priori  estimate ...". */
#include "formats/station.h"

#define AXES 6

enum
{
	FIELD_AXIS = 1,
	FIELD_FRAME,
	FIELD_EPOCH,
	FIELD_A_PRIORI
};

static bool
recognise(Text line, int number __attribute__((unused)))
{
	return text_has_prefix(line, "POS CRD ") || text_has_prefix(line, "MOD STATIC") ||
		   text_has_prefix(line, "MOD KINEMATIC");
}

static bool
read_estimate(Reader *reader, const Record *record, Station *station, double values[AXES])
{
	static const char *const names[AXES] = {"X", "Y", "Z", "LAT", "LON", "HGT"};

	for (int axis = 0; axis < AXES; axis++)
	{
		Role role = ROLE_X + axis;
		int words = role_is_angle(role) ? 3 : 1;

		if (!text_equals(record->fields[FIELD_AXIS].text, names[axis]))
			continue;
		if (record->count < FIELD_A_PRIORI + 2 * words)
			return reader_fail(reader, record->line, "Of a kinematic session, give the .pos.",
							   "%s has an a priori value and no estimate", names[axis]);

		Text estimate = record_span(record, FIELD_A_PRIORI + words, words);

		double sigma = number_or_nan(record, FIELD_A_PRIORI + 2 * words + 1) / SIGMAS_IN_95;

		if (role >= ROLE_LAT && sigma > 0)
			*(role == ROLE_LAT ? &station->sigma.north
							   : (role == ROLE_LON ? &station->sigma.east : &station->sigma.up)) = sigma;
		station->frame = record->fields[FIELD_FRAME].text;
		return station_take_epoch(reader, station, record->fields[FIELD_EPOCH].text) &&
			   (words == 1 ? station_take_number : station_take_angle)(reader, station, role, estimate,
																	   &values[axis]);
	}
	return true;
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	Cursor cursor = reader->start;

	/* Several summaries may have been joined in one file. */
	do
	{
		Station station = station_start(sink, 0);
		double values[AXES] = {NAN, NAN, NAN, NAN, NAN, NAN};
		int first_line = 0;
		Record record;

		while (cursor.at < cursor.end &&
			   !(first_line && text_has_prefix((Text){cursor.at, (size_t) (cursor.end - cursor.at)}, "VER ")))
		{
			reader_poll(reader);
			record_take(&cursor, BLANKS, &record);
			station.line = record.line;
			if (record.count > 1 && text_equals(record.fields[0].text, "MKR"))
				station.name = record_span(&record, 1, record.count - 1);
			if (record.count > 1 && text_equals(record.fields[0].text, "POS") &&
				!read_estimate(reader, &record, &station, values))
				return false;
			if (!first_line && station.frame.start)
				first_line = record.line;
		}
		station.line = first_line ? first_line : 1;
		station.position = (Vec3){values[0], values[1], values[2]};
		if (isnan(values[0] + values[1] + values[2]) && isnan(values[3] + values[4]))
			return reader_fail(reader, station.line, "Of a kinematic session, give the .pos.",
							   "the summary has no whole position");
		if ((isnan(values[0] + values[1] + values[2]) &&
			 !station_place(reader, &station, (Geodetic){values[4], values[3], values[5]})) ||
			!station_emit(reader, sink, &station))
			return false;
	} while (cursor.at < cursor.end);
	return true;
}

const StationFormat CSRS_SUMMARY_FORMAT = {
	"csrs-sum", WORD("CSRS-PPP summary"), true, recognise, read_stations, .mend = NULL};
