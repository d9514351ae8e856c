/*
 * The count of a file's points, and a checksum of their coordinates that ignores their order. Records keep
 * it, so its arithmetic must never change. docs/command.md describes it.
 */
#ifndef MREFGEO_POINT_CHECKSUM_H
#define MREFGEO_POINT_CHECKSUM_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "geodesy/vec3.h"

typedef struct PointChecksum
{
	long long count;
	uint64_t sum;
} PointChecksum;

/*
 * In steps of about 0.1 mm, so that another program may write the last bits otherwise. The steps begin where
 * no short decimal falls. A missing height counts as 0.
 */
static inline uint64_t
coordinate_steps(double value, bool may_be_degrees)
{
	double steps = value * (may_be_degrees && fabs(value) <= 360 ? 1e9 : 1e4);

	return fabs(steps) < 1e18 ? (uint64_t) (int64_t) floor(steps + 0.3183) : 0;
}

/* The mixing function of SplitMix64 (Steele, Lea and Flood, 2014). */
static inline uint64_t
mixed_bits(uint64_t bits)
{
	bits += 0x9E3779B97F4A7C15U;
	bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
	bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
	return bits ^ bits >> 31;
}

/* The point as the file has it. */
static inline void
checksum_add(PointChecksum *checksum, Vec3 point)
{
	uint64_t bits = mixed_bits(coordinate_steps(point.x, true));

	bits = mixed_bits(bits + coordinate_steps(point.y, true));
	checksum->sum += mixed_bits(bits + coordinate_steps(point.z, false));
	checksum->count++;
}

static inline void
checksum_merge(PointChecksum *checksum, PointChecksum more)
{
	checksum->count += more.count;
	checksum->sum += more.sum;
}

static inline bool
checksums_agree(PointChecksum a, PointChecksum b)
{
	return a.count == b.count && a.sum == b.sum;
}

#endif
