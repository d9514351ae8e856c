/* The page's tables of coordinates: each point as the input gave it, and as the result has it. */
#ifndef MREFGEO_PAGE_PLACES_H
#define MREFGEO_PAGE_PLACES_H

#include "report/page.h"
#include "report/page_parts.h"

typedef struct PagePlaces
{
	Bytes rows;
	Bytes plain_rows; /* decimal degrees or X, Y, Z, which the first table does not show */
	Bytes zones;      /* the UtmZones that it chose for points in no projection */
} PagePlaces;

PagePlaces page_places_start(Pool *pool);
void page_places_add(PagePlaces *places, Voice voice, const PagePoint *point);
void page_places_write(const PagePlaces *places, const Html *html);

#endif
