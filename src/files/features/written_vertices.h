/* Vertices whose numbers stand in a text, and are replaced there. */
#ifndef MREFGEO_WRITTEN_VERTICES_H
#define MREFGEO_WRITTEN_VERTICES_H

#include "files/features/attributes.h"

typedef struct WrittenLayer
{
	Features *features;
	Edits *edits;
	Text record;      /* where the text has the one that is in force; its start may be NULL */
	Bytes spans;      /* three texts for each vertex of the feature under way */
	bool is_mirrored; /* its X is written with the other sign */
} WrittenLayer;

WrittenLayer written_start(Features *features, Edits *edits, Text record);
void written_begin(WrittenLayer *layer, long long id);

/* The start of Z is NULL if there is none. */
void written_add(WrittenLayer *layer, Text x, Text y, Text z);

/* False if the feature is left out. */
bool written_move(WrittenLayer *layer);

/* An error if it is no plain number. */
double written_number(const WrittenLayer *layer, Text text);

/* Of the result, for a tenth of a millimetre. */
int written_decimals(const WrittenLayer *layer);

/* Puts the record in a comment at that place, unless an earlier one can be replaced. */
void written_finish(WrittenLayer *layer, const char *place, const char *before, const char *after);

#endif
