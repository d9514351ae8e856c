/* What the program around the engine lends it: memory, a moment to be stopped, and an ear. */
#ifndef MREFGEO_HOST_H
#define MREFGEO_HOST_H

#include "base/phrase.h"

#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define GREATER(a, b) ((a) > (b) ? (a) : (b))

/* SQLSTATEs, which every host reports. */
#define STATE_NOTICE "00000"
#define STATE_WARNING "01000"
#define STATE_UNSUPPORTED "0A000"
#define STATE_OUT_OF_RANGE "22003"
#define STATE_MISSING "22004"
#define STATE_BAD_DATE "22007"
#define STATE_DATE_OUT_OF_RANGE "22008"
#define STATE_BAD_VALUE "22023"
#define STATE_BAD_FILE "22P04"
#define STATE_CHECK "23514"
#define STATE_USAGE "42601"
#define STATE_NO_MEMORY "53200"
#define STATE_LIMIT "54000"
#define STATE_NOT_READY "55000"
#define STATE_CANCELLED "57014"
#define STATE_IO "58030"
#define STATE_INTERNAL "XX000"

typedef enum Level
{
	LEVEL_NOTICE,
	LEVEL_WARNING,
	LEVEL_ERROR
} Level;

typedef struct Message
{
	Level level;
	const char *sqlstate;
	Phrase text, hint, detail;
	int line; /* of the file at fault, or 0 */
} Message;

typedef struct Host Host;

struct Host
{
	/* As realloc, but a size of 0 frees. `place` is a pool's own. */
	void *(*resize)(const Host *host, void *place, void *block, size_t size);

	/* These may jump out, and an error must. So the engine keeps all that it holds in pools. */
	void (*poll)(const Host *host);
	void (*hear)(const Host *host, const Message *message);
};

_Noreturn void host_fail(const Host *host, const Message *message);

/* After the state come the text, the hint and the detail. */
#define FAIL(host, state, ...) host_fail(host, &(Message){LEVEL_ERROR, state, .text = __VA_ARGS__})
#define WARN(host, ...) (host)->hear(host, &(Message){LEVEL_WARNING, STATE_WARNING, .text = __VA_ARGS__})
#define NOTICE_OF(host, ...) (host)->hear(host, &(Message){LEVEL_NOTICE, STATE_NOTICE, .text = __VA_ARGS__})

#endif
