#include "base/phrase.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/settings.h"

#define MODIFIERS "0123456789.*-+lz"

const char *const LANGUAGE_CODES[LANGUAGES] = {"en", "pt", "es"};

/* In the order of strcmp. The build makes the rows from po/. */
static const char *const CATALOG[][LANGUAGES] = {
#include "messages.inc"
};

static int
compare_ids(const void *id, const void *row)
{
	return strcmp(id, *(const char *const *) row);
}

const char *
translated(const char *id, Language language)
{
	const char *const *row = language == LANGUAGE_EN
								 ? NULL
								 : bsearch(id, CATALOG, COUNT_OF(CATALOG), sizeof(*CATALOG), compare_ids);

	return row && *row[language] ? row[language] : id;
}

const char *
phrase_id_at(size_t index)
{
	return index < COUNT_OF(CATALOG) ? CATALOG[index][0] : NULL;
}

Language
language_named(const char *locale)
{
	static const char *const names[LANGUAGES] = {"english", "portuguese", "spanish"};
	char word[12] = "";
	Language language = LANGUAGE_EN;

	for (size_t i = 0; i < strcspn(locale, "_-.@:") && i + 1 < sizeof(word); i++)
		word[i] = (char) (locale[i] | 0x20);
	while (language < LANGUAGES && strcmp(word, LANGUAGE_CODES[language]) != 0 &&
		   strcmp(word, names[language]) != 0)
		language++;
	return language;
}

/* The length of as much of the text as fits, in whole characters. */
static size_t
fitting(const char *text, size_t length, size_t room)
{
	if (length <= room)
		return length;
	while (room > 0 && (text[room] & 0xC0) == 0x80)
		room--;
	return room;
}

Phrase
phrase_of(const char *sql_id, const char *id, ...)
{
	Phrase phrase;
	size_t used = 0;
	va_list given;

	phrase.id = id;
	phrase.sql_id = sql_id;
	va_start(given, id);
	for (int count = 0; (id = strchr(id, '%')) && count < PHRASE_ARGUMENTS; id++)
	{
		size_t modifiers = strspn(++id, MODIFIERS);
		size_t limit = memchr(id, '*', modifiers) ? (size_t) va_arg(given, int) : PHRASE_TEXT;

		id += modifiers;
		if (*id == 's')
		{
			const char *text = va_arg(given, const char *);
			size_t room = used + PHRASE_ARGUMENTS < PHRASE_TEXT ? PHRASE_TEXT - PHRASE_ARGUMENTS - used : 0;
			size_t length = limit ? fitting(text, strnlen(text, limit), room) : 0;

			phrase.arguments[count++].whole = (long long) used;
			if (length)
				memcpy(phrase.texts + used, text, length);
			phrase.texts[used + length] = '\0';
			used += length + 1;
		}
		else if (*id == 'f' || *id == 'g')
			phrase.arguments[count++].real = va_arg(given, double);
		else if (*id != '%')
			phrase.arguments[count++].whole = id[-1] == 'z'   ? (long long) va_arg(given, size_t)
											  : id[-1] == 'l' ? va_arg(given, long long)
															  : va_arg(given, int);
	}
	va_end(given);
	return phrase;
}

Phrase
phrase_from(const char *id)
{
	return (Phrase){.id = id};
}

static void
append(char *worded, const char *text, size_t length)
{
	size_t used = strlen(worded);

	length = fitting(text, length, WORDED_SIZE - 1 - used);
	memcpy(worded + used, text, length);
	worded[used + length] = '\0';
}

/* From after the brace. Returns how much of the id it took. */
static size_t
word_setting(const char *id, Voice voice, char *worded)
{
	size_t name = strcspn(id, "=}");
	size_t whole = strcspn(id, "}");
	const Setting *setting = id[whole] ? setting_named(id, name) : NULL;
	int length = whole > name ? (int) (whole - name - 1) : 0;
	const char *value = id + name + 1;
	char text[200];

	if (!setting)
	{
		append(worded, "{", 1);
		return 0;
	}
	if (voice.audience == AUDIENCE_SQL)
		(void) snprintf(text, sizeof(text), length ? "%s => '%.*s'" : "%s", setting->in_sql, length, value);
	else if (voice.audience == AUDIENCE_COMMAND)
		(void) snprintf(text, sizeof(text), length ? "--%s %.*s" : "--%s", setting->name, length, value);
	else
		(void) snprintf(text, sizeof(text), length ? "\"%s\" = %.*s" : "\"%s\"",
						voice.audience == AUDIENCE_FORM ? translated(setting->label, voice.language)
														: setting->name,
						length, value);
	append(worded, text, strlen(text));
	return whole + 1;
}

/* From the per cent sign. */
static void
word_argument(const Phrase *phrase, int index, const char *conversion, Voice voice, char *worded)
{
	size_t length = 2 + strspn(conversion + 1, MODIFIERS);
	char format[16];
	char number[400];
	const char *text = number;

	(void) snprintf(format, sizeof(format), "%.*s", (int) length, conversion);
	if (conversion[length - 1] == 's')
	{
		text = phrase->texts + phrase->arguments[index].whole;
		text = *text == *WORD_MARK ? translated(text + 1, voice.language) : text;
	}
	else if (strchr("fg", conversion[length - 1]) && !isfinite(phrase->arguments[index].real))
		text = isnan(phrase->arguments[index].real)
				   ? "NaN"
				   : (phrase->arguments[index].real > 0 ? "Infinity" : "-Infinity");
	else if (strchr("fg", conversion[length - 1]))
		(void) snprintf(number, sizeof(number), format, phrase->arguments[index].real);
	else
		(void) snprintf(number, sizeof(number), conversion[length - 1] == 'x' ? "%02llx" : "%lld",
						phrase->arguments[index].whole);
	append(worded, text, strlen(text));
}

char *
phrase_word(const Phrase *phrase, Voice voice, char worded[WORDED_SIZE])
{
	const char *id = phrase->sql_id && voice.audience == AUDIENCE_SQL ? phrase->sql_id : phrase->id;
	int index = 0;

	*worded = '\0';
	for (id = id ? translated(id, voice.language) : ""; *id;)
	{
		size_t plain = strcspn(id, "%{");

		append(worded, id, plain);
		id += plain;
		if (*id == '{')
			id += 1 + word_setting(id + 1, voice, worded);
		else if (*id && id[1] == '%')
			append(worded, (id += 2) - 1, 1);
		else if (*id)
		{
			word_argument(phrase, index++, id, voice, worded);
			id += 2 + strspn(id + 1, MODIFIERS);
		}
	}
	return worded;
}
