#include "formats/station_columns.h"

#include "geodesy/form.h"
#include "text/date.h"

#define HINT_COLUMNS                                                                                         \
	"Name the columns X, Y and Z, or latitude, longitude and height. " HINT_PROJECTED " " HINT_OVERRULE

static Text
first_value(const ColumnChoice *choice, Role role)
{
	int column = layout_find(choice->layout, role);

	return column < 0 ? (Text){"", 0} : choice->first_row.fields[column].text;
}

static void
adopt(Layout *layout, Role from, Role to)
{
	for (Column *column = layout->columns; column < layout->columns + layout->count; column++)
		if (column->role == from)
			column->role = column->labelled = to;
}

/* Under "Min" or "Lat (')", or under no name where the degrees are whole. */
static bool
is_angle_part(const ColumnChoice *choice, int angle, int part)
{
	const Column *head = &choice->layout->columns[angle];
	const Column *next = head + part;
	Number before;
	Number own;

	if (angle + part >= choice->layout->count || (next->role != ROLE_NONE && next->role != head->role))
		return false;

	Text previous = choice->first_row.fields[angle + part - 1].text;
	bool follows_number = angle_parse(text_before(previous, "'\xC2\xE2"), head->role == ROLE_LAT, &before);
	bool follows_whole =
		follows_number && before.value == floor(before.value) && angle_is_one_number(previous);

	if (!(next->senses & (SENSE_OTHER | SENSE_UNKNOWN)) &&
		(next->senses & (part == 1 ? SENSE_MINUTES : SENSE_SECONDS)) &&
		(next->labelled != ROLE_NONE ||
		 !hemisphere_sign(choice->first_row.fields[angle + part].text, head->role == ROLE_LAT)))
		return follows_whole || !follows_number;
	return (next->label.length == 0 || next->role == head->role) && follows_whole &&
		   number_parse(choice->first_row.fields[angle + part].text, &own) && fabs(own.value) <= 60;
}

static void
join_angle_parts(const ColumnChoice *choice)
{
	for (int i = 0; i < choice->layout->count; i++)
	{
		Column *head = &choice->layout->columns[i];

		while (role_is_angle(head->role) && head->parts < 2 && is_angle_part(choice, i, head->parts + 1))
		{
			head->parts++;
			head[head->parts].role = head[head->parts].labelled = ROLE_ANGLE_PART;
		}
	}
}

/* A name such as "Lat hemisphere" or "N/S" is of no coordinate. */
static void
release_hemispheres(const ColumnChoice *choice)
{
	for (int i = 0; i < choice->layout->count; i++)
	{
		Column *column = &choice->layout->columns[i];
		Text value = choice->first_row.fields[i].text;

		if (column->role >= ROLE_X && column->match != MATCH_GIVEN &&
			(hemisphere_sign(value, true) || hemisphere_sign(value, false)))
			column->role = column->labelled = ROLE_NONE;
	}
}

static bool
is_coordinate(Role role)
{
	return (role >= ROLE_X && role <= ROLE_LON) || role == ROLE_NORTH || role == ROLE_EAST ||
		   role == ROLE_WKT;
}

/* Where the surer names make a position, the less sure have no say. */
static void
drop_unsure_coordinates(const ColumnChoice *choice, Match least)
{
	Layout *layout = choice->layout;
	bool has[ROLE_COUNT] = {0};

	for (const Column *column = layout->columns; column < layout->columns + layout->count; column++)
		has[column->role] |= column->match >= least;

	bool has_map = (has[ROLE_X] && has[ROLE_Y]) || (has[ROLE_NORTH] && has[ROLE_EAST]);

	if ((has[ROLE_LAT] && has[ROLE_LON]) || (has[ROLE_X] && has[ROLE_Y] && has[ROLE_Z]) ||
		(has_map && choice->options->area) || (least == MATCH_GIVEN && (has_map || has[ROLE_WKT])))
		for (Column *column = layout->columns; column < layout->columns + layout->count; column++)
			if (column->match < least && is_coordinate(column->role) &&
				(column->role != ROLE_Z || has[ROLE_Z]))
				column->role = ROLE_NONE;
}

