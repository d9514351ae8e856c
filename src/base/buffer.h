/* Growing text and arrays. */
#ifndef MREFGEO_BUFFER_H
#define MREFGEO_BUFFER_H

#include <stdlib.h>

#include "base/pool.h"
#include "base/text.h"

/* Once it has anything, it ends in a NUL. */
typedef struct Bytes
{
	Pool *pool;
	char *data;
	size_t length, capacity;
} Bytes;

#define BUFFER_ITEMS(buffer, Type) ((Type *) (void *) (buffer).data)
#define BUFFER_COUNT(buffer, Type) ((buffer).length / sizeof(Type))
#define BUFFER_PUSH(buffer, Type, ...) (*(Type *) buffer_grow(&(buffer), sizeof(Type)) = (Type){__VA_ARGS__})

void buffer_reserve(Bytes *buffer, size_t size);
void buffer_free(Bytes *buffer);
void buffer_print(Bytes *buffer, const char *format, ...) PRINTF_LIKE(2);

/* As "%.*f", and much quicker. */
void buffer_add_fixed(Bytes *buffer, double value, int decimals);

/* As SQL's numeric rounds: to 15 digits first, a tie away from zero, and no minus zero. */
void buffer_add_rounded(Bytes *buffer, double value, int decimals);

/* As a field of CSV, as text of XML or HTML, and as a string of JSON. */
void buffer_add_csv(Bytes *buffer, Text text);
void buffer_add_markup(Bytes *buffer, Text text);
void buffer_add_json(Bytes *buffer, Text text);

/* For figures and names. It lasts until the block ends. */
#define SHORT_TEXT 400
#define printed(...) print_short((char[SHORT_TEXT]){""}, __VA_ARGS__)
char *print_short(char text[SHORT_TEXT], const char *format, ...) PRINTF_LIKE(2);

static inline Bytes
buffer_in(Pool *pool)
{
	return (Bytes){pool, NULL, 0, 0};
}

static inline Text
buffer_text(const Bytes *buffer)
{
	return (Text){buffer->data ? buffer->data : "", buffer->length};
}

/* Lengthens it, and returns the new part. */
static inline void *
buffer_grow(Bytes *buffer, size_t size)
{
	if (!buffer->data || buffer->length + size >= buffer->capacity)
		buffer_reserve(buffer, size);
	buffer->length += size;
	buffer->data[buffer->length] = '\0';
	return buffer->data + buffer->length - size;
}

static inline void
buffer_add(Bytes *buffer, const void *bytes, size_t length)
{
	char *room = buffer_grow(buffer, length);

	if (length > 0)
		memcpy(room, bytes, length);
}

static inline void
buffer_add_text(Bytes *buffer, Text text)
{
	buffer_add(buffer, text.start, text.length);
}

static inline void
buffer_add_string(Bytes *buffer, const char *string)
{
	buffer_add(buffer, string, strlen(string));
}

static inline void
buffer_add_char(Bytes *buffer, char character)
{
	*(char *) buffer_grow(buffer, 1) = character;
}

#endif
