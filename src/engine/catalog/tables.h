/* The catalog as rows, wherever they are kept: in the library, in the server's tables, or behind a
 * connection. */
#ifndef MREFGEO_TABLES_H
#define MREFGEO_TABLES_H

#include <stdint.h>
#include <string.h>

#include "base/pool.h"
#include "kernel/deformation.h"

typedef enum ColumnType
{
	COLUMN_FLOAT,
	COLUMN_INTEGER,
	COLUMN_BOOLEAN,
	COLUMN_DATE, /* this and the next come as decimal years */
	COLUMN_TIME,
	COLUMN_TEXT
} ColumnType;

typedef struct CatalogRow CatalogRow;

/* NULL reads as NaN, NULL or no items. Texts are UTF-8. */
struct CatalogRow
{
	double (*number)(const CatalogRow *row, const char *column, ColumnType type);
	const char *(*text)(const CatalogRow *row, const char *column); /* until the next row */

	/* Items of double, int32_t or char *, made in the pool. */
	void *(*array)(const CatalogRow *row, const char *column, ColumnType type, Pool *pool, int *count);
};

typedef void RowVisitor(void *context, const CatalogRow *row);

/* A row of spatial_ref_sys. Its texts are empty where it has none. */
typedef struct SpatialRef
{
	const char *authority, *code, *wkt, *proj_string;
} SpatialRef;

typedef struct Tables Tables;

struct Tables
{
	/* With a box, the rows whose geometry meets it, and maybe others. A table that came after 1.0.0 may have
	 * none. */
	void (*scan)(Tables *tables, const char *table, const Box *box, RowVisitor *visit, void *context);

	/* False if there is no such row. */
	bool (*spatial_ref)(Tables *tables, int32_t srid, Pool *pool, SpatialRef *ref);

	bool keeps_stored_digits; /* users' indexes hold results that rest on those of spatial_ref_sys */
};

static inline double
row_float(const CatalogRow *row, const char *column)
{
	return row->number(row, column, COLUMN_FLOAT);
}

static inline int32_t
row_integer(const CatalogRow *row, const char *column)
{
	double value = row->number(row, column, COLUMN_INTEGER);

	return isnan(value) ? 0 : (int32_t) value;
}

static inline bool
row_boolean(const CatalogRow *row, const char *column)
{
	return row->number(row, column, COLUMN_BOOLEAN) == 1;
}

static inline bool
row_is(const CatalogRow *row, const char *column, const char *value)
{
	const char *text = row->text(row, column);

	return text && strcmp(text, value) == 0;
}

static inline char *
row_text(const CatalogRow *row, const char *column, Pool *pool)
{
	return pool_string(pool, row->text(row, column));
}

static inline Items
row_text_list(const CatalogRow *row, const char *column, Pool *pool)
{
	Items texts = {0};

	texts.items = row->array(row, column, COLUMN_TEXT, pool, &texts.count);
	return texts;
}

/* One item for each row, but for those that read as NULL. */
Items table_read(Tables *tables, const char *table, Pool *pool,
				 void *(*read_row)(const CatalogRow *row, Pool *pool));

#endif
