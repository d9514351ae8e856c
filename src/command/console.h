/* What the command says on standard error, and how it stops. */
#ifndef MREFGEO_CONSOLE_H
#define MREFGEO_CONSOLE_H

#include <stdbool.h>

#define EXIT_USAGE 2

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

/* The file that the messages are about, where there are several; or NULL. */
extern const char *console_subject;

void console_start(void);

/* A hint may be NULL. */
_Noreturn void fail(const char *hint, const char *format, ...) PRINTF_LIKE(2);
_Noreturn void fail_usage(const char *format, ...) PRINTF_LIKE(1);
void warn(const char *hint, const char *format, ...) PRINTF_LIKE(2);
void notice(const char *hint, const char *format, ...) PRINTF_LIKE(2);

/* True the first time for each file, or each run, with that key. */
bool is_first_time(const char *key);
void console_next_file(const char *subject);

/* On a terminal, once the work has taken a moment. */
void show_progress(const char *unit, double done, double total);

#endif
