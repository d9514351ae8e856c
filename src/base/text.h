/* Stretches of text. */
#ifndef MREFGEO_TEXT_H
#define MREFGEO_TEXT_H

#include <stdbool.h>
#include <string.h>

/* UTF-8, with no closing NUL. */
typedef struct Text
{
	const char *start;
	size_t length;
} Text;

/* The arguments for "%.*s" in a message. */
#define EXCERPT(text) text_excerpt_length(text), (text).start
int text_excerpt_length(Text text);

/* The bytes of the blank at this place (a space of any width, a tab, a stray byte-order mark), or 0. */
size_t blank_length(const char *at, const char *end);

Text text_trim(Text text);
bool text_has_prefix(Text text, const char *prefix); /* in any ASCII case */
bool text_equals(Text text, const char *word);       /* likewise */

/* What follows the first such word, in any ASCII case. Its start is NULL if there is none. */
Text text_after(Text text, const char *word);

/* Up to the first of these characters, trimmed. */
Text text_before(Text text, const char *stops);

/* The first place of exactly that word, or NULL. */
const char *text_find(Text text, const char *word);

static inline bool
is_digit(char character)
{
	return character >= '0' && character <= '9';
}

/* Of ASCII, in any locale. */
static inline bool
is_letter(char character)
{
	return (unsigned) ((character | 0x20) - 'a') < 26;
}

static inline Text
text_of(const char *string)
{
	return (Text){string, strlen(string)};
}

static inline Text
text_between(const char *start, const char *end)
{
	return (Text){start, (size_t) (end - start)};
}

static inline const char *
text_end(Text text)
{
	return text.start + text.length;
}

static inline bool
text_is(Text text, const char *word)
{
	return text.length == strlen(word) && (text.length == 0 || memcmp(text.start, word, text.length) == 0);
}

#endif
