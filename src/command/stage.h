/* Hidden folders in which output is made. They go when the command ends, however it ends. */
#ifndef MREFGEO_COMMAND_STAGE_H
#define MREFGEO_COMMAND_STAGE_H

#include <stdbool.h>

typedef struct Stage
{
	const char *folder; /* "" or ending in a slash */
	char *path;
	void *listing; /* the system's own */
	struct Stage *next;
} Stage;

/* Emptying it leaves them on disk. */
extern Stage *stages;

/* Its path ends in XXXXXX, which are filled in, and it comes before the others. False, with errno, if it
 * cannot be made. */
bool stage_add(Stage *made);

/* Makes a folder that goes with the stages if it is still empty. */
bool stage_make_folder(const char *path);

/* Between these two, signals wait. */
void signals_hold(void);
void signals_release(void);

#endif
