#include "formats/station_header.h"

#include <string.h>

#include "geodesy/form.h"
#include "text/date.h"

#define MAX_TITLE_LINES 1000
#define MAX_FRAME_NAME 24
#define CELL_ENDS ";,|\t\"()"

static Text
skip_marks(Text text)
{
	while (text.length > 0 && strchr(" :=;,|\t\"", *text.start))
		text = (Text){text.start + 1, text.length - 1};
	return text;
}

Text
frame_name_in(Text text)
{
	static const char *const sequels[] = {" - ",  " \u2013", " fuso",     " huso",       " zona", " zone",
										  " UTM", " MC",     " meridian", " \u00E9poca", " epoc"};
	Text name = text_before(text, CELL_ENDS "/");

	for (size_t i = 0; i < COUNT_OF(sequels); i++)
		for (size_t length = 0; length < name.length; length++)
			if (text_has_prefix((Text){name.start + length, name.length - length}, sequels[i]))
				name = text_trim((Text){name.start, length});

	/* The adjustment of 1996 is a datum of its own. */
	Text rest = name.length ? text_trim(text_between(text_end(name), text_end(text))) : text_of("");

	if (text_has_prefix(name, "SAD") && (text_has_prefix(rest, "(96)") || text_has_prefix(rest, "/96")))
		return text_between(name.start, rest.start + (*rest.start == '(' ? 4 : 3));
	return name;
}

/* Only where a word says what follows: a title may name a frame for any reason. */
static void
read_title(Text line, TableStart *start)
{
	static const char *const frame_words[] = {"datum",           "frame",          "referencial",
											  "refer\u00EAncia", "referencia",     "horizontal",
											  "sistema",         "coordenadas em", "coordenadas en"};
	Text epoch =
		skip_marks(text_after(line, "poca").start ? text_after(line, "poca") : text_after(line, "epoch"));
	double year;

	for (size_t i = 0; i < sizeof(frame_words) / sizeof(*frame_words); i++)
	{
		Text frame = frame_name_in(skip_marks(text_after(line, frame_words[i])));

		if (frame.length > 0 && frame.length <= MAX_FRAME_NAME && names_a_frame(frame) &&
			!text_has_prefix(frame, "WGS"))
			start->frame = frame;
	}
	epoch = text_before(epoch, ";|\t\"()");
	while (epoch.length > 0 && epoch.start[epoch.length - 1] == ',')
		epoch.length--;
	if (epoch.length > 0 && epoch_parse(epoch.start, epoch.length, &year) == EPOCH_OK)
		start->epoch = epoch;
}

/* Leaves the rows after the header. A title may look like one, so the last before any number wins. */
static bool
find_header(Reader *reader, Layout *layout, TableStart *start)
{
	Cursor scan = reader->start;
	bool found = false;

	for (int line = 0; line < MAX_TITLE_LINES && scan.at < scan.end; line++)
	{
		reader_poll(reader);
		if (header_take(&scan, layout))
		{
			start->rows = scan;
			found = true;
			continue;
		}

		LineSurvey survey = line_survey(scan);
		Text text = cursor_take_line(&scan);

		if ((survey.coordinates >= 2 && !text_has_prefix(text, "%")) ||
			(found && (survey.numbers >= 2 || text_after(text, "POINT").start)))
			break;
		if (!found)
			read_title(text, start);
	}
	return found;
}

/* A second line of the header, such as ";G;M;S;G;M;S;(m)". */
static bool
holds_only_units(const Record *record)
{
	const Senses units = SENSE_DEGREES | SENSE_MINUTES | SENSE_SECONDS | SENSE_SOUTH | SENSE_DMS;
	Senses all = 0;

	for (int i = 0; i < record->count; i++)
		all |= text_after(record->fields[i].text, "mm").start ||
					   text_after(record->fields[i].text, "cm").start ||
					   text_after(record->fields[i].text, "km").start
				   ? SENSE_UNKNOWN
				   : label_senses(record->fields[i].text);
	return (all & units) && !(all & ~(units | SENSE_NEUTRAL));
}

static void
take_first_row(ColumnChoice *choice, Cursor *rows)
{
	Layout *layout = choice->layout;
	Record *record = &choice->first_row;
	Cursor cursor = *rows;
	bool is_row = false;

	record->count = 0;
	for (int line = 0; line < MAX_TITLE_LINES && cursor.at < cursor.end && !is_row; line++)
	{
		Text text = cursor_take_line(&(Cursor){cursor.at, cursor.end, 0});
		bool has_digit = text_before(text, "0123456789").length < text.length;

		record_take(&cursor, layout->delimiter, record);
		if (line == 0 && layout->line && !has_digit && holds_only_units(record))
			*rows = cursor;
		else
			is_row = has_digit && record_filled_count(record) > 0 &&
					 !text_has_prefix(record->fields[0].text, "#") &&
					 !text_has_prefix(record->fields[0].text, "--");
	}

	/* Cells merged over minutes and seconds leave blank labels. */
	for (; layout->count < record_filled_count(record) && layout->blank_labels > 0 && layout->count > 0 &&
		   (role_is_angle(layout->columns[layout->count - 1].role) ||
			layout->columns[layout->count - 1].label.length == 0);
		 layout->blank_labels--)
		layout->columns[layout->count++] = label_read((Text){"", 0});
	if (!is_row || record->fault || (layout->delimiter == BLANKS && record->count != layout->count))
		record->count = 0;
	for (int i = record->count; i < MAX_FIELDS; i++)
		record->fields[i] = (Field){{"", 0}, false};
}

