#include "engine/catalog/tables.h"

typedef struct Reading
{
	Pool *pool;
	void *(*read_row)(const CatalogRow *row, Pool *pool);
	Items items;
} Reading;

static void
add_item(void *context, const CatalogRow *row)
{
	Reading *reading = context;
	void *item = reading->read_row(row, reading->pool);

	if (item)
		items_add(reading->pool, &reading->items, item);
}

Items
table_read(Tables *tables, const char *table, Pool *pool,
		   void *(*read_row)(const CatalogRow *row, Pool *pool))
{
	Reading reading = {pool, read_row, {0}};

	tables->scan(tables, table, NULL, add_item, &reading);
	return reading.items;
}
