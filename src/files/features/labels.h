/* A layer's CRS: what it says of the input, and what is true of the result. */
#ifndef MREFGEO_LABELS_H
#define MREFGEO_LABELS_H

#include "files/features/features.h"

typedef struct Label
{
	int32_t srid;        /* 0 if it is not known */
	bool is_changed;     /* from the layer's own */
	double epoch;        /* of the coordinates; NaN if the frame needs none, or they differ in it */
	const CrsFacts *crs; /* NULL if only its WKT is known */
	Text vertical;
} Label;

/* Settles which CRS is used. The layer's own may be NULL. */
void label_take(Features *features, const char *crs);

/* The frame and the epoch that the CRS names, where nothing else does. */
void label_state(Features *features, Station *stated);

/* It warns if the label would mislead. */
Label label_of_result(const Features *features);

/* For a table of stations in that CRS. */
Label label_of_srid(Job *job, int32_t srid);

const char *label_wkt(Job *job, const Label *label, WktStyle style);

#endif
