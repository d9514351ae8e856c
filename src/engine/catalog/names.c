#include "engine/catalog/names.h"

#include "mb/pg_wchar.h"
#include "utils/varlena.h"

#include "engine/catalog/name_key.h"
#include "postgres/tables/tables.h"

#define MAX_QUOTED_CHARACTERS 80

char *
name_key_of(const char *name)
{
	size_t length = strlen(name);
	char *key = palloc(length + 1);

	name_key(name, length, key);
	return key;
}

Named
named_make(char *name, List *aliases, bool builtin)
{
	Named named = {name, list_make1(name_key_of(name)), builtin};
	ListCell *alias;

	foreach (alias, aliases)
		named.keys = lappend(named.keys, name_key_of(lfirst(alias)));
	return named;
}

typedef struct AddedRow
{
	Named id;
	char *table;
} AddedRow;

static void *
read_added_row(Row *row)
{
	AddedRow *added = palloc(sizeof(AddedRow));

	*added = (AddedRow){named_make(row_text(row, "name"), NIL, true), row_text(row, "table_name")};
	return added;
}

List *
added_names(const char *table)
{
	List *rows = newer_table_read("_mrefgeo_added_rows", read_added_row);
	ListCell *cell;

	foreach (cell, rows)
		if (strcmp(((AddedRow *) lfirst(cell))->table, table) != 0)
			rows = foreach_delete_current(rows, cell);
	return rows;
}

const void *
named_find(const List *items, const char *name)
{
	char *key = name_key_of(name);
	const Named *found = NULL;
	int best = PG_INT32_MAX;
	ListCell *item;

	foreach (item, items)
	{
		const Named *named = lfirst(item);

		for (int i = 0; i < list_length(named->keys); i++)
		{
			int rank = 2 * named->builtin + (i > 0);

			if (rank < best && strcmp(list_nth(named->keys, i), key) == 0)
			{
				found = named;
				best = rank;
			}
		}
	}
	pfree(key);
	return found;
}

static int
edit_distance(const char *a, const char *b)
{
	return varstr_levenshtein(a, (int) strlen(a), b, (int) strlen(b), 1, 1, 1, true);
}

/* Of a's bytes. It breaks a tie in favour of swapped characters. */
static int
count_missing(const char *a, const char *b)
{
	int missing = 0;

	for (; *a; a++)
		missing += strchr(b, *a) == NULL;
	return Min(missing, 7);
}

const char *
named_nearest(const List *items, const char *name)
{
	char *key = name_key_of(name_for_message(name));
	const char *nearest = NULL;
	int least = PG_INT32_MAX;
	ListCell *item;
	ListCell *known;

	foreach (item, items)
	{
		const Named *named = lfirst(item);

		foreach (known, named->keys)
		{
			/* An alias has to be nearer than any name. */
			int distance = 16 * edit_distance(key, lfirst(known)) + 8 * (foreach_current_index(known) > 0) +
						   count_missing(key, lfirst(known));

			if (distance < least)
			{
				least = distance;
				nearest = named->name;
			}
		}
	}
	return nearest;
}

const char *
named_misspelt(const List *items, const char *name)
{
	char *key = name_key_of(name_for_message(name));
	ListCell *item;
	ListCell *known;

	foreach (item, items)
		foreach (known, ((const Named *) lfirst(item))->keys)
			if (name_key_is_slip(key, lfirst(known)))
				return ((const Named *) lfirst(item))->name;
	return NULL;
}

const char *
name_for_message(const char *name)
{
	int length = (int) strlen(name);
	int kept = pg_mbcharcliplen(name, length, MAX_QUOTED_CHARACTERS);

	return kept == length ? name : psprintf("%.*s...", kept, name);
}
