/* Epochs as people and files write them. */
#ifndef MREFGEO_DATE_H
#define MREFGEO_DATE_H

#include <stddef.h>

#include "base/host.h"
#include "geodesy/epoch.h"

typedef enum EpochStatus
{
	EPOCH_OK,
	EPOCH_BAD_SYNTAX,
	EPOCH_NO_SUCH_DATE,
	EPOCH_OUT_OF_RANGE
} EpochStatus;

/*
 * Reads 2021.5, 2021,5, year:day[:second], and with an optional time and zone: year-month-day,
 * day/month/year, 20210715, and a date whose month is named in English, Portuguese or Spanish.
 */
EpochStatus epoch_parse(const char *text, size_t length, double *year);

/* The same, with an error for the host. */
double epoch_of_text(const Host *host, const char *text);
_Noreturn void epoch_out_of_range(const Host *host, const char *value);

/* In UTC, to the second. Months and days count from 1. */
typedef struct Moment
{
	int year, month, day, day_of_year, second_of_day;
} Moment;

Moment epoch_moment(double epoch);

#endif
