/* What the command asks of the operating system. Paths are UTF-8; a failure sets errno. */
#ifndef MREFGEO_COMMAND_SYSTEM_H
#define MREFGEO_COMMAND_SYSTEM_H

#include <stdint.h>
#include <stdio.h>

#include "base/buffer.h"

typedef enum FileKind
{
	FILE_NONE,
	FILE_PLAIN,
	FILE_FOLDER,
	FILE_DEVICE
} FileKind;

typedef struct FileStatus
{
	FileKind kind;
	uint64_t volume, number, size, changed;
} FileStatus;

/* The system's own entry point calls it. */
int command_main(int count, char **arguments);

/* "-" is standard input. */
FileStatus system_status(const char *path);

FILE *system_open(const char *path, const char *mode);
bool system_may_write(const char *path);
bool system_rename(const char *from, const char *to);
void system_remove(const char *path);

/* In no order. False if it cannot be read. */
bool system_list(const char *folder, Items *names);

/* Absolute, with links followed; NULL if there is no such file. */
const char *system_real_path(const char *path);
bool system_is_link(const char *path);

/* Puts a new file on disk, with the owner and permissions of the one that it will replace. */
bool system_settle(const char *staged, const char *old);
void system_sync_folder(const char *folder);

/* False if another program has it open. The lock is held until the command ends. */
bool system_lock_database(const char *path);

const char *system_locale(void);
bool system_is_terminal(void);
void system_say(const char *text); /* on standard error */
const char *system_ask_password(const char *prompt);

#endif
