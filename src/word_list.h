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

#endif
