/* Whole files, through the host's calls. */
#ifndef MREFGEO_IO_H
#define MREFGEO_IO_H

#include "files/job.h"
#include "files/paths.h"

#define MAX_TEXT_MB 1000
#define MAX_LAYER_MB 4000

bool file_exists(const Job *job, const char *path);

/* Its first bytes. False if it has none, or cannot be read. */
bool file_head(const Job *job, const char *path, char *head, size_t size);

/* As they are. */
Bytes file_bytes(const Job *job, const char *path, int limit_mb);

/* An input: unpacked if it is gzipped, and named in the report. */
Bytes file_load(const Job *job, const char *path, int limit_mb);

/* Packed if its name ends in .gz. */
void file_save(const Job *job, const char *path, Text bytes);

/* A real path for a library to write at. */
const char *file_stage(const Job *job, const char *path);

void sidecar_load(Job *job, const char *input);

/* If the output needs one, or has one that would go stale. */
bool sidecar_is_due(const Job *job, const char *output, bool is_needed);

/* If it is due. This ends the output. */
void sidecar_save(Job *job, const char *output, bool is_needed);

/* Nothing changed in a file whose record is beside it, so it gets none within, and comes back as it was. */
bool record_stays_beside(const Job *job, const Moves *moves);

/* Of an errno: a WORD for the common ones. */
const char *system_reason(int cause);

#endif
