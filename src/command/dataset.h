/* The formats that go through GDAL, and their files. */
#ifndef MREFGEO_DATASET_H
#define MREFGEO_DATASET_H

#include "command/buffer.h"
#include "command/gdal.h"

typedef struct GisFormat
{
	const char *extension;
	const char *drivers[3]; /* the first that GDAL has is used */
	bool is_spreadsheet, has_one_layer;
	bool is_in_degrees; /* its driver would otherwise add a datum shift of its own */
} GisFormat;

typedef struct Dataset
{
	const char *path;
	const GisFormat *format;
	Handle handle;
	const char *staged; /* of an output: where it is being written */
	int layer_count;    /* of an output, so far */
} Dataset;

/* By its extension; NULL for text. */
const GisFormat *gis_format_of(const char *path);

/* What a layer is written as when the output is text. */
extern const GisFormat LAYER_AS_CSV;

/* Refuses a name that promises a format which we do not write. */
void require_writable_format(const char *path);

bool dataset_is(const Dataset *dataset, const char *extension);

/* `output` is the format that it goes to, or NULL. GeoJSON keeps more of itself on the way to GeoJSON. */
Dataset dataset_open(const char *path, const GisFormat *output);
Dataset dataset_create(const char *path, const GisFormat *format);
void dataset_close(Dataset *dataset, bool is_output);

/* The next that --layer allows, from *index on; NULL at the end. */
Handle dataset_next_layer(const Dataset *dataset, int *index);

/* `like` is a layer of the same format whose encoding and column names to keep, or NULL. */
Handle dataset_add_layer(Dataset *dataset, const char *name, Handle crs, unsigned shape, Handle like);

/* Its index, or -1 if the format cannot hold it. `model` is a field to copy, or NULL. */
int layer_add_field(const Dataset *dataset, Handle layer, const char *name, unsigned type, Handle model);

Handle layer_field(Handle layer, int index);
int layer_field_count(Handle layer);

/* NULL at the end. */
Handle layer_next(const Dataset *dataset, Handle layer);

/* Takes the feature over. */
void layer_write(const Dataset *dataset, Handle layer, Handle feature);

/* The caller releases it. */
Handle crs_of_srid(int srid);

#endif
