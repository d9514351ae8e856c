#include "engine/catalog/names.h"

#include "engine/catalog/name_key.h"

char *
name_for_message(const char *name, char room[KEY_SIZE])
{
	size_t length = 0;

	for (int characters = 0; name[length] && length < KEY_SIZE - 4; length++)
		if ((name[length] & 0xC0) != 0x80 && characters++ == MAX_QUOTED_CHARACTERS)
			break;
	memcpy(room, name, length);
	memcpy(room + length, name[length] ? "..." : "\0\0\0", 4);
	return room;
}

char *
name_key_of(const char *name, char key[KEY_SIZE])
{
	size_t length = 0;

	for (*key = '\0'; *name && length < KEY_SIZE - 1; name++, length += key[length] != '\0')
		name_key(name, 1, key + length);
	return key;
}

Named
named_make(Pool *pool, char *name, Items aliases, bool builtin)
{
	Named named = {name, {0}, aliases, builtin};

	items_add(pool, &named.keys, pool_string(pool, KEY_OF(name)));
	EACH(const char, alias, aliases)
	items_add(pool, &named.keys, pool_string(pool, KEY_OF(alias)));
	return named;
}

Named
named_read(const CatalogRow *row, const char *column, Pool *pool)
{
	return named_make(pool, row_text(row, column, pool), row_text_list(row, "aliases", pool),
					  row_boolean(row, "builtin"));
}

typedef struct AddedNames
{
	const char *table;
	Pool *pool;
	Items names;
} AddedNames;

static void
add_name(void *context, const CatalogRow *row)
{
	AddedNames *added = context;

	if (!row_is(row, "table_name", added->table))
		return;

	Named named = named_make(added->pool, row_text(row, "name", added->pool), (Items){0}, true);

	items_add(added->pool, &added->names, pool_copy(added->pool, &named, sizeof(named)));
}

Items
added_names(Tables *tables, const char *table, Pool *pool)
{
	AddedNames added = {table, pool, {0}};

	tables->scan(tables, "_mrefgeo_added_rows", NULL, add_name, &added);
	return added.names;
}

const void *
named_find(Items items, const char *name)
{
	const char *key = KEY_OF(name);
	const Named *found = NULL;
	int best = INT32_MAX;

	EACH(const Named, named, items)
	{
		for (int i = 0; i < named->keys.count; i++)
		{
			int rank = 2 * named->builtin + (i > 0);

			if (rank < best && strcmp(named->keys.items[i], key) == 0)
			{
				found = named;
				best = rank;
			}
		}
	}
	return found;
}

/* Levenshtein's, of two keys. */
static int
edit_distance(const char *a, const char *b)
{
	int costs[KEY_SIZE] = {0};
	int length = (int) strlen(b);

	for (int j = 0; j <= length; j++)
		costs[j] = j;
	for (; *a; a++)
	{
		for (int j = 1, diagonal = costs[0]++; j <= length; j++)
		{
			int changed = diagonal + (*a != b[j - 1]);

			diagonal = costs[j];
			costs[j] = LESSER(changed, 1 + LESSER(costs[j], costs[j - 1]));
		}
	}
	return costs[length];
}

/* Of a's bytes. It breaks a tie in favour of swapped characters. */
static int
count_missing(const char *a, const char *b)
{
	int missing = 0;

	for (; *a; a++)
		missing += strchr(b, *a) == NULL;
	return LESSER(missing, 7);
}

const char *
named_nearest(Items items, const char *name)
{
	const char *key = KEY_OF(name);
	const char *nearest = "";
	int least = INT32_MAX;

	EACH(const Named, named, items)
	{
		for (int i = 0; i < named->keys.count; i++)
		{
			/* An alias has to be nearer than any name. */
			int distance = 16 * edit_distance(key, named->keys.items[i]) + 8 * (i > 0) +
						   count_missing(key, named->keys.items[i]);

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
named_misspelt(Items items, const char *name)
{
	const char *key = KEY_OF(name);

	EACH(const Named, named, items)
	EACH(const char, known, named->keys)
	if (name_key_is_slip(key, known))
		return named->name;
	return NULL;
}
