/* Station positions and velocities from SOLUTION/ESTIMATE in a SINEX file (2.02), and windows from
 * SOLUTION/EPOCHS. */
#include "formats/station.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "text/date.h"
#include "text/number.h"

#define HINT_LAYOUT                                                                                          \
	"A line holds index, type, code, point, solution, epoch, unit, constraint, value and sigma."
#define COMPONENTS 6
#define SHORTEST_LINE 32 /* of an estimate or a window, which bounds their count */

enum
{
	FIELD_TYPE = 1,
	FIELD_CODE,
	FIELD_POINT,
	FIELD_SOLUTION,
	FIELD_EPOCH,
	FIELD_UNIT,
	FIELD_VALUE = 8,

	/* In a window's line. */
	FIELD_START = 4,
	FIELD_END
};

static const char *const TYPES[COMPONENTS] = {"STAX", "STAY", "STAZ", "VELX", "VELY", "VELZ"};

/* Small, since there is one for each estimate. Its number is 0 until it is found. */
typedef struct Line
{
	uint32_t offset;
	int number;
} Line;

/* One solution of one point of one site. Its lines may be anywhere in the block. */
typedef struct Solution
{
	char key[24];
	Line estimates[COMPONENTS], window;
} Solution;

typedef struct Solutions
{
	Solution *items; /* in order of first appearance */
	uint32_t *slots; /* a hash table of their indexes plus 1 */
	size_t count, slot_count;
} Solutions;

static bool
recognise(Text line, int number)
{
	return number <= 8 && (text_has_prefix(line, "%=SNX") || text_has_prefix(line, "+SOLUTION/ESTIMATE") ||
						   text_has_prefix(line, "+SOLUTION/EPOCHS"));
}

/* By the code, point and solution from that field on. NULL if they are too long. */
static Solution *
solution_for(Solutions *solutions, const Field *fields)
{
	char key[sizeof(solutions->items->key)];
	size_t slot = 2166136261U;

	if (snprintf(key, sizeof(key), "%.*s %.*s %.*s", EXCERPT(fields[0].text), EXCERPT(fields[1].text),
				 EXCERPT(fields[2].text)) >= (int) sizeof(key))
		return NULL;
	for (const char *at = key; *at; at++)
		slot = (slot ^ (unsigned char) *at) * 16777619U;
	for (slot %= solutions->slot_count; solutions->slots[slot]; slot = (slot + 1) % solutions->slot_count)
		if (strcmp(solutions->items[solutions->slots[slot] - 1].key, key) == 0)
			return &solutions->items[solutions->slots[slot] - 1];

	Solution *solution = &solutions->items[solutions->count++];

	*solution = (Solution){0};
	memcpy(solution->key, key, strlen(key) + 1);
	solutions->slots[slot] = (uint32_t) solutions->count;
	return solution;
}

static bool
find_estimate(Reader *reader, const Record *record, Line place, Solutions *solutions)
{
	/* Other types are Earth orientation, antenna offsets and the like. */
	for (int component = 0; component < COMPONENTS; component++)
	{
		if (!text_equals(record->fields[FIELD_TYPE].text, TYPES[component]))
			continue;

		bool is_whole =
			record->count > FIELD_VALUE + 1 && record_span(record, 0, record->count).length >= SHORTEST_LINE;
		Solution *solution = is_whole ? solution_for(solutions, &record->fields[FIELD_CODE]) : NULL;

		if (!solution)
			return reader_fail(reader, record->line, HINT_LAYOUT, "the estimate of %s is malformed",
							   TYPES[component]);
		if (solution->estimates[component].number)
			return reader_fail(reader, record->line, "Remove one of the two lines.",
							   "%s of \"%s\" is given twice", TYPES[component], solution->key);
		solution->estimates[component] = place;
	}
	return true;
}

static bool
find_window(Reader *reader, const Record *record, Line place, Solutions *solutions)
{
	bool is_whole =
		record->count > FIELD_END && record_span(record, 0, record->count).length >= SHORTEST_LINE;
	Solution *solution = is_whole ? solution_for(solutions, record->fields) : NULL;

	if (solution)
		solution->window = place;
	return solution ||
		   reader_fail(reader, record->line, "A line holds code, point, solution, technique, start and end.",
					   "the solution's window is malformed");
}

typedef bool LineFinder(Reader *reader, const Record *record, Line place, Solutions *solutions);

/* Notes the lines of every block of that name. */
static bool
find_in_blocks(Reader *reader, const char *name, LineFinder *find, Solutions *solutions)
{
	Cursor cursor = reader->start;
	bool is_inside = false;

	while (cursor.at < cursor.end)
	{
		Line place = {(uint32_t) (cursor.at - reader->start.at), cursor.line};
		Text line = cursor_take_line(&cursor);
		Record record;

		reader_poll(reader);
		if (line.length > 0 && strchr("+-", *line.start) &&
			text_has_prefix((Text){line.start + 1, line.length - 1}, name))
			is_inside = *line.start == '+';
		else if (is_inside && line.length > 0 && *line.start != '*')
		{
			words_of_line(line, place.number, &record);
			if (record.fault || record.count <= FIELD_CODE)
				return reader_fail(reader, place.number, HINT_LAYOUT, "\"%.*s\" is not an estimate",
								   EXCERPT(line));
			if (!find(reader, &record, place, solutions))
				return false;
		}
	}
	return !is_inside || reader_fail(reader, cursor.line, "The file may have been cut short.",
									 "the %s block does not end", name);
}

