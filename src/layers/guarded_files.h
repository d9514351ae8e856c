/* GDAL writes through these calls, which see every failure. Several of its drivers ignore one. */
#ifndef MREFGEO_GUARDED_FILES_H
#define MREFGEO_GUARDED_FILES_H

#include "layers/gdal.h"

/* What to put before a path. */
#define GUARDED_PREFIX "/vsimrefgeo/"

void guarded_files_install(void);

/* The errno of this thread's first failure since it last asked, or 0. */
int guarded_files_failure(void);

#endif
