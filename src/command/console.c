#include "command/console.h"

#include <sys/time.h>

#include "command/system.h"

#define CALLS_A_LOOK 16 /* at the clock */
#define PROGRESS_SECONDS 0.2
#define PROGRESS_WIDTH 40

Voice console_voice = {LANGUAGE_EN, AUDIENCE_COMMAND};

static bool shows_progress;

void
console_clear_progress(void)
{
	if (shows_progress)
		system_say(printed("\r%*s\r", PROGRESS_WIDTH, ""));
	shows_progress = false;
}

static const char *
in_words(const char *id)
{
	return translated(id, console_voice.language);
}

void
console_hear(void *unused UNUSED, const MrefgeoMessage *message)
{
	static const char *const levels[] = {N_("NOTICE"), N_("WARNING"), N_("ERROR")};
	bool is_usage = strcmp(message->sqlstate, STATE_USAGE) == 0;
	const char *hint = is_usage && !*message->hint ? in_words(N_("See mrefgeo --help.")) : message->hint;
	char text[5 * WORDED_SIZE];
	int length = snprintf(text, sizeof(text), "mrefgeo: %s%s%s%s%s\n",
						  is_usage ? "" : in_words(levels[message->level]), is_usage ? "" : ":  ",
						  message->place, *message->place ? ": " : "", message->text);

	if (*hint || *message->detail)
		(void) snprintf(text + length, sizeof(text) - (size_t) length, "%s:  %s%s%s\n", in_words(N_("HINT")),
						message->detail, *hint && *message->detail ? " " : "", hint);
	console_clear_progress();
	system_say(text);
	if (message->level == MREFGEO_ERROR)
		exit(is_usage ? EXIT_USAGE : EXIT_FAILURE);
}

static void
hear(const Host *host UNUSED, const Message *message)
{
	console_hear(NULL, &(MrefgeoMessage){(int) message->level, message->sqlstate, message->text.id, "",
										 WORDED(message->text, console_voice),
										 WORDED(message->detail, console_voice),
										 WORDED(message->hint, console_voice)});
}

static void *
resize(const Host *host UNUSED, void *place UNUSED, void *block, size_t size)
{
	if (size > 0)
		return realloc(block, size);
	free(block);
	return NULL;
}

const Host CONSOLE = {resize, NULL, hear};
Pool memory = {.host = &CONSOLE};

int
console_progress(void *unused UNUSED, double done, double total)
{
	static double last;
	static unsigned calls;
	struct timeval clock;

	if (calls++ % CALLS_A_LOOK && !(done > 0 && done == total))
		return 0;
	gettimeofday(&clock, NULL);

	double now = (double) clock.tv_sec + 1e-6 * (double) clock.tv_usec;

	if (last == 0)
		last = now;
	if (now - last < PROGRESS_SECONDS || done == 0)
		return 0;
	last = now;
	shows_progress = system_is_terminal();
	if (shows_progress)
		system_say(
			printed("\r%-*s", PROGRESS_WIDTH,
					total >= done
						? WORDED(SAY("%.0f of %.0f (%.0f%%)", done, total, 100 * done / total), console_voice)
						: printed("%.0f", done)));
	return 0;
}
