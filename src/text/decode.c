/* A file's bytes to UTF-8. */
#include "text/reader.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

#include "text/foreign.h"

#define DOS_END_OF_FILE '\x1A'
#define HINT_SAVE "Save the file again as text or CSV, in UTF-8."

typedef struct Encoding
{
	const char *name, *mark;
	size_t mark_length;
} Encoding;

/* NULL if nothing marks it. */
static const Encoding *
marked_encoding(const char *bytes, size_t size)
{
	static const Encoding marked[] = {{"UTF-8", "\xEF\xBB\xBF", 3},
									  {"UTF-32LE", "\xFF\xFE\0\0", 4},
									  {"UTF-32BE", "\0\0\xFE\xFF", 4},
									  {"UTF-16LE", "\xFF\xFE", 2},
									  {"UTF-16BE", "\xFE\xFF", 2}};
	static const Encoding unmarked[] = {{"UTF-16BE", "", 0}, {"UTF-16LE", "", 0}};
	size_t sample = size < 256 ? size : 256;
	size_t zeros[2] = {0, 0};

	for (size_t i = 0; i < sizeof(marked) / sizeof(*marked); i++)
		if (size >= marked[i].mark_length && memcmp(bytes, marked[i].mark, marked[i].mark_length) == 0)
			return &marked[i];

	/* Digits in UTF-16 have a zero in every other byte. */
	for (size_t i = 0; i < sample; i++)
		zeros[i % 2] += bytes[i] == '\0';
	for (int odd = 0; odd < 2; odd++)
		if (zeros[odd] > sample / 4 && zeros[!odd] <= sample / 32)
			return &unmarked[odd];
	return NULL;
}

/* On failure, *text holds what came before the fault. */
static bool
convert(const char *encoding, const char *bytes, size_t size, char *buffer, Text *text)
{
	unsigned char all_bits = 0;

	for (size_t i = 0; i < size; i++)
		all_bits |= (unsigned char) bytes[i];
	if (all_bits < 0x80 && size > 0 && strcmp(encoding, "UTF-8") == 0)
	{
		*text = (Text){memcpy(buffer, bytes, size), size};
		return true;
	}

	iconv_t converter = iconv_open("UTF-8", encoding);
	char *input = (char *) bytes;
	char *output = buffer;
	size_t room = 3 * size;

	*text = (Text){buffer, 0};
	if ((intptr_t) converter == -1)
		return false;

	size_t result = iconv(converter, &input, &size, &output, &room);

	iconv_close(converter);
	text->length = (size_t) (output - buffer);
	return result != (size_t) -1;
}

/* An accented small letter or a degree sign in UTF-8. As Windows-1252 these pairs spell nothing. */
static bool
has_utf8_letter(const unsigned char *bytes, size_t size)
{
	for (size_t i = 1; i < size; i++)
		if ((bytes[i - 1] == 0xC3 && bytes[i] > 0xA0 && bytes[i] <= 0xBF) ||
			(bytes[i - 1] == 0xC2 && bytes[i] == 0xB0))
			return true;
	return false;
}

static int
last_line(const char *start, const char *end)
{
	Cursor cursor = {start, end, 1};

	while (cursor.at < cursor.end)
		cursor_take_line(&cursor);
	return cursor.line;
}

bool
reader_open(Reader *reader, const char *bytes, size_t size)
{
	const Encoding *encoding = marked_encoding(bytes, size);
	char *buffer = reader->allocate(3 * size + 1);
	Text text;

	if (!reader_refuse_foreign(reader, bytes, size))
		return false;
	reader->encoding = encoding ? encoding->name : "UTF-8";
	reader->mark_length = encoding ? encoding->mark_length : 0;

	bool is_text =
		convert(reader->encoding, bytes + reader->mark_length, size - reader->mark_length, buffer, &text);

	if (!is_text && !encoding && !has_utf8_letter((const unsigned char *) bytes, size))
	{
		reader->encoding = "WINDOWS-1252";
		is_text = convert(reader->encoding, bytes, size, buffer, &text);
	}
	if (!is_text)
		return reader_fail(reader, last_line(text.start, text.start + text.length), HINT_SAVE,
						   "the text is not valid %s",
						   encoding ? encoding->name : "UTF-8 or Windows-1252 throughout");

	const char *zero = memchr(text.start, '\0', text.length);

	if (zero)
		return reader_fail(reader, last_line(text.start, zero), HINT_SAVE,
						   "there is a zero byte, so this is not text");
	reader->ends_as_dos = text.length > 0 && text.start[text.length - 1] == DOS_END_OF_FILE;
	text.length -= reader->ends_as_dos;
	reader->start = (Cursor){text.start, text.start + text.length, 1};
	reader->scratch = reader->allocate(text.length + 1);
	return true;
}
