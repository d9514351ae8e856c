/* All output goes through here. It is made in a stage, and put in place only when all of it is whole. */
#ifndef MREFGEO_OUTPUT_H
#define MREFGEO_OUTPUT_H

#include "command/input.h"

/* Where to write what will become that path. */
const char *output_stage(const char *path);

/* "-" is standard output. */
void output_write(const char *path, const char *bytes, size_t size);

/* Before any input is read. Refuses to replace one of the inputs without --overwrite. */
void output_check(const char *path, Paths inputs);

/* Makes it if need be; it goes again if the command fails. */
void output_folder(const char *path);

void output_commit(void);

#endif
