#include "postgres/functions/result.h"

#include "access/htup_details.h"
#include "utils/builtins.h"
#include "utils/tuplestore.h"

#include "postgres/backend.h"
#include "postgres/text.h"

void
result_add(ResultRow *row, Datum value)
{
	row->values[row->count] = value;
	row->nulls[row->count++] = false;
}

void
result_add_null(ResultRow *row)
{
	row->values[row->count] = (Datum) 0;
	row->nulls[row->count++] = true;
}

void
result_add_float(ResultRow *row, double value)
{
	row->values[row->count] = Float8GetDatum(value);
	row->nulls[row->count++] = isnan(value);
}

void
result_add_vector(ResultRow *row, Vec3 vector)
{
	result_add_float(row, vector.x);
	result_add_float(row, vector.y);
	result_add_float(row, vector.z);
}

void
result_add_text(ResultRow *row, const char *text)
{
	if (text)
		result_add(row, PointerGetDatum(text_for_server(text)));
	else
		result_add_null(row);
}

static void
check_width(TupleDesc description, const ResultRow *row)
{
	if (!description || description->natts != row->count)
		FAIL(&BACKEND, unpack_sql_state(ERRCODE_DATATYPE_MISMATCH),
			 SAY("the mrefgeo library and its SQL functions are of different versions"),
			 SAY("Run ALTER EXTENSION mrefgeo UPDATE."));
}

Datum
result_record(FunctionCallInfo fcinfo, ResultRow *row)
{
	CallCache *cache = call_cache(fcinfo->flinfo);

	if (unlikely(!cache->result_type))
	{
		MemoryContext caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
		TupleDesc description = NULL;

		get_call_result_type(fcinfo, NULL, &description);
		check_width(description, row);
		cache->result_type = BlessTupleDesc(description);
		MemoryContextSwitchTo(caller);
	}
	return HeapTupleGetDatum(heap_form_tuple(cache->result_type, row->values, row->nulls));
}

void
result_emit(FunctionCallInfo fcinfo, ResultRow *row)
{
	ReturnSetInfo *set = (ReturnSetInfo *) fcinfo->resultinfo;

	check_width(set->setDesc, row);
	tuplestore_putvalues(set->setResult, set->setDesc, row->values, row->nulls);
}
