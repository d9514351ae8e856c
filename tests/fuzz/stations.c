#include "fuzz.h"

#include "formats/station_file.h"

static void
check_station(void *context __attribute__((unused)), const Station *station)
{
	assert(station->line >= 1);
	assert(station->is_projected ? isfinite(station->position.x + station->position.y + station->position.z)
		   : station->has_height ? fabs(vec3_length(station->position) - 6.37e6) < 4e4
								 : fabs(station->position.y) <= 90);
	assert(isnan(station->velocity.x) || vec3_length(station->velocity) <= 1);
	assert(isnan(station->epoch) || (station->epoch >= 1900 && station->epoch <= 2200));
	assert_utf8(station->name);
	assert_utf8(station->frame);
	assert_utf8(station->solution);
	for (const Mark *mark = station->marks->items; mark < station->marks->items + station->marks->count;
		 mark++)
		assert_utf8(mark->parts[0]);
}

static void
check_note(void *context __attribute__((unused)), const Note *note)
{
	assert_utf8(text_of(WORDED(note->text, ((Voice){LANGUAGE_ES, AUDIENCE_SQL}))));
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	Reader reader = {.pool = &fuzz_pool, .note = check_note};
	static const MapArea utm = {{0, 6e6}, {1e6, 1e7}, true, -45};
	static const char *const columns[] = {"name,lat,min,sec,lon", "h=2,east=1,north=3", "wkt"};
	Marks marks;
	ReadOptions options = {.area = size % 2 ? &utm : NULL,
						   .columns = size % 13 < 3 ? columns[size % 13] : NULL,
						   .twin = size % 7 ? NULL : &reader};

	if (!reader_open(&reader, (const char *) data, size) ||
		!station_file_read(&reader, &(StationSink){check_station, NULL, options, &marks}))
		assert_refusal(&reader);
	return fuzz_free_all();
}
