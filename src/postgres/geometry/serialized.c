#include "postgres/geometry/serialized.h"

#define FLAG_Z 0x01
#define FLAG_M 0x02
#define FLAG_BOX 0x04
#define FLAG_GEOGRAPHY 0x08
#define FLAG_EXTENDED 0x10 /* gserialized.txt says 0x20, but the code has this. In version 1: read-only */
#define FLAG_V1_SOLID 0x20
#define FLAG_VERSION_2 0x40
#define EXTENDED_SOLID 1

#define FIXED_HEADER_SIZE 8
#define MAX_DIMENSIONS 4

enum
{
	POINT = 1,
	LINESTRING = 2,
	POLYGON = 3,
	MULTIPOINT = 4,
	MULTILINESTRING = 5,
	CIRCULARSTRING = 8,
	TRIANGLE = 14,
	LAST_TYPE = 15
};

/* A walk calls this for each array of vertices. Only a polygon's first ring counts towards a box. */
typedef bool ArrayVisitor(void *context, const Vertices *vertices, uint32_t type, bool is_hole);

typedef struct Walk
{
	const Serialized *geometry;
	size_t offset;
	ArrayVisitor *visit;
	void *context;
	SerializedStatus status;
	uint32_t type; /* the last one read */
} Walk;

static bool
walk_fail(Walk *walk, SerializedStatus status)
{
	walk->status = status;
	return false;
}

/* The next count items, or NULL past the end. */
static void *
walk_take(Walk *walk, uint64_t count, size_t item_size)
{
	uint8_t *start = walk->geometry->bytes + walk->offset;

	if (count * item_size > walk->geometry->size - walk->offset)
	{
		walk->status = SERIALIZED_CORRUPT;
		return NULL;
	}
	walk->offset += count * item_size;
	return start;
}

static bool
walk_array(Walk *walk, uint32_t count, bool is_hole)
{
	size_t stride = (size_t) walk->geometry->dimensions;
	Vertices vertices = {walk_take(walk, count, stride * sizeof(double)), count, stride,
						 walk->geometry->has_z};

	return vertices.ordinates && (count == 0 || walk->visit(walk->context, &vertices, walk->type, is_hole));
}

static bool
walk_geometry(Walk *walk, int depth)
{
	const uint32_t *head = walk_take(walk, 2, sizeof(uint32_t));

	if (!head)
		return false;

	uint32_t count = head[1];

	walk->type = head[0];
	if (walk->type < POINT || walk->type > LAST_TYPE)
		return walk_fail(walk, SERIALIZED_UNKNOWN_TYPE);
	if (walk->type == POINT && count > 1)
		return walk_fail(walk, SERIALIZED_CORRUPT);
	if (walk->type == POINT || walk->type == LINESTRING || walk->type == CIRCULARSTRING ||
		walk->type == TRIANGLE)
		return walk_array(walk, count, false);
	if (walk->type == POLYGON)
	{
		/* Padded to an even count, which keeps the doubles aligned. */
		const uint32_t *ring_sizes = walk_take(walk, (uint64_t) count + count % 2, sizeof(uint32_t));

		for (uint32_t ring = 0; ring_sizes && ring < count; ring++)
			if (!walk_array(walk, ring_sizes[ring], ring > 0))
				return false;
		return ring_sizes != NULL;
	}
	if (depth >= MAX_NESTING)
		return walk_fail(walk, SERIALIZED_TOO_DEEP);
	for (uint32_t part = 0; part < count; part++)
		if (!walk_geometry(walk, depth + 1))
			return false;
	return true;
}

static bool
survey_array(void *context, const Vertices *vertices, uint32_t type, bool is_hole)
{
	Serialized *geometry = context;

	if (!geometry->first_vertex)
		geometry->first_vertex = vertices->ordinates;
	geometry->vertex_count += vertices->count;
	geometry->has_arcs |= type == CIRCULARSTRING;
	geometry->wants_box |= !is_hole;
	return true;
}

static size_t
box_size(const Serialized *geometry)
{
	return 2 * sizeof(float) * (size_t) (geometry->is_geography ? 3 : geometry->dimensions);
}

static SerializedStatus
parse_header(Serialized *geometry)
{
	uint8_t flags = geometry->bytes[7];
	bool is_version_2 = flags & FLAG_VERSION_2;

	geometry->srid = serialized_srid(geometry->bytes);
	geometry->has_z = flags & FLAG_Z;
	geometry->dimensions = 2 + geometry->has_z + ((flags & FLAG_M) != 0);
	geometry->is_geography = flags & FLAG_GEOGRAPHY;
	geometry->is_solid = flags & FLAG_V1_SOLID;
	geometry->body = FIXED_HEADER_SIZE;
	geometry->type = flags;
	if (flags >= 2 * FLAG_VERSION_2 || (is_version_2 && geometry->is_solid))
		return SERIALIZED_UNKNOWN_FLAGS;
	if (is_version_2 && (flags & FLAG_EXTENDED))
	{
		uint64_t extended = *(const uint64_t *) (geometry->bytes + FIXED_HEADER_SIZE);

		if (extended > EXTENDED_SOLID)
			return SERIALIZED_UNKNOWN_FLAGS;
		geometry->is_solid = extended;
		geometry->body += sizeof(extended);
	}
	if (flags & FLAG_BOX)
		geometry->body += box_size(geometry);
	return geometry->body <= geometry->size ? SERIALIZED_OK : SERIALIZED_CORRUPT;
}

