#include "files/sheets/sheets.h"

#include "files/io.h"
#include "files/stations/same_file.h"
#include "text/number.h"
#include "text/table.h"

bool
is_workbook_name(const char *path)
{
	return has_extension(path, ".xlsx") || has_extension(path, ".xlsm") || has_extension(path, ".ods");
}

Workbook *
workbook_load(Job *job, const char *path)
{
	return (has_extension(path, ".ods") ? ods_open : xlsx_open)(
		job->pool, path, buffer_text((Bytes[]){file_load(job, path, MAX_TEXT_MB)}));
}

Items
workbook_sheet_names(const Workbook *workbook)
{
	Items names = {0};

	EACH(const Sheet, sheet, workbook->sheets)
	items_add(workbook->pool, &names, sheet->name);
	return names;
}

static const Cell *
cells_end(const Sheet *sheet)
{
	return BUFFER_ITEMS(sheet->cells, Cell) + BUFFER_COUNT(sheet->cells, Cell);
}

static bool
is_in_table(const Cell *cell)
{
	return cell->column < MAX_SHEET_COLUMNS && cell->row < MAX_SHEET_ROWS;
}

static int
width_of(const Sheet *sheet)
{
	int width = 1;

	for (const Cell *cell = BUFFER_ITEMS(sheet->cells, Cell); cell < cells_end(sheet); cell++)
		width = is_in_table(cell) ? GREATER(width, cell->column + 1) : width;
	return width;
}

static void
add_cell(Bytes *csv, Text value, bool guards_formulas)
{
	if (guards_formulas && field_is_formula(value))
		value = text_of(pool_print(csv->pool, "'%.*s", (int) value.length, value.start));
	buffer_add_csv(csv, value);
}

Bytes
sheet_as_csv(const Sheet *sheet, bool guards_formulas)
{
	Bytes csv = buffer_in(sheet->cells.pool);
	const Cell *cell = BUFFER_ITEMS(sheet->cells, Cell);
	int width = width_of(sheet);

	for (int row = 0; cell < cells_end(sheet) && cell->row < MAX_SHEET_ROWS; row++)
	{
		bool is_empty = cell->row > row;

		for (int column = 0; column < width && !is_empty; column++)
		{
			size_t start = csv.length;

			if (cell < cells_end(sheet) && cell->row == row && cell->column == column)
				add_cell(&csv, cell++->value, guards_formulas);
			for (size_t i = start; i < csv.length; i++)
				csv.data[i] = (char) ((unsigned char) csv.data[i] < ' ' ? ' ' : csv.data[i]);
			buffer_add_string(&csv, column + 1 < width ? "," : "");
		}
		while (cell < cells_end(sheet) && cell->row <= row)
			cell++;
		buffer_add_char(&csv, '\n');
	}
	buffer_grow(&csv, 0);
	return csv;
}

typedef enum Evidence
{
	EVIDENCE_NONE,
	EVIDENCE_WEAK, /* small numbers under x and y, or under no header, may be anything */
	EVIDENCE_STRONG
} Evidence;

static bool
has_large_figures(Cursor cursor, const Layout *layout)
{
	Record record;
	Number number;
	int column = layout_find(layout, ROLE_Y);

	record_take(&cursor, ',', &record);
	return column >= 0 && column < record.count && number_parse(record.fields[column].text, &number) &&
		   (fabs(number.value) > 1e5 ||
			strlen(printed("%.*s", EXCERPT(text_after(record.fields[column].text, ".").start
											   ? text_after(record.fields[column].text, ".")
											   : text_of("")))) >= 5);
}

static Evidence
evidence_of(const Bytes *csv)
{
	Evidence evidence = EVIDENCE_NONE;

	for (Cursor cursor = {csv->data, csv->data + csv->length, 1};
		 cursor.at < cursor.end && cursor.line < 1000; cursor_take_line(&cursor))
	{
		Cursor rest = cursor;
		Layout layout;

		if (header_take(&rest, &layout))
			return layout_find(&layout, ROLE_X) < 0 || has_large_figures(rest, &layout) ? EVIDENCE_STRONG
																						: EVIDENCE_WEAK;
		evidence = line_survey(cursor).coordinates >= 2 ? EVIDENCE_WEAK : evidence;
	}
	return evidence;
}

