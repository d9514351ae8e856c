/* Words as a value: the English text, which is their id in the catalogs of po/, and its arguments. */
#ifndef MREFGEO_PHRASE_H
#define MREFGEO_PHRASE_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __MINGW32__
#define PRINTF_LIKE(position) __attribute__((format(gnu_printf, position, (position) + 1)))
#else
#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))
#endif
#define UNUSED __attribute__((unused))
#define COUNT_OF(array) (sizeof(array) / sizeof(*(array)))

#define PHRASE_ARGUMENTS 8
#define PHRASE_TEXT 1000
#define WORDED_SIZE 2000

typedef enum Language
{
	LANGUAGE_EN,
	LANGUAGE_PT,
	LANGUAGE_ES,
	LANGUAGES
} Language;

/* Who reads it, and so what they can type. */
typedef enum Audience
{
	AUDIENCE_PROGRAM,
	AUDIENCE_SQL,
	AUDIENCE_COMMAND,
	AUDIENCE_FORM
} Audience;

typedef struct Voice
{
	Language language;
	Audience audience;
} Voice;

/* An id is a format of printf, in which {model} or {outside=null} stands for a setting: see base/settings.h.
 */
typedef struct Phrase
{
	const char *id;     /* NULL if there is nothing to say */
	const char *sql_id; /* if SQL's users are told otherwise */
	union
	{
		long long whole; /* of a text, its place below */
		double real;
	} arguments[PHRASE_ARGUMENTS];
	char texts[PHRASE_TEXT];
} Phrase;

Phrase phrase_of(const char *sql_id, const char *id, ...) PRINTF_LIKE(2);

/* Marks an id for scripts/messages, which defines it otherwise. */
#ifndef N_
#define N_(...) __VA_ARGS__
#endif

#define SAY(...) phrase_of(NULL, N_(__VA_ARGS__))

/* The first id takes the same arguments as the second, or its first few. */
#define SAY_EITHER(in_sql, ...) phrase_of(N_(in_sql), N_(__VA_ARGS__))

/* An id that was chosen earlier and has no arguments, or NULL. */
Phrase phrase_from(const char *id);

/* An argument for %s that is itself translated. */
#define WORD_MARK "\1"
#define WORD(id) WORD_MARK N_(id)

/* Returns `worded`. */
char *phrase_word(const Phrase *phrase, Voice voice, char worded[WORDED_SIZE]);

/* Lasts until the block ends. */
#define WORDED(phrase, voice) phrase_word((const Phrase[]){phrase}, voice, (char[WORDED_SIZE]){""})

/* The id itself, if the catalog lacks it. */
const char *translated(const char *id, Language language);

/* The catalog's ids in turn, then NULL. */
const char *phrase_id_at(size_t index);

/* From such as pt, es-CL, pt_BR.UTF-8 or Portuguese_Brazil. LANGUAGES for any other. */
Language language_named(const char *locale);
extern const char *const LANGUAGE_CODES[LANGUAGES];

#endif
