/* Memory, and whatever else must be given back, held so that one call releases it all. */
#ifndef MREFGEO_POOL_H
#define MREFGEO_POOL_H

#include "base/host.h"

typedef struct Pool
{
	const Host *host;
	void *place; /* the host's word on where the memory comes from */
	struct Block *blocks;
	struct Cleanup *cleanups;
} Pool;

/* Only the first is zeroed. Running out of memory is an error. */
void *pool_allocate(Pool *pool, size_t size);
void *pool_resize(Pool *pool, void *memory, size_t size);
void pool_free(Pool *pool, void *memory);

void *pool_copy(Pool *pool, const void *bytes, size_t size);
char *pool_text(Pool *pool, const char *text, size_t length);
char *pool_string(Pool *pool, const char *string); /* NULL for NULL */
char *pool_print(Pool *pool, const char *format, ...) PRINTF_LIKE(2);

/* Zeroed memory, which `release` is given when the pool is cleared, the newest first. */
void *pool_resource(Pool *pool, size_t size, void (*release)(void *resource));

/* A pool that is cleared with its parent, if not before. */
Pool *pool_within(Pool *parent);

void pool_clear(Pool *pool);

typedef struct Items
{
	int count;
	void **items;
} Items;

void items_add(Pool *pool, Items *list, const void *item);

/* The comparison gets the addresses of two items. */
void items_sort(Items *list, int (*compare)(const void *, const void *));

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define EACH(Type, item, list)                                                                               \
	for (Type **item##_at = (Type **) (list).items, *item;                                                   \
		 item##_at && item##_at < (Type **) (list).items + (list).count && (item = *item##_at); item##_at++)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
