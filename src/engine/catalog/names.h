/* Finding a frame or a model by any of its names. */
#ifndef MREFGEO_NAMES_H
#define MREFGEO_NAMES_H

#include "postgres.h"

#include "nodes/pg_list.h"

/* The first member of whatever can be found by name. */
typedef struct Named
{
	char *name;
	List *keys; /* of the name, then of its aliases */
	bool builtin;
} Named;

char *name_key_of(const char *name);
Named named_make(char *name, List *aliases, bool builtin);

/* The built-in rows of that table that came after 1.0.0, and so give way to users' own. */
List *added_names(const char *table);

/* NULL if no item has that name. A user's item outranks a built-in one, and then a name outranks an alias. */
const void *named_find(const List *items, const char *name);

/* For a hint. NULL only if there are no items. */
const char *named_nearest(const List *items, const char *name);

/* The name that this is a slip of the pen for, or NULL. One that differs in a year or a number never is. */
const char *named_misspelt(const List *items, const char *name);

/* For a message: cut short if it is no name at all. */
const char *name_for_message(const char *name);

#endif
