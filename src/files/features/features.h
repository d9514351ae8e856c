/* A layer of any format, a feature at a time: its format hands over vertices and attributes, and takes back
 * what changed. */
#ifndef MREFGEO_FEATURES_H
#define MREFGEO_FEATURES_H

#include "files/spare_columns.h"
#include "files/stations/source.h"

/* What a file's own reader finds in it, when nothing is moved. */
typedef struct Census
{
	PointChecksum points;
	History history; /* of the first record within it; or of one that does not match, if there is one */
} Census;

/* A file of layers, and what it is read for: to be written again, unless one of the next three is set. */
typedef struct LayerFile
{
	Job *job;
	const char *path;
	Writer *writer;
	Bytes *description;
	Census *census;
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
	int shift;           /* which of the shift columns it is, or -1 */
	bool is_added;       /* by the options; the layer lacked it */
} Attribute;

typedef struct Features
{
	LayerFile *file;
	Job *job;
	Pool *pool, *per_feature;
	const char *name;

	History history;

	/* The format may set these before the first feature. */
	const char *geometry_name; /* of its column */
	bool has_sidecar;          /* its record will be kept beside it */
	double crs_epoch;
	int32_t to_srid;

	int32_t own_srid, srid; /* what the layer says, and what is used; 0 if not known */
	bool has_label;         /* whether or not it is used */
	WktFacts own;
	Items attributes; /* that can matter */
	Items other_names;
	bool has_checked_fields, has_added_fields;
	long long count;
	Moves made;
	UtmCache utm;

	/* The feature under way. */
	long long id;
	bool keeps_heights; /* the format may set it */
	bool is_secondary;  /* likewise, for one that only a rewrite meets, so that no checksum has it */
	Bytes given, moved; /* Vec3 each, with a Z of NaN where there is none */
	Bytes other_fields; /* OtherField each */
	Point first;
} Features;

/* Whether the setting "layer" lets it be read. */
bool layer_is_chosen(LayerFile *file, const char *name);

/* An error if it chose none. */
void layer_file_require_layers(const LayerFile *file);

/* Checks the record beside the file, which is about all its layers together. */
void layer_file_end_sidecar(const LayerFile *file);

/* An error if it chose none, or if they hold nothing to move. */
void layer_file_finish(const LayerFile *file);

static inline bool
layer_file_is_moved(const LayerFile *file)
{
	return !file->description && !file->census;
}

static inline bool
layer_file_is_rewritten(const LayerFile *file)
{
	return layer_file_is_moved(file) && !file->writer;
}

/* The CRS is a code or WKT, or NULL. */
Features *features_start(LayerFile *file, const char *name, const char *crs, History history);

/* For a format that holds WGS 84's degrees, and no other. */
Features *features_start_in_degrees(LayerFile *file, const char *name, History history);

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

/* Counts in a feature that the record is about, though it is not among those to move. */
void features_pass_over(Features *features);

/* False if the feature is left out. */
bool features_move(Features *features);

static inline const Vec3 *
features_moved(const Features *features)
{
	return BUFFER_ITEMS(features->moved, Vec3);
}

/* For the record: the format has written the moved vertices, and has put back any that it rounded. */
void features_count_written(Features *features);

/* Returns the record to keep with the layer, or NULL. */
const char *features_finish(Features *features);

#endif
