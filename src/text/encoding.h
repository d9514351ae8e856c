/* The encodings of users' files, to UTF-8 and back. Windows and WebAssembly have no iconv. */
#ifndef MREFGEO_ENCODING_H
#define MREFGEO_ENCODING_H

#include "base/buffer.h"

typedef enum Encoding
{
	ENCODING_UTF8,
	ENCODING_UTF16LE,
	ENCODING_UTF16BE,
	ENCODING_UTF32LE,
	ENCODING_UTF32BE,
	ENCODING_WINDOWS_1252
} Encoding;

extern const char *const ENCODING_NAMES[];

/* How many of the bytes are valid UTF-8. */
size_t utf8_span(Text bytes);

/* Each adds to the buffer, and is false at the first character that is invalid or has no code. */
bool encoding_read(Encoding encoding, Text bytes, Bytes *utf8);
bool encoding_write(Encoding encoding, Text utf8, Bytes *bytes);

void buffer_add_code(Bytes *utf8, unsigned long code);

#endif
