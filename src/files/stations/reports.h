/* The step report of each station, or one page for all. */
#ifndef MREFGEO_REPORTS_H
#define MREFGEO_REPORTS_H

#include "files/stations/source.h"

Writer *report_start(Job *job, bool is_page);
Bytes report_finish(Writer *writer);

/* A file of stations as the command prints it: a list, or with the setting its steps. */
Bytes transform_to_list(Job *job, Text bytes);

#endif
