/* What the command says on standard error, and how it stops. */
#ifndef MREFGEO_COMMAND_CONSOLE_H
#define MREFGEO_COMMAND_CONSOLE_H

#include "base/buffer.h"
#include "mrefgeo.h"

#define EXIT_USAGE 2

/* For the command's own messages. An error ends it. */
extern const Host CONSOLE;
extern Voice console_voice;

/* It lasts until the command ends. */
extern Pool memory;

#define FAIL_USAGE(...) FAIL(&CONSOLE, STATE_USAGE, SAY(__VA_ARGS__))

/* The library's callbacks. Progress shows on a terminal, once the work has taken a moment. */
void console_hear(void *unused, const MrefgeoMessage *message);
int console_progress(void *unused, double done, double total);
void console_clear_progress(void);

#endif
