/* What --help prints. */
#ifndef MREFGEO_COMMAND_USAGE_H
#define MREFGEO_COMMAND_USAGE_H

const char *usage_text(void);

#endif
