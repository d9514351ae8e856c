/* From a call's arguments to its plan, which is kept from row to row. */
#ifndef MREFGEO_CALL_H
#define MREFGEO_CALL_H

#include "postgres/backend.h"
#include "postgres/geometry/transform.h"
#include "postgres/text.h"

/* Where a function takes each argument. The geometry is first, so 0 means that it has no such argument. */
typedef struct Signature
{
	PlanNames fixed; /* stands for the names that it does not take */
	int from_frame, to_frame, model, params, interpolation, outside, reframe_velocity;
	int t0, td, to_srid;
	int velocity;        /* vx, then vy and vz */
	bool gives_velocity; /* it has no epochs, and one frame: the model's unless from_frame is given */
} Signature;

/* The arguments of mrefgeo_transform, which other functions start with. */
#define TRANSFORM_ARGUMENTS                                                                                  \
	.from_frame = 1, .to_frame = 2, .t0 = 3, .td = 4, .model = 5, .params = 6, .interpolation = 7,           \
	.reframe_velocity = 8, .outside = 9, .to_srid = 10
#define AFTER_TRANSFORM_ARGUMENTS 11

/* With its epochs set; the SRIDs are still to be bound. */
TransformPlan *call_plan(FunctionCallInfo fcinfo, const Signature *signature);

/* A plan of the caller's own, with names alone. */
void call_resolve(FunctionCallInfo fcinfo, const Signature *signature, TransformPlan *plan);

static inline Engine *
call_engine(FunctionCallInfo fcinfo)
{
	return backend_engine(fcinfo->flinfo->fn_oid);
}

static inline int32
call_to_srid(FunctionCallInfo fcinfo, const Signature *signature)
{
	return PG_ARGISNULL(signature->to_srid) ? SRID_NOT_GIVEN
											: Max(PG_GETARG_INT32(signature->to_srid), SRID_NOT_GIVEN + 1);
}

/* NaN for NULL, or where the position is 0. */
static inline double
call_float(FunctionCallInfo fcinfo, int position)
{
	return position == 0 || PG_ARGISNULL(position) ? NAN : PG_GETARG_FLOAT8(position);
}

/* False if all three are NULL; an error if only some are. */
bool call_velocity(FunctionCallInfo fcinfo, int first, Vec3 *velocity);

#endif
