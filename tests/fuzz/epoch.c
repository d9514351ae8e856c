#include "fuzz.h"

#include "text/date.h"

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	double year;

	assert(epoch_parse((const char *) data, size, &year) != EPOCH_OK || epoch_in_range(year));
	return 0;
}
