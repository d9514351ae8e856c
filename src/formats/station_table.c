/* Stations in a table with any separator, with or without a header. */
#include <string.h>

#include "formats/station_doubts.h"
#include "formats/station_header.h"
#include "text/date.h"
#include "text/station_name.h"

/* Enough to tell which way round the axes are. */
#define SURVEYED_ROWS 1000

static const MapArea ANY_UTM_ZONE = {{1e5, 0}, {9e5, 1e7}, false, NAN};

typedef struct StationTable
{
	Table table; /* first, so that its callbacks can find the rest */
	StationSink *sink;
	TableStart start;
	Station *checked; /* from the last reading that made sense */
	Doubts doubts;
	bool has_marking;
	bool takes_zones; /* each row names its UTM zone, and the user names no projection */
} StationTable;

static bool
has_any(const TableRow *row, Role first)
{
	return !isnan(row->value[first]) || !isnan(row->value[first + 1]) || !isnan(row->value[first + 2]);
}

static Vec3
triple(const TableRow *row, Role first)
{
	return (Vec3){row->value[first], row->value[first + 1], row->value[first + 2]};
}

static bool
read_position(const Table *table, const TableRow *row, Station *station)
{
	const double *value = row->value;

	if (!table_require(table, row, ROLE_X, table->layout.delimiter == BLANKS ? 6 : 5) ||
		!table_require(table, row, ROLE_NORTH, 2))
		return false;
	station->position = triple(row, ROLE_X);
	station->is_projected = !isnan(value[ROLE_EAST]);
	if (((const StationTable *) table)->takes_zones &&
		!(station->srid = utm_srid_of(row->field[ROLE_ZONE].text)))
		return reader_fail(table->reader, row->line, "Write it as 22S, or pass {from-srid}.",
						   "\"%.*s\" is not a UTM zone", EXCERPT(row->field[ROLE_ZONE].text));
	if (station->is_projected)
		return station_place(table->reader, station,
							 (Geodetic){value[ROLE_EAST], value[ROLE_NORTH], value[ROLE_HEIGHT]});
	return isnan(value[ROLE_LAT]) ||
		   station_place(table->reader, station,
						 (Geodetic){value[ROLE_LON], value[ROLE_LAT], value[ROLE_HEIGHT]});
}

static bool
read_velocity(const Table *table, const TableRow *row, Station *station)
{
	const double *value = row->value;

	if ((has_any(row, ROLE_VX) || has_any(row, ROLE_V_NORTH)) && !table_require(table, row, ROLE_VX, 6))
		return false;
	station->velocity = triple(row, ROLE_VX);
	if (has_any(row, ROLE_V_NORTH))
	{
		Geodetic at = station->has_height ? geocentric_to_geodetic(station->position)
										  : (Geodetic){station->position.x, station->position.y, 0};

		station->velocity = local_to_geocentric(at, (Local){value[ROLE_V_EAST], value[ROLE_V_NORTH],
															isnan(value[ROLE_V_UP]) ? 0 : value[ROLE_V_UP]});
	}
	return true;
}

static void
mark_wkt(const Layout *layout, const Column *column, Text wkt, const Station *station)
{
	Text ordinates[3];
	int count = wkt_point_ordinates(wkt, ordinates);
	Number number;

	for (int i = 0; i < count && number_parse(ordinates[i], &number) && station->marks->count < MAX_MARKS;
		 i++)
	{
		bool is_used = column->role == ROLE_WKT && layout->wkt_roles[i] != ROLE_NONE;

		station_mark(station, is_used ? layout->wkt_roles[i] : ROLE_X + (Role) i, ordinates[i], number.value);
		station->marks->items[station->marks->count - 1].is_used = is_used;
	}
}

static void
mark_figure(const Layout *layout, const TableRow *row, int index, const Station *station)
{
	const Column *column = &layout->columns[index];
	bool is_used = column->role != ROLE_NONE;
	Mark mark = {is_used ? column->role : column->labelled, is_used, .value = row->value[column->role],
				 .scale = column->scale, .label = column->label};
	Number number;

	for (int part = 0; part <= column->parts; part++)
		mark.parts[part] = role_is_angle(mark.role) ? row->fields[index + part].text
													: without_metres(row->fields[index + part].text);
	if (role_is_angle(mark.role))
	{
		int hemisphere = table_hemisphere_column(layout, row->fields, index);

		mark.hemisphere = hemisphere < 0 ? angle_hemisphere(mark.parts[0], mark.role == ROLE_LAT)
										 : row->fields[hemisphere].text;
		mark.is_packed = layout->is_packed && !column->parts && angle_is_one_number(mark.parts[0]);
		mark.has_whole_seconds = mark.is_packed && table_has_whole_seconds(layout, row->fields);
	}
	if (!is_used && (role_is_angle(mark.role) ? table_parse_angle(layout, row->fields, index, &number)
											  : number_parse(mark.parts[0], &number)))
		mark.value = number.value * column->scale;
	if (!isnan(mark.value) && station->marks->count < MAX_MARKS)
		station->marks->items[station->marks->count++] = mark;
}

