#include "files/stations/same_file.h"

#include "files/spare_columns.h"

#define DOS_END_OF_FILE '\x1A'

typedef struct Rewriter
{
	Writer writer; /* first, so that its callback can find the rest */
	ResultTable *table;
	Edits edits;
	Cursor cursor;   /* at or before the next row of a table */
	int added_lines; /* less those taken out */
	int field_count; /* of the header, once it has new labels */
	char decimal_mark;
	UtmCache utm;
	long long row_count;
	Bytes fields;
	bool has_started;
} Rewriter;

bool
same_file_is_possible(const Source *source)
{
	return source_is_table(source) || (!source->format->is_report && !source->job->settings.to_srid &&
									   !source->job->settings.adds_shifts);
}

/* From one projection to another, the figures stay in their columns. Otherwise the new CRS adds columns. */
static bool
changes_projection(const Row *row)
{
	return row->converted && row->point->moved_kind == FORM_PROJECTED &&
		   row->converted->moved_kind == FORM_PROJECTED;
}

static double
axis_of(Vec3 vector, int axis)
{
	return axis == 0 ? vector.x : (axis == 1 ? vector.y : vector.z);
}

static double
change_of_used(const Mark *mark, const Row *row, Quantity *quantity)
{
	const Point *point = row->point;
	Vec3 shift = vec3_subtract((changes_projection(row) ? row->converted : point)->moved, point->position);
	Vec3 rate = point->has_velocity ? vec3_subtract(point->moved_velocity, point->velocity) : (Vec3){0};

	*quantity = role_is_angle(mark->role) ? QUANTITY_DEGREES : QUANTITY_METRES;
	if (mark->role == ROLE_LAT)
		return point->after.lat - point->before.lat;
	if (mark->role == ROLE_LON)
		return longitude_wrap(point->after.lon - point->before.lon);
	if (mark->role == ROLE_HEIGHT)
		return point->moved_kind == FORM_GEOCENTRIC ? point->after.height - point->before.height : shift.z;
	if (mark->role == ROLE_EAST || mark->role == ROLE_NORTH)
		return mark->role == ROLE_EAST ? shift.x : shift.y;
	if (mark->role <= ROLE_Z)
		return axis_of(shift, (int) (mark->role - ROLE_X));
	*quantity = QUANTITY_VELOCITY;
	if (mark->role <= ROLE_VZ)
		return axis_of(rate, (int) (mark->role - ROLE_VX));

	Local local = geocentric_to_local(point->before, rate);

	return mark->role <= ROLE_V_UP
			   ? axis_of((Vec3){local.north, local.east, local.up}, (int) (mark->role - ROLE_V_NORTH))
			   : 0;
}

static Site
site_of(Rewriter *rewriter, const Row *row)
{
	return (Site){row->plan,
				  &rewriter->utm,
				  &row->point->position,
				  1,
				  (row->converted ? row->converted : row->point)->moved,
				  .has_z = row->point->has_z};
}

static void
rewrite_coordinate(Rewriter *rewriter, const Mark *mark, Quantity quantity, double change)
{
	if (change != 0)
		rewrite_figure(&rewriter->edits, mark, quantity, change, rewriter->decimal_mark);
}

static void
rewrite_coordinates(Rewriter *rewriter, const Source *source, const Row *row)
{
	const Marks *marks = row->station->marks;
	Spare spares[MAX_MARKS];
	int count = 0;

	for (const Mark *mark = marks->items; mark < marks->items + marks->count; mark++)
	{
		Quantity quantity;

		if (mark->role < ROLE_ANY_HEIGHT)
			continue;
		if (mark->is_used)
		{
			double change = change_of_used(mark, row, &quantity);

			rewrite_coordinate(rewriter, mark, quantity, change);
		}
		else
			spares[count++] = (Spare){.mark = mark};
	}
	if (count == 0 || plan_stays(row->plan))
		return;
	spares_prove((Site[]){site_of(rewriter, row)}, spares, count);
	for (const Spare *spare = spares; spare < spares + count; spare++)
		if (spare->is_proved)
			rewrite_coordinate(rewriter, spare->mark, spare->quantity, spare->change);
		else if (spare->is_doubtful && is_first_time(source->job, "spare column"))
			WARN(source->job->host,
				 SAY("\"%.*s\" looks like a coordinate, but is not this point's, so it is left as it is",
					 EXCERPT(spare->mark->parts[0])),
				 HINT_SPARE_COORDINATE);
}

