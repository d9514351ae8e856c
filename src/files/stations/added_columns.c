/*
 * The columns that the options add to a table: coordinates in another kind of CRS, shifts, and the marking. A
 * table that has them from an earlier run keeps them where they are.
 */
#include "files/stations/rewriter.h"
#include "text/number.h"

typedef enum Purpose
{
	PURPOSE_COORDINATE,
	PURPOSE_SHIFT,
	PURPOSE_FRAME,
	PURPOSE_EPOCH
} Purpose;

typedef struct Added
{
	Purpose purpose;
	const char *label;
	double value;
	int decimals;
} Added;

/* NULL if the result's coordinates go into the columns that were read. */
static const Point *
added_point(const Row *row)
{
	const Point *converted = changes_projection(row) ? NULL : row->converted;
	const Marks *marks = row->station->marks;

	if (!converted || converted->moved_kind == FORM_PROJECTED)
		return converted;
	for (const Mark *mark = marks->items; mark < marks->items + marks->count; mark++)
		if (mark->is_used && mark->role == (converted->moved_kind == FORM_GEOCENTRIC ? ROLE_X : ROLE_LAT))
			return NULL;
	return converted;
}

static int
list_coordinates(const Row *row, Added *added)
{
	static const char *const labels[][3] = {[FORM_GEOCENTRIC] = {"X", "Y", "Z"},
											[FORM_GEOGRAPHIC] = {"longitude", "latitude"},
											[FORM_PROJECTED] = {"E", "N"}};
	const Point *point = added_point(row);
	int count = 0;

	for (; point && count < 3 && labels[point->moved_kind][count]; count++)
		added[count] = (Added){PURPOSE_COORDINATE, labels[point->moved_kind][count],
							   axis_of(point->moved, count), point->moved_kind == FORM_GEOGRAPHIC ? 9 : 4};
	if (count == 2 && row->point->moved_kind == FORM_GEOCENTRIC && !row->station->is_in_degrees)
		added[count++] = (Added){PURPOSE_COORDINATE, "h", point->moved.z, 4};
	return count;
}

static int
list_added(const Rewriter *rewriter, const Source *source, const Row *row, Added added[MAX_ADDED_COLUMNS])
{
	const Settings *settings = &source->job->settings;

	/* A sheet cannot be given a header, so a later run will not know the columns that we add to one that has
	 * none. */
	bool has_labels = source->layout.line || !rewriter->table->keeps_lines;
	double shifts[SHIFT_COLUMNS];

	if (!has_labels)
		job_warn_of_no_marking(source->job);
	if (!has_labels && row->is_recorded && plan_stays(row->plan))
		return 0;

	int count = list_coordinates(row, added);

	if (settings->adds_shifts)
		point_shifts(row->point, shifts);
	for (int i = 0; settings->adds_shifts && i < SHIFT_COLUMNS; i++)
		added[count++] = (Added){PURPOSE_SHIFT, SHIFT_NAMES[i], shifts[i], 4};
	if (has_labels && (settings->adds_marks || row->station->marking != MARKING_NONE))
	{
		added[count++] = (Added){PURPOSE_FRAME, MARKING_FRAME, NAN, 0};
		added[count++] = (Added){PURPOSE_EPOCH, MARKING_EPOCH, row->point->td, 0};
	}
	return count;
}

/* The last unused column of that label, which may have been made unique; or -1. */
static int
column_labelled(const Layout *layout, const char *label)
{
	for (int i = layout->count - 1; i >= 0 && layout->line; i--)
		if (layout->columns[i].role == ROLE_NONE &&
			(text_is(layout->columns[i].label, label) ||
			 text_is(layout->columns[i].label, printed("%s_2", label))))
			return i;
	return -1;
}

static Text
cell_at(const Row *row, int column)
{
	return column < row->station->marks->cell_count ? row->station->marks->cells[column] : text_of("");
}

/* A column named E may be the user's own, in any grid. It is ours if it holds this very value, or awaits it.
 */