static void
mark_figures(const Table *table, const TableRow *row, const Station *station)
{
	const Layout *layout = &table->layout;
	Cursor text = table->reader->start;

	station->marks->cell_count = 0;
	station->marks->layout = layout;
	station->marks->count = 0;
	for (int i = 0; i < layout->count; i++)
	{
		const Column *column = &layout->columns[i];

		/* A cell that the row lacks is not in the text. */
		station->marks->cells[i] = row->fields[i].text;
		if (row->fields[i].text.start >= text.at && row->fields[i].text.start <= text.end)
			station->marks->cell_count = i + 1;
		if (column->labelled == ROLE_WKT)
			mark_wkt(layout, column, row->fields[i].text, station);
		else if (column->role >= ROLE_X ||
				 (column->role == ROLE_NONE && column->labelled >= ROLE_ANY_HEIGHT &&
				  column->labelled <= ROLE_EAST))
			mark_figure(layout, row, i, station);
	}
}

static bool
check_row(const Table *table, const TableRow *row)
{
	const StationTable *stations = (const StationTable *) table;
	Station station = station_start(&(StationSink){0}, row->line);
	Text epoch = row->field[row->field[ROLE_GEOM_FRAME].text.length > 0 ? ROLE_GEOM_EPOCH : ROLE_EPOCH].text;

	if (!read_position(table, row, &station) || !read_velocity(table, row, &station) ||
		!station_check(table->reader, &station) ||
		(epoch.length > 0 && !station_take_epoch(table->reader, &station, epoch)))
		return false;
	station.marks = stations->sink->marks;
	if (station.marks)
		mark_figures(table, row, &station);
	*stations->checked = station;
	return true;
}

static bool
is_plain_wgs84(Text frame)
{
	return text_has_prefix(frame, "WGS") && !text_after((Text){frame.start + 3, frame.length - 3}, "G").start;
}

static void
add_frame(StationTable *stations, const TableRow *row, Station *station)
{
	Text datum = frame_name_in(row->field[ROLE_DATUM].text);

	if (row->field[ROLE_FRAME].text.length > 0)
		station->frame = row->field[ROLE_FRAME].text;
	else if (datum.length > 0 && (is_plain_wgs84(datum) || !names_a_frame(datum)))
		tell(&stations->doubts.unread_datum, row->line, datum);
	else
	{
		station->frame = datum.length > 0 ? datum : stations->start.frame;
		station->frame_is_implied = true;
		station->frame_is_of_row = datum.length > 0;
	}
	station_mark(station, ROLE_FRAME, station->frame, NAN);
}

static bool
is_global(Text frame)
{
	return !frame.start || text_has_prefix(frame, "ITRF") || text_has_prefix(frame, "IG") ||
		   text_has_prefix(frame, "WGS");
}

static void
add_epoch(StationTable *stations, const TableRow *row, Station *station)
{
	Text title = stations->start.epoch;
	Text date = row->field[ROLE_DATE].text;
	double epoch;

	station->epoch_is_implied = isnan(station->epoch);
	if (!station->epoch_is_implied)
		station_mark(station, ROLE_EPOCH, row->field[ROLE_EPOCH].text, station->epoch);
	else if (title.start)
		station_take_epoch(stations->table.reader, station, title);
	else if (date.length > 0 && epoch_parse(date.start, date.length, &epoch) != EPOCH_OK)
		tell(&stations->doubts.unread_date, row->line, date);
	else if (date.length > 0 && !is_global(station->frame))
		tell(&stations->doubts.static_date, row->line, date);
	else if (date.length > 0)
	{
		station->epoch = epoch;
		station->epoch_is_a_date = true;
		station_mark(station, ROLE_DATE, date, epoch);
	}
}

