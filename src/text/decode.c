/* A file's bytes to UTF-8. */
#include "text/reader.h"

#include "text/foreign.h"

#define DOS_END_OF_FILE '\x1A'
#define HINT_SAVE "Save the file again as text or CSV, in UTF-8."

typedef struct Marking
{
	Encoding name;
	const char *mark;
	size_t mark_length;
} Marking;

/* NULL if nothing marks it. */
static const Marking *
marked_encoding(const char *bytes, size_t size)
{
	static const Marking marked[] = {{ENCODING_UTF8, "\xEF\xBB\xBF", 3},
									 {ENCODING_UTF32LE, "\xFF\xFE\0\0", 4},
									 {ENCODING_UTF32BE, "\0\0\xFE\xFF", 4},
									 {ENCODING_UTF16LE, "\xFF\xFE", 2},
									 {ENCODING_UTF16BE, "\xFE\xFF", 2}};
	static const Marking unmarked[] = {{ENCODING_UTF16BE, "", 0}, {ENCODING_UTF16LE, "", 0}};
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

/* On failure, *text holds what came before the fault. UTF-8 is read where it lies. */
static bool
convert(const Reader *reader, Text bytes, Text *text)
{
	Bytes utf8 = buffer_in(reader->pool);

	if (reader->encoding == ENCODING_UTF8)
	{
		*text = (Text){bytes.start, utf8_span(bytes)};
		return text->length == bytes.length;
	}

	bool is_valid = encoding_read(reader->encoding, bytes, &utf8);

	*text = buffer_text(&utf8);
	return is_valid;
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
	const Marking *encoding = marked_encoding(bytes, size);
	Text text;

	if (!reader_refuse_foreign(reader, bytes, size))
		return false;
	reader->encoding = encoding ? encoding->name : ENCODING_UTF8;
	reader->mark_length = encoding ? encoding->mark_length : 0;

	bool is_text = convert(reader, text_between(bytes + reader->mark_length, bytes + size), &text);

	if (!is_text && !encoding && !has_utf8_letter((const unsigned char *) bytes, size))
	{
		reader->encoding = ENCODING_WINDOWS_1252;
		is_text = convert(reader, (Text){bytes, size}, &text);
	}
	if (!is_text)
		return reader_fail(
			reader, last_line(text.start, text.start + text.length), HINT_SAVE, "the text is not valid %s",
			encoding ? ENCODING_NAMES[encoding->name] : WORD("UTF-8 or Windows-1252 throughout"));

	const char *zero = memchr(text.start, '\0', text.length);

	if (zero)
		return reader_fail(reader, last_line(text.start, zero), HINT_SAVE,
						   "there is a zero byte, so this is not text");
	reader->ends_as_dos = text.length > 0 && text.start[text.length - 1] == DOS_END_OF_FILE;
	text.length -= reader->ends_as_dos;
	reader->start = (Cursor){text.start, text.start + text.length, 1};
	reader->scratch = pool_resize(reader->pool, NULL, text.length + 1);
	return true;
}
