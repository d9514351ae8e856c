/*
 * Where a feature or a station lies, in each system in which its fields may repeat its position: degrees, its
 * own projection, the result's, and the UTM zones around it.
 */
#ifndef MREFGEO_SITE_H
#define MREFGEO_SITE_H

#include "engine/crs/utm.h"
#include "engine/plan/plan.h"

typedef enum System
{
	SYSTEM_DEGREES,
	SYSTEM_OWN,
	SYSTEM_RESULT,
	SYSTEM_FIRST_UTM,
	SYSTEMS = SYSTEM_FIRST_UTM + 6 /* three zones, with a false northing and without */
} System;

typedef struct UtmForm
{
	Form form; /* first, so that its functions can find the rest */
	int zone;
	const Frame *frame;
	TransverseMercator map;
} UtmForm;

/* The zones that were used last, before and after the move. It starts as zeros. */
typedef struct UtmCache
{
	UtmForm forms[2][SYSTEMS - SYSTEM_FIRST_UTM];
} UtmCache;

typedef struct SiteView
{
	bool is_known;
	const Form *before, *after; /* NULL if the site has no such system */
	Vec3 least, most;           /* the corners of its box, before the move */
} SiteView;

/* The caller sets the first members, and leaves the rest as zeros. */
typedef struct Site
{
	const TransformPlan *plan; /* still bound as it was for the move */
	UtmCache *utm;
	const Vec3 *given;
	size_t count;
	Vec3 first_moved;
	bool has_z;

	bool is_located;
	Geodetic before, after; /* of the first vertex */
	SiteView views[SYSTEMS];
} Site;

/* Sets `before` and `after`. */
void site_locate(Site *site);

/* Whether that is an X (axis 0) or a Y (axis 1) within so many metres of the site. */
bool site_spans(Site *site, System system, int axis, double value, double metres);

/* How a position on the site changes. False if the model does not reach it. */
bool site_shift(Site *site, System system, Vec3 position, Vec3 *shift);

/* Of a site that is one point. */
Vec3 site_point(Site *site, System system);

#endif
