/* The type mrefgeo_epoch: a float8 that holds a decimal year. */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "libpq/pqformat.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/float.h"
#include "utils/timestamp.h"

#include "engine/catalog/cache.h"
#include "postgres/functions/call.h"
#include "text/date.h"

static __attribute__((noreturn)) void
out_of_range(const char *value)
{
	ereport(
		ERROR, errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
		errmsg("epoch %s is not between the years %d and %d", value, EPOCH_FIRST, EPOCH_LAST),
		errhint(
			"Give a date, or a year of four digits such as 2021.5; not a GPS week or a Julian day. Check the order of the arguments."));
}

static Datum
checked(double year)
{
	if (unlikely(!epoch_in_range(year)))
		out_of_range(float8out_internal(year));
	return Float8GetDatum(year);
}

static Datum
checked_time(double days, PGFunction output, Datum given)
{
	double year = epoch_from_days(days);

	if (unlikely(!epoch_in_range(year)))
		out_of_range(DatumGetCString(DirectFunctionCall1(output, given)));
	return Float8GetDatum(year);
}

static Datum
parsed(const char *text)
{
	double year;
	EpochStatus status = epoch_parse(text, strlen(text), &year);

	if (status == EPOCH_OUT_OF_RANGE)
		out_of_range(psprintf("\"%s\"", name_for_message(text)));
	if (status == EPOCH_NO_SUCH_DATE)
		ereport(ERROR, errcode(ERRCODE_DATETIME_FIELD_OVERFLOW),
				errmsg("epoch \"%s\" is not a date in the calendar", name_for_message(text)),
				errhint("The day comes before the month, as in 15/07/2021, whatever DateStyle says."));
	if (status != EPOCH_OK)
		ereport(ERROR, errcode(ERRCODE_INVALID_DATETIME_FORMAT),
				errmsg("invalid epoch \"%s\"", name_for_message(text)),
				errhint("Write it as 2021.5, 2021-07-15, 15/07/2021 or 2021:196."));
	return Float8GetDatum(year);
}

PG_FUNCTION_INFO_V1(mrefgeo_epoch_in);
Datum
mrefgeo_epoch_in(PG_FUNCTION_ARGS)
{
	return parsed(PG_GETARG_CSTRING(0));
}

/* Not float8out, whose digits depend on extra_float_digits. */
PG_FUNCTION_INFO_V1(mrefgeo_epoch_out);
Datum
mrefgeo_epoch_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(double_to_shortest_decimal(PG_GETARG_FLOAT8(0)));
}

PG_FUNCTION_INFO_V1(mrefgeo_epoch_recv);
Datum
mrefgeo_epoch_recv(PG_FUNCTION_ARGS)
{
	return checked(pq_getmsgfloat8((StringInfo) PG_GETARG_POINTER(0)));
}

PG_FUNCTION_INFO_V1(mrefgeo_epoch_from_text);
Datum
mrefgeo_epoch_from_text(PG_FUNCTION_ARGS)
{
	return parsed(text_to_cstring(PG_GETARG_TEXT_PP(0)));
}

PG_FUNCTION_INFO_V1(mrefgeo_epoch_from_float8);
Datum
mrefgeo_epoch_from_float8(PG_FUNCTION_ARGS)
{
	return checked(PG_GETARG_FLOAT8(0));
}

PG_FUNCTION_INFO_V1(mrefgeo_epoch_from_date);
Datum
mrefgeo_epoch_from_date(PG_FUNCTION_ARGS)
{
	return checked_time(PG_GETARG_DATEADT(0), date_out, PG_GETARG_DATUM(0));
}

/* A timestamptz is stored in UTC, so this serves both types. */
PG_FUNCTION_INFO_V1(mrefgeo_epoch_from_timestamp);
Datum
mrefgeo_epoch_from_timestamp(PG_FUNCTION_ARGS)
{
	return checked_time((double) PG_GETARG_TIMESTAMP(0) / USECS_PER_DAY, timestamp_out, PG_GETARG_DATUM(0));
}

/* To the millisecond: a decimal year holds only some microseconds, and midnight must come back as midnight.
 */
PG_FUNCTION_INFO_V1(mrefgeo_epoch_to_timestamp);
Datum
mrefgeo_epoch_to_timestamp(PG_FUNCTION_ARGS)
{
	PG_RETURN_TIMESTAMP(1000 * llrint(epoch_to_days(PG_GETARG_FLOAT8(0)) * SECONDS_PER_DAY * 1000));
}

PG_FUNCTION_INFO_V1(mrefgeo_igs_frame);
Datum
mrefgeo_igs_frame(PG_FUNCTION_ARGS)
{
	const Catalog *catalog = call_catalog(fcinfo);
	double epoch = PG_GETARG_FLOAT8(0);
	int begun = igs_frames_until(&catalog->frames, epoch);

	if (begun == 0)
		ereport(
			ERROR, errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
			errmsg("epoch %.10g is before the first IGS frame", epoch),
			errhint("Until June 2000 the orbits were in an ITRF; name the one in the processing report."));
	PG_RETURN_TEXT_P(
		cstring_to_text(((const Frame *) list_nth(catalog->frames.igs_frames, begun - 1))->id.name));
}
