/* Building the rows that functions return. */
#ifndef MREFGEO_RESULT_H
#define MREFGEO_RESULT_H

#include "postgres.h"

#include "funcapi.h"

#include "report/steps.h"

#define MAX_RESULT_COLUMNS 14

/* Columns are added in order. */
typedef struct ResultRow
{
	int count;
	Datum values[MAX_RESULT_COLUMNS];
	bool nulls[MAX_RESULT_COLUMNS];
} ResultRow;

void result_add(ResultRow *row, Datum value);
void result_add_null(ResultRow *row);

/* NaN becomes NULL. */
void result_add_float(ResultRow *row, double value);
void result_add_vector(ResultRow *row, Vec3 vector);
void result_add_text(ResultRow *row, const char *text);

/* What a call site keeps in fn_extra from row to row. */
typedef struct CallCache
{
	TupleDesc result_type;
	struct CallSite *plans;
} CallCache;

static inline CallCache *
call_cache(FmgrInfo *function)
{
	if (unlikely(!function->fn_extra))
		function->fn_extra = MemoryContextAllocZero(function->fn_mcxt, sizeof(CallCache));
	return function->fn_extra;
}

/* For a function with OUT arguments. */
Datum result_record(FunctionCallInfo fcinfo, ResultRow *row);

/* For a set-returning function, after InitMaterializedSRF. */
void result_emit(FunctionCallInfo fcinfo, ResultRow *row);

#endif
