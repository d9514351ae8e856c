/* The numerical half of mrefgeo_fit_model. */
#include "postgres/functions/result.h"

#include <dlfcn.h>

#include "miscadmin.h"
#include "utils/array.h"

#include "geodesy/collocation.h"
#include "postgres/backend.h"

#define LAPACK_LIBRARY "liblapack.so.3"

enum
{
	ARG_LONS,
	ARG_LATS,
	ARG_VALUES,
	ARG_SIGMAS,
	ARG_NODE_LONS,
	ARG_NODE_LATS,
	ARG_COLLOCATION,
	ARG_ZERO_MEAN,
	ARG_RADIUS,
	ARG_CORRELATION_LENGTH
};

/* On first use: linking it would load BLAS, and maybe its threads, into every backend that moves a point. */
static PositiveDefiniteSolver *
lapack_solver(void)
{
	static PositiveDefiniteSolver *solver;

	if (!solver)
	{
		void *library = dlopen(LAPACK_LIBRARY, RTLD_NOW | RTLD_LOCAL);

		solver = library ? (PositiveDefiniteSolver *) dlsym(library, "dposv_") : NULL;
	}
	if (!solver)
		FAIL(&BACKEND, unpack_sql_state(ERRCODE_UNDEFINED_FILE),
			 SAY("could not load %s: %s", LAPACK_LIBRARY, dlerror()),
			 SAY("Install LAPACK on the server (Debian: liblapack3), or pass method => 'idw'."));
	return solver;
}

/* *count is -1, or the length that it must have. */
static const double *
array_argument(FunctionCallInfo fcinfo, int position, int *count)
{
	ArrayType *array = PG_GETARG_ARRAYTYPE_P(position);
	int length = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));

	if (array_contains_nulls(array) || (*count >= 0 && *count != length))
		FAIL(&BACKEND, unpack_sql_state(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
			 SAY("argument %d of _mrefgeo_predict has NULLs or the wrong length", position + 1),
			 SAY("Call mrefgeo_fit_model."));
	*count = length;
	return (const double *) ARR_DATA_PTR(array);
}

static void
read_observations(FunctionCallInfo fcinfo, Predictor *predictor)
{
	int count = -1;
	const double *lons = array_argument(fcinfo, ARG_LONS, &count);
	const double *lats = array_argument(fcinfo, ARG_LATS, &count);
	const double *values = array_argument(fcinfo, ARG_VALUES, &count);
	const double *sigmas = array_argument(fcinfo, ARG_SIGMAS, &count);
	Observation *observations = palloc(sizeof(Observation) * (Size) count);

	for (int i = 0; i < count; i++)
		observations[i] =
			(Observation){geodetic_to_geocentric((Geodetic){lons[i], lats[i], 0}), values[i], sigmas[i]};
	predictor->observations = observations;
	predictor->count = count;
}

static void
emit_prediction(FunctionCallInfo fcinfo, const Predictor *predictor, Vec3 position, int index,
				bool is_station)
{
	Prediction prediction;
	PredictionStatus status = predict(predictor, position, is_station ? index : -1, &prediction);
	ResultRow row = {0};

	CHECK_FOR_INTERRUPTS();
	if (status == PREDICTION_SINGULAR)
		FAIL(&BACKEND, unpack_sql_state(ERRCODE_DATA_EXCEPTION),
			 SAY("collocation failed: the stations' covariance matrix is singular"),
			 SAY("Stations at one place need sigmas well above zero."));

	/* With no station near, a correction is zero, as unsure as corrections are. */
	if (status == PREDICTION_NO_STATION)
		prediction =
			predictor->zero_mean ? (Prediction){0, sqrt(predictor->signal_variance)} : (Prediction){NAN, NAN};
	result_add(&row, BoolGetDatum(is_station));
	result_add(&row, Int32GetDatum(index + 1));
	result_add_float(&row, prediction.value);
	result_add_float(&row, prediction.sigma);
	result_emit(fcinfo, &row);
}

PG_FUNCTION_INFO_V1(mrefgeo_predict);
Datum
mrefgeo_predict(PG_FUNCTION_ARGS)
{
	int node_count = -1;
	const double *lons = array_argument(fcinfo, ARG_NODE_LONS, &node_count);
	const double *lats = array_argument(fcinfo, ARG_NODE_LATS, &node_count);
	Predictor predictor = {.radius = PG_GETARG_FLOAT8(ARG_RADIUS),
						   .correlation_length = PG_GETARG_FLOAT8(ARG_CORRELATION_LENGTH),
						   .zero_mean = PG_GETARG_BOOL(ARG_ZERO_MEAN),
						   .solve = PG_GETARG_BOOL(ARG_COLLOCATION) ? lapack_solver() : NULL};

	read_observations(fcinfo, &predictor);
	predictor_estimate_signal(&predictor);
	InitMaterializedSRF(fcinfo, 0);
	for (int station = 0; station < predictor.count; station++)
		emit_prediction(fcinfo, &predictor, predictor.observations[station].position, station, true);
	for (int node = 0; node < node_count; node++)
		emit_prediction(fcinfo, &predictor, geodetic_to_geocentric((Geodetic){lons[node], lats[node], 0}),
						node, false);
	return (Datum) 0;
}
