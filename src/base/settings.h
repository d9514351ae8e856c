/* The settings of a transformation, and what each host's users call them. */
#ifndef MREFGEO_SETTINGS_H
#define MREFGEO_SETTINGS_H

#include "base/phrase.h"

/* The library's name, which is the command's option; SQL's name; and a form's label. */
/* clang-format off */
#define EACH_SETTING(row) \
	row(from, "from", "from_frame", N_("Frame of the input")) \
	row(to, "to", "to_frame", N_("Frame of the result")) \
	row(t0, "t0", "t0", N_("Date of the survey")) \
	row(td, "td", "td", N_("Epoch of the result")) \
	row(model, "model", "vel_model", N_("Model of motion")) \
	row(params, "params", "params", N_("Parameters")) \
	row(interpolation, "interpolation", "interpolation", N_("Interpolation")) \
	row(outside, "outside", "outside", N_("Points outside the model")) \
	row(recipe, "recipe", "recipe", N_("Recipe")) \
	row(from_srid, "from-srid", "srid", N_("CRS of the input")) \
	row(to_srid, "to-srid", "to_srid", N_("CRS of the result")) \
	row(lang, "lang", "lang", N_("Language")) \
	row(layer, "layer", "layer", N_("Layer")) \
	row(from_field, "from-field", "from_frame_column", N_("Field of the frame")) \
	row(t0_field, "t0-field", "t0_column", N_("Field of the date")) \
	row(format, "format", "format", N_("Format")) \
	row(columns, "columns", "columns", N_("Columns")) \
	row(angles, "angles", "angles", N_("Angles")) \
	row(axes, "axes", "axes", N_("Axes")) \
	row(velocities, "velocities", "velocities", N_("File of velocities")) \
	row(title, "title", "title", N_("Title")) \
	row(property, "property", "property", N_("Property")) \
	row(surveyor, "surveyor", "surveyor", N_("Surveyor")) \
	row(registration, "registration", "registration", N_("Registration")) \
	row(issued, "issued", "issued", N_("Date of issue"))

/* Those that take no value. */
#define EACH_SWITCH(row) \
	row(keeps_velocity_frame, "no-reframe-velocity", "reframe_velocity => false", N_("Use the velocity as the model gives it")) \
	row(ignores_velocities, "ignore-velocities", "vel_model", N_("Ignore the file's velocities")) \
	row(reports, "report", "mrefgeo_report", N_("Report")) \
	row(adds_shifts, "shifts", "mrefgeo_uncertainty", N_("Add shifts and sigmas")) \
	row(adds_marks, "mark", "frame_column", N_("Add geom_frame and geom_epoch to each row")) \
	row(keeps_english_items, "english-items", "lang", N_("Language")) \
	row(overrules, "overrule", "frame", N_("Overrule the file"))
/* clang-format on */

#define SETTING_MEMBER(member, ...) const char *member;

/* Each is NULL unless it was given. */
typedef struct Settings
{
	EACH_SETTING(SETTING_MEMBER)
	EACH_SWITCH(SETTING_MEMBER)
} Settings;

typedef struct Setting
{
	const char *name, *in_sql, *label;
	size_t offset; /* in Settings */
	bool is_switch;
} Setting;

/* NULL if there is none. */
const Setting *setting_named(const char *name, size_t length);

#endif
