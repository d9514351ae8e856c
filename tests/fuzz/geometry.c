/* A serialized geometry is parsed, moved by the kernel, given a new header and parsed again. */
#include "fuzz.h"

#include "postgres/geometry/serialized.h"

static bool
move(void *context, const Vertices *vertices)
{
	Outcome outcome = {0};

	if (kernel_portable(context, vertices, &outcome) != VERTEX_OK)
	{
		assert(outcome.failed < vertices->count);
		return false;
	}
	for (size_t i = 0; i < vertices->count; i++)
		assert(isfinite(vec3_length(vertices_get(vertices, i))));
	return true;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const VelocityField plate = {.is_plate = true, .plate.rotation = {1e-9, 2e-9, 3e-9}};
	uint8_t *bytes = memcpy(fuzz_allocate(size), data, size);
	Serialized geometry;
	Serialized again;
	Vertices point;
	bool is_plain_point = serialized_plain_point(bytes, size, &point);

	if (serialized_parse(bytes, size, &geometry) != SERIALIZED_OK)
	{
		assert(!is_plain_point);
		return fuzz_free_all();
	}

	const Form *form = geometry.has_z && geometry.srid % 2 ? &GEOCENTRIC_FORM : &GEOGRAPHIC_FORM;
	Kernel kernel = {form, form, .moves = true, .uses_motion = true,
					 .motion = {.count = 1, .spans = {{.field = &plate, .years = 25}}}};

	serialized_visit(&geometry, move, &kernel);

	bool with_box = geometry.wants_box && !geometry.is_geography;
	size_t body = serialized_header_size(&geometry, with_box);

	geometry.size = body + size - geometry.body;
	geometry.bytes = fuzz_allocate(geometry.size);
	memcpy(geometry.bytes + body, bytes + geometry.body, size - geometry.body);
	geometry.body = body;
	serialized_write_header(&geometry, with_box);
	assert(serialized_parse(geometry.bytes, geometry.size, &again) == SERIALIZED_OK);
	assert(again.vertex_count == geometry.vertex_count && again.srid == geometry.srid);
	return fuzz_free_all();
}
