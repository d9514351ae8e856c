/* Which of a station's several solutions to move. */
#ifndef MREFGEO_SOLUTIONS_H
#define MREFGEO_SOLUTIONS_H

#include "files/job.h"
#include "formats/station.h"

typedef struct Solutions
{
	const Job *job;
	Bytes items;
} Solutions;

/* A StationSink's callback. */
void solutions_add(void *solutions, const Station *station);

/* Keeps each station's solution that holds td, or else the nearest. */
void solutions_choose(Solutions *solutions);

/* By the order in which they were added. */
bool solution_is_chosen(const Solutions *solutions, size_t index);

#endif
