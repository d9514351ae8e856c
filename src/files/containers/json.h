/* JSON's values and where they stand, so that a document can be edited in place. */
#ifndef MREFGEO_JSON_H
#define MREFGEO_JSON_H

#include "base/buffer.h"

#define MAX_JSON_DEPTH 200

/* Checks its strings and brackets, and returns its one value. */
Text json_root(const Host *host, const char *path, Text document);

/* What is between the brackets of an object or an array; empty for any other value. */
Text json_inside(Text value);

/* The next value of *rest. *key gets that of a member, without its quotes; it may be NULL. */
bool json_take(Text *rest, Text *key, Text *value);

/* Its start is NULL if there is none. */
Text json_member(Text object, const char *key);

/* Without its quotes, if it has any. */
Text json_bare(Text value);

/* Adds a string's text, with its escapes read. */
void json_add_text(Bytes *out, Text bare);

#endif
