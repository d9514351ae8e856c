#include "base/text.h"

#define MAX_EXCERPT 60

int
text_excerpt_length(Text text)
{
	size_t length = text.length < MAX_EXCERPT ? text.length : MAX_EXCERPT;

	while (length > 0 && length < text.length && (text.start[length] & 0xC0) == 0x80)
		length--;
	return (int) length;
}

size_t
blank_length(const char *at, const char *end)
{
	const unsigned char *byte = (const unsigned char *) at;

	if (at == end)
		return 0;
	if (byte[0] < 0x80)
		return byte[0] == ' ' || byte[0] == '\t' || byte[0] == '\f';
	if (end - at >= 2 && byte[0] == 0xC2 && byte[1] == 0xA0)
		return 2;
	if (end - at >= 3 && ((byte[0] == 0xE2 && byte[1] == 0x80 && (byte[2] <= 0x8B || byte[2] == 0xAF)) ||
						  memcmp(at, "\xEF\xBB\xBF", 3) == 0))
		return 3;
	return 0;
}

Text
text_trim(Text text)
{
	const char *end = text.start + text.length;

	for (size_t blank; (blank = blank_length(text.start, end));)
		text.start += blank;
	while (end > text.start)
	{
		const char *last = end - 1;

		while (last > text.start && (*last & 0xC0) == 0x80)
			last--;
		if (!blank_length(last, end))
			break;
		end = last;
	}
	return (Text){text.start, (size_t) (end - text.start)};
}

/* Not strncasecmp, which follows the locale. */
static bool
is_same_in_any_case(const char *a, const char *b, size_t length)
{
	for (size_t i = 0; i < length; i++)
		if (a[i] != b[i] && ((a[i] ^ b[i]) != 0x20 || (a[i] | 0x20) < 'a' || (a[i] | 0x20) > 'z'))
			return false;
	return true;
}

bool
text_has_prefix(Text text, const char *prefix)
{
	return text.length >= strlen(prefix) && is_same_in_any_case(text.start, prefix, strlen(prefix));
}

bool
text_equals(Text text, const char *word)
{
	return text.length == strlen(word) && text_has_prefix(text, word);
}

Text
text_after(Text text, const char *word)
{
	for (size_t i = 0; i < text.length; i++)
		if (text_has_prefix((Text){text.start + i, text.length - i}, word))
			return text_trim((Text){text.start + i + strlen(word), text.length - i - strlen(word)});
	return (Text){NULL, 0};
}

Text
text_before(Text text, const char *stops)
{
	size_t length = 0;

	while (length < text.length && !strchr(stops, text.start[length]))
		length++;
	return length ? text_trim((Text){text.start, length}) : (Text){text.start, 0};
}

const char *
text_find(Text text, const char *word)
{
	const char *end = text.start + text.length;
	size_t length = strlen(word);

	for (const char *at = text.start; at && (at = memchr(at, *word, (size_t) (end - at))); at++)
		if ((size_t) (end - at) >= length && memcmp(at, word, length) == 0)
			return at;
	return NULL;
}
