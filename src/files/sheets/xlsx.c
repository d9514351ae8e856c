/* Office Open XML workbooks: ECMA-376, part 1, section 18. */
#include "files/sheets/workbook.h"
#include "text/date.h"

#define WORKBOOK "xl/workbook.xml"
#define SERIAL_OF_2000 36526
#define SERIAL_OF_1904 1462

typedef struct Lookups
{
	Bytes strings; /* Text each */
	Bytes is_date; /* bool for each style */
	int first_serial;
} Lookups;

/* Without its phonetic runs. */
static Text
string_of(Pool *pool, Element item)
{
	Bytes text = buffer_in(pool);

	EACH_CHILD(part, item)
	{
		Text content = xml_is(part, "r") ? xml_child(part, "t").content : part.content;

		if (content.start && (xml_is(part, "t") || xml_is(part, "r")))
			xml_add_text(&text, content);
	}
	return buffer_text(&text);
}

static bool
is_date_format(Element styles, int number)
{
	EACH_CHILD(format, xml_child(styles, "numFmts"))
	if (whole_of(xml_attribute(format, "numFmtId"), 0) == number && xml_attribute(format, "formatCode").start)
		return text_after(xml_attribute(format, "formatCode"), "yy").start;
	return (number >= 14 && number <= 17) || number == 22;
}

static Lookups
read_lookups(const Zip *zip, Element book)
{
	Text in_1904 = xml_attribute(xml_child(book, "workbookPr"), "date1904");
	Lookups lookups = {buffer_in(zip->pool), buffer_in(zip->pool),
					   text_is(in_1904, "1") || text_is(in_1904, "true") ? SERIAL_OF_1904 : 0};
	Text document;

	if (zip_find(zip, "xl/sharedStrings.xml"))
		EACH_CHILD(item, workbook_part(zip, "xl/sharedStrings.xml", &document))
	*(Text *) buffer_grow(&lookups.strings, sizeof(Text)) = string_of(zip->pool, item);
	if (zip_find(zip, "xl/styles.xml"))
	{
		Element styles = workbook_part(zip, "xl/styles.xml", &document);

		EACH_CHILD(style, xml_child(styles, "cellXfs"))
		buffer_add_char(&lookups.is_date,
						(char) is_date_format(styles, whole_of(xml_attribute(style, "numFmtId"), 0)));
	}
	return lookups;
}

static Text
date_of_serial(Pool *pool, double serial)
{
	double epoch = epoch_from_days(serial - SERIAL_OF_2000);
	Moment at = epoch_moment(epoch_in_range(epoch) ? epoch : EPOCH_FIRST);

	return text_of(pool_print(pool, "%04d-%02d-%02d%s", at.year, at.month, at.day,
							  at.second_of_day ? printed(" %02d:%02d:%02d", at.second_of_day / 3600,
														 at.second_of_day / 60 % 60, at.second_of_day % 60)
											   : ""));
}

static void
read_value(Pool *pool, const Lookups *lookups, Cell *cell)
{
	Text type = xml_attribute(cell->element, "t");
	Text value = xml_value(xml_child(cell->element, "v"));
	size_t style = (size_t) whole_of(xml_attribute(cell->element, "s"), 0);

	cell->is_formula = xml_child(cell->element, "f").whole.start;
	cell->is_number = (type.length == 0 || text_is(type, "n")) && value.length > 0;
	cell->is_date = cell->is_number && style < lookups->is_date.length && lookups->is_date.data[style];
	if (text_is(type, "s"))
		cell->value = (size_t) whole_of(value, 0) < BUFFER_COUNT(lookups->strings, Text)
						  ? BUFFER_ITEMS(lookups->strings, Text)[whole_of(value, 0)]
						  : text_of("");
	else if (text_is(type, "inlineStr"))
		cell->value = string_of(pool, xml_child(cell->element, "is"));
	else if (cell->is_number)
	{
		double number = strtod(printed("%.*s", EXCERPT(value)), NULL);

		/* Excel shows 15 digits, and writes 17. */
		cell->value = cell->is_date ? date_of_serial(pool, number + lookups->first_serial)
									: text_of(pool_print(pool, "%.15g", number));
	}
	else
		cell->value = plain_text(pool, value);
}

static void
read_cells(Pool *pool, const Lookups *lookups, Sheet *sheet)
{
	int number = 0;

	EACH_CHILD(row, xml_child(sheet->element, "sheetData"))
	{
		int column = 0;

		number = GREATER(number + 1, whole_of(xml_attribute(row, "r"), 0));
		pool->host->poll(pool->host);
		EACH_CHILD(element, row)
		{
			Text place = xml_attribute(element, "r");
			int named = 0;

			for (size_t i = 0; i < place.length && i < 3 && place.start[i] >= 'A'; i++)
				named = 26 * named + place.start[i] - 'A' + 1;
			column = GREATER(column + 1, named);

			Cell cell = {number - 1, column - 1, .element = element};

			read_value(pool, lookups, &cell);
			if (cell.value.length > 0 || cell.is_formula)
				buffer_add(&sheet->cells, &cell, sizeof(cell));
		}
	}
}

