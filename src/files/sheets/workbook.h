/* A workbook's cells and where they stand, in XLSX or ODS. */
#ifndef MREFGEO_WORKBOOK_H
#define MREFGEO_WORKBOOK_H

#include "files/containers/xml.h"
#include "files/containers/zip.h"
#include "files/edits.h"

#define MAX_SHEET_COLUMNS 250
#define MAX_SHEET_ROWS 1100000

typedef struct Cell
{
	int row, column; /* from 0 */
	Element element;
	Text value; /* a number with a point, a date as ISO writes it, or text */
	bool is_number, is_date, is_formula;
	bool is_repeated; /* of ODS: one element stands for several cells */
} Cell;

typedef struct Sheet
{
	const char *name;
	const char *member;
	Element element;
	Bytes cells;  /* those with a value or a formula, row by row */
	Edits *edits; /* of its member */
} Sheet;

typedef struct Workbook Workbook;

struct Workbook
{
	Pool *pool;
	Zip *zip;
	Items sheets;

	/* A value that reads as a number is written as one. */
	void (*set)(const Sheet *sheet, const Cell *cell, Text value);

	/* The empty cells after `last`, up to `next` or else as far as the values go. An empty value leaves its
	 * cell empty. */
	void (*fill)(const Sheet *sheet, const Cell *last, const Cell *next, const Text *values, int count);

	/* Drops the results that formulas keep, so that they are worked out on opening. */
	void (*forget_results)(Workbook *workbook);
};

Workbook *xlsx_open(Pool *pool, const char *path, Text bytes);
Workbook *ods_open(Pool *pool, const char *path, Text bytes);

/* The part's root, which is an error if it is not there. */
static inline Element
workbook_part(const Zip *zip, const char *name, Text *document)
{
	const ZipMember *member = zip_find(zip, name);

	if (!member)
		FAIL(zip->pool->host, STATE_BAD_FILE, SAY("cannot read %s: it has no part %s", zip->path, name),
			 SAY("Save the file again from the program that made it."));
	*document = zip_content(zip, member);
	return xml_root(zip->pool->host, zip->path, *document);
}

static inline bool
is_plain_figure(Text value)
{
	for (size_t i = 0; i < value.length; i++)
		if (!strchr(i ? ".0123456789" : "-0123456789", value.start[i]))
			return false;
	return value.length > 0;
}

static inline int
whole_of(Text text, int otherwise)
{
	return text.start ? (int) LESSER(strtoul(printed("%.*s", EXCERPT(text)), NULL, 10), 1UL << 30)
					  : otherwise;
}

static inline Text
plain_text(Pool *pool, Text content)
{
	Bytes text = buffer_in(pool);

	xml_add_text(&text, content.start ? content : text_of(""));
	return buffer_text(&text);
}

#endif
