/* All output goes through here. It is made in a stage, and put in place only when all of it is whole. */
#ifndef MREFGEO_OUTPUT_H
#define MREFGEO_OUTPUT_H

#include "command/input.h"

/* Before any input is read. The output may be NULL. */
void output_expect(const char *output, Items inputs);

/* The library's callbacks. "-" is standard output. An input is replaced only with --overwrite. */
const char *output_stage(void *unused, const char *path);
int output_write(void *unused, const char *path, const void *bytes, size_t size);

/* Makes it if need be; it goes again if the command fails. */
void output_folder(const char *path);

void output_commit(void);

#endif