/* What follows the cell's attributes. */
static void
add_content(Bytes *out, Text prefix, Text value, bool is_number)
{
	if (is_number)
		buffer_print(out, "><%.*sv>%.*s</%.*sv>", EXCERPT(prefix), EXCERPT(value), EXCERPT(prefix));
	else
	{
		buffer_print(out, " t=\"inlineStr\"><%.*sis><%.*st>", EXCERPT(prefix), EXCERPT(prefix));
		buffer_add_markup(out, value);
		buffer_print(out, "</%.*st></%.*sis>", EXCERPT(prefix), EXCERPT(prefix));
	}
	buffer_print(out, "</%.*sc>", EXCERPT(prefix));
}

static void
set_cell(const Sheet *sheet, const Cell *cell, Text value)
{
	Element element = cell->element;
	Text type = xml_whole_attribute(element, "t");
	Bytes out = buffer_in(sheet->cells.pool);
	double epoch;

	double old_epoch;

	if (cell->is_date && epoch_parse(value.start, value.length, &epoch) == EPOCH_OK &&
		epoch_parse(cell->value.start, cell->value.length, &old_epoch) == EPOCH_OK)
	{
		Text old = xml_value(xml_child(element, "v"));

		edit(sheet->edits, old,
			 text_of(printed("%.11g", strtod(printed("%.*s", EXCERPT(old)), NULL) + epoch_to_days(epoch) -
										  epoch_to_days(old_epoch))));
		return;
	}
	buffer_add_text(&out, text_between(element.whole.start, type.start ? type.start : text_end(element.tag)));
	if (type.start)
		buffer_add_text(&out, text_between(text_end(type), text_end(element.tag)));
	add_content(&out, text_between(element.tag.start, element.name.start), value,
				cell->is_number && is_plain_figure(value));
	edit(sheet->edits, element.whole, buffer_text(&out));
	buffer_free(&out);
}

static void
fill_cells(const Sheet *sheet, const Cell *last, const Cell *next, const Text *values, int count)
{
	Text prefix = text_between(last->element.tag.start, last->element.name.start);
	Text rest = text_between(text_end(last->element.whole), text_end(sheet->element.content));
	Bytes out = buffer_in(sheet->cells.pool);
	const char *end = rest.start;
	int column = last->column + 1;

	/* Cells that have only a style give way, since a row's cells must be in order. */
	rest = text_between(rest.start, next ? next->element.whole.start
										 : text_find(rest, printed("</%.*srow", EXCERPT(prefix))));
	for (Element empty; xml_take(&rest, &empty);)
		end = text_end(empty.whole);
	for (int i = 0; i < count; i++, column++)
	{
		if (values[i].length == 0)
			continue;
		buffer_print(&out, "<%.*sc r=\"%.*s%c%d\"", EXCERPT(prefix), column >= 26,
					 &"ABCDEFGHIJ"[GREATER(column / 26 - 1, 0)], 'A' + column % 26, last->row + 1);
		add_content(&out, prefix, values[i], is_plain_figure(values[i]));
	}
	edit(sheet->edits, text_between(text_end(last->element.whole), end), buffer_text(&out));
	if (xml_child(sheet->element, "dimension").whole.start)
		edit(sheet->edits, xml_child(sheet->element, "dimension").whole, text_of(""));
}

static void
forget_results(Workbook *workbook)
{
	Text document;
	Element settings = xml_child(workbook_part(workbook->zip, WORKBOOK, &document), "calcPr");
	Edits edits = edits_start(workbook->pool, document);

	EACH(const Sheet, sheet, workbook->sheets)
	for (size_t i = 0; i < BUFFER_COUNT(sheet->cells, Cell); i++)
	{
		const Cell *cell = &BUFFER_ITEMS(sheet->cells, Cell)[i];

		if (cell->is_formula && xml_child(cell->element, "v").whole.start)
			edit(sheet->edits, xml_child(cell->element, "v").whole, text_of(""));
	}
	if (settings.whole.start && !xml_attribute(settings, "fullCalcOnLoad").start)
	{
		edit_insert(&edits, text_end(settings.name), " fullCalcOnLoad=\"1\"");
		zip_put(workbook->zip, WORKBOOK, buffer_text((Bytes[]){edits_apply(&edits)}));
	}
}

Workbook *
xlsx_open(Pool *pool, const char *path, Text bytes)
{
	Workbook workbook = {pool, zip_open(pool, path, bytes), {0}, set_cell, fill_cells, forget_results};
	Text document;
	Element book = workbook_part(workbook.zip, WORKBOOK, &document);
	Element relations = workbook_part(workbook.zip, "xl/_rels/workbook.xml.rels", &document);
	Lookups lookups = read_lookups(workbook.zip, book);

	EACH_CHILD(entry, xml_child(book, "sheets"))
	EACH_CHILD(relation, relations)
	{
		Text target = plain_text(pool, xml_attribute(relation, "Target"));

		if (!text_is(xml_attribute(relation, "Id"), plain_text(pool, xml_attribute(entry, "id")).start) ||
			workbook.sheets.count >= workbook.zip->members.count)
			continue;

		Sheet *sheet = pool_allocate(pool, sizeof(Sheet));

		*sheet = (Sheet){plain_text(pool, xml_attribute(entry, "name")).start,
						 *target.start == '/' ? target.start + 1 : pool_print(pool, "xl/%s", target.start),
						 .cells = buffer_in(pool)};
		sheet->element = workbook_part(workbook.zip, sheet->member, &document);
		sheet->edits = pool_copy(pool, (Edits[]){edits_start(pool, document)}, sizeof(Edits));
		read_cells(pool, &lookups, sheet);
		items_add(pool, &workbook.sheets, sheet);
	}
	return pool_copy(pool, &workbook, sizeof(workbook));
}
