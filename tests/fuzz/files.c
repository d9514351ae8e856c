/* A whole run of the library on a file, whose first byte chooses its extension. An XLSX, a KMZ or a shapefile
 * comes in a ZIP. */
#include "fuzz.h"

#include <errno.h>

#include "base/buffer.h"
#include "mrefgeo.h"

static const char *const NAMES[] = {"a.txt", "a.geojson", "a.kml", "a.gpx", "a.dxf",
									"a.zip", "a.xlsx",    "a.ods", "a.kmz"};

static const char *name;
static Text content;

static long
read_file(void *unused UNUSED, const char *path, size_t offset, void *bytes, size_t size)
{
	if (strcmp(path, name) != 0)
		return -ENOENT;
	size = LESSER(size, content.length - offset);
	if (size > 0)
		memcpy(bytes, content.start + offset, size);
	return (long) size;
}

static int
write_file(void *unused UNUSED, const char *path, const void *bytes, size_t size)
{
	assert(text_has_prefix(text_of(path), "out/a.") && (bytes || size == 0));
	return 0;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const settings[][2] = {
		{"from", "IGb20"}, {"t0", "2025.5"}, {"recipe", "ibge"}, {"outside", "null"}};
	static Mrefgeo *handle;

	if (size == 0)
		return 0;
	if (!handle)
		handle = mrefgeo_open(&(MrefgeoHost){.read = read_file, .write = write_file});
	for (size_t i = 0; i < COUNT_OF(settings); i++)
		assert(mrefgeo_set(handle, settings[i][0], settings[i][1]) == 0);
	name = NAMES[(size_t) (data[0] & 0xF) % COUNT_OF(NAMES)];
	content = (Text){(const char *) data + 1, size - 1};
	mrefgeo_set(handle, "from-srid", name == NAMES[4] ? "31983" : NULL);
	if (mrefgeo_transform_files(handle, &name, 1, "out/") != 0)
		assert(*mrefgeo_error(handle)->text && strcmp(mrefgeo_error(handle)->sqlstate, STATE_INTERNAL) != 0);
	return 0;
}
