#include "files/stations/same_file.h"

#include "files/crs_match.h"
#include "files/origin.h"
#include "files/stations/rewriter.h"
#include "files/stations/stated_crs.h"

#define DOS_END_OF_FILE '\x1A'

bool
same_file_is_possible(const Source *source)
{
	return source_is_table(source) ||
		   (!source->format->is_report && !source->job->settings.to_srid &&
			!source->job->settings.adds_shifts && !source->job->settings.adds_marks);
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

static bool
is_untouched(const Source *source, const Row *row)
{
	return plan_stays(row->plan) &&
		   !(row->converted &&
			 projections_differ(source->job->engine, row->point->srid, row->converted->moved_srid));
}

static void
warn_of_stale_label(const Source *source, const Row *row, const Mark *mark)
{
	if (row->plan->from != row->plan->to && frame_in_label(mark->label, row->plan->to) == LABEL_NAMES_OTHER &&
		is_first_time(source->job, "stale label"))
		WARN(source->job->host,
			 SAY("column \"%.*s\" is now in %s, though its name says otherwise", EXCERPT(mark->label),
				 row->plan->to->id.name),
			 SAY("Correct it in the result."));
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
			if (rewriter->row_count == 0)
				warn_of_stale_label(source, row, mark);
		}
		else
			spares[count++] = (Spare){.mark = mark};
	}
	if (count == 0 || is_untouched(source, row))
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
	const Station *station = row->station;
	bool tells_epoch = point->td == source->job->goal.to->ref_epoch;
	bool tells_frame = station->frame.start && looks_like_a_frame(source->job, station->frame);

	/* A datum has no epochs, so its year stays, unless it would be read as one beside the new frame. */
	bool has_epochs = !point->from->is_datum || tells_frame;

	for (const Mark *mark = row->station->marks->items;
		 mark < row->station->marks->items + row->station->marks->count; mark++)
	{
		/* A survey's date is a fact of its own, unless a second run would take it for the epoch in the new
		 * frame. */
		bool is_epoch = (mark->role == ROLE_EPOCH && has_epochs) ||
						(mark->role == ROLE_DATE && tells_frame && isnan(source->job->goal.to->ref_epoch));

		tells_epoch |= is_epoch;
		if (mark->role == ROLE_FRAME && tells_frame &&
			(point->from != source->job->goal.to || source->job->settings.overrules))
			rewrite_word(rewriter, source, mark, source->job->goal.to->id.name, '-');
		else if (is_epoch && !(fabs(mark->value - point->td) < 1e-6) &&
				 !(point->t0 == point->td && fabs(mark->value - point->td) < 0.003))
			rewrite_word(rewriter, source, mark,
						 EPOCH_LIKE(mark->parts[0], point->td, rewriter->decimal_mark), 'T');
	}
	rewriter->table->states_origin &= tells_epoch && tells_frame && !station->frame_is_implied;
}

static void
search_other_columns(Rewriter *rewriter, const Source *source, const Row *row)
{
	const Layout *layout = &source->layout;
	OtherField fields[MAX_FIELDS];
	size_t count = 0;

	for (int i = 0; i < row->station->marks->cell_count; i++)
		if (layout->columns[i].role == ROLE_NONE && layout->columns[i].labelled < ROLE_WKT)
			fields[count++] = (OtherField){layout->columns[i].label, row->station->marks->cells[i]};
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
	if (rewriter->row_count == 0)
		stated_crs_rewrite_title(&rewriter->edits, source, row);
	if (source_is_table(source))
	{
		stated_crs_rewrite_cells(&rewriter->edits, source, row);
		added_columns_write(rewriter, source, row);
	}
	if (source_is_table(source) && is_searched_for_positions(rewriter->row_count) &&
		!is_untouched(source, row))
		search_other_columns(rewriter, source, row);
	rewriter->row_count++;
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

	table->states_origin = table->keeps_layout = true;
	for (int i = 0; i < MAX_ADDED_COLUMNS; i++)
		rewriter.added_at[i] = -1;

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
