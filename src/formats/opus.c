/* The report of NGS's OPUS. Where it has two columns, the last is in the frame of the orbits. */
#include "formats/station.h"

#define HINT_WHOLE "Give the whole report."

static bool
recognise(Text line, int number UNUSED)
{
	return text_after(line, "NGS OPUS").start && text_after(line, "SOLUTION REPORT").start;
}

static bool
read_frame(Reader *reader, Text line, Station *station)
{
	Text rest = text_after(line, "REF FRAME:");

	if (text_after(text_after(rest, "EPOCH:"), "EPOCH:").start)
		rest = text_after(text_after(rest, "EPOCH:"), ")");
	if (!text_after(rest, "(EPOCH:").start)
		return reader_fail(reader, station->line, HINT_WHOLE, "the frame has no epoch");
	station->frame =
		text_trim(text_between(rest.start, text_after(rest, "(EPOCH:").start - strlen("(EPOCH:")));
	return station_take_epoch(reader, station, text_before(text_after(rest, "(EPOCH:"), ")"));
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	Station station = station_start(sink, 0);
	double ordinates[3];
	int axis = 0;
	int count = 0;
	Record record;

	for (Cursor cursor = reader->start; cursor.at < cursor.end; reader_poll(reader))
	{
		station.line = cursor.line;

		Text line = cursor_take_line(&cursor);

		words_of_line(line, station.line, &record);
		if (text_has_prefix(line, "RINEX FILE:") && record.count > 2)
			station.name = text_before(record.fields[2].text, ".");
		if (text_has_prefix(line, "REF FRAME:") && !read_frame(reader, line, &station))
			return false;
		if (!station.frame.start || record.count < 3 ||
			!text_is(record.fields[0].text, (const char *[]){"X:", "Y:", "Z:"}[axis]))
			continue;
		if (!station_take_number(reader, &station, ROLE_X + axis,
								 text_before(record.fields[record.count - 2].text, "("), &ordinates[axis]))
			return false;
		if (++axis < 3)
			continue;
		station.position = (Vec3){ordinates[0], ordinates[1], ordinates[2]};
		if (!station_emit(reader, sink, &station))
			return false;
		station = station_start(sink, 0);
		axis = 0;
		count++;
	}
	return (count > 0 && !station.frame.start) ||
		   reader_fail(reader, 1, HINT_WHOLE, "the summary has no whole position");
}

const StationFormat OPUS_FORMAT = {"opus", WORD("OPUS report"), true, recognise, read_stations, .mend = NULL};
