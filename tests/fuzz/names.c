/* The input as a frame's name, as a row of spatial_ref_sys, and as a station's name. */
#include "fuzz.h"

#include <stdio.h>

#include "engine/catalog/name_key.h"
#include "engine/crs/proj_string.h"
#include "formats/station_file.h"
#include "text/station_name.h"

static void
check_same_name(void *context, const Station *station)
{
	Text *wanted = context;

	assert(wanted->start && station->name.length == wanted->length);
	assert(memcmp(station->name.start, wanted->start, wanted->length) == 0);
	wanted->start = NULL;
}

static void
check_name_reads_back(const char *text)
{
	Reader decoded = {.pool = &fuzz_pool};
	Reader reader = decoded;

	if (!reader_open(&decoded, text, strlen(text)))
		return;

	Text name = {decoded.start.at, (size_t) (decoded.start.end - decoded.start.at)};
	Text field = station_name_write(name, fuzz_allocate(2 * name.length + 2));
	char *file = fuzz_allocate(field.length + 64);
	int size = snprintf(file, field.length + 64, "Estacao X Y Z\n%.*s 6378137.00000 0.00000 0.00000\n",
						(int) field.length, field.start);

	assert(reader_open(&reader, file, (size_t) size));
	assert(station_file_read(&reader, &(StationSink){check_same_name, &name, false}) && !name.start);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = memcpy(fuzz_allocate(size + 1), data, size);
	char *key = fuzz_allocate(size + 1);
	CrsDefinition definition;

	text[size] = '\0';
	name_key(text, strlen(text), key);
	assert(!strchr(key, ' ') && name_key_epsg_code(key) >= 0);
	if (proj_string_parse(text, text, &definition) == PROJ_STRING_OK)
		assert(!strpbrk(definition.operation, "/@\\") && !strstr(definition.operation, " +init") &&
			   !strstr(definition.operation, " +grids"));
	check_name_reads_back(text);
	return fuzz_free_all();
}