static bool
has_strong_sheet(const Workbook *workbook)
{
	EACH(const Sheet, sheet, workbook->sheets)
	{
		Bytes csv = sheet_as_csv(sheet, false);
		bool is_strong = evidence_of(&csv) == EVIDENCE_STRONG;

		buffer_free(&csv);
		if (is_strong)
			return true;
	}
	return false;
}

/* Its record is a comment that begins its XML. */
static Text
head_of(const Sheet *sheet)
{
	Text content = sheet->element.content;

	return content.start && text_has_prefix(content, "<!--") ? text_before(content, ">") : text_of("");
}

Source *
sheet_open(LayerFile *file, const Workbook *workbook, const Sheet *sheet)
{
	Job *job = file->job;

	if (!layer_is_chosen(file, sheet->name))
		return NULL;

	Bytes csv = sheet_as_csv(sheet, file->guards_formulas);
	Evidence evidence = evidence_of(&csv);

	if (evidence == EVIDENCE_NONE && !(job->settings.layer && job->settings.columns))
	{
		if (!file->census)
			NOTICE_OF(job->host, SAY("sheet \"%s\" has no coordinates", sheet->name));
		return NULL;
	}
	if (evidence == EVIDENCE_WEAK && !job->settings.layer && has_strong_sheet(workbook))
	{
		if (!file->census)
			WARN(job->host,
				 SAY("sheet \"%s\" is left as it is: its numbers may not be coordinates", sheet->name),
				 SAY("If they are, name it with {layer}."));
		return NULL;
	}

	Source *source = source_open(job, file->path, buffer_text(&csv));

	source->history = history_in(job, head_of(sheet));
	source->is_sheet = true;
	return source;
}

void
sheets_require_stations(LayerFile *file, int count)
{
	layer_file_require_layers(file);
	if (count == 0)
		FAIL(
			file->job->host, STATE_BAD_FILE, SAY("no sheet of %s has coordinates", file->path),
			SAY("Name the sheet with {layer}, and say what its columns hold with {columns}, as in 'name,lat,lon,h'."));
	layer_file_end_sidecar(file);
}

static bool
is_same(Text a, Text b)
{
	return a.length == b.length && memcmp(a.start, b.start, a.length) == 0;
}

/* The row's cells are from `first` to before `end`. Each gap between or after them may get values. */
static void
fill_gaps(Job *job, const Workbook *workbook, const Sheet *sheet, const Cell *first, const Cell *end,
		  const Record *made)
{
	for (int column = 0; column < LESSER(first->column, made->count); column++)
		if (made->fields[column].text.length > 0)
			FAIL(job->host, STATE_UNSUPPORTED,
				 SAY("sheet \"%s\", row %d: column %d cannot be filled in", sheet->name, first->row + 1,
					 column + 1),
				 SAY("Put that column after the coordinates."));
	for (const Cell *cell = first; cell < end; cell++)
	{
		const Cell *next = cell + 1 < end && is_in_table(cell + 1) ? cell + 1 : NULL;
		Text values[MAX_FIELDS];
		int count = 0;
		bool has_value = false;

		for (int column = cell->column + 1; column < (next ? next->column : made->count); column++, count++)
		{
			bool is_filled = column < made->count && made->fields[column].text.length > 0;

			values[count] = is_filled ? field_unquoted(job->pool, &made->fields[column]) : text_of("");
			has_value |= is_filled;
		}
		if (has_value)
			workbook->fill(sheet, cell, next, values, count);
	}
}

