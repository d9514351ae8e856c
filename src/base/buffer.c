#include "base/buffer.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

void
buffer_reserve(Bytes *buffer, size_t size)
{
	if (buffer->data && buffer->length + size < buffer->capacity)
		return;

	size_t capacity = GREATER(buffer->length + size + 1, 2 * buffer->length + 64);

	buffer->data = pool_resize(buffer->pool, buffer->data, capacity);
	buffer->data[buffer->length] = '\0';
	buffer->capacity = capacity;
}

void
buffer_free(Bytes *buffer)
{
	pool_free(buffer->pool, buffer->data);
	*buffer = buffer_in(buffer->pool);
}

void
buffer_print(Bytes *buffer, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);

	size_t length = (size_t) vsnprintf(NULL, 0, format, arguments);

	va_end(arguments);

	char *room = buffer_grow(buffer, length);

	va_start(arguments, format);
	(void) vsnprintf(room, length + 1, format, arguments);
	va_end(arguments);
}

char *
print_short(char text[SHORT_TEXT], const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	(void) vsnprintf(text, SHORT_TEXT, format, arguments);
	va_end(arguments);
	return text;
}

void
buffer_add_fixed(Bytes *buffer, double value, int decimals)
{
	static const double powers[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10};
	double scaled = decimals <= 10 ? fabs(value) * powers[decimals] : INFINITY;
	char digits[24];
	char *start = digits + sizeof(digits);

	/* Near a tie, the product's own rounding could decide. */
	if (!(scaled < 4e12) || fabs(scaled - floor(scaled) - 0.5) < 1e-3)
	{
		buffer_print(buffer, "%.*f", decimals, value);
		return;
	}

	uint64_t rest = (uint64_t) llround(scaled);

	for (int place = 0; rest > 0 || place <= decimals; place++, rest /= 10)
	{
		if (place == decimals && decimals > 0)
			*--start = '.';
		*--start = (char) ('0' + rest % 10);
	}
	if (signbit(value))
		*--start = '-';
	buffer_add(buffer, start, (size_t) (digits + sizeof(digits) - start));
}

void
buffer_add_csv(Bytes *buffer, Text text)
{
	bool needs_quotes = text_trim(text).length != text.length;

	for (size_t i = 0; i < text.length; i++)
		needs_quotes |= strchr(",;\t|\"\r\n", text.start[i]) != NULL;
	if (needs_quotes)
		buffer_add_char(buffer, '"');
	for (size_t i = 0; i < text.length; i++)
		buffer_add(buffer, text.start[i] == '"' ? "\"\"" : &text.start[i], text.start[i] == '"' ? 2 : 1);
	if (needs_quotes)
		buffer_add_char(buffer, '"');
}

void
buffer_add_markup(Bytes *buffer, Text text)
{
	static const char marks[] = "&<>\"";

	for (const char *at = text.start; at < text_end(text); at++)
	{
		const char *mark = *at ? strchr(marks, *at) : NULL;

		if (mark)
			buffer_add_string(buffer, (const char *[]){"&amp;", "&lt;", "&gt;", "&quot;"}[mark - marks]);
		else
			buffer_add_char(buffer, *at);
	}
}

void
buffer_add_json(Bytes *buffer, Text text)
{
	buffer_add_char(buffer, '"');
	for (const char *at = text.start; at < text_end(text); at++)
	{
		if ((unsigned char) *at < ' ' || *at == '"' || *at == '\\')
			buffer_print(buffer, "\\u%04x", *at);
		else
			buffer_add_char(buffer, *at);
	}
	buffer_add_char(buffer, '"');
}

void
buffer_add_rounded(Bytes *buffer, double value, int decimals)
{
	double scaled = fabs(value) * pow(10, decimals);

	if (fabs(scaled - floor(scaled) - 0.5) < 0.01)
		value = strtod(printed("%.15g", value), NULL) * (1 + 2 * DBL_EPSILON);
	buffer_add_fixed(buffer, fabs(value) * pow(10, decimals) < 0.5 ? 0 : value, decimals);
}
