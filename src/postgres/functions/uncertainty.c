#include "postgres/functions/uncertainty.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "postgres/functions/result.h"

static double
sigma_argument(FunctionCallInfo fcinfo, int position, const char *name, double limit, double if_null)
{
	if (PG_ARGISNULL(position))
		return if_null;
	if (!(PG_GETARG_FLOAT8(position) >= 0 && PG_GETARG_FLOAT8(position) <= limit))
		FAIL(&BACKEND, STATE_OUT_OF_RANGE,
			 SAY("%s is %g, and must be between 0 and %g", name, PG_GETARG_FLOAT8(position), limit),
			 SAY("Sigmas are in metres, or m/yr for a velocity."));
	return PG_GETARG_FLOAT8(position);
}

InputSigmas
call_input_sigmas(FunctionCallInfo fcinfo, int first, int of_velocity)
{
	return (InputSigmas){{.north = sigma_argument(fcinfo, first, "in_sigma_north", MAX_HEIGHT, 0),
						  .east = sigma_argument(fcinfo, first + 1, "in_sigma_east", MAX_HEIGHT, 0),
						  .up = sigma_argument(fcinfo, first + 2, "in_sigma_up", MAX_HEIGHT, 0)},
						 sigma_argument(fcinfo, of_velocity, "sigma_velocity", MAX_VELOCITY, NAN)};
}

/* The worst over a geometry's vertices. */
typedef struct Assessment
{
	const TransformPlan *plan;
	InputSigmas input;
	Local sigma;
	Cautions *cautions;
} Assessment;

static bool
assess_vertices(void *context, const Vertices *vertices)
{
	Assessment *worst = context;

	for (size_t i = 0; i < vertices->count; i++)
	{
		Trace trace;

		if (!plan_trace(worst->plan, vertices_get(vertices, i), vertices->has_z, &trace))
			return false;

		Local sigma = trace_uncertainty(worst->plan, &trace, &worst->input, worst->cautions);

		worst->sigma = (Local){Max(worst->sigma.east, sigma.east), Max(worst->sigma.north, sigma.north),
							   Max(worst->sigma.up, sigma.up)};
	}
	return true;
}

static Datum
caution_array(const Cautions *cautions)
{
	Datum texts[MAX_CAUTIONS];
	char text[SHORT_TEXT];

	for (int i = 0; i < cautions->count; i++)
		texts[i] = PointerGetDatum(text_for_server(caution_text(&cautions->items[i], text)));
	return PointerGetDatum(cautions->count
							   ? construct_array(texts, cautions->count, TEXTOID, -1, false, TYPALIGN_INT)
							   : construct_empty_array(TEXTOID));
}

PG_FUNCTION_INFO_V1(mrefgeo_uncertainty);
Datum
mrefgeo_uncertainty(PG_FUNCTION_ARGS)
{
	static const Signature signature = {TRANSFORM_ARGUMENTS, .velocity = AFTER_TRANSFORM_ARGUMENTS + 3};
	Serialized geometry;
	Cautions cautions;
	ResultRow row = {0};

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();

	TransformPlan *plan = call_plan(fcinfo, &signature);
	Assessment worst = {
		.plan = plan,
		.cautions = &cautions,
		.input = call_input_sigmas(fcinfo, AFTER_TRANSFORM_ARGUMENTS, AFTER_TRANSFORM_ARGUMENTS + 6)};

	cautions.count = 0;
	geometry_parse(geometry_copy(PG_GETARG_DATUM(0)), &geometry);
	plan_bind_geometry(plan, &geometry, call_to_srid(fcinfo, &signature));

	bool has_answer = geometry.vertex_count > 0 && serialized_visit(&geometry, assess_vertices, &worst);

	if (!has_answer)
		PG_RETURN_NULL();

	result_add_vector(&row, (Vec3){worst.sigma.north, worst.sigma.east, worst.sigma.up});
	result_add(&row, caution_array(worst.cautions));
	return result_record(fcinfo, &row);
}
