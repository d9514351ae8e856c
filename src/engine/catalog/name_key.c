#include "engine/catalog/name_key.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

void
name_key(const char *name, size_t length, char *key)
{
	for (size_t i = 0; i < length; i++)
		if (!strchr(" \t\r\n-_()", name[i]))
			*key++ = (char) (name[i] >= 'A' && name[i] <= 'Z' ? name[i] - 'A' + 'a' : name[i]);
	*key = '\0';
}

int
name_key_epsg_code(const char *key)
{
	if (strncmp(key, "epsg", 4) != 0)
		return 0;

	const char *code = key + 4 + strspn(key + 4, ":");
	size_t digits = strspn(code, "0123456789");

	return digits <= 6 && code[digits] == '\0' ? (int) strtol(code, NULL, 10) : 0;
}

static bool
is_impossible_year(const char *key)
{
	const char *digits = key + strcspn(key, "0123456789");
	long year = strtol(digits, NULL, 10);

	size_t length = strspn(digits, "0123456789");

	return length == 2 ? year > 35 && year < 80 : length == 4 && (year < 1980 || year > 2035);
}

bool
name_key_is_slip(const char *typed, const char *known)
{
	size_t at = 0;

	while (known[at] && (typed[at] == known[at] || (typed[at] == 'o' && known[at] == '0')))
		at++;
	if (!typed[at] && !known[at])
		return true;
	if (at == 0)
		return false;
	if (typed[at] && known[at] && typed[at] == known[at + 1] && typed[at + 1] == known[at] &&
		strcmp(typed + at + 2, known + at + 2) == 0)
		return !is_digit(typed[at]) || !is_digit(known[at]) || is_impossible_year(typed);
	if (known[at] && !is_digit(known[at]) && strcmp(typed + at, known + at + 1) == 0)
		return true;
	return typed[at] == typed[at - 1] && !is_digit(typed[at]) && strcmp(typed + at + 1, known + at) == 0;
}
