/* The command line. */
#ifndef MREFGEO_COMMAND_OPTIONS_H
#define MREFGEO_COMMAND_OPTIONS_H

#include "base/settings.h"
#include "command/console.h"

/* Each is NULL unless it was given. */
typedef struct Options
{
	Settings settings; /* the library's */
	const char *schema, *output, *dbname, *host, *port, *username;
	const char *overwrites, *shuns_database, *wants_help, *wants_version;
	Items operands;
} Options;

extern Options options;

void options_parse(int count, char **arguments);

/* Returns the library's 0 or -1. */
int options_hand_over(Mrefgeo *handle);

#endif
