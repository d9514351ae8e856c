/*
 * Columns and fields that repeat a position beside the one that is read, such as UTM beside degrees. A name
 * proves nothing, since "longitud" is also a length. Only their values can show that they are coordinates.
 */
#ifndef MREFGEO_SPARE_COLUMNS_H
#define MREFGEO_SPARE_COLUMNS_H

#include "files/job.h"
#include "files/notation.h"
#include "files/site.h"

/* A name such as E_SAD69 says what frame the value is in, and that stays true only if the value stays. */
typedef enum FrameInLabel
{
	LABEL_NAMES_NONE,
	LABEL_NAMES_TARGET,
	LABEL_NAMES_OTHER
} FrameInLabel;

FrameInLabel frame_in_label(Text label, const Frame *target);

/* A value under the name of a coordinate. */
typedef struct Spare
{
	const Mark *mark;

	/* Set by spares_prove. */
	FrameInLabel frame;
	bool is_proved;
	bool is_doubtful; /* not proved, though it looks like a position that will go stale */
	Quantity quantity;
	double change;
} Spare;

/* Two follow if, as a pair, they give a position on the site. One alone must repeat a point's own coordinate.
 */
void spares_prove(Site *site, Spare *spares, int count);

#define HINT_SPARE_COORDINATE                                                                                \
	SAY("It is in another projection or datum, or of another point. Work it out again from the new coordinates.")

/* A field under any other name. */
typedef struct OtherField
{
	Text name, value;
} OtherField;

/* Searching every field of every row would cost more than the move, so these rows stand for the rest. */
static inline bool
is_searched_for_positions(long long rows_before)
{
	return rows_before < 1000 || rows_before % 100 == 0;
}

/* Warns if their texts hold a position on the site. They are never changed. */
void warn_of_stale_fields(Job *job, Site *site, const OtherField *fields, size_t count);

#endif
