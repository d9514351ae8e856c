/* Layers read through GDAL, and written in another format. */
#ifndef MREFGEO_LAYERS_LAYER_COPY_H
#define MREFGEO_LAYERS_LAYER_COPY_H

#include "layers/dataset.h"

/* The output is NULL if they are only listed or described. */
void layers_copy(LayerFile *file, Dataset *output);

void warn_of_loss(Job *job, const char *what);

#endif