/* The row's cells are from `cell` to before `end`. */
static void
write_row(Job *job, const Workbook *workbook, const Sheet *sheet, const Cell *cell, const Cell *end,
		  const Record *old, const Record *made)
{
	const Cell *first = cell;
	const Cell *formula = NULL;
	bool has_plain_change = false;

	for (; cell < end; cell++)
	{
		Text now = cell->column < made->count ? made->fields[cell->column].text : text_of("");

		if (cell->column >= old->count || is_same(old->fields[cell->column].text, now))
			continue;
		formula = cell->is_formula ? cell : formula;
		has_plain_change |= !cell->is_formula && (cell->is_number || number_parse(now, &(Number){0}) ||
												  angle_parse(now, true, &(Number){0}));
		if (!cell->is_formula)
			workbook->set(sheet, cell,
						  cell->column < made->count ? field_unquoted(job->pool, &made->fields[cell->column])
													 : now);
	}
	if (formula && !has_plain_change)
		FAIL(job->host, STATE_UNSUPPORTED,
			 SAY("sheet \"%s\", row %d: the coordinates are formulas", sheet->name, formula->row + 1),
			 SAY("Paste them as values, or write a .csv."));
	if (formula && is_first_time(job, sheet->name))
		WARN(job->host,
			 SAY("sheet \"%s\", row %d: column %d is a formula, and is not rewritten", sheet->name,
				 formula->row + 1, formula->column + 1),
			 SAY("Check that it follows the cells that moved."));
	fill_gaps(job, workbook, sheet, first, end, made);
}

static void
keep_record(Job *job, const Sheet *sheet, Source *source, Text result)
{
	source->made.points = stations_checksum(job, result, source->made.srid, true);
	checksum_merge(&job->made.points, source->made.points);

	const char *record = move_record_text(&source->made, false, job->pool);
	Text earlier = move_record_find(head_of(sheet)).text;

	if (record && earlier.start)
		edit(sheet->edits, earlier, text_of(record));
	else if (record && !record_stays_beside(job, &source->made))
		edit_insert(sheet->edits, sheet->element.content.start, pool_print(job->pool, "<!-- %s -->", record));
}

static void
move_sheet(Job *job, const Workbook *workbook, const Sheet *sheet, Source *source)
{
	ResultTable table = result_table_start(job->pool, false);
	Record *records = pool_allocate(job->pool, 2 * sizeof(Record));

	table.keeps_lines = true;
	same_file_rewrite(source, &table);

	Cursor old = source->reader.start;
	Cursor made = {table.text.data, table.text.data + table.text.length, 1};
	const Cell *cell = BUFFER_ITEMS(sheet->cells, Cell);

	for (int row = 0; old.at < old.end; row++)
	{
		const Cell *first = cell;

		record_take(&old, ',', records);
		record_take(&made, ',', records + 1);
		while (cell < cells_end(sheet) && cell->row == row)
			cell++;
		if (cell > first)
			write_row(job, workbook, sheet, first, cell, records, records + 1);
	}
	keep_record(job, sheet, source, buffer_text(&table.text));
}

bool
workbook_has_formulas(const Workbook *workbook)
{
	EACH(const Sheet, sheet, workbook->sheets)
	for (const Cell *cell = BUFFER_ITEMS(sheet->cells, Cell); cell < cells_end(sheet); cell++)
		if (cell->is_formula)
			return true;
	return false;
}

Bytes
workbook_move(LayerFile *file, Workbook *workbook)
{
	Job *job = file->job;
	const Edits *last = NULL;
	int count = 0;

	EACH(const Sheet, sheet, workbook->sheets)
	{
		Source *source = sheet_open(file, workbook, sheet);

		if (!source)
			continue;
		move_sheet(job, workbook, sheet, source);
		if (source->made.has_moved)
			NOTICE_OF(job->host, SAY("sheet \"%s\" is moved", sheet->name));
		source_close(source);
		count++;
	}
	sheets_require_stations(file, count);
	if (job->made.has_moved && workbook_has_formulas(workbook))
	{
		workbook->forget_results(workbook);
		NOTICE_OF(job->host, SAY("the formulas are kept, and their old results are cleared"),
				  SAY("Open the workbook and save it before a GIS reads them."));
	}
	EACH(const Sheet, sheet, workbook->sheets)
	{
		if (sheet->edits != last && sheet->edits->items.length > 0)
			zip_put(workbook->zip, sheet->member, buffer_text((Bytes[]){edits_apply(sheet->edits)}));
		last = sheet->edits;
	}
	return zip_write(workbook->zip);
}
