/* The error for a vertex that cannot be read or moved, with its likely cause. None of these returns. */
#ifndef MREFGEO_VERTEX_ERRORS_H
#define MREFGEO_VERTEX_ERRORS_H

#include "engine/plan/plan.h"

_Noreturn void unreadable_vertex_error(const Engine *engine, const Form *form, int32_t srid,
									   VertexStatus status, Vec3 vertex);
_Noreturn void missing_z_error(const Engine *engine, int32_t srid, Vec3 vertex);

/* For any status that the kernel returns. */
_Noreturn void plan_vertex_error(const TransformPlan *plan, VertexStatus status, Vec3 vertex);

_Noreturn void outside_target_error(const TransformPlan *plan, Geodetic point);

#endif
