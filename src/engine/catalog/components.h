/* mrefgeo_components as layers. Their nodes come later, a tile at a time. */
#ifndef MREFGEO_COMPONENTS_H
#define MREFGEO_COMPONENTS_H

#include "engine/catalog/models.h"

/* Degrees: the side of the built-in layer's tiles, and the finest step within one. */
#define PACKED_TILE_SIZE 2.0
#define PACKED_TILE_CELLS 16

Layers *components_load(Engine *engine, const Model *model);

/* The loaders of a layer's two TileSources: a user's component from its nodes, the built-in ones from their
 * blocks. */
const void *component_load_shifts(const TileSource *source, int32_t column, int32_t row);
const void *component_load_sigmas(const TileSource *source, int32_t column, int32_t row);
const void *packed_load_shifts(const TileSource *source, int32_t column, int32_t row);
const void *packed_load_sigmas(const TileSource *source, int32_t column, int32_t row);

static inline const Layer *
layer_of(const TileSource *source, bool sigmas)
{
	return (const Layer *) ((const char *) source -
							(sigmas ? offsetof(Layer, sigmas) : offsetof(Layer, shifts)));
}

#endif
