#include "text/encoding.h"

#include <stdint.h>

#define INVALID UINT32_MAX
#define LAST_CODE 0x10FFFF

const char *const ENCODING_NAMES[] = {"UTF-8",    "UTF-16LE", "UTF-16BE",
									  "UTF-32LE", "UTF-32BE", "WINDOWS-1252"};

/* Bytes 0x80 to 0x9F; the others are their own codes. */
static const uint16_t WINDOWS_CODES[32] = {0x20AC, 0,      0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021,
										   0x2C6,  0x2030, 0x160,  0x2039, 0x152,  0,      0x17D,  0,
										   0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
										   0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0,      0x17E,  0x178};

typedef struct Octets
{
	const unsigned char *at, *end;
} Octets;

static Octets
bytes_of(Text text)
{
	return (Octets){(const unsigned char *) text.start, (const unsigned char *) text_end(text)};
}

static bool
is_character(uint32_t code)
{
	return code <= LAST_CODE && code >> 11 != 0xD800 >> 11;
}

static uint32_t
take_utf8(Octets *bytes)
{
	static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
	uint32_t lead = *bytes->at++;
	int more = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
	uint32_t code = lead & (0x7FU >> more);

	if (more == 0 || bytes->end - bytes->at < more)
		return lead < 0x80 ? lead : INVALID;
	for (int i = 0; i < more; i++)
	{
		if ((*bytes->at & 0xC0) != 0x80)
			return INVALID;
		code = code << 6 | (*bytes->at++ & 0x3FU);
	}
	return code >= least[more] && is_character(code) ? code : INVALID;
}

static int
unit_size(Encoding encoding)
{
	return encoding <= ENCODING_UTF16BE ? 2 : 4;
}

static int
shift_of_byte(Encoding encoding, int byte)
{
	return 8 * (encoding == ENCODING_UTF16BE || encoding == ENCODING_UTF32BE ? unit_size(encoding) - 1 - byte
																			 : byte);
}

static uint32_t
take_unit(Encoding encoding, Octets *bytes)
{
	uint32_t unit = 0;

	if (bytes->end - bytes->at < unit_size(encoding))
		return INVALID;
	for (int byte = 0; byte < unit_size(encoding); byte++)
		unit |= (uint32_t) *bytes->at++ << shift_of_byte(encoding, byte);
	return unit;
}

static uint32_t
take_code(Encoding encoding, Octets *bytes)
{
	if (encoding == ENCODING_UTF8)
		return take_utf8(bytes);
	if (encoding == ENCODING_WINDOWS_1252)
	{
		uint32_t byte = *bytes->at++;

		return byte >> 5 != 4 ? byte : (WINDOWS_CODES[byte & 31] ? WINDOWS_CODES[byte & 31] : INVALID);
	}

	uint32_t code = take_unit(encoding, bytes);

	if (unit_size(encoding) == 4 || code >> 10 != 0xD800 >> 10)
		return code;

	uint32_t low = take_unit(encoding, bytes);

	return low >> 10 == 0xDC00 >> 10 ? 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF)) : INVALID;
}

size_t
utf8_span(Text text)
{
	Octets bytes = bytes_of(text);

	while (bytes.at < bytes.end)
	{
		const unsigned char *start = bytes.at;
		uint64_t eight = 0x80;

		if (bytes.end - bytes.at >= 8)
			memcpy(&eight, bytes.at, 8);
		if (!(eight & 0x8080808080808080))
			bytes.at += 8;
		else if (take_utf8(&bytes) == INVALID)
			return (size_t) ((const char *) start - text.start);
	}
	return text.length;
}

void
buffer_add_code(Bytes *utf8, unsigned long code)
{
	int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	buffer_add_char(utf8, (char) (more ? (0xFF80U >> more | code >> 6 * more) & 0xFF : code));
	while (more-- > 0)
		buffer_add_char(utf8, (char) (0x80 | (code >> 6 * more & 0x3F)));
}

bool
encoding_read(Encoding encoding, Text text, Bytes *utf8)
{
	buffer_reserve(utf8, text.length);
	for (Octets bytes = bytes_of(text); bytes.at < bytes.end;)
	{
		uint32_t code = take_code(encoding, &bytes);

		if (!is_character(code))
			return false;
		buffer_add_code(utf8, code);
	}
	return true;
}

static void
add_unit(Encoding encoding, uint32_t unit, Bytes *bytes)
{
	for (int byte = 0; byte < unit_size(encoding); byte++)
		buffer_add_char(bytes, (char) (unit >> shift_of_byte(encoding, byte) & 0xFF));
}

static bool
add_windows_byte(uint32_t code, Bytes *bytes)
{
	uint32_t byte = code >> 5 == 4 ? INVALID : code;

	for (uint32_t i = 0; i < 32 && code > 0xFF; i++)
		byte = WINDOWS_CODES[i] == code ? 0x80 + i : byte;
	buffer_add_char(bytes, (char) (byte & 0xFF));
	return byte <= 0xFF;
}

bool
encoding_write(Encoding encoding, Text utf8, Bytes *bytes)
{
	for (Octets text = bytes_of(utf8); text.at < text.end;)
	{
		uint32_t code = take_utf8(&text);

		if (code == INVALID || (encoding == ENCODING_WINDOWS_1252 && !add_windows_byte(code, bytes)))
			return false;
		if (encoding == ENCODING_UTF8)
			buffer_add_code(bytes, code);
		else if (unit_size(encoding) == 2 && code > 0xFFFF)
		{
			add_unit(encoding, 0xD800 + ((code - 0x10000) >> 10), bytes);
			add_unit(encoding, 0xDC00 + (code & 0x3FF), bytes);
		}
		else if (encoding != ENCODING_WINDOWS_1252)
			add_unit(encoding, code, bytes);
	}
	return true;
}
