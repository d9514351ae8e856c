/* A tuple as a row of the catalog. */
#include "postgres/tables/tables.h"

#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "parser/parse_coerce.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/lsyscache.h"
#include "utils/timestamp.h"

#include "postgres/text.h"

bool
row_datum(const CatalogRow *given, const char *column, Oid type, Datum *value)
{
	TupleTableSlot *row = ((const SlotRow *) given)->slot;
	int number = SPI_fnumber(row->tts_tupleDescriptor, column);
	bool is_null;

	if (number <= 0 || !IsBinaryCoercible(SPI_gettypeid(row->tts_tupleDescriptor, number), type))
		FAIL(&BACKEND, unpack_sql_state(ERRCODE_UNDEFINED_COLUMN),
			 SAY("table \"%s\" has no column \"%s\" of type %s", get_rel_name(row->tts_tableOid), column,
				 format_type_be(type)),
			 SAY("If it was altered, put it back."));
	*value = slot_getattr(row, number, &is_null);
	return !is_null;
}

static double
number_in(const CatalogRow *row, const char *column, ColumnType type)
{
	static const Oid types[] = {FLOAT8OID, INT4OID, BOOLOID, DATEOID, TIMESTAMPTZOID};
	Datum value;

	if (!row_datum(row, column, types[type], &value))
		return NAN;
	if (type == COLUMN_DATE || type == COLUMN_TIME)
		return epoch_from_days(type == COLUMN_DATE ? DatumGetDateADT(value)
												   : (double) DatumGetTimestampTz(value) / USECS_PER_DAY);
	return type == COLUMN_FLOAT ? DatumGetFloat8(value)
								: (type == COLUMN_INTEGER ? DatumGetInt32(value) : DatumGetBool(value));
}

static const char *
text_in(const CatalogRow *row, const char *column)
{
	Datum value;

	return row_datum(row, column, TEXTOID, &value) ? string_for_engine(TextDatumGetCString(value)) : NULL;
}

static void *
items_in(const CatalogRow *row, const char *column, ColumnType type, Pool *pool, int *count)
{
	Datum value;
	bool is_null;

	*count = 0;
	TupleDesc columns = ((const SlotRow *) row)->slot->tts_tupleDescriptor;
	bool is_short =
		type == COLUMN_INTEGER && SPI_gettypeid(columns, SPI_fnumber(columns, column)) == INT2ARRAYOID;

	if (!row_datum(row, column,
				   type == COLUMN_TEXT
					   ? TEXTARRAYOID
					   : (type == COLUMN_FLOAT ? FLOAT8ARRAYOID : (is_short ? INT2ARRAYOID : INT4ARRAYOID)),
				   &value))
		return NULL;

	ArrayType *array = DatumGetArrayTypeP(value);
	int length = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
	void *items = pool_resize(pool, NULL, sizeof(double) * (Size) length);

	for (; type == COLUMN_INTEGER && !ARR_HASNULL(array) && *count < length; ++*count)
		((int32_t *) items)[*count] = is_short ? ((const int16 *) ARR_DATA_PTR(array))[*count]
											   : ((const int32 *) ARR_DATA_PTR(array))[*count];
	for (ArrayIterator each = array_create_iterator(array, 0, NULL);
		 type != COLUMN_INTEGER && array_iterate(each, &value, &is_null); *count += !is_null)
	{
		if (!is_null && type == COLUMN_TEXT)
			((char **) items)[*count] = pool_string(pool, string_for_engine(TextDatumGetCString(value)));
		else if (!is_null)
			((double *) items)[*count] = DatumGetFloat8(value);
	}
	return items;
}

SlotRow
slot_row(TupleTableSlot *slot)
{
	return (SlotRow){{number_in, text_in, items_in}, slot};
}
