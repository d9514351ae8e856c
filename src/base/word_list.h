/* Small sets of words, written as one string with a space on each side of every word. */
#ifndef MREFGEO_WORD_LIST_H
#define MREFGEO_WORD_LIST_H

#include <stdbool.h>
#include <string.h>

static inline bool
word_is_listed(const char *list, const char *word)
{
	size_t length = strlen(word);

	for (const char *at = list + 1; length > 0 && (at = strstr(at, word)); at++)
		if (at[-1] == ' ' && at[length] == ' ')
			return true;
	return false;
}

/* Copies the word, and returns the end of the copy. */
static inline char *
word_append(char *to, const char *word)
{
	memcpy(to, word, strlen(word) + 1);
	return to + strlen(word);
}

/* Cuts the next word out of *rest, in place. NULL at the end. */
static inline char *
word_next(char **rest)
{
	char *word = *rest + strspn(*rest, " ");

	*rest = word + strcspn(word, " ");
	if (**rest)
		*(*rest)++ = '\0';
	return *word ? word : NULL;
}

#endif
