/* The .sum of IBGE-PPP, and of the older CSRS-PPP that it runs: the position in the orbits' frame, at
 * mid-session. */
#include "formats/station.h"

#include <string.h>

#define HINT_SECTION "Give the whole .sum of a static session; of a kinematic one, the .pos."

static bool
recognise(Text line, int number)
{
	return number <= 8 && (text_has_prefix(line, "GPS Posicionamento por Ponto Preciso") ||
						   text_has_prefix(line, "GPS Precise Point Positioning"));
}

/* The value of a line "label : value" with either label, or a NULL start. */
static Text
value_of(Text line, const char *portuguese, const char *english)
{
	Text label = text_before(line, ":");

	return text_equals(label, portuguese) || text_equals(label, english) ? text_after(line, ":")
																		 : (Text){NULL, 0};
}

/* The heading is "CARTESIANA  SIRGAS2000  ITRF (IGb20) ...", where the frame before the ITRF may be absent.
 */
static bool
read_estimates(Reader *reader, Text heading, Cursor *cursor, Station *station)
{
	double sigmas[3];
	double *ordinates[] = {&station->position.x, &station->position.y, &station->position.z};
	int first_line = cursor->line;
	Record record;

	words_of_line(heading, 0, &record);

	int column = record.count > 1 && text_has_prefix(record.fields[1].text, "ITRF") ? 0 : 1;

	station->frame = text_before(text_after(text_after(heading, "ITRF"), "("), ")");
	for (int axis = 0; axis < 3; axis++)
	{
		record_take(cursor, BLANKS, &record);
		station->line = record.line;

		int word = first_decimal_word(&record, 1) + column;

		if (word >= record.count || record.fields[0].text.length == 0 ||
			*record.fields[0].text.start != "XYZ"[axis])
			return reader_fail(reader, record.line, HINT_SECTION, "the estimate of %.*s is missing", 1,
							   &"XYZ"[axis]);
		if (!station_take_number(reader, station, ROLE_X + axis, record.fields[word].text, ordinates[axis]))
			return false;
		sigmas[axis] = number_or_nan(&record, word + 1);
	}
	station_set_xyz_sigmas(station, (Vec3){sigmas[0], sigmas[1], sigmas[2]});
	station->line = first_line;
	return true;
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	Station station = station_start(sink, 0);
	double start = NAN;
	int count = 0;

	for (Cursor cursor = reader->start; cursor.at < cursor.end;)
	{
		station.line = cursor.line;

		Text line = cursor_take_line(&cursor);
		Text value;

		reader_poll(reader);
		if ((value = value_of(line, "Nome do Marco", "Marker name")).length)
			station.name = value;
		else if ((value = value_of(line, "Inicio", "Start")).start ||
				 (value = value_of(line, "In\u00EDcio", "Begin")).start ||
				 (value = value_of(line, "Fim", "End")).start)
		{
			start = station.epoch;
			if (!station_take_epoch(reader, &station, value))
				return false;
		}
		else if (text_has_prefix(line, "CARTESIAN") && text_after(text_after(line, "ITRF"), "(").start)
		{
			if (isnan(start))
				return reader_fail(reader, station.line, HINT_SECTION,
								   "the start or the end of the session is missing");
			station.epoch = (start + station.epoch) / 2;
			if (!read_estimates(reader, line, &cursor, &station) || !station_emit(reader, sink, &station))
				return false;
			station = station_start(sink, 0);
			start = NAN;
			count++;
		}
	}
	return count > 0 ||
		   reader_fail(reader, 1, HINT_SECTION, "there are no estimated coordinates (section 3.3)");
}

const StationFormat IBGE_SUMMARY_FORMAT = {
	"ibge-sum",    WORD("IBGE-PPP summary, in the frame of the orbits at the middle of the session"),
	true,          recognise,
	read_stations, .mend = NULL};
