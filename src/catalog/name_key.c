#include "catalog/name_key.h"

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
