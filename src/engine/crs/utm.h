/* UTM on the ellipsoid of a frame or of a classical datum, in any zone, with or without a code. */
#ifndef MREFGEO_UTM_H
#define MREFGEO_UTM_H

#include "engine/catalog/frames.h"
#include "engine/crs/codes.h"
#include "geodesy/transverse_mercator.h"

#define UTM_SCALE 0.9996
#define UTM_FALSE_EASTING 5e5
#define UTM_FALSE_NORTHING 1e7 /* in the south */

typedef struct UtmZone
{
	int number; /* 0 for none */
	bool is_south;
} UtmZone;

static inline int
utm_central_meridian(int zone)
{
	return 6 * zone - 183;
}

static inline void
utm_init(TransverseMercator *map, UtmZone zone, const Frame *frame)
{
	const CrsFacts *datum = frame->is_datum ? crs_of_code(frame->srid[SRID_2D]) : NULL;

	/* The series takes GRS80's axis, so another ellipsoid's goes into the scale. */
	transverse_mercator_init(
		map, &(TransverseMercatorDefinition){datum ? 1 / datum->inverse_flattening : GRS80_F,
											 utm_central_meridian(zone.number), 0,
											 datum ? UTM_SCALE * datum->axis / GRS80_A : UTM_SCALE,
											 UTM_FALSE_EASTING, zone.is_south ? UTM_FALSE_NORTHING : 0});
}

/* The zone that a CRS is, if it is one. */
static inline UtmZone
utm_zone_of_crs(const CrsFacts *crs)
{
	const double *terms = crs->terms;
	double number = (terms[TERM_LON_0] + 183) / 6;

	if (crs->method != METHOD_TMERC || number != floor(number) || number < 1 || number > 60 ||
		terms[TERM_LAT_0] != 0 || fabs(terms[TERM_SCALE] - UTM_SCALE) > 1e-9 ||
		terms[TERM_X_0] != UTM_FALSE_EASTING ||
		(terms[TERM_Y_0] != 0 && terms[TERM_Y_0] != UTM_FALSE_NORTHING))
		return (UtmZone){0};
	return (UtmZone){(int) number, terms[TERM_Y_0] != 0};
}

#endif
