#include "files/features/wkb.h"

#include "files/containers/binary.h"

#define MAX_WKB_DEPTH 32
#define FLAG_Z 0x80000000U
#define FLAG_M 0x40000000U

enum
{
	WKB_POINT = 1,
	WKB_LINE = 2,
	WKB_POLYGON = 3,
	WKB_ARCS = 8,
	WKB_TRIANGLE = 17
};

/* It does one of three jobs. */
typedef struct Walk
{
	char *at;
	const char *end;
	bool is_big_endian;
	Features *gatherer;
	const Vec3 *next;
	double *envelope;
} Walk;

void
envelope_add(double envelope[6], Vec3 vertex)
{
	const double ordinates[] = {vertex.x, vertex.y, vertex.z};

	for (size_t i = 0; i < 3; i++)
	{
		envelope[2 * i] = LESSER(ordinates[i], envelope[2 * i]);
		envelope[2 * i + 1] = GREATER(ordinates[i], envelope[2 * i + 1]);
	}
}

static bool
take_count(Walk *walk, uint32_t *count)
{
	if (walk->end - walk->at < 4)
		return false;
	*count = (uint32_t) whole_at(walk->at, 4, walk->is_big_endian);
	walk->at += 4;
	return true;
}

static void
visit(Walk *walk, bool has_z)
{
	char *at = walk->at;
	bool is_big = walk->is_big_endian;
	Vec3 vertex = {double_at(at, is_big), double_at(at + 8, is_big),
				   has_z ? double_at(at + 16, is_big) : NAN};

	/* An empty point is written so. */
	if (isnan(vertex.x) && isnan(vertex.y))
		return;
	if (walk->gatherer)
		features_add_vertex(walk->gatherer, vertex);
	else if (walk->envelope)
		envelope_add(walk->envelope, vertex);
	else if (walk->next)
	{
		double_put(at, is_big, walk->next->x);
		double_put(at + 8, is_big, walk->next->y);
		if (has_z)
			double_put(at + 16, is_big, walk->next->z);
		walk->next++;
	}
}

static bool
walk_geometry(Walk *walk, int depth) /* NOLINT(misc-no-recursion): to MAX_WKB_DEPTH */
{
	uint32_t code;
	uint32_t parts = 1;

	if (walk->at == walk->end || depth > MAX_WKB_DEPTH)
		return false;
	walk->is_big_endian = *walk->at++ == 0;
	if (!take_count(walk, &code))
		return false;

	uint32_t plain = code & ~(FLAG_Z | FLAG_M);
	uint32_t type = plain % 1000;
	bool has_z = plain / 1000 % 2 == 1 || code & FLAG_Z;
	size_t vertex_size = sizeof(double) * (2 + has_z + (plain >= 2000 || code & FLAG_M));
	bool is_one_run = type == WKB_POINT || type == WKB_LINE || type == WKB_ARCS;

	if (plain >= 4000 || type == 0 || type > WKB_TRIANGLE || (!is_one_run && !take_count(walk, &parts)))
		return false;
	for (; parts > 0; parts--)
	{
		uint32_t vertices = 1;

		if (!is_one_run && type != WKB_POLYGON && type != WKB_TRIANGLE)
		{
			if (!walk_geometry(walk, depth + 1))
				return false;
			continue;
		}
		if ((type != WKB_POINT && !take_count(walk, &vertices)) ||
			vertices > (size_t) (walk->end - walk->at) / vertex_size)
			return false;
		for (; vertices > 0; vertices--, walk->at += vertex_size)
			visit(walk, has_z);
	}
	return true;
}

bool
wkb_gather(Features *features, Text wkb)
{
	return walk_geometry(&(Walk){(char *) wkb.start, text_end(wkb), .gatherer = features}, 0);
}

bool
wkb_scatter(const Features *features, char *wkb, size_t size)
{
	return walk_geometry(&(Walk){wkb, wkb + size, .next = features_moved(features)}, 0);
}

bool
wkb_envelope(Text wkb, double envelope[6])
{
	return walk_geometry(&(Walk){(char *) wkb.start, text_end(wkb), .envelope = envelope}, 0);
}
