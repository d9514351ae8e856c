/* A plan applied to a geometry. */
#ifndef MREFGEO_APPLY_H
#define MREFGEO_APPLY_H

#include "postgres/geometry/datum.h"
#include "engine/plan/plan.h"

void apply_use_cpu_path(CpuPath path);

/* NULL if a vertex is outside the model and the plan allows that. */
NullableDatum plan_transform(TransformPlan *plan, Datum geometry, int32 to_srid);

void plan_bind_geometry(TransformPlan *plan, const Serialized *geometry, int32 to_srid);

/* With a bound plan, in place. False if a vertex is outside the model and the plan allows that. */
bool plan_move(const TransformPlan *plan, const Vertices *vertices);
bool plan_move_and_warn(const TransformPlan *plan, const Vertices *vertices);

/* The position of a point that is not empty, and in *position its X, Y, Z unless that is NULL. */
Geodetic point_locate(const Catalog *catalog, const Serialized *point, Vec3 *position);

#endif