SerializedStatus
serialized_parse(uint8_t *bytes, size_t size, Serialized *geometry)
{
	*geometry = (Serialized){.size = size};
	geometry->bytes = bytes;

	SerializedStatus status = size < 16 ? SERIALIZED_CORRUPT : parse_header(geometry);

	if (status != SERIALIZED_OK)
		return status;

	Walk walk = {geometry, geometry->body, survey_array, geometry, SERIALIZED_OK, 0};

	if (!walk_geometry(&walk, 0) || walk.offset != size)
	{
		geometry->type = walk.type;
		return walk.status == SERIALIZED_OK ? SERIALIZED_CORRUPT : walk.status;
	}

	/* lwgeom_needs_bbox: none where the vertices are as quick to read. */
	const uint32_t *head = (const uint32_t *) (bytes + geometry->body);

	geometry->type = head[0];
	if (head[0] == POINT || (head[0] == MULTIPOINT && head[1] == 1) ||
		((head[0] == LINESTRING || (head[0] == MULTILINESTRING && head[1] == 1)) &&
		 geometry->vertex_count <= 2))
		geometry->wants_box = false;
	return SERIALIZED_OK;
}

typedef struct Visit
{
	VertexVisitor *visit;
	void *context;
} Visit;

static bool
visit_array(void *context, const Vertices *vertices, uint32_t type __attribute__((unused)),
			bool is_hole __attribute__((unused)))
{
	const Visit *visit = context;

	return visit->visit(visit->context, vertices);
}

bool
serialized_visit(const Serialized *geometry, VertexVisitor *visit, void *context)
{
	Visit outer = {visit, context};
	Walk walk = {geometry, geometry->body, visit_array, &outer, SERIALIZED_OK, 0};

	return walk_geometry(&walk, 0);
}

typedef struct Bounds
{
	bool is_set;
	double min[MAX_DIMENSIONS], max[MAX_DIMENSIONS];
} Bounds;

/* The comparisons are in PostGIS's order, which decides the bits for a negative zero or a NaN in M. */
static bool
grow_box(void *context, const Vertices *vertices, uint32_t type __attribute__((unused)), bool is_hole)
{
	Bounds *box = context;

	/* Two axes at once, since each comparison waits on the one before. A third axis pairs with the second
	 * again. */
	for (size_t next = 0; next < vertices->stride && !is_hole; next += 2)
	{
		size_t axis = next + 1 < vertices->stride ? next : next - 1;
		const double *ordinate = vertices->ordinates + axis;
		double min[] = {ordinate[0], ordinate[1]};
		double max[] = {ordinate[0], ordinate[1]};

		for (size_t i = 1; i < vertices->count; i++)
		{
			ordinate += vertices->stride;
			for (int side = 0; side < 2; side++)
			{
				min[side] = min[side] < ordinate[side] ? min[side] : ordinate[side];
				max[side] = max[side] > ordinate[side] ? max[side] : ordinate[side];
			}
		}
		for (size_t side = 0; side < 2; side++)
		{
			if (!box->is_set || min[side] < box->min[axis + side])
				box->min[axis + side] = min[side];
			if (!box->is_set || max[side] > box->max[axis + side])
				box->max[axis + side] = max[side];
		}
	}
	box->is_set |= !is_hole;
	return true;
}

size_t
serialized_header_size(const Serialized *geometry, bool with_box)
{
	return FIXED_HEADER_SIZE + (geometry->is_solid ? sizeof(uint64_t) : 0) +
		   (with_box ? box_size(geometry) : 0);
}

void
serialized_write_header(const Serialized *geometry, bool with_box)
{
	uint8_t *bytes = geometry->bytes;
	bool has_m = geometry->dimensions > 2 + geometry->has_z;

	serialized_set_srid(bytes, geometry->srid);
	bytes[7] = FLAG_VERSION_2 | (geometry->has_z ? FLAG_Z : 0) | (has_m ? FLAG_M : 0) |
			   (with_box ? FLAG_BOX : 0) | (geometry->is_geography ? FLAG_GEOGRAPHY : 0) |
			   (geometry->is_solid ? FLAG_EXTENDED : 0);
	if (geometry->is_solid)
		*(uint64_t *) (bytes + FIXED_HEADER_SIZE) = EXTENDED_SOLID;
	if (with_box && !geometry->is_geography)
	{
		Bounds box = {0};
		Walk walk = {geometry, geometry->body, grow_box, &box, SERIALIZED_OK, 0};
		float *limit = (float *) (bytes + serialized_header_size(geometry, false));

		walk_geometry(&walk, 0);
		for (int axis = 0; axis < geometry->dimensions; axis++)
		{
			*limit++ = float_outward(box.min[axis], false);
			*limit++ = float_outward(box.max[axis], true);
		}
	}
}

size_t
serialized_make_point(uint8_t *bytes, int32_t srid, Vec3 vertex, bool has_z)
{
	const uint32_t head[] = {POINT, 1};
	size_t vertex_size = sizeof(double) * (has_z ? 3 : 2);

	serialized_set_srid(bytes, srid);
	bytes[7] = FLAG_VERSION_2 | (has_z ? FLAG_Z : 0);
	memcpy(bytes + FIXED_HEADER_SIZE, head, sizeof(head));
	memcpy(bytes + FIXED_HEADER_SIZE + sizeof(head), &vertex, vertex_size);
	return FIXED_HEADER_SIZE + sizeof(head) + vertex_size;
}
