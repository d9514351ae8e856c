/*
 * PostGIS's serialized geometry, versions 1 and 2 (liblwgeom/gserialized2.c), read and written in place.
 * Plain C. Buffers are aligned for doubles; the first four bytes, PostgreSQL's length word, are not touched.
 */
#ifndef MREFGEO_SERIALIZED_H
#define MREFGEO_SERIALIZED_H

#include <float.h>
#include <string.h>

#include "kernel/kernel.h"

#define MAX_NESTING 200 /* as in PostGIS's own WKB reader */
#define SERIALIZED_POINT_MAX_SIZE 40

typedef enum SerializedStatus
{
	SERIALIZED_OK,
	SERIALIZED_UNKNOWN_FLAGS,
	SERIALIZED_UNKNOWN_TYPE,
	SERIALIZED_TOO_DEEP,
	SERIALIZED_CORRUPT
} SerializedStatus;

typedef struct Serialized
{
	uint8_t *bytes;
	size_t size;
	size_t body; /* offset of the type number, past the header and the box */
	int32_t srid;
	int dimensions;
	bool has_z, is_geography, is_solid;
	bool has_arcs;
	bool wants_box; /* PostGIS would store one */
	size_t vertex_count;
	double *first_vertex; /* NULL if there is none */
	uint32_t type;        /* of the whole; after SERIALIZED_UNKNOWN_TYPE or _FLAGS, the offending number */
} Serialized;

/* Checks the whole structure, so that the other functions need not. */
SerializedStatus serialized_parse(uint8_t *bytes, size_t size, Serialized *geometry);

/* Visits every array of vertices in order, until the visitor returns false. Returns whether it got through.
 */
typedef bool VertexVisitor(void *context, const Vertices *vertices);
bool serialized_visit(const Serialized *geometry, VertexVisitor *visit, void *context);

/* The offset of the body under a version 2 header, with or without a box. */
size_t serialized_header_size(const Serialized *geometry, bool with_box);

/*
 * Writes that header before the body, which must be at serialized_header_size. The box is computed from
 * the vertices as PostGIS does for straight edges on a plane; a geography's is left to the caller.
 */
void serialized_write_header(const Serialized *geometry, bool with_box);

/* Returns the size. */
size_t serialized_make_point(uint8_t *bytes, int32_t srid, Vec3 vertex, bool has_z);

/* The shortcut for a plain version 2 point. False, with nothing set, for anything else. */
static inline bool
serialized_plain_point(uint8_t *bytes, size_t size, Vertices *vertex)
{
	const uint32_t *words = (const uint32_t *) bytes;

	if (size < 32 || (bytes[7] & ~1) != 0x40 || size != 32 + 8 * (size_t) (bytes[7] & 1) || words[2] != 1 ||
		words[3] != 1)
		return false;
	*vertex = (Vertices){(double *) (bytes + 16), 1, 3, bytes[7] & 1};
	return true;
}

/* The nearest float at or beyond the value. Which side it first falls on is a coin's toss, so that takes no
 * branch. */
static inline float
float_outward(double value, bool upward)
{
	if (!(fabs(value) <= FLT_MAX && fabs(value) >= FLT_MIN))
	{
		float near = fabs(value) > FLT_MAX ? (float) copysign(FLT_MAX, value) : (float) value;

		return fabs(value) > FLT_MAX || (upward ? near >= value : near <= value)
				   ? near
				   : nextafterf(near, upward ? FLT_MAX : -FLT_MAX);
	}

	float rounded = (float) value;
	int32_t bits;

	memcpy(&bits, &rounded, sizeof(bits));
	bits += (upward ? rounded < value : rounded > value) * ((value > 0) == upward ? 1 : -1);
	memcpy(&rounded, &bits, sizeof(bits));
	return rounded;
}

/* 21 bits, most significant first. PostGIS stores no negative SRID. */
static inline int32_t
serialized_srid(const uint8_t *bytes)
{
	return (bytes[4] & 0x1F) << 16 | bytes[5] << 8 | bytes[6];
}

static inline void
serialized_set_srid(uint8_t *bytes, int32_t srid)
{
	bytes[4] = (uint8_t) (srid >> 16);
	bytes[5] = (uint8_t) (srid >> 8);
	bytes[6] = (uint8_t) srid;
}

#endif
