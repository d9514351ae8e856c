/* Transforming geometries and stations, and asking a model for a velocity. */
#include "postgres/functions/call.h"
#include "postgres/functions/result.h"
#include "engine/plan/shares.h"
#include "engine/plan/trace.h"

static inline Datum
transform(FunctionCallInfo fcinfo, const Signature *signature)
{
	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();

	NullableDatum result =
		plan_transform(call_plan(fcinfo, signature), PG_GETARG_DATUM(0), call_to_srid(fcinfo, signature));

	fcinfo->isnull = result.isnull;
	return result.value;
}

PG_FUNCTION_INFO_V1(mrefgeo_transform);
Datum
mrefgeo_transform(PG_FUNCTION_ARGS)
{
	static const Signature signature = {TRANSFORM_ARGUMENTS};

	return transform(fcinfo, &signature);
}

PG_FUNCTION_INFO_V1(mrefgeo_to_sirgas2000);
Datum
mrefgeo_to_sirgas2000(PG_FUNCTION_ARGS)
{
	static const Signature signature = {.fixed = {.to_frame = "SIRGAS2000",
												  .params = IBGE_SET,
												  .interpolation = "idw",
												  .outside = "error",
												  .builtin_only = true},
										.from_frame = 1,
										.t0 = 2,
										.model = 3,
										.to_srid = 4};

	return transform(fcinfo, &signature);
}

PG_FUNCTION_INFO_V1(mrefgeo_to_static);
Datum
mrefgeo_to_static(PG_FUNCTION_ARGS)
{
	static const Signature signature = {.fixed = {.params = IERS_SET,
												  .interpolation = "idw",
												  .outside = "error",
												  .reframe_velocity = true,
												  .builtin_only = true},
										.from_frame = 1,
										.to_frame = 2,
										.t0 = 3,
										.model = 4,
										.to_srid = 5};

	return transform(fcinfo, &signature);
}

PG_FUNCTION_INFO_V1(mrefgeo_transform_station);
Datum
mrefgeo_transform_station(PG_FUNCTION_ARGS)
{
	static const Signature signature = {
		.fixed = {.interpolation = "idw", .outside = "error", .reframe_velocity = true},
		.velocity = 1,
		.from_frame = 4,
		.to_frame = 5,
		.t0 = 6,
		.td = 7,
		.params = 8,
		.to_srid = 9};
	Serialized point;
	Vec3 position;
	Vec3 velocity = NO_VECTOR;
	ResultRow row = {0};

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();

	TransformPlan *plan = call_plan(fcinfo, &signature);

	if (geometry_parse_point(PG_GETARG_DATUM(0), "geom", &point) && plan->has_own_velocity)
	{
		point_locate(plan->engine, &point, &position);
		velocity = vec3_add(plan->own_velocity, similarity_shift(&plan->route.total.rate, position));
	}
	result_add(&row, plan_transform(plan, PG_GETARG_DATUM(0), call_to_srid(fcinfo, &signature)).value);
	result_add_vector(&row, velocity);
	return result_record(fcinfo, &row);
}

PG_FUNCTION_INFO_V1(mrefgeo_vemos_velocity);
Datum
mrefgeo_vemos_velocity(PG_FUNCTION_ARGS)
{
	static const Signature signature = {
		.fixed = {.params = IERS_SET, .outside = "null", .reframe_velocity = true},
		.model = 1,
		.from_frame = 2,
		.interpolation = 3,
		.gives_velocity = true};
	Serialized point;
	VelocitySample sample;
	Vec3 velocity;
	ResultRow row = {0};

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();

	const TransformPlan *plan = call_plan(fcinfo, &signature);

	if (!geometry_parse_point(PG_GETARG_DATUM(0), "geom", &point))
		PG_RETURN_NULL();

	/* A timeline answers for today: with its last span. */
	Place at = place_at(point_locate(plan->engine, &point, NULL));

	if (plan_sample_velocity(plan, plan->kernel.motion.count - 1, &at, &sample, &velocity) < 0)
		PG_RETURN_NULL();

	if (plan->model->is_deformation)
	{
		Local rate;

		if (!plan_deformation_velocity(plan, at.point, &rate))
			PG_RETURN_NULL();
		velocity = vec3_add(velocity, axes_to_geocentric(&at.axes, rate));
	}

	Local local = axes_to_local(&at.axes, velocity);

	result_add_vector(&row, velocity);
	result_add_vector(&row, (Vec3){local.east, local.north, local.up});
	return result_record(fcinfo, &row);
}
