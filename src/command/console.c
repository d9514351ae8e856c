#include "command/console.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define MAX_KEYS 64
#define PROGRESS_SECONDS 0.2

const char *console_subject;

static bool shows_progress;
static const char *keys[MAX_KEYS];
static int key_count;

static void
clear_progress(void)
{
	if (shows_progress)
		(void) fputs("\r\033[K", stderr);
	shows_progress = false;
}

void
console_start(void)
{
	(void) signal(SIGXFSZ, SIG_IGN);
	(void) atexit(clear_progress);
}

static __attribute__((format(printf, 3, 0))) void
say(const char *level, const char *hint, const char *format, va_list arguments)
{
	clear_progress();
	(void) fprintf(stderr, "mrefgeo: %s%s%s", level, console_subject ? console_subject : "",
				   console_subject ? ": " : "");
	(void) vfprintf(stderr, format, arguments);
	(void) fprintf(stderr, hint ? "\nHINT:  %s\n" : "\n", hint);
}

#define SAY(level, hint)                                                                                     \
	do                                                                                                       \
	{                                                                                                        \
		va_list arguments;                                                                                   \
		va_start(arguments, format);                                                                         \
		say(level, hint, format, arguments);                                                                 \
		va_end(arguments);                                                                                   \
	} while (0)

void
fail(const char *hint, const char *format, ...)
{
	SAY("ERROR:  ", hint);
	exit(EXIT_FAILURE);
}

void
fail_usage(const char *format, ...)
{
	SAY("", "See mrefgeo --help.");
	exit(EXIT_USAGE);
}

void
warn(const char *hint, const char *format, ...)
{
	SAY("WARNING:  ", hint);
}

void
notice(const char *hint, const char *format, ...)
{
	SAY("NOTICE:  ", hint);
}

bool
is_first_time(const char *key)
{
	for (int i = 0; i < key_count; i++)
		if (keys[i] == key || strcmp(keys[i], key) == 0)
			return false;
	if (key_count < MAX_KEYS)
		keys[key_count++] = key;
	return true;
}

void
console_next_file(const char *subject)
{
	console_subject = subject;
	key_count = 0;
}

void
show_progress(const char *unit, double done, double total)
{
	static double last;
	struct timespec clock;

	clock_gettime(CLOCK_MONOTONIC, &clock);

	double now = (double) clock.tv_sec + 1e-9 * (double) clock.tv_nsec;

	if (last == 0)
		last = now;
	if (now - last < PROGRESS_SECONDS || !isatty(STDERR_FILENO))
		return;
	last = now;
	shows_progress = true;
	(void) fprintf(stderr, "\r\033[K%s%s%.0f %s", console_subject ? console_subject : "",
				   console_subject ? ": " : "", done, unit);
	if (total > 0)
		(void) fprintf(stderr, " of %.0f (%.0f%%)", total, 100 * done / total);
}