static void
keep_first(Layout *layout, Role role)
{
	int first = layout_find(layout, role);

	layout_reassign(layout, role, 1, ROLE_NONE);
	if (first >= 0)
		layout->columns[first].role = role;
}

/* A column that says "station", or else "id", or else the first if it has no other use. */
static void
choose_name(Layout *layout)
{
	int name =
		layout_find(layout, ROLE_NAME) >= 0 ? layout_find(layout, ROLE_NAME) : layout_find(layout, ROLE_CODE);

	layout_reassign(layout, ROLE_NAME, 2, ROLE_NONE);
	if (name < 0 && layout->columns[0].labelled == ROLE_NONE && layout->columns[0].match != MATCH_GIVEN)
		name = 0;
	for (int i = 0; name < 0 && i < layout->count; i++)
		if (layout->columns[i].role == ROLE_NONE &&
			(layout->columns[i].senses & ~SENSE_NEUTRAL) == SENSE_NAME)
			name = i;
	if (name >= 0)
		layout->columns[name].role = ROLE_NAME;
}

static void
choose_frame_and_date(const ColumnChoice *choice)
{
	Layout *layout = choice->layout;
	double epoch;

	for (int i = 0; i < layout->count; i++)
	{
		Column *column = &layout->columns[i];
		Text value = choice->first_row.fields[i].text;

		if (column->match == MATCH_GIVEN || value.length == 0)
			continue;
		if ((column->role == ROLE_DATE && epoch_parse(value.start, value.length, &epoch) != EPOCH_OK) ||
			(column->role == ROLE_DATUM && !names_a_frame(value)))
			column->role = ROLE_NONE;
	}
	if (layout_find(layout, ROLE_FRAME) >= 0)
		layout_reassign(layout, ROLE_DATUM, 1, ROLE_NONE);
	if (layout_find(layout, ROLE_EPOCH) >= 0)
		layout_reassign(layout, ROLE_DATE, 1, ROLE_NONE);
	for (Role role = ROLE_DATUM; role <= ROLE_WKT; role++)
		keep_first(layout, role);
}

static void
choose_height(Reader *reader, Layout *layout)
{
	/* Side by side, h is ellipsoidal and H orthometric. */
	for (Column *column = layout->columns; column < layout->columns + layout->count; column++)
		if (column->role == ROLE_ANY_HEIGHT && *column->label.start == 'h' &&
			!text_has_prefix(column->label, "he") && layout_find(layout, ROLE_HEIGHT) < 0)
			column->role = ROLE_HEIGHT;
	layout_reassign(layout, ROLE_ANY_HEIGHT, 1,
					layout_find(layout, ROLE_HEIGHT) < 0 ? ROLE_HEIGHT : ROLE_NONE);
	layout_reassign(layout, ROLE_Z, 1, layout_find(layout, ROLE_HEIGHT) < 0 ? ROLE_HEIGHT : ROLE_NONE);
	layout_reassign(layout, ROLE_X, 2, ROLE_NONE);

	int height = layout_find(layout, ROLE_HEIGHT);
	int orthometric = layout_find(layout, ROLE_ORTHOMETRIC);

	if (height >= 0 && layout->columns[height].match == MATCH_WORDS)
		keep_first(layout, ROLE_HEIGHT);
	if (orthometric >= 0 && height < 0 && layout->columns[orthometric].match == MATCH_NAME)
		reader_note(reader, NOTE_NOTICE, NULL,
					"column \"%.*s\" is not an ellipsoidal height, so it stays as it is",
					EXCERPT(layout->columns[orthometric].label));
}

static bool
is_degrees(Text text, bool is_latitude)
{
	Number number;

	return angle_parse(text, is_latitude, &number) && fabs(number.value) <= (is_latitude ? 90 : 360);
}

static bool
holds_degrees(Text east, Text north)
{
	return is_degrees(east, false) && is_degrees(north, true);
}

