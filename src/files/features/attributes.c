#include "files/features/attributes.h"

#include "text/date.h"
#include "text/number.h"

#define METRES_A_DEGREE 111e3
#define MAX_NAMES 1000

static bool
repeats_a_coordinate(Role role)
{
	return (role >= ROLE_ANY_HEIGHT && role <= ROLE_HEIGHT) || role == ROLE_NORTH || role == ROLE_EAST;
}

static bool
is_named(const Attribute *attribute, const char *setting)
{
	return setting && text_equals(text_of(attribute->name), setting);
}

Attribute *
features_attribute(Features *features, Text name)
{
	const Settings *settings = &features->job->settings;

	EACH(Attribute, known, features->attributes)
	if (text_is(name, known->name))
		return known;
	EACH(const char, other, features->other_names)
	if (text_is(name, other))
		return NULL;

	/* GDAL and QGIS show KML's altitudeMode as a field. */
	Column column = text_equals(name, "altitudeMode") ? (Column){.role = ROLE_ORTHOMETRIC} : label_read(name);
	Attribute made = {pool_text(features->pool, name.start, name.length), column, {0}, NULL};

	if (is_named(&made, settings->from_field) || is_named(&made, settings->t0_field))
		made.column.match = MATCH_GIVEN;
	else if (!repeats_a_coordinate(column.role) && column.role != ROLE_ORTHOMETRIC &&
			 (column.role == ROLE_NONE || column.role > ROLE_DATUM))
	{
		if (features->other_names.count < MAX_NAMES)
			items_add(features->pool, &features->other_names, made.name);
		return NULL;
	}
	items_add(features->pool, &features->attributes, pool_copy(features->pool, &made, sizeof(made)));
	return features->attributes.items[features->attributes.count - 1];
}

/* The one that the setting names, or else the first in either role. */
static Attribute *
find(const Features *features, const char *setting, Role role, Role otherwise)
{
	Attribute *second = NULL;

	EACH(Attribute, attribute, features->attributes)
	{
		if (setting ? is_named(attribute, setting) : attribute->column.role == role)
			return attribute;
		second = !second && !setting && attribute->column.role == otherwise ? attribute : second;
	}
	return second;
}

static Attribute *
frame_field(const Features *features)
{
	return find(features, features->job->settings.from_field, ROLE_FRAME, ROLE_DATUM);
}

/* A layer's date may be that of anything, so it is an epoch only when the user says so. */
static Attribute *
epoch_field(const Features *features)
{
	return find(features, features->job->settings.t0_field, ROLE_EPOCH, ROLE_EPOCH);
}

static Text
value_of(const Attribute *attribute)
{
	Text text = attribute && attribute->value.start ? text_trim(attribute->value) : (Text){0};

	return text.length ? text : (Text){0};
}

void
attributes_check(Features *features)
{
	const Settings *settings = &features->job->settings;
	const char *missing = settings->from_field && !frame_field(features)
							  ? settings->from_field
							  : (settings->t0_field && !epoch_field(features) ? settings->t0_field : NULL);
	Bytes names = buffer_in(features->pool);

	if (features->has_checked_fields || !missing)
		return;
	EACH(const Attribute, attribute, features->attributes)
	buffer_print(&names, " %s", attribute->name);
	EACH(const char, name, features->other_names)
	buffer_print(&names, " %s", name);
	features->job->at = (Whereabouts){0};
	FAIL(features->job->host, STATE_BAD_VALUE,
		 SAY("layer \"%s\" has no field \"%s\"", features->name, missing),
		 names.length ? SAY("It has:%s.", names.data) : phrase_from(NULL));
}

Text
attributes_name(const Features *features)
{
	return value_of(find(features, NULL, ROLE_NAME, ROLE_CODE));
}

Station
attributes_state(Features *features)
{
	const Settings *settings = &features->job->settings;
	const Attribute *frame = frame_field(features);
	const Attribute *epoch = epoch_field(features);
	Station stated = {.frame = value_of(frame),
					  .epoch = NAN,
					  .frame_is_implied = !settings->from_field,
					  .epoch_is_implied = !settings->t0_field,
					  .epoch_is_a_date = epoch && epoch->column.role != ROLE_EPOCH};
	Text date = value_of(epoch);

	attributes_check(features);
	features->has_checked_fields = true;
	if (date.start && epoch_parse(date.start, date.length, &stated.epoch) != EPOCH_OK)
		FAIL(features->job->host, STATE_BAD_DATE,
			 SAY("\"%.*s\" in field %s is not an epoch from 1900 to 2200", EXCERPT(date), epoch->name),
			 SAY("Write it as 2021.5, 2021-07-15 or 15/07/2021."));
	if (stated.frame.start && stated.frame_is_implied && frame->column.role == ROLE_DATUM &&
		!names_a_frame(stated.frame))
		stated.frame = (Text){0};
	return stated;
}

