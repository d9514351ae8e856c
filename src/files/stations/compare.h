/* The second file minus the first, for the stations of the same name. */
#ifndef MREFGEO_COMPARE_H
#define MREFGEO_COMPARE_H

#include "files/job.h"

Bytes compare_texts(Job *job, Text first, Text second);

#endif
