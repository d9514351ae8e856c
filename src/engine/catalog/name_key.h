/* Names match whatever their case, spaces, hyphens, underscores and brackets. Plain C. */
#ifndef MREFGEO_NAME_KEY_H
#define MREFGEO_NAME_KEY_H

#include <stdbool.h>
#include <stddef.h>

/* Writes the name as it is compared, with a closing NUL: at most length + 1 bytes. */
void name_key(const char *name, size_t length, char *key);

/* The code in a key such as "epsg:4674", or 0. */
int name_key_epsg_code(const char *key);

/*
 * Whether the typed key is the known one with a letter dropped, doubled or swapped, O for zero, or two digits
 * swapped into a year that no frame can have. Any other change may name another frame: ETRF2014, REGGEN.
 */
bool name_key_is_slip(const char *typed, const char *known);

#endif