bool
attributes_call_orthometric(const Features *features, double height)
{
	Number number;

	EACH(const Attribute, attribute, features->attributes)
	{
		Text value = value_of(attribute);

		if (attribute->column.role != ROLE_ORTHOMETRIC || !value.start)
			continue;
		if (altitude_mode_is_physical(value) ||
			(number_parse(value, &number) && fabs(number.value - height) < 1e-3))
			return true;
	}
	return false;
}

bool
altitude_mode_is_physical(Text mode)
{
	return text_has_prefix(mode, "relative") || text_has_prefix(mode, "absolute");
}

/* Metres: a parcel's attributes may give any point of it. */
static double
reach_of(const Features *features, const TransformPlan *plan)
{
	const Vec3 *given = BUFFER_ITEMS(features->given, Vec3);
	double reach = 0;

	for (size_t i = 1; i < features_vertex_count(features); i++)
		reach = fmax(reach, fmax(fabs(given[i].x - given->x), fabs(given[i].y - given->y)));
	return reach * (plan->form->kind == FORM_GEOGRAPHIC ? METRES_A_DEGREE : 1);
}

static void
follow_coordinate(Features *features, Attribute *attribute)
{
	Text text = value_of(attribute);
	Role role = attribute->column.role;
	Number number;
	Quantity quantity;
	double change;

	if (!(role_is_angle(role) && angle_parse(text, role == ROLE_LAT, &number)) &&
		!number_parse(text, &number))
		return;

	Mark mark = {role, false, {text}, .value = number.value, .scale = 1};

	if (spare_figure_change(&features->spare, &mark, &features->first, &quantity, &change))
	{
		Edits edits = edits_start(features->per_feature, text);

		rewrite_figure(&edits, &mark, quantity, change, '.');
		attribute->changed = change == 0 ? NULL : edits_apply(&edits).data;
	}
	else if (role != ROLE_ANY_HEIGHT && role != ROLE_HEIGHT && role != ROLE_Z && number.value != 0 &&
			 is_first_time(features->job, printed("field %s", attribute->name)))
		WARN(features->job->host,
			 SAY("field %s does not repeat this feature's coordinates, and stays as it is", attribute->name),
			 HINT_SPARE_FIGURE);
}

void
attributes_follow(Features *features, const TransformPlan *plan)
{
	Attribute *frame = frame_field(features);
	Attribute *epoch = epoch_field(features);
	bool has_places = false;
	bool renames_frame = frame && (frame->column.role == ROLE_FRAME || frame->column.match == MATCH_GIVEN);

	if (plan->from == plan->to && plan->t0 == plan->td)
		return;
	if (renames_frame)
		frame->changed = plan->to->id.name;

	/* As in a table, a survey's date stays unless a second run would take it for the epoch in the new frame.
	 */
	if (epoch && (epoch->column.role == ROLE_EPOCH || (renames_frame && !frame_is_static(plan->to))))
		epoch->changed =
			pool_string(features->per_feature,
						EPOCH_LIKE(value_of(epoch).start ? value_of(epoch) : text_of(""), plan->td, '.'));
	EACH(Attribute, attribute, features->attributes)
	{
		if (!repeats_a_coordinate(attribute->column.role) || !value_of(attribute).start)
			continue;
		if (!has_places)
		{
			point_complete(plan, &features->first, DETAIL_PLACES);
			features->spare.reach = reach_of(features, plan);
		}
		has_places = true;
		follow_coordinate(features, attribute);
	}
}

static Phrase
field_or_none(const Attribute *attribute)
{
	return attribute ? SAY("field %s", attribute->name) : SAY("not stated");
}

void
attributes_describe(const Features *features, Bytes *out)
{
	const Job *job = features->job;
	const MoveRecord *stamp = features->stamp.text.start ? &features->stamp : &job->sidecar;
	double epoch = stamp->text.start ? stamp->epoch : features->crs_epoch;

	describe_line(job, out, SAY("name"), field_or_none(find(features, NULL, ROLE_NAME, ROLE_CODE)));
	describe_line(job, out, SAY("frame"),
				  stamp->text.start ? phrase_of(NULL, "%.*s", EXCERPT(stamp->frame))
									: field_or_none(frame_field(features)));
	describe_line(job, out, SAY("epoch"),
				  isnan(epoch) ? field_or_none(epoch_field(features)) : phrase_of(NULL, "%.9g", epoch));
}