/* Where blanks part the fields, a name or a date must stay one word. */
static void
rewrite_word(Rewriter *rewriter, const Source *source, const Mark *mark, const char *word, char joint)
{
	Text old = mark->parts[0];
	char *text = (char *) printed("%s", word);

	if (source->layout.delimiter == BLANKS && !memchr(old.start, ' ', old.length))
		for (char *space = text; (space = strchr(space, ' '));)
			*space = joint;
	edit_word(&rewriter->edits, old, text_of(text));
}

static void
rewrite_marks(Rewriter *rewriter, const Source *source, const Row *row)
{
	const Point *point = row->point;
	bool tells_epoch = point->td == source->job->goal.to->ref_epoch;

	for (const Mark *mark = row->station->marks->items;
		 mark < row->station->marks->items + row->station->marks->count; mark++)
	{
		/* A survey's date is a fact of its own, unless a second run would take it for the epoch in the new
		 * frame. */
		bool is_epoch = mark->role == ROLE_EPOCH || (mark->role == ROLE_DATE && row->station->frame.start &&
													 isnan(source->job->goal.to->ref_epoch));

		tells_epoch |= is_epoch;
		if (mark->role == ROLE_FRAME &&
			(point->from != source->job->goal.to || source->job->settings.overrules))
			rewrite_word(rewriter, source, mark, source->job->goal.to->id.name, '-');
		else if (is_epoch && !(fabs(mark->value - point->td) < 1e-6) &&
				 !(point->t0 == point->td && fabs(mark->value - point->td) < 0.003))
			rewrite_word(rewriter, source, mark,
						 EPOCH_LIKE(mark->parts[0], point->td, rewriter->decimal_mark), 'T');
	}
	rewriter->table->states_origin &= tells_epoch && row->station->frame.start;
}

static Text
without_break(Cursor start, Cursor end)
{
	while (end.at > start.at && (end.at[-1] == '\n' || end.at[-1] == '\r'))
		end.at--;
	return (Text){start.at, (size_t) (end.at - start.at)};
}

/* Steps to the table's record on that line, and returns the place after it. */
static Cursor
seek_record(Rewriter *rewriter, const Source *source, int line, Record *record)
{
	while (rewriter->cursor.line < line)
		cursor_take_line(&rewriter->cursor);

	Cursor end = rewriter->cursor;

	record_take(&end, source->layout.delimiter, record);
	return end;
}

static void
search_other_columns(Rewriter *rewriter, const Source *source, const Row *row)
{
	const Layout *layout = &source->layout;
	OtherField fields[MAX_FIELDS];
	size_t count = 0;
	Record record;

	/* Between blanks, a name of several words puts the columns out of step. */
	seek_record(rewriter, source, row->line, &record);
	if (layout->delimiter == BLANKS && record.count != layout->count)
		return;
	for (int i = 0; i < record.count; i++)
		if (i >= layout->count ||
			(layout->columns[i].role == ROLE_NONE && layout->columns[i].labelled < ROLE_WKT))
			fields[count++] = (OtherField){i < layout->count ? layout->columns[i].label : text_of("-"),
										   record.fields[i].text};
	warn_of_stale_fields(source->job, (Site[]){site_of(rewriter, row)}, fields, count);
}