static bool
holds_our_coordinate(const Row *row, const Added *added, int column)
{
	Number number;

	if (cell_at(row, column).length == 0)
		return row->station->marking == MARKING_EMPTY;
	return plan_stays(row->plan) && number_parse(cell_at(row, column), &number) &&
		   fabs(number.value - added->value) < (added->decimals == 9 ? 1e-7 : 0.01);
}

static int
find_column(const Layout *layout, const Row *row, const Added *added)
{
	if (added->purpose == PURPOSE_FRAME || added->purpose == PURPOSE_EPOCH)
		return layout_find(layout, added->purpose == PURPOSE_FRAME ? ROLE_GEOM_FRAME : ROLE_GEOM_EPOCH);

	int column = column_labelled(layout, added->label);

	return column >= 0 && (added->purpose == PURPOSE_SHIFT || holds_our_coordinate(row, added, column))
			   ? column
			   : -1;
}

static Text
without_break(Cursor start, Cursor end)
{
	while (end.at > start.at && (end.at[-1] == '\n' || end.at[-1] == '\r'))
		end.at--;
	return (Text){start.at, (size_t) (end.at - start.at)};
}

/* Where the record's last field ends, leaving out empty ones that the header lacks. */
static const char *
end_of_fields(Rewriter *rewriter, const Source *source, int line, Record *record)
{
	char delimiter = source->layout.delimiter;
	Cursor end = seek_record(rewriter, source, line, record);
	const char *place = text_end(without_break(rewriter->cursor, end));

	while (delimiter != BLANKS && rewriter->field_count > 0 &&
		   record->count > GREATER(rewriter->field_count, record_filled_count(record)))
	{
		while (*--place != delimiter)
			;
		record->count--;
	}
	return place;
}

/* A table without a header gets one, or its new columns could be taken for velocities. */
static void
add_header(Rewriter *rewriter, const Source *source, int first_line, const Added *added, int count)
{
	const Layout *layout = &source->layout;
	Bytes labels = buffer_in(source->reader.pool);
	Record record;
	Cursor end = seek_record(rewriter, source, first_line, &record);

	rewriter->field_count =
		layout->delimiter == BLANKS && record.count > layout->count ? layout->count : record.count;
	for (int i = 0; i < rewriter->field_count; i++)
	{
		Text role = i < layout->count ? role_name(layout->columns[i].role) : text_of("");

		buffer_print(&labels, "%.*s%s", i > 0, &layout->delimiter,
					 role.length ? printed("%.*s", EXCERPT(role)) : printed("column%d", i + 1));
	}
	for (int i = 0; i < count; i++)
		buffer_print(&labels, "%c%s", layout->delimiter, added[i].label);
	buffer_add_string(&labels, end.at - rewriter->cursor.at > 1 && end.at[-2] == '\r' ? "\r\n" : "\n");
	edit(&rewriter->edits, (Text){rewriter->cursor.at, 0}, buffer_text(&labels));
	rewriter->table->header_line = first_line + rewriter->added_lines++;
	buffer_free(&labels);
}

static void
extend_header(Rewriter *rewriter, const Source *source, const Added *added, int count)
{
	const Layout *layout = &source->layout;
	Bytes labels = buffer_in(source->reader.pool);
	Record record;

	for (int i = 0; i < count; i++)
	{
		bool is_taken = false;

		for (int column = 0; column < layout->count; column++)
			is_taken |=
				text_equals(layout->columns[column].label, added[i].label) && strlen(added[i].label) > 1;
		if (rewriter->added_at[i] < 0)
			buffer_print(&labels, "%c%s%s", layout->delimiter, added[i].label, is_taken ? "_2" : "");
	}
	edit(&rewriter->edits, (Text){end_of_fields(rewriter, source, layout->line, &record), 0},
		 buffer_text(&labels));
	rewriter->field_count = layout->delimiter == BLANKS ? layout->count : record.count;
	buffer_free(&labels);
}

