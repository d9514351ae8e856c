#include "text/reader.h"

bool
reader_refuse(Reader *reader, int line, const char *hint, Phrase error)
{
	reader->error = error;
	reader->error_line = line;
	reader->hint = hint;
	return false;
}

void
reader_tell(const Reader *reader, const Note *note)
{
	if (reader->note)
		reader->note(reader->context, note);
}

Phrase
note_subject(const Note *note)
{
	return note->level == NOTE_FACT ? note->subject : SAY(note->level == NOTE_WARNING ? "warning" : "notice");
}

void
note_announce(const Host *host, const Note *note)
{
	if (note->level == NOTE_WARNING)
		WARN(host, note->text, note->hint);
	else if (note->level == NOTE_NOTICE)
		NOTICE_OF(host, note->text, note->hint);
}

void
reader_require(const Reader *reader, bool is_read)
{
	if (!is_read)
		FAIL(reader->pool->host, reader->error_line ? STATE_BAD_FILE : STATE_BAD_VALUE, reader->error,
			 phrase_from(reader->hint), .line = reader->error_line);
}

bool
cursor_skip_break(Cursor *cursor)
{
	const char *start = cursor->at;

	if (cursor->at < cursor->end && *cursor->at == '\r')
		cursor->at++;
	if (cursor->at < cursor->end && *cursor->at == '\n')
		cursor->at++;
	cursor->line += cursor->at != start;
	return cursor->at != start;
}

Text
cursor_take_line(Cursor *cursor)
{
	Text line = {cursor->at, 0};

	while (cursor->at < cursor->end && *cursor->at != '\n' && *cursor->at != '\r')
		cursor->at++;
	line.length = (size_t) (cursor->at - line.start);
	cursor_skip_break(cursor);
	return text_trim(line);
}
