/* Files to read. */
#ifndef MREFGEO_COMMAND_INPUT_H
#define MREFGEO_COMMAND_INPUT_H

#include "command/console.h"

/* The operands after the first, with each folder replaced by its files. */
Items input_paths(void);

/* In the order of their names. */
Items folder_names(const char *folder);

/* The library's callback. "-" is standard input. */
long input_read(void *unused, const char *path, size_t offset, void *bytes, size_t size);
void input_close(void);

#endif
