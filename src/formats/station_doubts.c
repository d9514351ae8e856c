#include "formats/station_doubts.h"

#define MAX_COLUMN_WARNINGS 8

bool
area_holds(const MapArea *area, double east, double north)
{
	return !(east < area->least[0] || east > area->most[0] || north < area->least[1] ||
			 north > area->most[1]);
}

/* A zone's number, as in "23S", or its central meridian, as in "-45" or "45 W". */
static bool
is_other_zone(Text zone, double central_meridian)
{
	Text digits = {zone.start + text_has_prefix(zone, "-"), 0};
	Number number;

	while (digits.start + digits.length < zone.start + zone.length && digits.start[digits.length] >= '0' &&
		   digits.start[digits.length] <= '9')
		digits.length++;
	return number_parse(digits, &number) && fabs(number.value - fabs(central_meridian)) > 0.5 &&
		   fabs(6 * number.value - 183 - central_meridian) > 0.5;
}

void
doubts_add_row(Doubts *doubts, const MapArea *area, const TableRow *row)
{
	static const char *const sums[] = {"total", "totais", "totales", "sum", "soma", "suma"};
	const double *value = row->value;

	doubts->rows++;
	for (size_t i = 0; i < sizeof(sums) / sizeof(*sums); i++)
		if (text_equals(row->field[ROLE_NAME].text, sums[i]))
			tell(&doubts->totals, row->line, row->field[ROLE_NAME].text);
	if (value[ROLE_LAT] == floor(value[ROLE_LAT]) && value[ROLE_LON] == floor(value[ROLE_LON]))
		tell(&doubts->whole_degrees, row->line, row->field[ROLE_LAT].text);
	if (area && !area_holds(area, value[ROLE_EAST], value[ROLE_NORTH]))
		tell(&doubts->outside_area, row->line, row->field[ROLE_NAME].text);
	if (area && row->field[ROLE_ZONE].text.length > 0 &&
		is_other_zone(row->field[ROLE_ZONE].text, area->central_meridian))
		tell(&doubts->other_zone, row->line, row->field[ROLE_ZONE].text);
}

static void
report(const Reader *reader, const Layout *layout, Role role, const Tell *doubt, const char *what,
	   const char *hint)
{
	int column = layout_find(layout, role);
	Text label = column < 0 ? role_name(role) : layout->columns[column].label;

	if (doubt->count > 0)
		reader_note(reader, NOTE_WARNING, hint, "line %d: \"%.*s\" in column \"%.*s\" %s (rows like it: %d)",
					doubt->line, EXCERPT(doubt->value), EXCERPT(label), what, doubt->count);
}

void
doubts_report(const Reader *reader, const Layout *layout, const Doubts *doubts)
{
	int date = layout_find(layout, ROLE_DATE);

	if (doubts->rows > 0 && doubts->whole_degrees.count == doubts->rows &&
		layout_find(layout, ROLE_ANGLE_PART) < 0)
		reader_note(reader, NOTE_WARNING,
					"If minutes and seconds have columns of their own, name them Min and Sec.",
					"every latitude and longitude is a whole number of degrees");
	if (doubts->outside_area.count > 0)
		reader_note(reader, NOTE_WARNING, "Check the SRID, and which column is north: see {axes}.",
					"line %d: the position is outside the area of its SRID (rows like it: %d)",
					doubts->outside_area.line, doubts->outside_area.count);
	if (doubts->no_height.count > 0)
		reader_note(reader, NOTE_WARNING, "Fill it in, if the point has one.",
					"line %d has no height, so it is moved in 2D (rows like it: %d)", doubts->no_height.line,
					doubts->no_height.count);
	report(reader, layout, ROLE_NAME, &doubts->totals, WORD("is read as a station"),
		   N_("Remove a row of totals."));
	report(reader, layout, ROLE_ZONE, &doubts->other_zone, WORD("is not the zone of the SRID"),
		   N_("Check the SRID. A file of several zones must be split."));
	report(reader, layout, ROLE_DATUM, &doubts->unread_datum, WORD("names no one frame, and is not used"),
		   N_("Give the frame as {from}. WGS84 is a family of frames, two metres wide."));
	report(reader, layout, ROLE_DATE, &doubts->unread_date, WORD("is not a date, and is not used"),
		   N_("Write it as 2021-07-15 or 15/07/2021."));
	report(
		reader, layout, ROLE_DATE, &doubts->static_date,
		WORD("is not taken as the epoch, since the file names a static frame"),
		N_("The date of a survey is not the epoch of a static frame's coordinates. If here it is, pass {columns=epoch=NAME}."));
	if (date >= 0 && doubts->unread_date.count + doubts->static_date.count < doubts->rows)
		reader_note(reader, NOTE_NOTICE, NULL, "the date in column \"%.*s\" is taken as the epoch",
					EXCERPT(layout->columns[date].label));
}

