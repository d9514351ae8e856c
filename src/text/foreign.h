/* Formats that are not text of ours, known by their first bytes, so that a refusal can name them. */
#ifndef MREFGEO_FOREIGN_H
#define MREFGEO_FOREIGN_H

#include "text/reader.h"

/* False, with the reader's error set, if the bytes are of such a format. */
bool reader_refuse_foreign(Reader *reader, const char *bytes, size_t size);

#endif
