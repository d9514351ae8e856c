/* Decimal years: the time elapsed in a year over that year's length, in UTC. */
#ifndef MREFGEO_EPOCH_H
#define MREFGEO_EPOCH_H

#include <stdbool.h>
#include <stddef.h>

#define EPOCH_FIRST 1900
#define EPOCH_LAST 2200

typedef enum EpochStatus
{
	EPOCH_OK,
	EPOCH_BAD_SYNTAX,
	EPOCH_NO_SUCH_DATE,
	EPOCH_OUT_OF_RANGE
} EpochStatus;

static inline bool
epoch_in_range(double year)
{
	return year >= EPOCH_FIRST && year <= EPOCH_LAST;
}

/* Of days since 2000-01-01 00:00. Far outside the range it is only near enough for a message. */
double epoch_from_days(double days);

/*
 * Reads 2021.5, 2021,5, year-month-day or day/month/year (each with an optional time and zone), and
 * year:day[:second].
 */
EpochStatus epoch_parse(const char *text, size_t length, double *year);

#endif
