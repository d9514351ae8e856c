/* Finding a frame or a model by any of its names. */
#ifndef MREFGEO_NAMES_H
#define MREFGEO_NAMES_H

#include "engine/catalog/tables.h"

#define MAX_QUOTED_CHARACTERS 80
#define KEY_SIZE (4 * MAX_QUOTED_CHARACTERS + 4)

/* The first member of whatever can be found by name. */
typedef struct Named
{
	char *name;
	Items keys; /* of the name, then of its aliases */
	Items aliases;
	bool builtin;
} Named;

/* Both last until the block ends. A text that is too long to be a name is cut short. */
#define KEY_OF(name) name_key_of(name, (char[KEY_SIZE]){""})
#define QUOTED(name) name_for_message(name, (char[KEY_SIZE]){""})
char *name_key_of(const char *name, char key[KEY_SIZE]);
char *name_for_message(const char *name, char room[KEY_SIZE]);

Named named_make(Pool *pool, char *name, Items aliases, bool builtin);

/* From a row that has that column, aliases and builtin. */
Named named_read(const CatalogRow *row, const char *column, Pool *pool);

/* The built-in rows of that table that came after 1.0.0, and so give way to users' own. */
Items added_names(Tables *tables, const char *table, Pool *pool);

/* NULL if no item has that name. A user's item outranks a built-in one, and then a name outranks an alias. */
const void *named_find(Items items, const char *name);

/* For a hint. Empty if there are no items. */
const char *named_nearest(Items items, const char *name);

/* The name that this is a slip of the pen for, or NULL. One that differs in a year or a number never is. */
const char *named_misspelt(Items items, const char *name);

#endif
