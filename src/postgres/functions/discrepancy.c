/* Points compared or restated as they are written, with no datum shift. */
#include "postgres/functions/call.h"

#include "utils/array.h"

#include "postgres/functions/result.h"

#define RMSE_SUMS 4

/* False if it is empty. */
static bool
locate_argument(FunctionCallInfo fcinfo, int position, const char *name, Geodetic *point)
{
	Serialized geometry;

	if (!geometry_parse_point(PG_GETARG_DATUM(position), name, &geometry))
		return false;
	*point = point_locate(call_engine(fcinfo), &geometry, NULL);
	return true;
}

PG_FUNCTION_INFO_V1(mrefgeo_discrepancy);
Datum
mrefgeo_discrepancy(PG_FUNCTION_ARGS)
{
	Geodetic a;
	Geodetic b;
	ResultRow row = {0};

	if (!locate_argument(fcinfo, 0, "a", &a) || !locate_argument(fcinfo, 1, "b", &b))
		PG_RETURN_NULL();

	Local difference = geodetic_discrepancy(a, b);
	double planimetric = hypot(difference.north, difference.east);

	result_add_vector(&row, (Vec3){difference.north, difference.east, difference.up});
	result_add_float(&row, planimetric);
	result_add_float(&row, hypot(planimetric, difference.up));
	return result_record(fcinfo, &row);
}

PG_FUNCTION_INFO_V1(mrefgeo_rmse_step);
Datum
mrefgeo_rmse_step(PG_FUNCTION_ARGS)
{
	ArrayType *state = PG_GETARG_ARRAYTYPE_P_COPY(0);
	Geodetic a;
	Geodetic b;

	if (ARR_NDIM(state) != 1 || ARR_DIMS(state)[0] != RMSE_SUMS || ARR_HASNULL(state))
		elog(ERROR, "the state of mrefgeo_rmse must be %d numbers", RMSE_SUMS);
	if (locate_argument(fcinfo, 1, "a", &a) && locate_argument(fcinfo, 2, "b", &b))
	{
		Local difference = geodetic_discrepancy(a, b);
		double *sums = (double *) ARR_DATA_PTR(state);

		sums[0] += 1;
		sums[1] += difference.north * difference.north;
		sums[2] += difference.east * difference.east;
		sums[3] += difference.up * difference.up;
	}
	PG_RETURN_ARRAYTYPE_P(state);
}

PG_FUNCTION_INFO_V1(mrefgeo_position);
Datum
mrefgeo_position(PG_FUNCTION_ARGS)
{
	Serialized geometry;
	Vec3 position;
	ResultRow row = {0};

	geometry_parse(geometry_copy(PG_GETARG_DATUM(0)), &geometry);
	if (geometry.vertex_count == 0)
		PG_RETURN_NULL();

	Geodetic at = point_locate(call_engine(fcinfo), &geometry, &position);

	result_add_vector(&row, (Vec3){at.lon, at.lat, at.height});
	result_add_vector(&row, position);
	return result_record(fcinfo, &row);
}

PG_FUNCTION_INFO_V1(mrefgeo_first_vertex);
Datum
mrefgeo_first_vertex(PG_FUNCTION_ARGS)
{
	Serialized geometry;

	geometry_parse(geometry_copy(PG_GETARG_DATUM(0)), &geometry);
	if (geometry.vertex_count == 0)
		PG_RETURN_NULL();
	return geometry_make_point(geometry.srid, geometry_first_vertex(&geometry), geometry.has_z);
}
