/* The extension's script is ASCII, and writes other letters as "&#227;". */
#include "postgres.h"

#include "catalog/namespace.h"
#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"

/* For U+00C0 to U+00FF. */
static const char PLAIN_LETTERS[] = "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPsaaaaaaaceeeeiiiidnooooo/ouuuuypy";

/* False if the server's encoding lacks it. */
static bool
append_in_server_encoding(StringInfo decoded, pg_wchar code)
{
	int encoding = GetDatabaseEncoding();
	unsigned char utf8[MAX_MULTIBYTE_CHAR_LEN + 1] = "";
	unsigned char converted[MAX_MULTIBYTE_CHAR_LEN * MAX_CONVERSION_GROWTH + 1];
	int length = pg_utf_mblen(unicode_to_utf8(code, utf8));

	if (encoding == PG_UTF8 || encoding == PG_SQL_ASCII)
	{
		appendStringInfoString(decoded, (char *) utf8);
		return true;
	}

	Oid conversion = FindDefaultConversionProc(PG_UTF8, encoding);

	if (!OidIsValid(conversion) ||
		pg_do_encoding_conversion_buf(conversion, PG_UTF8, encoding, utf8, length, converted,
									  sizeof(converted), true) != length)
		return false;
	appendStringInfoString(decoded, (char *) converted);
	return true;
}

PG_FUNCTION_INFO_V1(mrefgeo_decoded);
Datum
mrefgeo_decoded(PG_FUNCTION_ARGS)
{
	StringInfoData decoded;

	initStringInfo(&decoded);
	for (char *at = text_to_cstring(PG_GETARG_TEXT_PP(0)); *at; at++)
	{
		char *end = at;
		long code = strncmp(at, "&#", 2) == 0 ? strtol(at + 2, &end, 10) : 0;

		if (code < 0xA0 || code > 0xFF || *end != ';')
		{
			appendStringInfoChar(&decoded, *at);
			continue;
		}
		if (!append_in_server_encoding(&decoded, (pg_wchar) code))
			appendStringInfoChar(&decoded, (char) (code >= 0xC0 ? PLAIN_LETTERS[code - 0xC0] : 'o'));
		at = end;
	}
	PG_RETURN_TEXT_P(cstring_to_text(decoded.data));
}
