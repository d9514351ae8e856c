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

/* NULL if no item has that name. A name outranks an alias. */
const void *named_find(const List *items, const char *name);

/* For a hint. NULL only if there are no items. */
const char *named_nearest(const List *items, const char *name);

/* For a message: cut short if it is no name at all. */
const char *name_for_message(const char *name);

#endif
