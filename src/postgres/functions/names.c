/* Names as the tables spell them, for the functions written in SQL. An unknown one gets the usual error. */
#include "postgres/functions/call.h"

#include "utils/builtins.h"

#include "engine/catalog/name_key.h"

PG_FUNCTION_INFO_V1(mrefgeo_frame_name);
Datum
mrefgeo_frame_name(PG_FUNCTION_ARGS)
{
	PG_RETURN_TEXT_P(
		text_for_server(frame_refusing_datums(&call_engine(fcinfo)->frames, call_text(fcinfo, 0))->id.name));
}

PG_FUNCTION_INFO_V1(mrefgeo_frame_or_datum_name);
Datum
mrefgeo_frame_or_datum_name(PG_FUNCTION_ARGS)
{
	PG_RETURN_TEXT_P(
		text_for_server(frame_named(&call_engine(fcinfo)->frames, call_text(fcinfo, 0))->id.name));
}

PG_FUNCTION_INFO_V1(mrefgeo_model_name);
Datum
mrefgeo_model_name(PG_FUNCTION_ARGS)
{
	PG_RETURN_TEXT_P(text_for_server(model_named(call_engine(fcinfo), call_text(fcinfo, 0))->id.name));
}

PG_FUNCTION_INFO_V1(mrefgeo_name_key);
Datum
mrefgeo_name_key(PG_FUNCTION_ARGS)
{
	char *name = text_to_cstring(PG_GETARG_TEXT_PP(0));

	name_key(name, strlen(name), name);
	PG_RETURN_TEXT_P(cstring_to_text(name));
}

/* NULL if the frame is not static, or is unknown: then the row's own trial reports it. */
PG_FUNCTION_INFO_V1(mrefgeo_static_epoch);
Datum
mrefgeo_static_epoch(PG_FUNCTION_ARGS)
{
	const Frame *frame = frame_find(&call_engine(fcinfo)->frames, call_text(fcinfo, 0));

	if (!frame || !frame_is_static(frame) || frame->is_datum)
		PG_RETURN_NULL();
	PG_RETURN_FLOAT8(frame->ref_epoch);
}

/* NULL unless the SRID names a classical datum. */
PG_FUNCTION_INFO_V1(mrefgeo_srid_datum);
Datum
mrefgeo_srid_datum(PG_FUNCTION_ARGS)
{
	const Frame *datum;

	srid_datum(call_engine(fcinfo), PG_GETARG_INT32(0), &datum);
	if (!datum)
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(text_for_server(datum->id.name));
}
