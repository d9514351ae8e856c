/* Similarity transformations, position-vector convention (IERS Conventions 2010, eq. 4.3). */
#ifndef MREFGEO_HELMERT_H
#define MREFGEO_HELMERT_H

#include "geodesy/vec3.h"

#define METRES_PER_MM 1e-3
#define SCALE_PER_PPB 1e-9
#define RADIANS_PER_MAS (M_PI / (180 * 3600 * 1000))

/* Small enough that two in a row add, and that the inverse is the negative. */
typedef struct Similarity
{
	Vec3 translation; /* metres */
	double scale;     /* minus one */
	Vec3 rotation;    /* radians */
} Similarity;

typedef struct Helmert
{
	Similarity value; /* at ref_epoch */
	Similarity rate;  /* per year */
	double ref_epoch; /* decimal year */
} Helmert;

/* Published order and units: Tx, Ty, Tz in mm, D in ppb, Rx, Ry, Rz in mas. */
#define SIMILARITY_TERMS 7
Similarity similarity_from_published(const double terms[SIMILARITY_TERMS]);
void similarity_to_published(const Similarity *similarity, double terms[SIMILARITY_TERMS]);

/* Metres; of a rate, metres a year. */
Vec3 similarity_shift(const Similarity *similarity, Vec3 position);

/* Appends a step to sum: forward if direction is 1, backward if it is -1. */
void helmert_append(Helmert *sum, const Helmert *step, double direction);

/* a + factor b */
static inline Similarity
similarity_add(const Similarity *a, const Similarity *b, double factor)
{
	return (Similarity){vec3_add(a->translation, vec3_scale(b->translation, factor)),
						a->scale + b->scale * factor, vec3_add(a->rotation, vec3_scale(b->rotation, factor))};
}

static inline Similarity
helmert_at(const Helmert *helmert, double epoch)
{
	return similarity_add(&helmert->value, &helmert->rate, epoch - helmert->ref_epoch);
}

#endif
