/* The vertices of well-known binary: ISO's, or with the older flags for Z and M. */
#ifndef MREFGEO_WKB_H
#define MREFGEO_WKB_H

#include "files/features/features.h"

/* Each is false if the bytes are no geometry. */
bool wkb_gather(Features *features, Text wkb);
bool wkb_scatter(const Features *features, char *wkb, size_t size);

/* Least and most of X, then of Y, then of Z. It starts as ENVELOPE_NONE. */
#define ENVELOPE_NONE                                                                                        \
	{                                                                                                        \
		INFINITY, -INFINITY, INFINITY, -INFINITY, INFINITY, -INFINITY                                        \
	}
void envelope_add(double envelope[6], Vec3 vertex);
bool wkb_envelope(Text wkb, double envelope[6]);

#endif
