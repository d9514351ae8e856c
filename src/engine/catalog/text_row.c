#include "engine/catalog/text_row.h"

#include "base/buffer.h"
#include "text/date.h"

#define PACKED_WIDTH 17

static const char *
text_in(const CatalogRow *row, const char *column)
{
	const TextRow *texts = (const TextRow *) row;

	for (int i = 0; i < texts->count; i++)
		if (strcmp(texts->names[i], column) == 0)
			return texts->values[i];
	return NULL;
}

/* An epoch may be given as a date. */
static double
number_in(const CatalogRow *row, const char *column, ColumnType type)
{
	const char *text = text_in(row, column);
	char *end;

	if (!text || type == COLUMN_BOOLEAN)
		return text ? (double) (*text == 't') : NAN;

	double value = strtod(text, &end);

	return !*end || epoch_parse(text, strlen(text), &value) == EPOCH_OK ? value : NAN;
}

static int32_t
take_packed(const char **at)
{
	uint32_t value = 0;

	for (int shift = 0, digit = 32; digit & 32; shift += 5)
	{
		digit = *(*at)++ - '0';
		value |= (uint32_t) (digit & 31) << shift;
	}
	return (int32_t) value;
}

/* See data/embed.awk. */
static void
unpack(const char *at, Bytes *items)
{
	for (int32_t zeros = 0, i = 0; *at || zeros > 0; i++)
	{
		int32_t code = zeros > 0 ? 0 : take_packed(&at);
		int32_t *value = buffer_grow(items, sizeof(int32_t));

		zeros = zeros > 0 ? zeros - 1 : (code == 0 ? take_packed(&at) : 0);
		*value = (code & 1 ? -(code + 1) / 2 : code / 2) + (i > 0 ? value[-1] : 0) +
				 (i > PACKED_WIDTH ? value[-PACKED_WIDTH] - value[-PACKED_WIDTH - 1] : 0);
	}
}

/* Returns what follows the item. */
static const char *
take_item(const char *at, const char *stops, Bytes *item)
{
	bool is_quoted = *at == '"';

	item->length = 0;
	buffer_grow(item, 0);
	for (at += is_quoted; *at && !strchr(is_quoted ? "\"" : stops, *at); at++)
	{
		at += *at == '\\' && at[1];
		buffer_add_char(item, *at);
	}
	at += is_quoted && *at;
	return at + strspn(at, stops);
}

static void *
array_in(const CatalogRow *row, const char *column, ColumnType type, Pool *pool, int *count)
{
	const char *at = text_in(row, column) ? text_in(row, column) : "";
	const char *stops = strchr(at, '{') ? "{,}" : " ";
	Bytes items = buffer_in(pool);
	Bytes item = buffer_in(pool);

	if (*at == '~')
		unpack(at + 1, &items);
	for (at = *at == '~' ? "" : at + (*stops == '{' ? strcspn(at, "{") : 0), at += strspn(at, stops); *at;)
	{
		bool is_quoted = *at == '"';

		at = take_item(at, stops, &item);
		if (type == COLUMN_FLOAT)
			BUFFER_PUSH(items, double, strtod(item.data, NULL));
		else if (type == COLUMN_INTEGER)
			BUFFER_PUSH(items, int32_t, (int32_t) strtol(item.data, NULL, 10));
		else if (is_quoted || strcmp(item.data, "NULL") != 0)
			*(char **) buffer_grow(&items, sizeof(char *)) = pool_string(pool, item.data);
	}
	buffer_free(&item);
	*count = (int) (items.length / (type == COLUMN_FLOAT
										? sizeof(double)
										: (type == COLUMN_INTEGER ? sizeof(int32_t) : sizeof(char *))));
	return items.data;
}

TextRow
text_row(int count, const char *const *names, const char *const *values)
{
	return (TextRow){{number_in, text_in, array_in}, count, names, values};
}