static void
remove_row(Rewriter *rewriter, const Source *source, const Row *row)
{
	Record record;

	if (source_is_table(source))
	{
		Cursor end = seek_record(rewriter, source, row->line, &record);

		edit(&rewriter->edits, text_between(rewriter->cursor.at, end.at),
			 text_of(rewriter->table->keeps_lines ? "\n" : ""));
		rewriter->added_lines -= rewriter->table->keeps_lines ? 0 : end.line - row->line;
		return;
	}
	for (const Mark *mark = row->station->marks->items;
		 mark < row->station->marks->items + row->station->marks->count; mark++)
	{
		const char *start = mark->parts[0].start;
		Cursor end = {start, source->reader.start.end, 0};

		while (start > source->reader.start.at && start[-1] != '\n' && start[-1] != '\r')
			start--;
		cursor_take_line(&end);
		if (mark->role >= ROLE_X)
			edit(&rewriter->edits, (Text){start, (size_t) (end.at - start)}, text_of(""));
	}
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

static void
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

static void
add_row(Writer *writer, const Source *source, const Row *row)
{
	Rewriter *rewriter = (Rewriter *) writer;

	/* A table's rows come in order, below whatever title they share. */
	if (source_is_table(source) && !rewriter->has_started)
	{
		Cursor first = rewriter->cursor;

		while (first.line < row->line)
			cursor_take_line(&first);
		edits_keep_head(&rewriter->edits, first.at);
	}
	rewriter->has_started = true;
	if (source_is_table(source))
		edits_settle(&rewriter->edits);
	if (point_is_outside(row->point))
	{
		remove_row(rewriter, source, row);
		return;
	}
	for (int i = 0; i < row->station->marks->count && !rewriter->decimal_mark; i++)
		if (row->station->marks->items[i].role >= ROLE_X)
			rewriter->decimal_mark = mark_decimal_mark(&row->station->marks->items[i]);
	if (!rewriter->decimal_mark)
		rewriter->decimal_mark = source->layout.delimiter == ';' ? ',' : '.';
	rewrite_coordinates(rewriter, source, row);
	rewrite_marks(rewriter, source, row);
	if (source_is_table(source))
		append_extras(rewriter, source, row);
	if (source_is_table(source) && is_searched_for_positions(rewriter->row_count++) && !plan_stays(row->plan))
		search_other_columns(rewriter, source, row);
	result_table_place(rewriter->table, row->line + rewriter->added_lines,
					   row->converted ? row->converted : row->point, row->point->after);
}

void
same_file_rewrite(Source *source, ResultTable *table)
{
	Cursor text = source->reader.start;
	Rewriter rewriter = {
		.writer = {add_row, result_table_detail(table, source->job->settings.adds_shifts), true},
		.table = table,
		.edits = edits_start(source->job->pool, text_between(text.at, text.end)),
		.cursor = text,
		.fields = buffer_in(source->reader.pool)};

	table->states_origin = true;

	source_transform(source, &rewriter.writer);
	table->text = edits_apply(&rewriter.edits);
	if (source->format->mend)
		source->format->mend(table->text.data, table->text.length);
	table->delimiter = source->layout.delimiter;
	table->header_line = source->layout.line ? source->layout.line : table->header_line;
}

void
same_file_encode(const Source *source, Bytes *text)
{
	const Reader *reader = &source->reader;
	Bytes bytes = buffer_in(text->pool);

	if (reader->ends_as_dos)
		buffer_add_char(text, DOS_END_OF_FILE);
	if (reader->encoding == ENCODING_UTF8 && reader->mark_length == 0)
		return;
	buffer_add(&bytes, source->bytes.start, reader->mark_length);
	if (!encoding_write(reader->encoding, buffer_text(text), &bytes))
		FAIL(source->job->host, STATE_BAD_FILE,
			 SAY("the frame's name cannot be written in %s", ENCODING_NAMES[reader->encoding]),
			 SAY("Save the file as UTF-8."));
	buffer_free(text);
	*text = bytes;
}
