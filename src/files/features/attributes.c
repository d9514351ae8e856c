#include "files/features/attributes.h"

#include "files/crs_match.h"
#include "files/origin.h"
#include "text/date.h"
#include "text/number.h"

#define MAX_NAMES 1000

static bool
repeats_a_coordinate(Role role)
{
	return (role >= ROLE_ANY_HEIGHT && role <= ROLE_HEIGHT) || role == ROLE_NORTH || role == ROLE_EAST;
}

/* The roles up to a datum name a feature, or state its frame or epoch. */
static bool
can_matter(Role role)
{
	return (role != ROLE_NONE && role <= ROLE_DATUM) || role == ROLE_ZONE || role == ROLE_ORTHOMETRIC ||
		   repeats_a_coordinate(role);
}

static bool
is_named(const Attribute *attribute, const char *setting)
{
	return setting && text_equals(text_of(attribute->name), setting);
}

static Column
column_of(const Features *features, Text name)
{
	const char *geometry = features->geometry_name;

	/* GDAL and QGIS show KML's altitudeMode as a field. */
	if (text_equals(name, "altitudeMode"))
		return (Column){.role = ROLE_ORTHOMETRIC};

	/* mrefgeo_normalize names its columns after the geometry's. */
	if (geometry && text_equals(name, printed("%s_frame", geometry)))
		return (Column){.role = ROLE_GEOM_FRAME};
	if (geometry && text_equals(name, printed("%s_epoch", geometry)))
		return (Column){.role = ROLE_GEOM_EPOCH};
	return label_read(name);
}

static int
shift_of(const Settings *settings, Text name)
{
	for (int i = 0; i < SHIFT_COLUMNS && settings->adds_shifts; i++)
		if (text_equals(name, SHIFT_NAMES[i]))
			return i;
	return -1;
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

	Attribute made = {pool_text(features->pool, name.start, name.length), column_of(features, name),
					  .shift = shift_of(settings, name)};

	if (is_named(&made, settings->from_field) || is_named(&made, settings->t0_field))
		made.column.match = MATCH_GIVEN;
	else if (made.shift < 0 && !can_matter(made.column.role))
	{
		if (features->other_names.count < MAX_NAMES)
			items_add(features->pool, &features->other_names, made.name);
		return NULL;
	}
	items_add(features->pool, &features->attributes, pool_copy(features->pool, &made, sizeof(made)));
	return features->attributes.items[features->attributes.count - 1];
}

