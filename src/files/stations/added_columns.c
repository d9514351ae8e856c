/* The columns that the options add to a table. */
#include "files/stations/rewriter.h"

static Text
without_break(Cursor start, Cursor end)
{
	while (end.at > start.at && (end.at[-1] == '\n' || end.at[-1] == '\r'))
		end.at--;
	return (Text){start.at, (size_t) (end.at - start.at)};
}

typedef struct Extra
{
	const char *label;
	double value;
	int decimals;
} Extra;

static int
extra_columns(const Source *source, const Row *row, Extra extras[3 + SHIFT_COLUMNS])
{
	static const char *const labels[][3] = {[FORM_GEOCENTRIC] = {"X", "Y", "Z"},
											[FORM_GEOGRAPHIC] = {"longitude", "latitude"},
											[FORM_PROJECTED] = {"E", "N"}};
	const Point *converted = changes_projection(row) ? NULL : row->converted;
	double shifts[SHIFT_COLUMNS];
	int count = 0;

	for (const Mark *mark = row->station->marks->items;
		 converted && mark < row->station->marks->items + row->station->marks->count; mark++)
		if (mark->is_used && converted->moved_kind != FORM_PROJECTED &&
			mark->role == (converted->moved_kind == FORM_GEOCENTRIC ? ROLE_X : ROLE_LAT))
			converted = NULL;
	for (; converted && count < 3 && labels[converted->moved_kind][count]; count++)
		extras[count] = (Extra){labels[converted->moved_kind][count], axis_of(converted->moved, count),
								converted->moved_kind == FORM_GEOGRAPHIC ? 9 : 4};
	if (converted && count == 2 && row->point->moved_kind == FORM_GEOCENTRIC &&
		row->station->marks->items->role <= ROLE_Z)
		extras[count++] = (Extra){"h", converted->moved.z, 4};
	if (source->job->settings.adds_shifts)
		point_shifts(row->point, shifts);
	for (int i = 0; source->job->settings.adds_shifts && i < SHIFT_COLUMNS; i++)
		extras[count++] = (Extra){SHIFT_NAMES[i], shifts[i], 4};
	return count;
}

static void
append_to_record(Rewriter *rewriter, const Source *source, int line, const Bytes *added)
{
	Record record;
	Cursor end = seek_record(rewriter, source, line, &record);
	Text text = without_break(rewriter->cursor, end);
	Text place = {text.start + text.length, 0};

	if (rewriter->field_count == 0)
		rewriter->field_count = record.count;
	for (int field = record.count; field < rewriter->field_count && source->layout.delimiter != BLANKS;
		 field++)
		edit(&rewriter->edits, place, (Text){&source->layout.delimiter, 1});
	edit(&rewriter->edits, place, (Text){added->data, added->length});
}

/* A table without a header gets one, or its new columns could be taken for velocities. */
static void
label_extras(Rewriter *rewriter, const Source *source, int first_line, const Extra *extras, int count)
{
	const Layout *layout = &source->layout;
	Bytes labels = buffer_in(source->reader.pool);
	Record record;

	if (!layout->line && !rewriter->table->keeps_lines)
	{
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
			buffer_print(&labels, "%c%s", layout->delimiter, extras[i].label);
		buffer_add_string(&labels, end.at - rewriter->cursor.at > 1 && end.at[-2] == '\r' ? "\r\n" : "\n");
		edit(&rewriter->edits, (Text){rewriter->cursor.at, 0}, (Text){labels.data, labels.length});
		rewriter->table->header_line = first_line + rewriter->added_lines++;
	}
	else if (layout->line)
	{
		for (int i = 0; i < count; i++)
		{
			bool is_taken = false;

			for (int column = 0; column < layout->count; column++)
				is_taken |= text_equals(layout->columns[column].label, extras[i].label) &&
							strlen(extras[i].label) > 1;
			buffer_print(&labels, "%c%s%s", layout->delimiter, extras[i].label, is_taken ? "_2" : "");
		}
		append_to_record(rewriter, source, layout->line, &labels);
	}
	buffer_free(&labels);
}

void
append_extras(Rewriter *rewriter, const Source *source, const Row *row)
{
	Bytes *fields = &rewriter->fields;
	Extra extras[3 + SHIFT_COLUMNS];
	int count = extra_columns(source, row, extras);
	char delimiter = source->layout.delimiter;

	if (rewriter->field_count == 0 && (count > 0 || (rewriter->table->has_places && !source->layout.line)))
		label_extras(rewriter, source, row->line, extras, count);
	fields->length = 0;
	for (int i = 0; i < count; i++)
	{
		buffer_add_char(fields, delimiter);
		if (isnan(extras[i].value) && delimiter != BLANKS)
			continue;
		buffer_add_fixed(fields, extras[i].value, extras[i].decimals);
		if (delimiter != ',' && !isnan(extras[i].value))
			fields->data[fields->length - (size_t) extras[i].decimals - 1] = rewriter->decimal_mark;
	}
	if (count > 0)
		append_to_record(rewriter, source, row->line, fields);
}
