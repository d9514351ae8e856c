#include "formats/tally.h"

#include <math.h>

#define MAX_FRAMES 8

void
tally_add(Tally *tally, const Reader *reader, Text frame, double epoch)
{
	bool is_new = frame.start && tally->frames.count < MAX_FRAMES;

	EACH(const char, known, tally->frames)
	is_new = is_new && !text_is(frame, known);
	if (is_new)
		items_add(reader->pool, &tally->frames, pool_text(reader->pool, frame.start, frame.length));
	tally->first_epoch = tally->count ? fmin(tally->first_epoch, epoch) : epoch;
	tally->last_epoch = tally->count++ ? fmax(tally->last_epoch, epoch) : epoch;
}

void
tally_report(const Tally *tally, const Reader *reader)
{
	Bytes frames = buffer_in(reader->pool);

	EACH(const char, frame, tally->frames)
	buffer_print(&frames, "%s%s", frames.length ? ", " : "", frame);
	reader_fact(reader, SAY("frame"), "%s", frames.length ? frames.data : WORD("not stated"));
	if (tally->count == 0 || isnan(tally->first_epoch))
		reader_fact(reader, SAY("epoch"), "not stated");
	else
		reader_fact(reader, SAY("epoch"), tally->first_epoch == tally->last_epoch ? "%.4f" : "%.4f to %.4f",
					tally->first_epoch, tally->last_epoch);
	reader_fact(reader, SAY("stations"), "%d", tally->count);
}