void
features_add_other_field(Features *features, Text name, Text value)
{
	Pool *pool = features->per_feature;

	if (value.length > 0 && features_want_other_fields(features))
		BUFFER_PUSH(features->other_fields, OtherField,
					{pool_text(pool, name.start, name.length), name.length},
					{pool_text(pool, value.start, value.length), value.length});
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

/* Features of one file may spell it in several ways, so one that has a value comes first. */
static Attribute *
marking_field(const Features *features, Role role)
{
	EACH(Attribute, attribute, features->attributes)
	if (attribute->column.role == role && value_of(attribute).start)
		return attribute;
	return find(features, NULL, role, role);
}

bool
attributes_have_marking(const Features *features)
{
	const Attribute *frame = marking_field(features, ROLE_GEOM_FRAME);

	return (frame && !frame->is_added) || features->history.has_marking;
}

void
features_look_for_marking(Features *features, Text text)
{
	if (text_find(text, "\"" MARKING_FRAME "\""))
		features_attribute(features, text_of(MARKING_FRAME));
}

static bool
has_shift_field(const Features *features, int shift)
{
	EACH(const Attribute, attribute, features->attributes)
	if (attribute->shift == shift)
		return true;
	return false;
}

static void
add_field(Features *features, Items *added, const char *name)
{
	Attribute *attribute = features_attribute(features, text_of(name));

	attribute->is_added = true;
	items_add(features->pool, added, attribute);
}

Items
features_add_fields(Features *features)
{
	const Settings *settings = &features->job->settings;
	Items added = {0};

	if (features->has_added_fields)
		return added;
	features->has_added_fields = true;
	for (int i = 0; i < SHIFT_COLUMNS && settings->adds_shifts; i++)
		if (!has_shift_field(features, i))
			add_field(features, &added, SHIFT_NAMES[i]);
	if (settings->adds_marks && !marking_field(features, ROLE_GEOM_FRAME))
		add_field(features, &added, MARKING_FRAME);
	if (marking_field(features, ROLE_GEOM_FRAME) && !marking_field(features, ROLE_GEOM_EPOCH))
		add_field(features, &added, MARKING_EPOCH);
	return added;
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

static _Noreturn void
fail_of_epoch(const Job *job, const Attribute *field)
{
	FAIL(job->host, STATE_BAD_DATE,
		 SAY("\"%.*s\" in field %s is not an epoch from 1900 to 2200", EXCERPT(value_of(field)), field->name),
		 SAY("Write it as 2021.5, 2021-07-15 or 15/07/2021."));
}

static Station
state_of_marking(const Features *features)
{
	const Attribute *epoch = marking_field(features, ROLE_GEOM_EPOCH);
	Text year = value_of(epoch);
	Station stated = {
		.frame = value_of(marking_field(features, ROLE_GEOM_FRAME)), .epoch = NAN, .marking = MARKING_FILLED};

	if (year.start && epoch_parse(year.start, year.length, &stated.epoch) != EPOCH_OK)
		fail_of_epoch(features->job, epoch);
	return stated;
}

Station
attributes_state(Features *features)
{
	Job *job = features->job;
	const Settings *settings = &job->settings;
	const Attribute *epoch = epoch_field(features);
	Station stated = {.frame = value_of(frame_field(features)),
					  .epoch = NAN,
					  .marking = attributes_have_marking(features) ? MARKING_EMPTY : MARKING_NONE,
					  .gives_way = true,
					  .frame_is_implied = !settings->from_field,
					  .epoch_is_implied = !settings->t0_field,
					  .epoch_is_a_date = epoch && epoch->column.role != ROLE_EPOCH};
	Text date = value_of(epoch);

	attributes_check(features);
	features->has_checked_fields = true;
	if (value_of(marking_field(features, ROLE_GEOM_FRAME)).start)
		return state_of_marking(features);

	/* A field that the user did not name may be about something else, such as a benchmark or a season. */
	if (stated.frame.start && stated.frame_is_implied && !looks_like_a_frame(job, stated.frame))
		stated.frame = (Text){0};
	if (date.start && epoch_parse(date.start, date.length, &stated.epoch) != EPOCH_OK)
	{
		if (settings->t0_field)
			fail_of_epoch(job, epoch);
		if (isnan(job->goal.t0) && is_first_time(job, "unread epoch"))
			WARN(job->host,
				 SAY("\"%.*s\" in field %s is not an epoch from 1900 to 2200", EXCERPT(date), epoch->name),
				 SAY("Write it as 2021.5, 2021-07-15 or 15/07/2021."));
		stated.epoch = NAN;
	}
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

static bool
read_coordinate(const Attribute *attribute, Mark *mark)
{
	Text text = value_of(attribute);
	Role role = attribute->column.role;
	Number number;

	if (!repeats_a_coordinate(role) || !text.start ||
		!((role_is_angle(role) && angle_parse(text, role == ROLE_LAT, &number)) ||
		  number_parse(text, &number)))
		return false;
	*mark = (Mark){role, false, {text}, .value = number.value, .scale = 1, .label = text_of(attribute->name)};
	return true;
}

static void
follow_coordinates(Features *features, Site *site)
{
	Attribute *owners[MAX_MARKS];
	Mark marks[MAX_MARKS];
	Spare spares[MAX_MARKS];
	int count = 0;

	EACH(Attribute, attribute, features->attributes)
	if (count < MAX_MARKS && read_coordinate(attribute, &marks[count]))
	{
		owners[count] = attribute;
		spares[count] = (Spare){.mark = &marks[count]};
		count++;
	}
	if (count > 0)
		spares_prove(site, spares, count);
	for (int i = 0; i < count; i++)
	{
		Edits edits = edits_start(features->per_feature, marks[i].parts[0]);

		if (spares[i].is_proved && spares[i].change != 0)
		{
			rewrite_figure(&edits, &marks[i], spares[i].quantity, spares[i].change, '.');
			owners[i]->changed = edits_apply(&edits).data;
		}
		else if (spares[i].is_doubtful && is_first_time(features->job, printed("field %s", owners[i]->name)))
			WARN(features->job->host,
				 SAY("field %s does not repeat this feature's coordinates, and stays as it is",
					 owners[i]->name),
				 HINT_SPARE_COORDINATE);
		else if (!spares[i].is_proved && !spares[i].is_doubtful && spares[i].frame == LABEL_NAMES_NONE)
			features_add_other_field(features, text_of(owners[i]->name), marks[i].parts[0]);
	}
}

/* An empty field that the user named is filled in, since it would otherwise take the options again. */
static bool
gave_frame(Job *job, const Attribute *field, const TransformPlan *plan)
{
	if (!field || (field->column.role != ROLE_FRAME && field->column.match != MATCH_GIVEN))
		return false;
	if (!value_of(field).start)
		return field->column.match == MATCH_GIVEN;
	return frame_spelt(job, value_of(field)) == plan->entry.named;
}

static bool
gave_epoch(const Attribute *field, const TransformPlan *plan)
{
	Text value = value_of(field);
	double epoch;

	if (!value.start)
		return field->column.match == MATCH_GIVEN;
	return !plan->from->is_datum && epoch_parse(value.start, value.length, &epoch) == EPOCH_OK &&
		   fabs(epoch - plan->t0) < ONE_DAY;
}

/* A frame or an epoch is brought up to date only in a field that it was taken from. */
static void
follow_origin(Features *features, const TransformPlan *plan)
{
	Attribute *frame = frame_field(features);
	Attribute *epoch = epoch_field(features);
	bool renames_frame = gave_frame(features->job, frame, plan);

	if (renames_frame)
		frame->changed = plan->to->id.name;

	/* As in a table, a survey's date stays unless a second run would take it for the epoch in the new frame.
	 */
	if (!epoch || !(epoch->column.role == ROLE_EPOCH || (renames_frame && !frame_is_static(plan->to))))
		return;

	/* A datum has no epochs, but its year would be read as one beside the new frame. */
	if (gave_epoch(epoch, plan) ||
		(renames_frame && plan->from->is_datum && epoch->column.match == MATCH_GIVEN))
		epoch->changed =
			pool_string(features->per_feature,
						EPOCH_LIKE(value_of(epoch).start ? value_of(epoch) : text_of(""), plan->td, '.'));
}

static void
warn_of_stale_name(Features *features, const Attribute *field)
{
	if (is_first_time(features->job, printed("field %s", field->name)))
		WARN(features->job->host,
			 SAY("field %s still says \"%.*s\", which is no longer true of the geometry", field->name,
				 EXCERPT(value_of(field))),
			 SAY("Correct it in the result."));
}

/* A datum or a zone may be there to tell where the data came from, so it is not rewritten. */
static void
warn_of_stale_names(Features *features, const TransformPlan *plan)
{
	Job *job = features->job;

	EACH(const Attribute, field, features->attributes)
	{
		Text value = value_of(field);

		if (!value.start || field->changed || !job->has_output)
			continue;
		if (field->column.role == ROLE_DATUM && plan->from != plan->to && names_a_frame(value) &&
			frame_spelt(job, value) == plan->entry.named)
			warn_of_stale_name(features, field);
		if (field->column.role == ROLE_ZONE &&
			projections_differ(job->engine, plan->binding.srid, plan->result_srid) &&
			strtol(printed("%.*s", EXCERPT(value)), NULL, 10) ==
				utm_zone_of_srid(job->engine, plan->binding.srid).number)
			warn_of_stale_name(features, field);
	}
}

/* A feature that does not move keeps what an earlier run gave it. */
static void
fill_added_fields(Features *features, const TransformPlan *plan)
{
	bool has_marking = marking_field(features, ROLE_GEOM_FRAME);
	double shifts[SHIFT_COLUMNS] = {0};

	if (features->job->settings.adds_shifts)
		point_shifts(&features->first, shifts);
	EACH(Attribute, attribute, features->attributes)
	{
		Role role = attribute->column.role;
		Bytes text = buffer_in(features->per_feature);

		if (plan_stays(plan) && value_of(attribute).start)
			continue;
		if (attribute->shift >= 0 && !isnan(shifts[attribute->shift]))
			buffer_add_rounded(&text, shifts[attribute->shift], 4);
		else if (role == ROLE_GEOM_FRAME && attribute == marking_field(features, role))
			buffer_add_string(&text, plan->to->id.name);
		else if (role == ROLE_GEOM_EPOCH && has_marking && attribute == marking_field(features, role))
			buffer_print(&text, MARKING_EPOCH_FORMAT, plan->td);
		attribute->changed = text.data;
	}
}

void
attributes_follow(Features *features, const TransformPlan *plan, bool has_z, bool is_untouched)
{
	fill_added_fields(features, plan);
	if (is_untouched)
		return;

	Site site = {plan,
				 &features->utm,
				 BUFFER_ITEMS(features->given, Vec3),
				 features_vertex_count(features),
				 *features_moved(features),
				 .has_z = has_z};

	if (!plan_stays(plan))
		follow_origin(features, plan);
	warn_of_stale_names(features, plan);
	follow_coordinates(features, &site);
	if (features->other_fields.length > 0)
		warn_of_stale_fields(features->job, &site, BUFFER_ITEMS(features->other_fields, OtherField),
							 BUFFER_COUNT(features->other_fields, OtherField));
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
	const MoveRecord *record =
		history_has_record(&features->history) ? &features->history.record : &job->sidecar.record;
	double epoch = record->text.start ? record->epoch : features->crs_epoch;

	describe_line(job, out, SAY("name"), field_or_none(find(features, NULL, ROLE_NAME, ROLE_CODE)));
	describe_line(job, out, SAY("frame"),
				  record->text.start ? phrase_of(NULL, "%.*s", EXCERPT(record->frame))
									 : field_or_none(attributes_have_marking(features)
														 ? marking_field(features, ROLE_GEOM_FRAME)
														 : frame_field(features)));
	describe_line(job, out, SAY("epoch"),
				  isnan(epoch) ? field_or_none(attributes_have_marking(features)
												   ? marking_field(features, ROLE_GEOM_EPOCH)
												   : epoch_field(features))
							   : phrase_of(NULL, "%.9g", epoch));
}
