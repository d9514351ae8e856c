/* The frame and epoch of a point, from what its file and the settings say. */
#ifndef MREFGEO_ORIGIN_H
#define MREFGEO_ORIGIN_H

#include "files/job.h"
#include "formats/station.h"

/* NULL if there is none of that name. */
const Frame *frame_spelt(Job *job, Text name);

/* Whether it is a frame, known or mistyped, and not some other kind of text. */
bool looks_like_a_frame(Job *job, Text name);

/* An error if a title, a datum, a date or a CRS's epoch says one thing, and the options another. */
void origin_require_agreement(Job *job, const Station *stated);

Origin origin_of(Job *job, const Station *stated);

#endif
