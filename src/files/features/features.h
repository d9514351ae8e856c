/* A layer of any format, a feature at a time: its format hands over vertices and attributes, and takes back
 * what changed. */
#ifndef MREFGEO_FEATURES_H
#define MREFGEO_FEATURES_H

#include "files/spare_columns.h"
#include "files/stations/source.h"

/* A file of layers, and what it is read for: to be written again, unless there is a writer or a description.
 */
typedef struct LayerFile
{
	Job *job;
	const char *path;
	Writer *writer;
	Bytes *description;
	bool guards_formulas; /* its cells go to a CSV file */
	Bytes names;          /* of the layers met so far */
	int chosen_count;
	bool has_positions;
} LayerFile;

typedef struct Attribute
{
	const char *name;
	Column column;
	Text value;          /* of this feature; its start is NULL if it has none */
	const char *changed; /* after the move, or NULL */
} Attribute;

typedef struct Features
{
	LayerFile *file;
	Job *job;
	Pool *pool, *per_feature;
	const char *name;

	/* The format sets these before the first feature. */
	MoveRecord stamp;
	double crs_epoch;
	int32_t to_srid;

	int32_t own_srid, srid; /* what the layer says, and what is used; 0 if not known */
	WktFacts own;
	Items attributes; /* that can matter */
	Items other_names;
	bool has_checked_fields;
	long long count;
	MoveRecord made;
	UtmCache utm;

	/* The feature under way. */
	long long id;
	bool keeps_heights; /* the format may set it */
	Bytes given, moved; /* Vec3 each, with a Z of NaN where there is none */
	Bytes other_fields; /* OtherField each */
	Point first;
} Features;

/* Whether the setting "layer" lets it be read. */
bool layer_is_chosen(LayerFile *file, const char *name);

/* An error if it chose none. */
void layer_file_require_layers(const LayerFile *file);

/* An error if it chose none, or if they hold nothing to move. */
void layer_file_finish(const LayerFile *file);

static inline bool
layer_file_is_rewritten(const LayerFile *file)
{
	return !file->writer && !file->description;
}

/* The CRS is a code or WKT, or NULL. */
Features *features_start(LayerFile *file, const char *name, const char *crs);

/* For a format that holds WGS 84's degrees, and no other. */
Features *features_start_in_degrees(LayerFile *file, const char *name);

void features_begin(Features *features, long long id);

static inline void
features_add_vertex(Features *features, Vec3 vertex)
{
	BUFFER_PUSH(features->given, Vec3, vertex.x, vertex.y, vertex.z);
}

static inline size_t
features_vertex_count(const Features *features)
{
	return BUFFER_COUNT(features->given, Vec3);
}

/* False if the feature is left out. */
bool features_move(Features *features);

static inline const Vec3 *
features_moved(const Features *features)
{
	return BUFFER_ITEMS(features->moved, Vec3);
}

/* To a tenth of a millimetre, as text; NULL if it has no such figure. */
const char *features_shift(const Features *features, int column);

/* Returns the record to keep with the layer, or NULL. */
const char *features_finish(Features *features);

#endif
