/* The backend's copy of the extension's tables, as the running statement sees them. */
#ifndef MREFGEO_CACHE_H
#define MREFGEO_CACHE_H

#include "catalog/frames.h"
#include "catalog/models.h"

typedef struct Earthquake
{
	char *name;
	double epoch, magnitude;
	Vec3 hypocentre;
} Earthquake;

typedef struct Catalog
{
	FrameCatalog frames;
	List *models;
	uint64 generation;      /* changes when pointers into the catalog go stale */
	uint64 snapshot_serial; /* changes with the snapshot, even if the catalog does not */
} Catalog;

/* Every SQL call starts here, and only here can the catalog change. function is the one being called. */
const Catalog *catalog_current(Oid function);

const List *catalog_earthquakes(void);

#endif
