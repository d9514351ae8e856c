/* The frames, epochs and count of a file's stations, for its description. */
#ifndef MREFGEO_TALLY_H
#define MREFGEO_TALLY_H

#include "text/reader.h"

/* It starts as zeros. */
typedef struct Tally
{
	int count;
	double first_epoch, last_epoch;
	Items frames; /* the first few */
} Tally;

void tally_add(Tally *tally, const Reader *reader, Text frame, double epoch);

/* As the reader's facts. */
void tally_report(const Tally *tally, const Reader *reader);

#endif
