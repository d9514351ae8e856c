/* The type mrefgeo_epoch: a float8 that holds a decimal year. */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "libpq/pqformat.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/float.h"
#include "utils/timestamp.h"

#include "engine/engine.h"
#include "postgres/functions/call.h"
#include "text/date.h"

static Datum
checked(double year)
{
	if (unlikely(!epoch_in_range(year)))
		epoch_out_of_range(&BACKEND, float8out_internal(year));
	return Float8GetDatum(year);
}

static Datum
checked_time(double days, PGFunction output, Datum given)
{
	double year = epoch_from_days(days);

	if (unlikely(!epoch_in_range(year)))
		epoch_out_of_range(&BACKEND, DatumGetCString(DirectFunctionCall1(output, given)));
	return Float8GetDatum(year);
}

static Datum
parsed(const char *text)
{
	return Float8GetDatum(epoch_of_text(&BACKEND, text));
}

PG_FUNCTION_INFO_V1(mrefgeo_epoch_in);
Datum
mrefgeo_epoch_in(PG_FUNCTION_ARGS)
{
	return parsed(string_for_engine(PG_GETARG_CSTRING(0)));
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
	return parsed(call_text(fcinfo, 0));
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
	Engine *engine = call_engine(fcinfo);
	double epoch = PG_GETARG_FLOAT8(0);
	int begun = igs_frames_until(&engine->frames, epoch);

	if (begun == 0)
		FAIL(&BACKEND, STATE_DATE_OUT_OF_RANGE, SAY("epoch %.10g is before the first IGS frame", epoch),
			 SAY("Until June 2000 the orbits were in an ITRF; name the one in the processing report."));
	PG_RETURN_TEXT_P(text_for_server(((const Frame *) engine->frames.igs_frames.items[begun - 1])->id.name));
}
