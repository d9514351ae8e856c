/* The parameter rows that lead from one frame to another. */
#ifndef MREFGEO_ROUTE_H
#define MREFGEO_ROUTE_H

#include "engine/catalog/frames.h"

/* Through the tree, over one row of another set, and through the tree again. */
#define MAX_LEGS (4 * MAX_TIES + 1)

typedef struct Leg
{
	const Parameters *row;
	double direction; /* 1 as published, -1 backwards */
} Leg;

typedef struct Route
{
	const Host *host;
	int count;
	Leg legs[MAX_LEGS];
	Helmert total;

	/* Where a model's velocity joins the route, by IERS rates: this frame, after this many legs. */
	const Frame *anchor;
	int legs_to_anchor;
} Route;

void route_find(const FrameCatalog *catalog, const char *set, const Frame *from, const Frame *to,
				Route *route);

/* Whether route_find would succeed. */
bool route_exists(const FrameCatalog *catalog, const char *set, const Frame *from, const Frame *to);

/* For a velocity given in some frame: the way to the route's end, of which only the rates count. */
void route_for_velocity(const Route *route, const Frame *velocity_frame, Route *way);

#endif
