/* A geography's box: that of its edges on the unit sphere. Plain C. */
#ifndef MREFGEO_SPHERE_BOX_H
#define MREFGEO_SPHERE_BOX_H

#include "postgres/geometry/serialized.h"

/*
 * For a small geography, whose edges bulge too little to change a float of its vertices' box. False for any
 * other, which is left to PostGIS.
 */
bool sphere_box(const Serialized *geography, float limits[6]);

#endif
