/* Vectors of three components: X, Y, Z unless a header says east, north, up. */
#ifndef MREFGEO_VEC3_H
#define MREFGEO_VEC3_H

#include <math.h>

typedef struct Vec3
{
	double x, y, z;
} Vec3;

static inline Vec3
vec3_add(Vec3 a, Vec3 b)
{
	return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline Vec3
vec3_subtract(Vec3 a, Vec3 b)
{
	return (Vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline Vec3
vec3_scale(Vec3 a, double factor)
{
	return (Vec3){a.x * factor, a.y * factor, a.z * factor};
}

static inline double
vec3_dot(Vec3 a, Vec3 b)
{
	return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vec3
vec3_cross(Vec3 a, Vec3 b)
{
	return (Vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double
vec3_length(Vec3 a)
{
	return sqrt(vec3_dot(a, a));
}

#endif
