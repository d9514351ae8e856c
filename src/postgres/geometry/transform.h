/* A plan applied to a geometry. */
#ifndef MREFGEO_POSTGRES_TRANSFORM_H
#define MREFGEO_POSTGRES_TRANSFORM_H

#include "postgres/geometry/datum.h"

#include "engine/plan/apply.h"

/* NULL if a vertex is outside the model and the plan allows that. */
NullableDatum plan_transform(TransformPlan *plan, Datum geometry, int32 to_srid);

void plan_bind_geometry(TransformPlan *plan, const Serialized *geometry, int32 to_srid);

/* The position of a point that is not empty, and in *position its X, Y, Z unless that is NULL. */
Geodetic point_locate(Engine *engine, const Serialized *point, Vec3 *position);

#endif
