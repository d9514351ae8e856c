/* A transformation as a PROJ pipeline and its grids. */
#ifndef MREFGEO_EXPORT_EXPORT_PROJ_H
#define MREFGEO_EXPORT_EXPORT_PROJ_H

#include "files/job.h"

/* It writes the grids into the folder, and returns the pipeline. */
Bytes export_proj(Job *job, const char *absolute_folder);

#endif