static bool
holds_geocentric(const Text ordinates[3])
{
	Number x;
	Number y;
	Number z;

	return number_parse(ordinates[0], &x) && number_parse(ordinates[1], &y) &&
		   number_parse(ordinates[2], &z) &&
		   form_guess((Vec3){x.value, y.value, z.value}, true) == &GEOCENTRIC_FORM;
}

/* X and Y, or E and N, may hold degrees, and "E/Long" and "N/Lat" may hold metres. */
static void
settle_degrees_or_map(const ColumnChoice *choice)
{
	Layout *layout = choice->layout;
	bool is_named = layout_has_pair(layout, ROLE_NORTH);
	Role east = is_named ? ROLE_EAST : ROLE_X;
	Role north = is_named ? ROLE_NORTH : ROLE_Y;
	Text first = first_value(choice, east);
	Text second = first_value(choice, north);
	Number number;

	if (layout_has_pair(layout, ROLE_LAT))
	{
		if (!is_named && (layout->columns[layout_find(layout, ROLE_LON)].senses & (SENSE_EAST | SENSE_X)) &&
			number_parse(first_value(choice, ROLE_LON), &number) && fabs(number.value) > 1e4 &&
			!(layout->columns[layout_find(layout, ROLE_LON)].senses & SENSE_DMS))
		{
			adopt(layout, ROLE_LON, ROLE_EAST);
			adopt(layout, ROLE_LAT, ROLE_NORTH);
		}
		return;
	}

	const char *axes = choice->options->axes;
	bool is_swapped = !is_named && ((axes && (*axes | 0x20) == 'n') ||
									(!holds_degrees(first, second) && angle_hemisphere(first, true).start));
	bool is_map =
		choice->options->area && angle_is_one_number(first) && !(choice->options->area->least[0] > 360);
	bool is_pole = number_parse(first_value(choice, ROLE_Z), &number) && fabs(number.value) > MAX_HEIGHT;

	if ((is_swapped ? holds_degrees(second, first) : holds_degrees(first, second)) && !is_map && !is_pole)
	{
		adopt(layout, east, is_swapped ? ROLE_LAT : ROLE_LON);
		adopt(layout, north, is_swapped ? ROLE_LON : ROLE_LAT);
	}
}

static bool
choose_projected(ColumnChoice *choice)
{
	Layout *layout = choice->layout;

	if (!layout_has_pair(layout, ROLE_NORTH))
	{
		layout_reassign(layout, ROLE_NORTH, 2, ROLE_NONE);
		adopt(layout, ROLE_X, ROLE_EAST);
		adopt(layout, ROLE_Y, ROLE_NORTH);
		choice->axes_are_unsure = true;
	}
	layout_reassign(layout, ROLE_LAT, 2, ROLE_NONE);
	choose_height(choice->reader, layout);
	return (layout_count_triple(layout, ROLE_V_NORTH) == 0 || layout_count_triple(layout, ROLE_VX) == 3 ||
			reader_fail(choice->reader, layout->line, "Give Vx, Vy and Vz, or latitude and longitude.",
						"north and east velocities are not read beside projected coordinates"));
}

static bool
choose_wkt(const ColumnChoice *choice)
{
	Layout *layout = choice->layout;
	Text ordinates[3] = {{"0", 1}, {"0", 1}, {"", 0}};
	Role *roles = layout->wkt_roles;

	wkt_point_ordinates(first_value(choice, ROLE_WKT), ordinates);

	bool is_map = !holds_degrees(ordinates[0], ordinates[1]);
	bool is_geocentric = holds_geocentric(ordinates);

	if (is_map && !is_geocentric && !choice->options->area)
		return reader_fail(choice->reader, layout->line + 1, HINT_PROJECTED,
						   "the point (%.*s %.*s) is not in degrees", EXCERPT(ordinates[0]),
						   EXCERPT(ordinates[1]));
	layout_reassign(layout, ROLE_LAT, 2, ROLE_NONE);
	layout_reassign(layout, ROLE_NORTH, 2, ROLE_NONE);
	if (ordinates[2].length > 0)
		layout_reassign(layout, ROLE_ORTHOMETRIC, ROLE_HEIGHT - ROLE_ORTHOMETRIC + 1, ROLE_NONE);
	choose_height(choice->reader, layout);
	roles[0] = is_geocentric ? ROLE_X : (is_map ? ROLE_EAST : ROLE_LON);
	roles[1] = is_geocentric ? ROLE_Y : (is_map ? ROLE_NORTH : ROLE_LAT);
	roles[2] = is_geocentric ? ROLE_Z : (layout_find(layout, ROLE_HEIGHT) < 0 ? ROLE_HEIGHT : ROLE_NONE);
	return true;
}

