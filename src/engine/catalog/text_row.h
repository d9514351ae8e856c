/* A row whose values are texts, as PostgreSQL prints them or as data/ has them. */
#ifndef MREFGEO_TEXT_ROW_H
#define MREFGEO_TEXT_ROW_H

#include "engine/catalog/tables.h"

typedef struct TextRow
{
	CatalogRow row; /* first, so that its functions can find the rest */
	int count;
	const char *const *names, *const *values;
} TextRow;

/* A column that it lacks is NULL, as is a value of NULL. */
TextRow text_row(int count, const char *const *names, const char *const *values);

#endif
