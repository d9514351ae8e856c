/* OpenDocument spreadsheets: OASIS ODF 1.3, part 3, section 9. */
#include "files/sheets/workbook.h"

#define CONTENT "content.xml"
#define MAX_REPEATED_CELLS 1000000

typedef struct Reading
{
	const Zip *zip;
	Sheet *sheet;
	int row;
	size_t repeated;
} Reading;

static Cell
read_cell(Pool *pool, Element element)
{
	Cell cell = {.element = element, .is_formula = xml_attribute(element, "formula").start};
	Bytes text = buffer_in(pool);

	cell.is_number = xml_attribute(element, "value").start;
	cell.is_date = xml_attribute(element, "date-value").start;
	EACH_CHILD(paragraph, element)
	if (xml_is(paragraph, "p") && paragraph.content.start && !cell.is_number)
	{
		buffer_add_string(&text, text.length ? " " : "");
		xml_add_text(&text, paragraph.content);
	}
	cell.value = cell.is_number || cell.is_date
					 ? xml_attribute(element, cell.is_date ? "date-value" : "value")
					 : buffer_text(&text);
	if (cell.is_number)
		cell.value = text_of(pool_print(pool, "%.15g", strtod(printed("%.*s", EXCERPT(cell.value)), NULL)));
	return cell;
}

static void
read_row(Reading *reading, Element row)
{
	Sheet *sheet = reading->sheet;
	int column = 0;

	EACH_CHILD(element, row)
	{
		Cell cell = read_cell(sheet->cells.pool, element);
		int count = whole_of(xml_attribute(element, "number-columns-repeated"), 1);

		cell.row = reading->row;
		cell.is_repeated = count > 1;
		for (cell.column = column; cell.column < column + count && cell.column < MAX_SHEET_COLUMNS &&
								   (cell.value.length || cell.is_formula);
			 cell.column++)
		{
			buffer_add(&sheet->cells, &cell, sizeof(cell));
			if (cell.is_repeated && ++reading->repeated > MAX_REPEATED_CELLS)
				FAIL(sheet->cells.pool->host, STATE_LIMIT,
					 SAY("%s repeats over %d cells", reading->zip->path, MAX_REPEATED_CELLS),
					 SAY("Save the sheet as CSV."));
		}
		column = LESSER(column + count, MAX_SHEET_COLUMNS);
	}
}

/* A repeated row is read once: its copies are one element, and change with it. */
static void
read_rows(Reading *reading, Element parent) /* NOLINT(misc-no-recursion): to MAX_XML_DEPTH */
{
	EACH_CHILD(child, parent)
	{
		int repeats = GREATER(1, whole_of(xml_attribute(child, "number-rows-repeated"), 1));

		if (xml_is(child, "table-row"))
		{
			read_row(reading, child);
			reading->row = LESSER(reading->row + repeats, MAX_SHEET_ROWS + 1);
		}
		else if (text_after(child.name, "row").start)
			read_rows(reading, child);
	}
}

static void
add_content(Bytes *out, Text value, const char *type)
{
	buffer_print(out, " office:value-type=\"%s\"", type);
	if (*type != 's')
		buffer_print(out, " office:%s=\"%.*s\"", *type == 'd' ? "date-value" : "value", EXCERPT(value));
	buffer_add_string(out, "><text:p>");
	buffer_add_markup(out, value);
	buffer_add_string(out, "</text:p>");
}

/* Takes out its value, in attributes and in paragraphs. */
static void
clear_cell(const Sheet *sheet, Element element)
{
	static const char *const names[] = {"value-type", "value", "date-value", "string-value", "boolean-value"};

	for (size_t i = 0; i < COUNT_OF(names); i++)
		for (Element rest = element; xml_whole_attribute(rest, names[i]).start;)
		{
			Text attribute = xml_whole_attribute(rest, names[i]);

			edit(sheet->edits, attribute, text_of(""));
			rest.tag = text_between(text_end(attribute) - 1, text_end(element.tag));
			rest.name = (Text){rest.tag.start, 1};
		}
	EACH_CHILD(paragraph, element)
	if (xml_is(paragraph, "p"))
		edit(sheet->edits, paragraph.whole, text_of(""));
}

static void
set_cell(const Sheet *sheet, const Cell *cell, Text value)
{
	Element element = cell->element;
	Bytes out = buffer_in(sheet->cells.pool);
	bool is_number = cell->is_number && is_plain_figure(value);

	if (cell->is_repeated)
		FAIL(out.pool->host, STATE_UNSUPPORTED,
			 SAY("sheet \"%s\", row %d: equal cells side by side cannot be changed apart", sheet->name,
				 cell->row + 1),
			 SAY("Save the workbook as XLSX."));
	clear_cell(sheet, element);
	add_content(&out, value, is_number ? "float" : (cell->is_date ? "date" : "string"));

	/* A note comes before the paragraphs. */
	const char *paragraph = strchr(out.data, '>') + 1;

	edit(sheet->edits, (Text){text_end(element.tag), 0}, text_between(out.data, paragraph - 1));
	if (element.content.start)
		edit_insert(sheet->edits, text_end(element.content), paragraph);
	buffer_free(&out);
}

static void
fill_cells(const Sheet *sheet, const Cell *last, const Cell *next, const Text *values, int count)
{
	Bytes out = buffer_in(sheet->cells.pool);

	for (int i = 0; i < count; i++)
	{
		buffer_add_string(&out, "<table:table-cell");
		if (values[i].length)
			add_content(&out, values[i], is_plain_figure(values[i]) ? "float" : "string");
		buffer_add_string(&out, values[i].length ? "</table:table-cell>" : "/>");
	}
	edit(sheet->edits,
		 text_between(text_end(last->element.whole),
					  next ? next->element.whole.start : text_end(last->element.whole)),
		 buffer_text(&out));
}

static void
forget_results(Workbook *workbook)
{
	EACH(const Sheet, sheet, workbook->sheets)
	for (size_t i = 0; i < BUFFER_COUNT(sheet->cells, Cell); i++)
		if (BUFFER_ITEMS(sheet->cells, Cell)[i].is_formula)
			clear_cell(sheet, BUFFER_ITEMS(sheet->cells, Cell)[i].element);
}

Workbook *
ods_open(Pool *pool, const char *path, Text bytes)
{
	Workbook workbook = {pool, zip_open(pool, path, bytes), {0}, set_cell, fill_cells, forget_results};
	Text document;
	Element root = workbook_part(workbook.zip, CONTENT, &document);
	Edits *edits = pool_copy(pool, (Edits[]){edits_start(pool, document)}, sizeof(Edits));
	Reading reading = {.zip = workbook.zip};

	EACH_CHILD(table, xml_child(xml_child(root, "body"), "spreadsheet"))
	{
		if (!xml_is(table, "table"))
			continue;
		reading.sheet = pool_copy(pool,
								  &(Sheet){plain_text(pool, xml_attribute(table, "name")).start, CONTENT,
										   table, buffer_in(pool), edits},
								  sizeof(Sheet));
		reading.row = 0;
		read_rows(&reading, table);
		items_add(pool, &workbook.sheets, reading.sheet);
	}
	return pool_copy(pool, &workbook, sizeof(workbook));
}
