/* The error for a vertex that cannot be read or moved, with its likely cause. None of these returns. */
#ifndef MREFGEO_VERTEX_ERRORS_H
#define MREFGEO_VERTEX_ERRORS_H

#include "engine/plan/plan.h"

#define NO_RETURN __attribute__((noreturn))

NO_RETURN void unreadable_vertex_error(const Form *form, int32 srid, VertexStatus status, Vec3 vertex);
NO_RETURN void missing_z_error(int32 srid, Vec3 vertex);

/* For any status that the kernel returns. */
NO_RETURN void plan_vertex_error(const TransformPlan *plan, VertexStatus status, Vec3 vertex);

#endif
