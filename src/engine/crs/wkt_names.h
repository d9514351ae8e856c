/* What each style of WKT calls the methods and their terms. */
#ifndef MREFGEO_WKT_NAMES_H
#define MREFGEO_WKT_NAMES_H

#include "engine/crs/codes.h"

#define WKT_STYLES 3

typedef struct WktMethod
{
	const char *names[WKT_STYLES];
	int code;
	unsigned terms; /* a bit for each */
} WktMethod;

#define ORIGIN_TERMS (1 << TERM_LAT_0 | 1 << TERM_LON_0 | 1 << TERM_X_0 | 1 << TERM_Y_0)
#define CONE_TERMS (ORIGIN_TERMS | 1 << TERM_LAT_1 | 1 << TERM_LAT_2)

static const WktMethod WKT_METHODS[METHODS] = {
	[METHOD_TMERC] = {{"Transverse_Mercator", "Transverse_Mercator", "Transverse Mercator"},
					  9807,
					  ORIGIN_TERMS | 1 << TERM_SCALE},
	[METHOD_POLY] = {{"Polyconic", "Polyconic", "American Polyconic"}, 9818, ORIGIN_TERMS},
	[METHOD_AEA] = {{"Albers_Conic_Equal_Area", "Albers", "Albers Equal Area"}, 9822, CONE_TERMS},
	[METHOD_LCC] = {{"Lambert_Conformal_Conic_2SP", "Lambert_Conformal_Conic",
					 "Lambert Conic Conformal (2SP)"},
					9802,
					CONE_TERMS},
	[METHOD_COL_URBAN] = {
		{"Colombia_Urban", "IGAC_Plano_Cartesiano", "Colombia Urban"}, 1052, ORIGIN_TERMS | 1 << TERM_H_0}};

/* After the three styles come what a cone calls them in the second, and Albers in the first. */
static const char *const WKT_TERMS[TERMS][WKT_STYLES + 2] = {
	{"latitude_of_origin", "Latitude_Of_Origin", "Latitude of natural origin", "Latitude of false origin",
	 "latitude_of_center"},
	{"central_meridian", "Central_Meridian", "Longitude of natural origin", "Longitude of false origin",
	 "longitude_of_center"},
	{"scale_factor", "Scale_Factor", "Scale factor at natural origin"},
	{"false_easting", "False_Easting", "False easting", "Easting at false origin"},
	{"false_northing", "False_Northing", "False northing", "Northing at false origin"},
	{"standard_parallel_1", "Standard_Parallel_1", "Latitude of 1st standard parallel"},
	{"standard_parallel_2", "Standard_Parallel_2", "Latitude of 2nd standard parallel"},
	{"projection_plane_origin_height", "Height", "Projection plane origin height"}};

#endif
