/* A file as it came, with new coordinates, frame and epoch. */
#ifndef MREFGEO_SAME_FILE_H
#define MREFGEO_SAME_FILE_H

#include "files/stations/result_table.h"

/* Whether the options let it be written in its own layout. */
bool same_file_is_possible(const Source *source);

void same_file_rewrite(Source *source, ResultTable *table);

/* Back to the source's encoding, with its byte-order mark. */
void same_file_encode(const Source *source, Bytes *text);

#endif
