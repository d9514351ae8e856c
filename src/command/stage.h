/* Hidden folders in which output is made. They go when the command ends, however it ends. */
#ifndef MREFGEO_STAGE_H
#define MREFGEO_STAGE_H

#include <stdbool.h>

/* The stage within that folder, which is "" or ends in a slash. NULL, with errno, if it cannot be made. */
const char *stage_in(const char *folder);

/* Makes a folder that goes with the stages if it is still empty. */
bool stage_make_folder(const char *path);

/* Calls visit with each file of each stage, in the order of their names. */
void stage_each_file(void (*visit)(const char *folder, const char *stage, const char *name));

/* Leaves the stages on disk: one holds a user's file that could not be put back. */
void stage_abandon(void);

/* Between these two, signals wait. */
void signals_hold(void);
void signals_release(void);

#endif