static bool
uses(const Layout *layout, Role role)
{
	return layout_find(layout, role) >= 0 ||
		   (layout->wkt_roles[0] != ROLE_NONE && layout->wkt_roles[2] == role);
}

/* Another height is no rival to one that is sure to be ellipsoidal. */
static bool
has_sure_height(const Layout *layout)
{
	int height = layout_find(layout, ROLE_HEIGHT);

	return uses(layout, ROLE_Z) ||
		   (height >= 0 && (layout->columns[height].match == MATCH_GIVEN ||
							layout->columns[height].labelled == ROLE_HEIGHT ||
							text_equals(text_before(layout->columns[height].label, " ([_"), "h")));
}

static bool
is_hemisphere_in_use(const Layout *layout, const Field *first_row, int column)
{
	for (int i = 0; i < layout->count; i++)
		if (role_is_angle(layout->columns[i].labelled) &&
			table_hemisphere_column(layout, first_row, i) == column)
			return true;
	return false;
}

/* What an unused column looks like, if that could change the answer; or NULL. */
static const char *
suspicion(const Layout *layout, const Field *first_row, int index)
{
	const Column *column = &layout->columns[index];
	Senses senses = column->senses;
	Text value = first_row[index].text;
	bool has_angles = uses(layout, ROLE_LAT);
	bool follows_angle =
		index > 0 && (role_is_angle(column[-1].role) || (index > 1 && role_is_angle(column[-2].role)));

	if ((senses & SENSE_OTHER) || column->match == MATCH_GIVEN || column->labelled == ROLE_ANGLE_PART ||
		is_hemisphere_in_use(layout, first_row, index))
		return NULL;
	if (senses & SENSE_VELOCITY)
		return uses(layout, ROLE_VX) || uses(layout, ROLE_V_NORTH) ? NULL : WORD("a velocity");
	if ((senses & SENSE_HEIGHT) || (senses & ~SENSE_NEUTRAL) == SENSE_ELLIPSOIDAL ||
		(senses & ~SENSE_NEUTRAL) == SENSE_ORTHOMETRIC || ((senses & SENSE_Z) && !uses(layout, ROLE_HEIGHT)))
		return has_sure_height(layout) || (column->labelled == ROLE_ORTHOMETRIC &&
										   (uses(layout, ROLE_HEIGHT) || column->match == MATCH_NAME))
				   ? NULL
				   : WORD("a height");
	if (senses & (SENSE_DATUM | SENSE_CRS))
		return uses(layout, ROLE_FRAME) || uses(layout, ROLE_DATUM) || uses(layout, ROLE_GEOM_FRAME)
				   ? NULL
				   : WORD("a datum or a coordinate system");
	if (senses & (SENSE_DATE | SENSE_EPOCH | SENSE_YEAR))
		return uses(layout, ROLE_EPOCH) || uses(layout, ROLE_GEOM_EPOCH) ||
					   (uses(layout, ROLE_DATE) && !(senses & SENSE_EPOCH))
				   ? NULL
				   : WORD("a date");
	if (has_angles && column->labelled == ROLE_NONE &&
		(hemisphere_sign(value, true) < 0 || hemisphere_sign(value, false) < 0) &&
		((senses & SENSE_HEMISPHERE) || !(senses & SENSE_UNKNOWN)))
		return WORD("a hemisphere");
	if (has_angles && (senses & (SENSE_MINUTES | SENSE_SECONDS)) && column->labelled == ROLE_NONE &&
		!(senses & SENSE_DATE) && ((follows_angle && column->label.length <= 3) || !(senses & SENSE_UNKNOWN)))
		return WORD("minutes or seconds");
	return names_a_frame(value) && !uses(layout, ROLE_FRAME) && !uses(layout, ROLE_DATUM) &&
				   text_after(value, "0").start
			   ? WORD("a datum")
			   : NULL;
}