/* The row's own frame and epoch columns may tell of the survey, so they are marked only if they agree. */
static void
add_marking(const TableRow *row, Station *station)
{
	Text frame = row->field[ROLE_FRAME].text;
	Text epoch = row->field[ROLE_EPOCH].text;
	double year;

	station->marking = MARKING_FILLED;
	station->frame = row->field[ROLE_GEOM_FRAME].text;
	if (frame.length != station->frame.length || memcmp(frame.start, station->frame.start, frame.length) != 0)
		return;
	station_mark(station, ROLE_FRAME, frame, NAN);
	if (epoch.length > 0 && epoch_parse(epoch.start, epoch.length, &year) == EPOCH_OK &&
		fabs(year - station->epoch) < 0.003)
		station_mark(station, ROLE_EPOCH, epoch, year);
}

static void
emit_row(Table *table, const TableRow *row)
{
	StationTable *stations = (StationTable *) table;
	const Field *name = &row->field[ROLE_NAME];
	Station *station = stations->checked;

	if (name->is_quoted || name->text.length > 0)
		station->name = station_name_read(name, table->reader->scratch);
	station->velocity_is_assumed = stations->start.is_desktop_layout;
	station->zone = row->field[ROLE_ZONE].text;
	if (row->field[ROLE_GEOM_FRAME].text.length > 0)
		add_marking(row, station);
	else
	{
		station->marking = stations->has_marking ? MARKING_EMPTY : MARKING_NONE;
		add_frame(stations, row, station);
		add_epoch(stations, row, station);
	}
	doubts_add_row(&stations->doubts, stations->takes_zones ? NULL : stations->sink->options.area, row);
	if (!station->has_height && layout_find(&table->layout, ROLE_HEIGHT) >= 0)
		tell(&stations->doubts.no_height, row->line, text_of(""));
	stations->sink->add(stations->sink->context, station);
}

/* What a first pass over the rows counts. */
typedef struct Survey
{
	const MapArea *area;
	int rows, in_area, in_area_swapped, unpackable, single_numbers;
} Survey;

static bool
accept_row(const Table *table __attribute__((unused)), const TableRow *row __attribute__((unused)))
{
	return true;
}

static void
survey_row(Table *table, const TableRow *row)
{
	Survey *survey = table->context;
	const double *value = row->value;
	bool has_whole_seconds = fmax(fabs(value[ROLE_LAT]), fabs(value[ROLE_LON])) > 360;
	double degrees;

	survey->rows++;
	if (survey->area)
	{
		survey->in_area += area_holds(survey->area, value[ROLE_EAST], value[ROLE_NORTH]);
		survey->in_area_swapped += area_holds(survey->area, value[ROLE_NORTH], value[ROLE_EAST]);
		table->is_done = survey->rows == SURVEYED_ROWS;
	}
	else if (angle_is_one_number(row->field[ROLE_LAT].text))
	{
		survey->single_numbers++;
		survey->unpackable += !angle_unpack(value[ROLE_LAT], has_whole_seconds, &degrees) ||
							  !angle_unpack(value[ROLE_LON], has_whole_seconds, &degrees);
	}
}

/* A fault ends the survey, and is left for the real pass to report. */
static Survey
survey_rows(const StationTable *stations, const MapArea *area)
{
	Survey survey = {.area = area};
	Table table = stations->table;

	table.check = accept_row;
	table.emit = survey_row;
	table.context = &survey;
	table_read_rows(&table, stations->start.rows);
	return survey;
}

static bool
read_choice(Reader *reader, const char *option, const char *value, const char *const words[2],
			const char *hint, bool *is_second)
{
	Text text = {value, strlen(value)};

	*is_second = text_equals(text, words[1]);
	return *is_second || text_equals(text, words[0]) ||
		   reader_fail(reader, 0, hint, "unknown %s \"%.*s\"", option, EXCERPT(text));
}

static bool
settle_angles(StationTable *stations)
{
	Layout *layout = &stations->table.layout;
	Reader *reader = stations->table.reader;
	const char *angles = stations->sink->options.angles;
	int latitude = layout_find(layout, ROLE_LAT);

	if (angles)
		return read_choice(reader, "angles", angles, (const char *[]){"degrees", "packed"},
						   N_("Use 'degrees' or 'packed'."), &layout->is_packed);
	if (latitude < 0 || layout->columns[latitude].parts ||
		!((layout->columns[latitude].senses | layout->columns[layout_find(layout, ROLE_LON)].senses) &
		  SENSE_DMS))
		return true;

	Survey survey = survey_rows(stations, NULL);

	layout->is_packed = survey.single_numbers > 0 && survey.unpackable == 0;
	if (layout->is_packed)
		reader_note(reader, NOTE_NOTICE, "If they are decimal degrees, pass {angles=degrees}.",
					"the header says DMS, so the angles are read as packed degrees, minutes and seconds");
	else if (survey.unpackable > 0)
		reader_note(
			reader, NOTE_WARNING, "Check them, and pass {angles=degrees} or {angles=packed}.",
			"the header says DMS, but minutes or seconds would reach 60 in %d rows, so all are read as decimal degrees",
			survey.unpackable);
	return true;
}

