#include "engine/catalog/builtin.h"

#include "engine/catalog/text_row.h"

#define MAX_COLUMNS 32

typedef struct BuiltinRow
{
	float west, south, east, north; /* degrees, in a table of nodes or blocks */
	const char *values;             /* each ends in a NUL, and an empty one is NULL */
} BuiltinRow;

typedef struct BuiltinPart
{
	const char *table, *names;
	int column_count;
	const BuiltinRow *rows;
	int row_count;
} BuiltinPart;

/* data/embed.awk makes PARTS. */
#include "builtin.inc"

static void
split(const char *texts, int count, const char *items[MAX_COLUMNS])
{
	for (int i = 0; i < count; i++, texts += strlen(texts) + 1)
		items[i] = *texts ? texts : NULL;
}

static void
scan(Tables *tables UNUSED, const char *table, const Box *box, RowVisitor *visit, void *context)
{
	const char *names[MAX_COLUMNS];
	const char *values[MAX_COLUMNS];

	for (const BuiltinPart *part = PARTS; part < PARTS + COUNT_OF(PARTS); part++)
	{
		TextRow texts = text_row(part->column_count, names, values);

		split(part->names, part->column_count, names);
		for (const BuiltinRow *row = part->rows + (strcmp(part->table, table) == 0 ? 0 : part->row_count);
			 row < part->rows + part->row_count; row++)
		{
			if (box && (row->west > box->east || row->east < box->west || row->south > box->north ||
						row->north < box->south))
				continue;
			split(row->values, part->column_count, values);
			visit(context, &texts.row);
		}
	}
}

static bool
has_no_row(Tables *tables UNUSED, int32_t srid UNUSED, Pool *pool UNUSED, SpatialRef *ref UNUSED)
{
	return false;
}

Tables
builtin_tables(void)
{
	return (Tables){scan, has_no_row, false};
}
