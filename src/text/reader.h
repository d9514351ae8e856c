/* What every file reader shares: decoded text, a place in it, and the first error. Plain C, as is the folder.
 */
#ifndef MREFGEO_READER_H
#define MREFGEO_READER_H

#include "base/pool.h"
#include "base/text.h"
#include "text/encoding.h"

#define MAX_FILE_MB 64
#define MAX_FILE_SIZE ((size_t) MAX_FILE_MB * 1024 * 1024)

typedef struct Cursor
{
	const char *at, *end;
	int line; /* from 1 */
} Cursor;

typedef enum NoteLevel
{
	NOTE_FACT, /* how the file was understood, for whoever asks */
	NOTE_NOTICE,
	NOTE_WARNING
} NoteLevel;

typedef struct Note
{
	NoteLevel level;
	Phrase subject; /* of a fact */
	Phrase text, hint;
} Note;

typedef struct Reader
{
	Pool *pool; /* the caller sets it, and clears it */

	void (*note)(void *context, const Note *note); /* may be NULL */
	void *context;

	Encoding encoding;
	size_t mark_length; /* of the byte-order mark */
	bool ends_as_dos;   /* with a Control-Z */
	Cursor start;
	char *scratch; /* as long as the text */

	int error_line;
	Phrase error;
	const char *hint;
} Reader;

/* Decodes UTF-8, UTF-16, UTF-32 or Windows-1252. The bytes must last as long as the reader. */
bool reader_open(Reader *reader, const char *bytes, size_t size);

/* Returns false. A hint is an id without arguments. */
bool reader_refuse(Reader *reader, int line, const char *hint, Phrase error);
#define reader_fail(reader, line, hint, ...) reader_refuse(reader, line, N_(hint), SAY(__VA_ARGS__))

void reader_tell(const Reader *reader, const Note *note);
#define reader_fact(reader, subject, ...)                                                                    \
	reader_tell(reader, &(Note){NOTE_FACT, subject, SAY(__VA_ARGS__), {0}})
#define reader_note(reader, level, hint, ...)                                                                \
	reader_tell(reader, &(Note){level, {0}, SAY(__VA_ARGS__), phrase_from(N_(hint))})

/* Of a fact, or else the note's level. */
Phrase note_subject(const Note *note);

/* Tells the host, unless it is a fact. */
void note_announce(const Host *host, const Note *note);

/* Hands the reader's error to its pool's host, unless all was read. */
void reader_require(const Reader *reader, bool is_read);

static inline void
reader_poll(const Reader *reader)
{
	reader->pool->host->poll(reader->pool->host);
}

/* Steps over a line break of any system, if there is one here. */
bool cursor_skip_break(Cursor *cursor);

/* Takes the rest of the line, trimmed. */
Text cursor_take_line(Cursor *cursor);

#endif
