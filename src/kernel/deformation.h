/*
 * A deformation model: a sum of components, each a grid of east, north and up times a function of time.
 *
 * Components that share a lattice make a layer. For given epochs a layer's components fold into one shift a
 * node, once, so a vertex costs one bilinear interpolation a layer.
 */
#ifndef MREFGEO_DEFORMATION_H
#define MREFGEO_DEFORMATION_H

#include <stddef.h>

#include "geodesy/time_function.h"
#include "kernel/velocity.h"

#define MAX_TILE_TERMS 64
#define MAX_DEFORMATION_PARTS 16 /* a model, its base, that one's base and so on */

typedef struct Box
{
	double west, south, east, north; /* degrees */
} Box;

typedef struct Component
{
	char *name, *earthquake, *source; /* the last two may be NULL */
	TimeFunction function;
	Box extent;
	double lon_step, lat_step;
	double from, at_from, to, at_to; /* the last epochs asked for, and the function there */
} Component;

/* One component at one node: metres, or m/yr for a velocity. A sigma that is unknown is NaN. */
typedef struct Term
{
	float east, north, up;
	float present; /* 1 or 0 */
} Term;

typedef struct FoldedNode
{
	double east, north, up; /* metres */
	uint64_t serial;        /* the layer's, when this was folded */
} FoldedNode;

/* Nodes run west to east, then south to north. After the folded nodes come each node's terms. */
typedef struct LayerTile
{
	int cells; /* each way; a power of two */
	int term_count;
	bool is_steep; /* its shift may change by over 0.01 mm in the distance that it moves a point */
	uint8_t components[MAX_TILE_TERMS];
	FoldedNode folded[];
} LayerTile;

/* The components' factors for the dates met so far. A table has few dates, and they come in any order. */
#define DATE_SLOTS 8192 /* one for each day of 22 years */
#define FEW_TERMS 4     /* up to which a lookup costs more than it saves */

typedef struct DatedFactors
{
	double epochs[DATE_SLOTS][2]; /* from and to */
	double factors[];             /* a row for each slot, with NaN for those not yet worked out */
} DatedFactors;

typedef struct Layer
{
	TileSource shifts, sigmas;
	Box extent;
	double tiles_per_lon, tiles_per_lat; /* from the extent's south-west corner */
	double rim; /* of a tile's side: within it, a point may end in a steeper tile, so it counts as steep */
	bool is_packed;      /* built in: a tile has all its nodes */
	bool gives_coverage; /* it has a velocity for all time, so the model ends where such layers do */
	const char *model;
	int count;
	Component *components;
	double from, to;     /* the epochs of the last fold */
	uint64_t serial;     /* changes with them */
	DatedFactors *dated; /* NULL unless it is packed */
} Layer;

typedef struct Layers
{
	int count;
	Layer *items;
	bool limits_coverage; /* some layer gives it */
} Layers;

typedef struct Deformation
{
	int count;
	Layers *parts[MAX_DEFORMATION_PARTS];
	bool limits_coverage;
	double t0, td;
} Deformation;

static inline size_t
tile_node_count(int cells)
{
	return (size_t) (cells + 1) * (size_t) (cells + 1);
}

static inline size_t
layer_tile_size(int cells, int term_count)
{
	return sizeof(LayerTile) +
		   tile_node_count(cells) * (sizeof(FoldedNode) + (size_t) term_count * sizeof(Term));
}

static inline Term *
tile_terms(const LayerTile *tile, int node)
{
	return (Term *) (tile->folded + tile_node_count(tile->cells)) + (size_t) node * (size_t) tile->term_count;
}

static inline bool
box_holds(const Box *box, double lon, double lat)
{
	return lon >= box->west - EDGE_SNAP && lon <= box->east + EDGE_SNAP && lat >= box->south - EDGE_SNAP &&
		   lat <= box->north + EDGE_SNAP;
}

static inline double *
dated_factors(const Layer *layer)
{
	size_t slot = (size_t) ((layer->from + layer->to) * 366.5) % DATE_SLOTS;
	double *epochs = layer->dated->epochs[slot];
	double *factors = layer->dated->factors + slot * (size_t) layer->count;

	if (epochs[0] != layer->from || epochs[1] != layer->to)
	{
		epochs[0] = layer->from;
		epochs[1] = layer->to;
		for (int i = 0; i < layer->count; i++)
			factors[i] = NAN;
	}
	return factors;
}

/* f(to) - f(from) */
static inline double
component_factor(Component *component, double from, double to)
{
	if (component->from != from)
	{
		component->from = from;
		component->at_from = time_function_at(&component->function, from);
	}
	if (component->to != to)
	{
		component->to = to;
		component->at_to = time_function_at(&component->function, to);
	}
	return component->at_to - component->at_from;
}

#endif