/* The place of the first of two map coordinates in a row that is not geocentric, or -1. */
static int
map_coordinates(const Record *record)
{
	Number numbers[5] = {0};

	for (int i = 0; i < 5 && i < record->count; i++)
		if (!number_parse(record->fields[i].text, &numbers[i]))
			numbers[i].value = NAN;

	int first = isnan(numbers[1].value) ? 2 : fabs(numbers[2].value) > MAX_STATION_HEIGHT;
	const Number *at = numbers + first;

	for (int i = 0; i < 2; i++)
		if (form_guess((Vec3){numbers[i].value, numbers[i + 1].value, numbers[i + 2].value}, true) ==
				&GEOCENTRIC_FORM &&
			record->count >= i + 3)
			return -1;
	return fabs(at[0].value) > MAX_STATION_HEIGHT && fabs(at[1].value) > MAX_STATION_HEIGHT &&
				   !(fabs(at[2].value) > MAX_STATION_HEIGHT)
			   ? first
			   : -1;
}

/* Point, north, east and height, with a description second or last. */
static void
assume_pnezd(ColumnChoice *choice, const Record *record, char delimiter, int first)
{
	Role roles[] = {ROLE_NAME, ROLE_NAME, ROLE_NORTH, ROLE_EAST, ROLE_HEIGHT, ROLE_NONE};
	Number number;

	if (record->count <= first + 2 ||
		(record->fields[first + 2].text.length > 0 && !number_parse(record->fields[first + 2].text, &number)))
		roles[4] = ROLE_NONE;
	layout_of_roles(choice->layout, delimiter, roles + 2 - first);
	if (first == 2)
		choice->layout->columns[1].role = choice->layout->columns[1].labelled = ROLE_NONE;
	choice->layout->is_open_ended = choice->axes_are_unsure = true;
	if (roles[4] == ROLE_HEIGHT)
		reader_note(
			choice->reader, NOTE_NOTICE,
			"If it is something else, such as a distance, say what the columns hold with {columns}, as in 'name,east,north,-'.",
			"the file has no header, and column %d is taken as an ellipsoidal height", first + 3);
}

/* For the user's own roles: the line above the rows if it can be their header, or else unnamed columns. */
static void
leave_unnamed(Layout *layout, Cursor above, char delimiter, int count)
{
	if (above.at && layout_of_labels(layout, &above, delimiter) && layout->count == count)
		return;
	layout_of_roles(layout, delimiter, (Role[]){ROLE_NONE});
	while (layout->count < count)
		layout->columns[layout->count++] = label_read((Text){"", 0});
	layout->is_open_ended = delimiter != BLANKS;
}

/* Leaves the rows at the first line that holds a coordinate. */
static bool
assume_layout(ColumnChoice *choice, TableStart *start)
{
	static const Role roles[] = {ROLE_NAME, ROLE_X, ROLE_Y, ROLE_Z, ROLE_VX, ROLE_VY, ROLE_VZ, ROLE_NONE};
	Cursor *rows = &start->rows;
	Cursor above = {0};

	for (int line = 0; line < MAX_TITLE_LINES && rows->at < rows->end; line++)
	{
		LineSurvey survey = line_survey(*rows);
		Record *record = &choice->first_row;
		int first;

		reader_poll(choice->reader);
		if (survey.coordinates == 0 && !(choice->options->columns && survey.numbers >= 2))
		{
			above = *rows;
			cursor_take_line(rows);
			continue;
		}
		record_take(&(Cursor){rows->at, rows->end, 0}, survey.delimiter, record);
		if (choice->options->columns)
			leave_unnamed(choice->layout, above, survey.delimiter, survey.fields);
		else if ((first = map_coordinates(record)) >= 0 && !choice->options->area)
			return reader_fail(
				choice->reader, rows->line, HINT_PROJECTED,
				"the coordinates are not on the Earth's surface as X, Y, Z, and look like those of a projection");
		else if (first >= 0)
			assume_pnezd(choice, record, survey.delimiter, first);
		else
		{
			layout_of_roles(choice->layout, survey.delimiter,
							roles + (survey.numbers == survey.fields && survey.fields % 3 == 0));
			start->is_desktop_layout = true;
		}
		return true;
	}
	return reader_fail(choice->reader, 1,
					   "Name the columns X, Y and Z, or latitude, longitude and height. " HINT_OVERRULE,
					   "there is no header and no station");
}

bool
table_start_find(ColumnChoice *choice, TableStart *start)
{
	*start = (TableStart){.rows = choice->reader->start};
	if (!find_header(choice->reader, choice->layout, start) && !assume_layout(choice, start))
		return false;
	take_first_row(choice, &start->rows);
	return true;
}
