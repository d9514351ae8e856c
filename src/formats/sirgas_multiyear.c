/*
 * SIRGAS's multi-year solutions. A row holds a number, a name, three figures each with its sigma, the point,
 * the solution and its window. The velocities are in a twin file with the same rows.
 */
#include "formats/station.h"

#include <string.h>

#include "text/date.h"

#define HINT_FILE "Give the XYZ.CRD file, and XYZ.VEL as {velocities}."
#define SOLUTION_FIELDS 10 /* from X to the end of the window */

typedef struct Listing
{
	Cursor cursor;
	Text header, frame;
	Cursor epoch;
} Listing;

static bool
recognise(Text line, int number __attribute__((unused)))
{
	return text_has_prefix(line, "NUM") && text_after(line, "ID-SNX").start;
}

static Listing
open_list(const Reader *reader)
{
	Listing list = {.cursor = reader->start};

	while (list.cursor.at < list.cursor.end && !list.header.start)
	{
		Cursor start = list.cursor;
		Text line = cursor_take_line(&list.cursor);

		reader_poll(reader);
		if (text_has_prefix(line, "Reference frame"))
			list.frame = text_after(line, ":");
		else if (text_has_prefix(line, "Reference epoch"))
			list.epoch = start;
		else if (recognise(line, 0))
			list.header = line;
	}
	return list;
}

/* False at the end, or at the rule above the description of the solution. */
static bool
next_row(Listing *list, Record *record)
{
	while (list->cursor.at < list->cursor.end)
	{
		record_take(&list->cursor, BLANKS, record);
		if (record->count > 0 && text_has_prefix(record->fields[0].text, "*--"))
			break;
		if (record->fault || (record->count > 0 && !text_has_prefix(record->fields[0].text, "---")))
			return true;
	}
	return false;
}

static bool
read_row(Reader *reader, const Record *record, Station *station)
{
	int first = first_decimal_word(record, 2);

	if (record->count < first + SOLUTION_FIELDS)
		return reader_fail(reader, record->line, "Complete the line or remove it.",
						   "too few fields: %d for %d", record->count, first + SOLUTION_FIELDS);

	const Field *last = &record->fields[first + SOLUTION_FIELDS - 1];

	station->line = record->line;
	station->name = numbered_station_name(record, first);
	station->solution = last[-2].text;
	if (epoch_parse(last[-1].text.start, last[-1].text.length, &station->valid_from) != EPOCH_OK ||
		epoch_parse(last->text.start, last->text.length, &station->valid_to) != EPOCH_OK)
		return reader_fail(reader, record->line, "Write them as 2011-04-17.", "START or END is not a date");
	station->valid_to = epoch_from_days(epoch_to_days(station->valid_to) + 1 - 1 / SECONDS_PER_DAY);
	return station_take_xyz(reader, station, record, first, 2);
}

static bool
is_same(Text a, Text b)
{
	return a.length == b.length && (!a.start || !b.start || memcmp(a.start, b.start, a.length) == 0);
}

static bool
add_velocity(Reader *reader, Listing *twin, Station *station)
{
	Station rates = {0};
	Record record;

	if (!next_row(twin, &record) || !read_row(reader, &record, &rates) ||
		!is_same(rates.name, station->name) || !is_same(rates.solution, station->solution))
		return reader_fail(reader, station->line, HINT_FILE,
						   "the file of velocities does not have %.*s, solution %.*s, in its place",
						   EXCERPT(station->name), EXCERPT(station->solution));
	station->velocity = rates.position;
	return true;
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	Listing list = open_list(reader);
	Listing twin = sink->options.twin ? open_list(sink->options.twin) : (Listing){0};
	Record record;

	if (!text_after(list.header, " X[m]").start)
		return reader_fail(reader, list.cursor.line - (list.cursor.line > 1), HINT_FILE,
						   "the list holds %s, not X, Y and Z",
						   text_after(list.header, "m/a").start ? WORD("velocities") : WORD("other figures"));
	if (sink->options.twin && !text_after(twin.header, "VX[m/a]").start)
		return reader_fail(reader, 0, HINT_FILE, "the file of velocities has no column VX[m/a]");
	if (!sink->options.twin)
		reader_note(reader, NOTE_NOTICE, HINT_FILE,
					"the stations' own velocities are in a twin file, which was not given");
	while (next_row(&list, &record))
	{
		Station station = station_start(sink, list.epoch.line);

		reader_poll(reader);
		station.frame = text_before(list.frame, "/,(");
		station_mark(&station, ROLE_FRAME, list.frame, NAN);
		if ((list.epoch.line &&
			 !station_take_epoch(
				 reader, &station,
				 text_after(cursor_take_line(&(Cursor){list.epoch.at, list.epoch.end, 0}), ":"))) ||
			!read_row(reader, &record, &station) ||
			(twin.header.start && !add_velocity(reader, &twin, &station)) ||
			!station_emit(reader, sink, &station))
			return false;
	}
	return true;
}

const StationFormat SIRGAS_MULTIYEAR_FORMAT = {
	"sirgas-multiyear", WORD("SIRGAS multi-year solution"), false, recognise, read_stations, .mend = NULL};
