/* The backend's copy of the extension's tables, as the running statement sees them. */
#ifndef MREFGEO_CACHE_H
#define MREFGEO_CACHE_H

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

typedef struct Catalog
{
	FrameCatalog frames;
	List *models;
	uint64 generation;      /* changes when pointers into the catalog go stale */
	uint64 snapshot_serial; /* changes with the snapshot, even if the catalog does not */
} Catalog;

/* Every SQL call starts here, and only here can the catalog change. function is the one being called. */
const Catalog *catalog_current(Oid function);

/* These are read on first use. */
const List *catalog_earthquakes(void);
Layers *catalog_layers(const Model *model);
const PlateOutline *catalog_plate_outline(const Model *model); /* NULL unless it is a built-in plate */

#endif
