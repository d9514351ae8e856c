/*
 * A checksum is of the points as our own readers find them. GDAL and QGIS round numbers and redraw shapes, so
 * what they write is read back, and what they read is counted beforehand.
 */
#ifndef MREFGEO_READ_BACK_H
#define MREFGEO_READ_BACK_H

#include "files/job.h"

/* A table is read in that projection, or 0. It gives none for a format that we cannot read on our own. */
PointChecksum file_checksum(Job *job, const char *path, int32_t srid);

/*
 * The record in the file or beside it, with the points counted. It has none if there is none, or if the
 * format keeps it elsewhere. The layer is one in a ZIP archive or a folder of KML, or NULL.
 */
History file_history(Job *job, const char *path, const char *layer);

#endif
