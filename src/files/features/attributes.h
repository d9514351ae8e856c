/* The attributes that name a feature, state its frame or epoch, or repeat its coordinates. */
#ifndef MREFGEO_ATTRIBUTES_H
#define MREFGEO_ATTRIBUTES_H

#include "files/features/features.h"

/* NULL if a field of that name cannot matter. The format sets its value for each feature. */
Attribute *features_attribute(Features *features, Text name);

/*
 * Once the layer's own fields are known: makes those that the options add, and that it lacks. Returns them,
 * the first time. Each is a number, but for the frame.
 */
Items features_add_fields(Features *features);

static inline bool
added_field_is_text(const Attribute *attribute)
{
	return attribute->column.role == ROLE_GEOM_FRAME;
}

/* For a format that has no list of its fields: notes whether any feature of the text is marked. */
void features_look_for_marking(Features *features, Text text);

/* Whether the layer came with geom_frame. */
bool attributes_have_marking(const Features *features);

/* Whether the format should hand over this feature's other fields too, to be searched for its position. */
static inline bool
features_want_other_fields(const Features *features)
{
	return features->job->has_output && is_searched_for_positions(features->count);
}

/* The texts are copied. */
void features_add_other_field(Features *features, Text name, Text value);

/* An error if a setting names a field that the layer lacks. */
void attributes_check(Features *features);

Text attributes_name(const Features *features);
Station attributes_state(Features *features);

/* Whether an attribute says that this height is over the geoid or the ground. */
bool attributes_call_orthometric(const Features *features, double height);

/* Whether KML's altitudeMode makes a height one over the ground or the sea, not over the ellipsoid. */
bool altitude_mode_is_physical(Text mode);

/* Sets what changes, once the feature has gone through its plan. */
void attributes_follow(Features *features, const TransformPlan *plan, bool has_z, bool is_untouched);

void attributes_describe(const Features *features, Bytes *out);

#endif