static bool
choose_position(ColumnChoice *choice)
{
	Layout *layout = choice->layout;
	Text xyz[] = {first_value(choice, ROLE_X), first_value(choice, ROLE_Y), first_value(choice, ROLE_Z)};
	bool has_map = layout_has_pair(layout, ROLE_NORTH) || layout_has_pair(layout, ROLE_X);
	bool has_degrees = layout_has_pair(layout, ROLE_LAT);

	if (!has_map && !has_degrees && layout_find(layout, ROLE_WKT) >= 0)
		return choose_wkt(choice);
	layout_reassign(layout, ROLE_WKT, 1, ROLE_NONE);
	if (choice->options->area && has_map)
		return choose_projected(choice);
	layout_reassign(layout, ROLE_NORTH, 2, ROLE_NONE);
	if (layout_count_triple(layout, ROLE_X) == 3 &&
		(!has_degrees || xyz[0].length == 0 || holds_geocentric(xyz)))
	{
		layout_reassign(layout, ROLE_ANY_HEIGHT, 1, ROLE_NONE);
		layout_reassign(layout, ROLE_LAT, 3, ROLE_NONE);
		return true;
	}
	if (has_degrees)
	{
		choose_height(choice->reader, layout);
		return true;
	}
	return reader_fail(
		choice->reader, layout->line ? layout->line : 1, HINT_COLUMNS,
		has_map ? "the header \"%.*s\" lacks a coordinate, or is of a projection whose SRID was not given"
				: "the header \"%.*s\" lacks a coordinate",
		EXCERPT(layout->header));
}

static bool
choose_velocity(Reader *reader, Layout *layout)
{
	if (layout_count_triple(layout, ROLE_VX) == 3)
		layout_reassign(layout, ROLE_V_NORTH, 3, ROLE_NONE);
	else if (layout_count_triple(layout, ROLE_VX) > 0 ||
			 (layout_count_triple(layout, ROLE_V_NORTH) > 0 && !layout_has_pair(layout, ROLE_V_NORTH)))
		return reader_fail(reader, layout->line ? layout->line : 1, "Give Vx, Vy and Vz, or Vn and Ve.",
						   "the header names only part of a velocity");
	return true;
}

bool
columns_choose(ColumnChoice *choice)
{
	Layout *layout = choice->layout;

	release_hemispheres(choice);
	join_angle_parts(choice);
	drop_unsure_coordinates(choice, MATCH_GIVEN);
	drop_unsure_coordinates(choice, MATCH_NAME);
	layout_keep_surest(layout);
	choose_name(layout);
	choose_frame_and_date(choice);
	settle_degrees_or_map(choice);
	if (!choose_position(choice))
		return false;
	layout_reassign(layout, ROLE_ORTHOMETRIC, 1, ROLE_NONE);
	layout_reassign(layout, ROLE_UP, ROLE_COUNT - ROLE_UP, ROLE_NONE);
	if (layout_find(layout, ROLE_EAST) < 0)
		layout_reassign(layout, ROLE_ZONE, 1, ROLE_NONE);
	for (Column *column = layout->columns; column < layout->columns + layout->count; column++)
		for (int part = 1; part <= column->parts && column->role == ROLE_NONE; part++)
			column[part].role = ROLE_NONE;
	return choose_velocity(choice->reader, layout) && layout_check(choice->reader, layout);
}
