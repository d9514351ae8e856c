/* Changes to a text, gathered in any order. */
#ifndef MREFGEO_EDITS_H
#define MREFGEO_EDITS_H

#include "base/buffer.h"

typedef struct Edits
{
	Text whole;
	Bytes items, replacements;
	Bytes figure, digits; /* for whoever words a replacement */

	/* The text is made as the work goes, from `head` on. Edits before that wait for the end. */
	size_t head, done;
	Bytes early_items, early_replacements, made;
} Edits;

Edits edits_start(Pool *pool, Text whole);

/* Of two edits of one span, or one within another, the first counts. */
void edit(Edits *edits, Text span, Text replacement);

/* These take from or add to a run of spaces beside the span, so that lined-up columns stay so. */
void edit_figure(Edits *edits, Text span, Text replacement);
void edit_word(Edits *edits, Text span, Text replacement);

/* A plain number, with the decimals that it had but at least so many. Nothing changes if its value does not.
 * Returns the value as it will be read. */
double edit_number(Edits *edits, Text span, double old, double value, int least_decimals);

/* Before any edit: what lies before this place may be edited at any time. */
void edits_keep_head(Edits *edits, const char *body);

/* Promises that later edits lie in the head, or after all so far. It keeps the memory low. */
void edits_settle(Edits *edits);

/* Frees the edits. */
Bytes edits_apply(Edits *edits);

static inline void
edit_insert(Edits *edits, const char *place, const char *text)
{
	edit(edits, (Text){place, 0}, text_of(text));
}

#endif
