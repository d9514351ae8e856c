/* The formats of layers and workbooks, by their extensions. */
#ifndef MREFGEO_LAYERS_GIS_FORMATS_H
#define MREFGEO_LAYERS_GIS_FORMATS_H

#include "files/features/features.h"

typedef struct GisFormat
{
	const char *extension;
	const char *drivers[3]; /* GDAL's, for a change of format: the first that it has is used */
	Bytes (*move)(LayerFile *file, Text bytes); /* if it is one file that we rewrite in memory */
	const char *own_parts;                      /* a WORD for what no other format takes from it, or NULL */
	bool is_spreadsheet, has_one_layer, has_no_columns;
	bool is_in_degrees; /* its driver would otherwise add a datum shift of its own */
	bool is_never_made; /* from another format */
	bool needs_gdal;    /* to be read at all */
} GisFormat;

/* NULL for text. */
const GisFormat *gis_format_of(const char *path);

/* What a layer is written as when the output is text. */
extern const GisFormat LAYER_AS_CSV;

bool format_is(const GisFormat *format, const char *extension);

/* Refuses a name that promises a format which we do not make. */
void require_writable_format(const Job *job, const char *path);

/* The tables of a GeoPackage, or the sheets of a workbook; none if the file is neither. */
Items part_names(Job *job, const char *path);

/* Refuses to replace a file that has other parts than those. */
void require_nothing_lost(Job *job, const char *path, Items made);

#endif
