/* The formats of layers that are read, and written again in place, with no other library. Each returns the
 * new bytes. */
#ifndef MREFGEO_LAYER_FORMATS_H
#define MREFGEO_LAYER_FORMATS_H

#include "files/features/features.h"

Bytes geojson_move(LayerFile *file, Text bytes);
Bytes kml_move(LayerFile *file, Text bytes);
Bytes kmz_move(LayerFile *file, Text bytes);
Bytes gpx_move(LayerFile *file, Text bytes);
Bytes dxf_move(LayerFile *file, Text bytes);
Bytes zipped_shapefiles_move(LayerFile *file, Text bytes);

/* It has several files, so it writes them itself unless the output is NULL. */
void shapefile_move(LayerFile *file, const char *output);

/* For one that GDAL will read: an error if its index lacks shapes. */
void shapefile_require_whole(const LayerFile *file);

/* Likewise: whether it has JSON-FG's second geometry, which GDAL drops. An error if it is Esri JSON. */
bool geojson_has_places(const LayerFile *file);

/* For a format with one layer, which is named after the file. */
const char *only_layer_name(LayerFile *file);

/* Of something that holds a position. */
void warn_not_moved(Job *job, const char *what);

/* Of a position that only says where a program's window opens. */
void tell_of_saved_view(Job *job, const char *what);

#endif
