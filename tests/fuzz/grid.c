#include "fuzz.h"

#include "formats/grid_file.h"

static void
check_node(void *context __attribute__((unused)), const GridFileNode *node)
{
	assert(node->line >= 1 && fabs(node->lat) <= 90 && fabs(node->lon) <= 360);
	assert(fabs(node->velocity.north) <= 1 && fabs(node->velocity.east) <= 1);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	Reader reader = {.pool = &fuzz_pool};

	if (!reader_open(&reader, (const char *) data, size) ||
		!grid_file_read(&reader, &(GridSink){check_node, NULL, false}))
		assert_refusal(&reader);
	return fuzz_free_all();
}
