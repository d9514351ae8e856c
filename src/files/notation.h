/* A new value, written as the old one was. */
#ifndef MREFGEO_NOTATION_H
#define MREFGEO_NOTATION_H

#include "files/edits.h"
#include "formats/station.h"

typedef enum Quantity
{
	QUANTITY_METRES,
	QUANTITY_DEGREES,
	QUANTITY_VELOCITY
} Quantity;

/* With the decimals that it had, but enough for a millimetre. The decimal mark is for a figure that had none.
 */
void rewrite_figure(Edits *edits, const Mark *mark, Quantity quantity, double change, char decimal_mark);

/* The one that the figure shows, or 0. */
char mark_decimal_mark(const Mark *mark);

/* As a decimal year, a date or a day of the year, whichever the old text is. */
const char *epoch_like(Text old, double epoch, char decimal_mark, char text[SHORT_TEXT]);
#define EPOCH_LIKE(old, epoch, decimal_mark) epoch_like(old, epoch, decimal_mark, (char[SHORT_TEXT]){""})

#endif
