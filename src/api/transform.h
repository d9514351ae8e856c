/* Which writer each input goes to. */
#ifndef MREFGEO_TRANSFORM_H
#define MREFGEO_TRANSFORM_H

#include "api/inputs.h"

/* As mrefgeo_transform_files. */
void transform_files(Job *job, Paths inputs, const char *output);

#endif