static bool
settle_axes(StationTable *stations, bool are_unsure)
{
	Layout *layout = &stations->table.layout;
	Reader *reader = stations->table.reader;
	const ReadOptions *options = &stations->sink->options;
	int east = layout_find(layout, ROLE_EAST);
	int north = layout_find(layout, ROLE_NORTH);
	bool north_is_first = false;

	if (options->axes &&
		!read_choice(reader, "axes", options->axes, (const char *[]){"east_north", "north_east"},
					 N_("Use 'east_north' or 'north_east'."), &north_is_first))
		return false;
	if (!are_unsure || east < 0 || north < 0)
		return true;

	/* "First" is X, or without a header the first of the two columns. */
	bool swaps = north_is_first != !layout->line;

	if (!options->axes)
	{
		Survey survey = survey_rows(stations, options->area);
		const char *way =
			layout->line ? WORD("X is taken as east") : WORD("the first coordinate is taken as north");

		swaps = survey.in_area == 0 && survey.in_area_swapped > 0;
		if (swaps)
			reader_note(reader, NOTE_NOTICE, NULL, "%s, since only that order lies in the area of the SRID",
						layout->line ? WORD("X is taken as north")
									 : WORD("the first coordinate is taken as east"));
		else if (survey.rows > 0 && survey.in_area_swapped == survey.rows &&
				 (options->area->north_is_first || !layout->line))
			reader_note(reader, NOTE_WARNING, "Pass {axes=east_north} or {axes=north_east}.",
						"%s, but both orders of the axes lie in the area of the SRID", way);
	}
	if (swaps)
	{
		layout->columns[east].role = layout->columns[east].labelled = ROLE_NORTH;
		layout->columns[north].role = layout->columns[north].labelled = ROLE_EAST;
	}
	return true;
}

/*
 * Velocities at the end may be left out. So may unused columns after X, Y, Z, which check themselves, and the
 * columns that we add, which a new row lacks.
 */
static int
least_columns(const Layout *layout)
{
	bool may_lack_unused = layout_find(layout, ROLE_Z) >= 0 || layout_find(layout, ROLE_GEOM_FRAME) >= 0;
	int count = layout->count;

	for (; count > 0; count--)
	{
		Role role = layout->columns[count - 1].role;

		if (!(role >= ROLE_VX && role <= ROLE_V_UP) && role != ROLE_GEOM_FRAME && role != ROLE_GEOM_EPOCH &&
			!(may_lack_unused && (role == ROLE_NONE || role == ROLE_DATUM || role == ROLE_DATE)))
			break;
	}
	return count;
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	Station checked;
	StationTable stations = {
		.table = {.reader = reader, .check = check_row, .emit = emit_row}, .sink = sink, .checked = &checked};
	Layout *layout = &stations.table.layout;
	ColumnChoice choice = {.reader = reader, .options = &sink->options, .layout = layout};

	if (!table_start_find(&choice, &stations.start) || (sink->options.columns && !columns_overrule(&choice)))
		return false;

	int zone = layout_find(layout, ROLE_ZONE);

	stations.takes_zones = !sink->options.area && zone >= 0 && layout_has_pair(layout, ROLE_NORTH) &&
						   !layout_has_pair(layout, ROLE_LAT) && layout_count_triple(layout, ROLE_X) < 3 &&
						   utm_srid_of(choice.first_row.fields[zone].text);
	sink->options.area = stations.takes_zones ? &ANY_UTM_ZONE : sink->options.area;
	if (((layout->line || sink->options.columns) && !columns_choose(&choice)))
		return false;
	stations.has_marking = layout_find(layout, ROLE_GEOM_FRAME) >= 0;
	stations.table.least_columns = least_columns(layout);
	if (!settle_angles(&stations) || !settle_axes(&stations, choice.axes_are_unsure))
		return false;
	columns_report(reader, layout, choice.first_row.fields);
	if (!table_read_rows(&stations.table, stations.start.rows))
		return false;
	if (stations.table.footer_line)
		reader_note(reader, NOTE_NOTICE, NULL, "from line %d on, the text is taken as a footer",
					stations.table.footer_line);
	doubts_report(reader, layout, &stations.doubts);
	return true;
}

const StationFormat TABLE_FORMAT = {"table", WORD("columns of text"), false,
									NULL,    read_stations,           .mend = NULL};