static const char *
meaning(const Column *column)
{
	static const char *const meanings[ROLE_COUNT] = {[ROLE_NONE] = WORD("not used"),
													 [ROLE_NAME] = WORD("name"),
													 [ROLE_FRAME] = WORD("frame"),
													 [ROLE_EPOCH] = WORD("epoch"),
													 [ROLE_GEOM_FRAME] = WORD("frame"),
													 [ROLE_GEOM_EPOCH] = WORD("epoch"),
													 [ROLE_DATUM] = WORD("frame"),
													 [ROLE_DATE] = WORD("date of the survey"),
													 [ROLE_ZONE] = WORD("zone"),
													 [ROLE_WKT] = WORD("point as WKT"),
													 [ROLE_X] = WORD("geocentric X"),
													 [ROLE_Y] = WORD("geocentric Y"),
													 [ROLE_Z] = WORD("geocentric Z"),
													 [ROLE_LAT] = WORD("latitude"),
													 [ROLE_LON] = WORD("longitude"),
													 [ROLE_HEIGHT] = WORD("ellipsoidal height"),
													 [ROLE_VX] = WORD("velocity X"),
													 [ROLE_VY] = WORD("velocity Y"),
													 [ROLE_VZ] = WORD("velocity Z"),
													 [ROLE_V_NORTH] = WORD("velocity north"),
													 [ROLE_V_EAST] = WORD("velocity east"),
													 [ROLE_V_UP] = WORD("velocity up"),
													 [ROLE_NORTH] = WORD("northing"),
													 [ROLE_EAST] = WORD("easting")};

	if (column->role == ROLE_ANGLE_PART)
		return column[-1].role == ROLE_ANGLE_PART ? WORD("seconds") : WORD("minutes");
	return meanings[column->role];
}

static const char *
notation(const Layout *layout, const Field *first_row)
{
	int latitude = layout_find(layout, ROLE_LAT);

	if (latitude < 0)
		return layout->wkt_roles[0] != ROLE_NONE
				   ? "WKT"
				   : (uses(layout, ROLE_EAST) ? WORD("projected") : WORD("geocentric"));
	if (layout->columns[latitude].parts)
		return WORD("degrees, minutes and seconds, in columns of their own");
	if (first_row[latitude].text.length > 0 && !angle_is_one_number(first_row[latitude].text))
		return WORD("degrees, minutes and seconds");
	return layout->is_packed ? WORD("packed degrees, minutes and seconds") : WORD("degrees");
}

void
columns_report(const Reader *reader, const Layout *layout, const Field *first_row)
{
	int warnings = 0;

	reader_fact(reader, SAY("separator"), "%s",
				layout->delimiter == BLANKS
					? WORD("blanks")
					: (layout->delimiter == '\t' ? WORD("tab") : (char[]){layout->delimiter, 0}));
	if (layout->line)
		reader_fact(reader, SAY("header"), "line %d", layout->line);
	else
		reader_fact(reader, SAY("header"), "none");
	reader_fact(reader, SAY("notation"), "%s", notation(layout, first_row));
	for (int i = 0; i < layout->count; i++)
	{
		const Column *column = &layout->columns[i];
		const char *looks = column->role == ROLE_NONE ? suspicion(layout, first_row, i) : NULL;

		reader_fact(
			reader,
			layout->line ? SAY("column %d \"%.*s\"", i + 1, EXCERPT(column->label)) : SAY("column %d", i + 1),
			"%s%s",
			column->role == ROLE_NONE && is_hemisphere_in_use(layout, first_row, i) ? WORD("hemisphere")
																					: meaning(column),
			column->role >= ROLE_X && column->scale != 1
				? (column->scale > 1 ? WORD(", in km")
									 : (column->scale > 0.005 ? WORD(", in cm") : WORD(", in mm")))
				: "");
		if (looks && warnings++ < MAX_COLUMN_WARNINGS)
			reader_note(reader, NOTE_WARNING, HINT_OVERRULE, "column \"%.*s\" looks like %s, and is not used",
						EXCERPT(column->label), looks);
	}
}
