#include "formats/grid_file.h"

#include "kernel/velocity.h"
#include "text/table.h"

#define MAX_HEADER_LINES 1000
#define MAX_DISPLACEMENT 50 /* metres */
#define HINT_LAYOUT                                                                                          \
	"The columns are latitude, longitude, north and east in m/yr (m for an event), then optionally their sigmas."

static bool
check_node(const Table *table, const TableRow *row)
{
	const double *value = row->value;
	bool is_event = ((const GridSink *) table->context)->holds_displacements;

	if (!table_require(table, row, ROLE_LAT, 2) || !table_require(table, row, ROLE_V_NORTH, 2))
		return false;
	if (fabs(value[ROLE_LAT]) > 90 || fabs(value[ROLE_LON]) > 360)
		return reader_fail(table->reader, row->line, HINT_LAYOUT,
						   "latitude %.10g or longitude %.10g is out of range", value[ROLE_LAT],
						   value[ROLE_LON]);
	for (Role role = ROLE_V_NORTH; role < ROLE_COUNT; role++)
	{
		if (fabs(value[role]) > MAX_DISPLACEMENT && is_event)
			return reader_fail(table->reader, row->line,
							   "Is it in mm? Then say so in a header, as in: lat lon dn(mm) de(mm).",
							   "%.6g is over 50 m", value[role]);
		if (fabs(value[role]) > MAX_VELOCITY && !is_event)
			return reader_fail(table->reader, row->line,
							   "Is it in mm/yr? Then say so in a header, as in: lat lon vn(mm/yr) ve(mm/yr).",
							   "%.6g is over 1 m/yr", value[role]);
		if (role >= ROLE_SIGMA_NORTH && value[role] < 0)
			return reader_fail(table->reader, row->line, HINT_LAYOUT, "sigma %.6g is negative", value[role]);
	}
	return true;
}

static void
emit_node(Table *table, const TableRow *row)
{
	const double *value = row->value;
	GridSink *sink = table->context;

	sink->add(sink->context,
			  &(GridFileNode){row->line,
							  value[ROLE_LON],
							  value[ROLE_LAT],
							  {value[ROLE_V_EAST], value[ROLE_V_NORTH], value[ROLE_V_UP]},
							  {value[ROLE_SIGMA_EAST], value[ROLE_SIGMA_NORTH], value[ROLE_SIGMA_UP]}});
}

/* Such as dN, d_east (cm), delta_up and desloc_norte: the name of an axis after a word for a change. */
static void
read_displacement_label(Column *column)
{
	static const char *const prefixes[] = {"displacement", "deslocamento", "desplazamiento", "desloc",
										   "despl",        "disp",         "delta",          "d"};

	for (size_t i = 0; i < sizeof(prefixes) / sizeof(*prefixes) && column->role == ROLE_NONE; i++)
	{
		if (!text_has_prefix(column->label, prefixes[i]))
			continue;

		Column axis = label_read(text_after(column->label, prefixes[i]));

		column->role = axis.role == ROLE_ANY_HEIGHT
						   ? ROLE_UP
						   : (axis.role >= ROLE_NORTH && axis.role <= ROLE_UP ? axis.role : ROLE_NONE);
		column->scale = axis.scale;
	}
}

/* Columns that have names are taken by them; otherwise they are in SIRGAS's order. */
static bool
choose_columns(Table *table, bool has_header, const LineSurvey *first_row)
{
	static const Role roles[] = {ROLE_LAT,         ROLE_LON,        ROLE_V_NORTH, ROLE_V_EAST,
								 ROLE_SIGMA_NORTH, ROLE_SIGMA_EAST, ROLE_NONE};
	Layout *layout = &table->layout;

	if (has_header)
	{
		for (int i = 0; i < layout->count && ((const GridSink *) table->context)->holds_displacements; i++)
			read_displacement_label(&layout->columns[i]);
		layout_reassign(layout, ROLE_NORTH, 3, ROLE_V_NORTH);
		layout_keep_surest(layout);
		layout_reassign(layout, ROLE_NAME, ROLE_LAT - ROLE_NAME, ROLE_NONE);
		layout_reassign(layout, ROLE_HEIGHT, ROLE_V_NORTH - ROLE_HEIGHT, ROLE_NONE);
		table->least_columns = layout->count;
		if (layout_has_pair(layout, ROLE_LAT) && layout_has_pair(layout, ROLE_V_NORTH))
			return layout_check(table->reader, layout);

		/* Prose may mention latitude and longitude; a line as wide as the rows is meant as their header. */
		if (layout->count == first_row->fields)
			return reader_fail(
				table->reader, layout->line, "Name them lat, lon, v_north and v_east, in any order.",
				"the header \"%.*s\" does not say which columns hold what", EXCERPT(layout->header));
	}
	layout_of_roles(layout, first_row->delimiter, roles);
	table->least_columns = 4;
	return true;
}

bool
grid_file_read(Reader *reader, GridSink *sink)
{
	Table table = {.reader = reader, .check = check_node, .emit = emit_node, .context = sink};
	Cursor cursor = reader->start;
	bool has_header = false;

	while (cursor.at < cursor.end && cursor.line <= MAX_HEADER_LINES)
	{
		LineSurvey survey = line_survey(cursor);

		reader_poll(reader);
		if (survey.numbers >= 2 && 2 * survey.numbers > survey.fields - survey.starts_with_number)
			return choose_columns(&table, has_header, &survey) && table_read_rows(&table, cursor);
		if (header_take(&cursor, &table.layout))
			has_header = true;
		else
			cursor_take_line(&cursor);
	}
	return reader_fail(reader, 1, HINT_LAYOUT, "there is no node");
}