static void
words_at(const Reader *reader, Line place, Record *record)
{
	words_of_line(cursor_take_line(&(Cursor){reader->start.at + place.offset, reader->start.end, 0}),
				  place.number, record);
}

static bool
read_estimate(Reader *reader, const Solution *solution, int component, Station *station)
{
	double *values[COMPONENTS] = {&station->position.x, &station->position.y, &station->position.z,
								  &station->velocity.x, &station->velocity.y, &station->velocity.z};
	double epoch = station->epoch;
	Record record;

	words_at(reader, solution->estimates[component], &record);

	Text unit = record.fields[FIELD_UNIT].text;

	station->line = record.line;
	station->name = record.fields[FIELD_CODE].text;
	station->solution = record.fields[FIELD_SOLUTION].text;
	if (!station_take_number(reader, station, component < 3 ? ROLE_X + component : ROLE_VX + component - 3,
							 record.fields[FIELD_VALUE].text, values[component]))
		return false;
	if (component < 3 ? !text_equals(unit, "m")
					  : !text_equals(unit, "m/y") && !text_equals(unit, "m/yr") && !text_equals(unit, "m/a"))
		return reader_fail(reader, record.line, "SINEX has positions in m and velocities in m/y.",
						   "the unit of %s is \"%.*s\"", TYPES[component], EXCERPT(unit));
	if (component >= 3)
	{
		station_mark(station, ROLE_EPOCH, record.fields[FIELD_EPOCH].text, epoch);
		return true;
	}
	return station_take_epoch(reader, station, record.fields[FIELD_EPOCH].text) &&
		   (component == 0 || station->epoch == epoch ||
			reader_fail(reader, record.line, "STAX, STAY and STAZ must have the same one.",
						"the coordinates of \"%s\" have different epochs", solution->key));
}

/* 00:000:00000 leaves an end open. */
static double
window_end(Text text)
{
	double epoch;

	return epoch_parse(text.start, text.length, &epoch) == EPOCH_OK ? epoch : NAN;
}

static bool
emit_solution(Reader *reader, const Solution *solution, StationSink *sink)
{
	const Line *lines = solution->estimates;
	int count = lines[3].number || lines[4].number || lines[5].number ? COMPONENTS : 3;
	Station station = station_start(sink, 0);
	int first_line = INT32_MAX;
	Record record;

	for (int component = 0; component < COMPONENTS; component++)
		if (lines[component].number && lines[component].number < first_line)
			first_line = lines[component].number;
	for (int component = 0; component < count; component++)
	{
		if (!lines[component].number)
			return reader_fail(reader, first_line, "Complete the station or remove it.", "\"%s\" has no %s",
							   solution->key, TYPES[component]);
		if (!read_estimate(reader, solution, component, &station))
			return false;
	}
	if (solution->window.number)
	{
		words_at(reader, solution->window, &record);
		station.valid_from = window_end(record.fields[FIELD_START].text);
		station.valid_to = window_end(record.fields[FIELD_END].text);
	}
	station.line = first_line;
	return station_emit(reader, sink, &station);
}

static size_t
count_long_lines(Cursor cursor)
{
	size_t count = 0;

	while (cursor.at < cursor.end)
		count += cursor_take_line(&cursor).length >= SHORTEST_LINE;
	return count;
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	size_t capacity = count_long_lines(reader->start) + 1;
	Solutions solutions = {pool_resize(reader->pool, NULL, capacity * sizeof(Solution)),
						   pool_resize(reader->pool, NULL, 2 * capacity * sizeof(uint32_t)), 0, 2 * capacity};

	memset(solutions.slots, 0, solutions.slot_count * sizeof(uint32_t));
	if (!find_in_blocks(reader, "SOLUTION/ESTIMATE", find_estimate, &solutions))
		return false;

	size_t estimated = solutions.count;

	if (!find_in_blocks(reader, "SOLUTION/EPOCHS", find_window, &solutions))
		return false;
	for (size_t i = 0; i < estimated; i++)
	{
		reader_poll(reader);
		if (!emit_solution(reader, &solutions.items[i], sink))
			return false;
	}
	return estimated > 0 || reader_fail(reader, 1, "A file of normal equations alone is not read.",
										"there is no station in a SOLUTION/ESTIMATE block");
}

const StationFormat SINEX_FORMAT = {"sinex",   WORD("SINEX estimates"), false,
									recognise, read_stations,           .mend = NULL};