static void
label_columns(Rewriter *rewriter, const Source *source, const Row *row, const Added *added, int count)
{
	const Layout *layout = &source->layout;

	for (int i = 0; i < count; i++)
		rewriter->added_at[i] = find_column(layout, row, &added[i]);
	if (layout->line && count > 0)
		extend_header(rewriter, source, added, count);
	else if (!layout->line && !rewriter->table->keeps_lines && (count > 0 || rewriter->table->has_places))
		add_header(rewriter, source, row->line, added, count);
}

static void
add_value(Rewriter *rewriter, const Source *source, const Row *row, const Added *added)
{
	Bytes *out = &rewriter->fields;
	char delimiter = source->layout.delimiter;
	size_t start = out->length;

	if (added->purpose == PURPOSE_FRAME)
	{
		/* Where blanks part the fields, a name must stay one word. */
		for (const char *at = row->plan->to->id.name; *at; at++)
			buffer_add_char(out, (char) (*at == delimiter ? '-' : *at));
		return;
	}
	if (added->purpose == PURPOSE_EPOCH)
		buffer_print(out, MARKING_EPOCH_FORMAT, added->value);
	else if (!isnan(added->value) || delimiter == BLANKS)
		buffer_add_fixed(out, added->value, added->decimals);

	char *point = out->length > start ? strchr(out->data + start, '.') : NULL;

	if (point && delimiter != ',')
		*point = rewriter->decimal_mark;
}

/* A row that does not move keeps what an earlier run gave it. Coordinates that are there follow like any
 * others. */
static void
rewrite_cell(Rewriter *rewriter, const Source *source, const Row *row, const Added *added, Text cell)
{
	if (cell.length > 0 && (plan_stays(row->plan) || added->purpose == PURPOSE_COORDINATE))
		return;
	rewriter->fields.length = 0;
	add_value(rewriter, source, row, added);
	edit(&rewriter->edits, cell, buffer_text(&rewriter->fields));
}

/* The cells that the row lacks, up to the last that has a value for it, and then the new columns. */
static void
extend_row(Rewriter *rewriter, const Source *source, const Row *row, const Added *added, int count)
{
	char delimiter = source->layout.delimiter;
	Bytes *out = &rewriter->fields;
	Record record;
	const char *place = end_of_fields(rewriter, source, row->line, &record);
	int width = 0;

	if (rewriter->field_count == 0)
		rewriter->field_count = record.count;
	for (int i = 0; i < count; i++)
		width = GREATER(width, rewriter->added_at[i] < 0 ? rewriter->field_count : rewriter->added_at[i] + 1);
	out->length = 0;
	for (int column = delimiter == BLANKS ? row->station->marks->cell_count : record.count; column < width;
		 column++)
	{
		size_t start = out->length;

		buffer_add_char(out, delimiter);
		for (int i = 0; i < count; i++)
			if (rewriter->added_at[i] == column)
				add_value(rewriter, source, row, &added[i]);
		if (delimiter == BLANKS && out->length == start + 1)
			buffer_add_char(out, '-');
	}
	for (int i = 0; i < count; i++)
		if (rewriter->added_at[i] < 0)
		{
			buffer_add_char(out, delimiter);
			add_value(rewriter, source, row, &added[i]);
		}
	edit(&rewriter->edits, (Text){place, 0}, buffer_text(out));
}

void
added_columns_write(Rewriter *rewriter, const Source *source, const Row *row)
{
	Added added[MAX_ADDED_COLUMNS];
	int count = list_added(rewriter, source, row, added);

	if (rewriter->row_count == 0)
		label_columns(rewriter, source, row, added, count);
	for (int i = 0; i < count; i++)
		if (rewriter->added_at[i] >= 0 && rewriter->added_at[i] < row->station->marks->cell_count)
			rewrite_cell(rewriter, source, row, &added[i], cell_at(row, rewriter->added_at[i]));
	if (count > 0)
		extend_row(rewriter, source, row, added, count);
}
