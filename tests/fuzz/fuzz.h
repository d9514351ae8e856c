/* What the libFuzzer targets share. Each buffer is an allocation of its own, so that AddressSanitizer guards
 * it. */
#ifndef MREFGEO_FUZZ_H
#define MREFGEO_FUZZ_H

#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "text/reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define MAX_ALLOCATIONS 16

static void *allocations[MAX_ALLOCATIONS];
static int allocation_count;

static inline void *
fuzz_allocate(size_t size)
{
	assert(allocation_count < MAX_ALLOCATIONS);
	return allocations[allocation_count++] = malloc(size);
}

static inline int
fuzz_free_all(void)
{
	while (allocation_count > 0)
		free(allocations[--allocation_count]);
	return 0;
}

static inline void
fuzz_poll(void)
{
}

static inline void
assert_utf8(Text text)
{
	for (size_t i = 0; i < text.length;)
	{
		unsigned char lead = (unsigned char) text.start[i++];

		assert(lead != 0 && (lead < 0x80 || lead >= 0xC2));
		for (int more = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0); more > 0; more--)
			assert(i < text.length && (text.start[i++] & 0xC0) == 0x80);
	}
}

static inline void
assert_refusal(const Reader *reader)
{
	assert(reader->error_line >= 0 && reader->error[0] && reader->hint);
	assert_utf8((Text){reader->error, strlen(reader->error)});
}

#endif
