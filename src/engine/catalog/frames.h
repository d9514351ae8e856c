/* mrefgeo_frames, mrefgeo_parameters and mrefgeo_itrf_sigmas, as structs. */
#ifndef MREFGEO_FRAMES_H
#define MREFGEO_FRAMES_H

#include "engine/catalog/names.h"
#include "geodesy/helmert.h"

#define IERS_SET "IERS"
#define IBGE_SET "IBGE"
#define HUB_FRAME "ITRF2020"

#define HINT_OTHER_DATUM                                                                                                    \
	SAY_EITHER(                                                                                                             \
		"Bring the geometry to a frame with your country's official method first, or with ST_Transform if metres will do.", \
		"Bring it to a frame with your country's official method first.")

/* The most parameter rows between a frame and the hub. */
#define MAX_TIES 4

typedef enum SridKind
{
	SRID_GEOCENTRIC,
	SRID_3D,
	SRID_2D,
	SRID_KINDS
} SridKind;

typedef struct Frame Frame;
typedef struct Parameters Parameters;

struct Frame
{
	Named id;
	bool gives_way; /* built in after 1.0.0: a user may have had its codes first */
	bool is_datum; /* a classical one, which operations join to frames; its ref_epoch is only the usual one of
					  those */
	char *aligned_to;
	double ref_epoch;         /* NaN unless the frame is static */
	double igs_from;          /* NaN unless IGS orbits were given in it */
	int32_t srid[SRID_KINDS]; /* 0 where it has none */

	/* Alignments and IERS rows make a tree with the hub at its root. */
	const Frame *family;   /* the frame that it is aligned to, in the end, or itself; NULL off the tree */
	const Parameters *tie; /* of a family's head: its row towards the hub */
	int ties_to_hub;
	const Parameters *second_tie; /* a user's mistake, reported when the frame is used */
};

struct Parameters
{
	Named set;
	char *from_name, *to_name;
	const Frame *from, *to; /* NULL while a restore is under way */
	Helmert helmert;        /* in the position-vector convention */
	double published[SIMILARITY_TERMS], published_rates[SIMILARITY_TERMS];
	double published_epoch; /* NaN without rates */
	char *convention, *source;
	double sigma, sigma_rate; /* metres and m/yr on each axis, or NaN */
};

/* Of the step between two neighbouring ITRFs; the rates have the same figures per year. */
typedef struct ItrfSigmas
{
	int step; /* 1 next to the hub */
	char *older;
	double ref_epoch;
	Similarity sigma;
} ItrfSigmas;

typedef struct FrameCatalog
{
	const Host *host;
	Items frames, parameters, itrf_sigmas;
	Items igs_frames; /* those of the orbits, oldest first */
} FrameCatalog;

void frames_load(FrameCatalog *catalog, Tables *tables, Pool *pool);

/* If there is none: NULL, or an error. */
const Frame *frame_find(const FrameCatalog *catalog, const char *name);
const Frame *frame_named(const FrameCatalog *catalog, const char *name);
const Frame *frame_refusing_datums(const FrameCatalog *catalog, const char *name);

/* The first frame that has this code, or NULL. */
const Frame *frame_with_srid(const FrameCatalog *catalog, int32_t srid, bool builtin_only, SridKind *kind);

/* SRID_KINDS if the code is not the frame's. */
SridKind frame_srid_kind(const Frame *frame, int32_t srid);

static inline bool
frame_is_static(const Frame *frame)
{
	return !isnan(frame->ref_epoch);
}

/* Whether the first one's codes are a true label of the second's coordinates. */
static inline bool
frame_lends_codes(const Frame *sibling, const Frame *frame)
{
	return sibling->family && sibling->family == frame->family && !frame_is_static(sibling);
}

/* How many of igs_frames had begun by that epoch. Dates come in any order, so they are counted without a
 * branch. */
static inline int
igs_frames_until(const FrameCatalog *catalog, double epoch)
{
	int count = 0;

	for (int i = 0; i < catalog->igs_frames.count; i++)
		count += ((const Frame *) catalog->igs_frames.items[i])->igs_from <= epoch;
	return count;
}

/* The next family towards the hub. */
static inline const Frame *
family_parent(const Frame *family)
{
	return (family->tie->to == family ? family->tie->from : family->tie->to)->family;
}

#endif
