/* The parts of the catalog that are read on first use. */
#ifndef MREFGEO_CATALOG_H
#define MREFGEO_CATALOG_H

#include "engine/catalog/frames.h"
#include "engine/catalog/models.h"

#define WARNED_DISPLACEMENT 0.05  /* metres */
#define NOTABLE_DISPLACEMENT 0.03 /* from which it enters the sigmas */

typedef struct Earthquake
{
	char *name;
	double epoch, magnitude, lat;
	Vec3 hypocentre;
	double reach;         /* metres: within it, the ground may have moved by WARNED_DISPLACEMENT */
	double notable_reach; /* likewise */
} Earthquake;

typedef struct PlateOutline
{
	char *model;
	int count;
	double *corners; /* longitude, latitude, ... in degrees */
} PlateOutline;

typedef struct SinkingZone
{
	double lon, lat, narrowing; /* degrees, and the cosine of the second */
	double radius, rate;        /* metres, and m/yr */
} SinkingZone;

const Items *catalog_earthquakes(Engine *engine);
const Items *catalog_sinking_zones(Engine *engine);
Layers *catalog_layers(Engine *engine, const Model *model);
const PlateOutline *catalog_plate_outline(Engine *engine,
										  const Model *model); /* NULL unless it is a built-in plate */

#endif
