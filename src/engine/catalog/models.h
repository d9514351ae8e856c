/* mrefgeo_models as structs. A grid's nodes come later, a tile at a time. */
#ifndef MREFGEO_MODELS_H
#define MREFGEO_MODELS_H

#include "engine/catalog/names.h"
#include "kernel/deformation.h"
#include "kernel/timeline.h"

/* Of a step. The tables' triggers put nodes on the lattice, but a race with a change of step could get by. */
#define LATTICE_TOLERANCE 1e-3

typedef struct Engine Engine;

typedef struct Model
{
	Named id;
	int number; /* from 1 */
	char *frame;
	char *source;
	double observed_from, observed_to; /* decimal years, or NaN */
	double sigma;                      /* m/yr: the least that is claimed for it, or NaN */
	Items members;                     /* by name: a timeline's, or a deformation model's base */
	bool is_deformation;
	Layers *layers; /* see catalog_layers */
	VelocityField field;
	Timeline timeline; /* see model_timeline */
} Model;

Items models_load(Engine *engine);

/* An error, with the nearest name as a hint, if there is none. */
const Model *model_named(const Engine *engine, const char *name);

static inline bool
model_is_unofficial(const Model *model)
{
	return model->id.builtin && model->is_deformation;
}

/* The TileSource loader of a Model's field. */
const void *model_load_tile(const TileSource *source, int32_t column, int32_t row);

/* The members in their order of time. NULL unless they are grids on one lattice. */
const Timeline *model_timeline(const Model *model, const Model *const *members, int count);

#endif
