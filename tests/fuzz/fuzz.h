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

static inline void *
fuzz_resize(const Host *host UNUSED, void *place UNUSED, void *block, size_t size)
{
	if (size > 0)
		return realloc(block, size);
	free(block);
	return NULL;
}

static inline void
fuzz_poll(const Host *host UNUSED)
{
}

/* A reader returns its errors. */
static inline void
fuzz_hear(const Host *host UNUSED, const Message *message UNUSED)
{
	abort();
}

static const Host FUZZ_HOST = {fuzz_resize, fuzz_poll, fuzz_hear};
static Pool fuzz_pool = {.host = &FUZZ_HOST};

static inline void *
fuzz_allocate(size_t size)
{
	return pool_allocate(&fuzz_pool, size);
}

static inline int
fuzz_free_all(void)
{
	pool_clear(&fuzz_pool);
	return 0;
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
	assert(reader->error_line >= 0 && reader->error.id && reader->hint);
	assert_utf8(text_of(WORDED(reader->error, ((Voice){LANGUAGE_PT, AUDIENCE_COMMAND}))));
}

#endif
