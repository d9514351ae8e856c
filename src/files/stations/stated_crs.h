/* The UTM zone and the EPSG code that a station file states in its title or in a column. */
#ifndef MREFGEO_STATED_CRS_H
#define MREFGEO_STATED_CRS_H

#include "files/edits.h"
#include "files/stations/source.h"

/* An error if the file states another projection than the options. The title is checked once. */
void stated_crs_require_agreement(const Source *source, const Station *station, int32_t srid,
								  bool *has_checked_title);

/* Each brings what is stated there up to date with the row's new CRS. */
void stated_crs_rewrite_title(Edits *edits, const Source *source, const Row *row);
void stated_crs_rewrite_cells(Edits *edits, const Source *source, const Row *row);

#endif
