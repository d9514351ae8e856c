#include "base/pool.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Block
{
	struct Block *next, **link;
} Block;

typedef struct Cleanup
{
	struct Cleanup *next;
	void (*release)(void *resource);
} Cleanup;

void
host_fail(const Host *host, const Message *message)
{
	host->hear(host, message);
	abort();
}

void *
pool_resize(Pool *pool, void *memory, size_t size)
{
	Block *block = size < SIZE_MAX / 2
					   ? pool->host->resize(pool->host, pool->place, memory ? (Block *) memory - 1 : NULL,
											sizeof(Block) + size)
					   : NULL;

	if (!block)
		FAIL(pool->host, STATE_NO_MEMORY, SAY("out of memory"), SAY("Split the file."));
	if (!memory)
		*block = (Block){pool->blocks, &pool->blocks};
	*block->link = block;
	if (block->next)
		block->next->link = &block->next;
	return block + 1;
}

void *
pool_allocate(Pool *pool, size_t size)
{
	return memset(pool_resize(pool, NULL, size), 0, size);
}

void
pool_free(Pool *pool, void *memory)
{
	if (!memory)
		return;

	Block *block = (Block *) memory - 1;

	*block->link = block->next;
	if (block->next)
		block->next->link = block->link;
	pool->host->resize(pool->host, pool->place, block, 0);
}

void *
pool_copy(Pool *pool, const void *bytes, size_t size)
{
	return memcpy(pool_resize(pool, NULL, size), bytes, size);
}

char *
pool_text(Pool *pool, const char *text, size_t length)
{
	char *copy = pool_resize(pool, NULL, length + 1);

	copy[length] = '\0';
	return length ? memcpy(copy, text, length) : copy;
}

char *
pool_string(Pool *pool, const char *string)
{
	return string ? pool_text(pool, string, strlen(string)) : NULL;
}

char *
pool_print(Pool *pool, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);

	size_t size = (size_t) vsnprintf(NULL, 0, format, arguments) + 1;

	va_end(arguments);

	char *text = pool_resize(pool, NULL, size);

	va_start(arguments, format);
	(void) vsnprintf(text, size, format, arguments);
	va_end(arguments);
	return text;
}

void *
pool_resource(Pool *pool, size_t size, void (*release)(void *resource))
{
	Cleanup *cleanup = pool_allocate(pool, sizeof(Cleanup) + size);

	*cleanup = (Cleanup){pool->cleanups, release};
	pool->cleanups = cleanup;
	return cleanup + 1;
}

static void
clear_child(void *child)
{
	pool_clear(child);
}

Pool *
pool_within(Pool *parent)
{
	Pool *child = pool_resource(parent, sizeof(Pool), clear_child);

	*child = (Pool){parent->host, parent->place, NULL, NULL};
	return child;
}

void
pool_clear(Pool *pool)
{
	for (Cleanup *cleanup; (cleanup = pool->cleanups);)
	{
		pool->cleanups = cleanup->next;
		cleanup->release(cleanup + 1);
	}
	while (pool->blocks)
		pool_free(pool, pool->blocks + 1);
}

void
items_add(Pool *pool, Items *list, const void *item)
{
	/* Its room is the next power of two. */
	if ((list->count & (list->count - 1)) == 0)
		list->items = pool_resize(pool, list->items, 2 * sizeof(void *) * (size_t) GREATER(list->count, 1));
	list->items[list->count++] = (void *) item;
}

void
items_sort(Items *list, int (*compare)(const void *, const void *))
{
	if (list->count > 1)
		qsort(list->items, (size_t) list->count, sizeof(void *), compare);
}
