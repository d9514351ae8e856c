/* Files that go through GDAL, for a change of format. */
#ifndef MREFGEO_LAYERS_DATASET_H
#define MREFGEO_LAYERS_DATASET_H

#include "files/features/labels.h"
#include "layers/gdal.h"
#include "layers/gis_formats.h"

typedef struct Dataset
{
	Job *job;
	const char *path;
	const GisFormat *format;
	Handle *handle;
	const char *driver; /* of an output */
	const char *staged; /* of an output: where it is being written */
	int layer_count;    /* of an output, so far */
} Dataset;

bool dataset_is(const Dataset *dataset, const char *extension);

Dataset dataset_open(Job *job, const char *path);
Dataset dataset_create(Job *job, const char *path, const GisFormat *format);

/* An output gets its record. */
void dataset_close(Dataset *dataset);

/* The CRS may be NULL. `like` is a layer of the same format whose encoding and column names to keep, or NULL.
 */
Handle dataset_add_layer(Dataset *dataset, const char *name, Handle crs, unsigned shape, Handle like,
						 Items field_names);

/* A GeoPackage has a record for each layer. */
void layer_keep_record(const Dataset *dataset, Handle layer, const char *record);

/* Its index, or -1 if the format cannot hold it. `model` is a field to copy, or NULL. */
int layer_add_field(const Dataset *dataset, Handle layer, const char *name, unsigned type, Handle model);

/* A user's text, guarded where it would become a formula or markup. */
const char *dataset_safe_text(const Dataset *dataset, Pool *pool, const char *text);

Handle layer_field(Handle layer, int index);
int layer_field_count(Handle layer);

/* It lasts as long as the job. `own` is the layer's, which serves if the label does not change, or NULL. */
Handle crs_of_label(Job *job, const Label *label, Handle own);

#endif
