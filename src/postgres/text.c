#include "postgres/text.h"

#include "catalog/namespace.h"
#include "common/string.h"
#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"

#include "postgres/backend.h"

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

static void
append_letter(StringInfo string, pg_wchar code)
{
	if (!append_in_server_encoding(string, code))
		appendStringInfoChar(string,
							 (char) (code > 0xFF ? '?' : (code >= 0xC0 ? PLAIN_LETTERS[code - 0xC0] : 'o')));
}

static bool
needs_no_conversion(const char *string)
{
	return GetDatabaseEncoding() == PG_UTF8 || GetDatabaseEncoding() == PG_SQL_ASCII || pg_is_ascii(string);
}

char *
string_for_server(const char *utf8)
{
	StringInfoData converted;

	if (needs_no_conversion(utf8))
		return (char *) utf8;
	initStringInfo(&converted);
	for (const unsigned char *at = (const unsigned char *) utf8;
		 *at && strnlen((const char *) at, 4) >= (size_t) pg_utf_mblen(at); at += pg_utf_mblen(at))
		append_letter(&converted, utf8_to_unicode(at));
	return converted.data;
}

text *
text_for_server(const char *utf8)
{
	return cstring_to_text(string_for_server(utf8));
}

char *
string_for_engine(const char *string)
{
	return needs_no_conversion(string) ? (char *) string
									   : pg_server_to_any(string, (int) strlen(string), PG_UTF8);
}

char *
call_text(FunctionCallInfo fcinfo, int position)
{
	return PG_ARGISNULL(position) ? NULL : string_for_engine(text_to_cstring(PG_GETARG_TEXT_PP(position)));
}

PG_FUNCTION_INFO_V1(mrefgeo_say);
Datum
mrefgeo_say(PG_FUNCTION_ARGS)
{
	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();

	Datum id = PG_GETARG_DATUM(0);

	fcinfo->args[0].value =
		PointerGetDatum(text_for_server(translated(call_text(fcinfo, 0), backend_voice().language)));

	Datum said = text_format(fcinfo);

	fcinfo->args[0].value = id;
	return said;
}

/* The extension's script is ASCII, and writes other letters as "&#227;". */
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
		append_letter(&decoded, (pg_wchar) code);
		at = end;
	}
	PG_RETURN_TEXT_P(cstring_to_text(decoded.data));
}
