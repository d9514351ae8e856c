#include "files/features/features.h"

#include "engine/plan/apply.h"
#include "files/crs_match.h"
#include "files/features/attributes.h"
#include "files/features/labels.h"
#include "files/features/layer_formats.h"
#include "files/origin.h"
#include "files/paths.h"

#define CONTOUR_STEP 0.05 /* metres: every interval of contours is a multiple */

bool
layer_is_chosen(LayerFile *file, const char *name)
{
	const char *wanted = file->job->settings.layer;
	bool is_chosen = !wanted || text_equals(text_of(name), wanted);

	file->names.pool = file->job->pool;
	buffer_print(&file->names, " \"%s\"", name);
	file->chosen_count += is_chosen;
	return is_chosen;
}

void
layer_file_require_layers(const LayerFile *file)
{
	const char *wanted = file->job->settings.layer;

	if (file->chosen_count == 0 && (!wanted || file->names.length == 0))
		FAIL(file->job->host, STATE_BAD_FILE, SAY("%s has no layer at all", file->path));
	if (file->chosen_count == 0)
		FAIL(file->job->host, STATE_BAD_VALUE, SAY("%s has no layer %s", file->path, wanted),
			 SAY("It has:%s.", file->names.data));
}

void
layer_file_end_sidecar(const LayerFile *file)
{
	Job *job = file->job;

	if (file->description && job->sidecar.found.count > 0)
		describe_record(job, &job->sidecar, file->description);
	history_finish(job, &job->sidecar, job->made.has_moved);
}

void
layer_file_finish(const LayerFile *file)
{
	if (file->census)
		return;
	layer_file_require_layers(file);
	layer_file_end_sidecar(file);
	if (!file->has_positions && !file->description)
		FAIL(file->job->host, STATE_BAD_FILE, SAY("%s holds no position that can be moved", file->path),
			 SAY("Check that it is the right file, and that its features have geometries."));
}

Features *
features_start(LayerFile *file, const char *name, const char *crs, History history)
{
	Job *job = file->job;
	Pool *pool = pool_within(job->pool);
	Features *features = pool_allocate(pool, sizeof(Features));

	*features = (Features){file,
						   job,
						   pool,
						   pool_within(pool),
						   pool_string(pool, name),
						   history,
						   .crs_epoch = NAN,
						   .to_srid = job->goal.to_srid,
						   .given = buffer_in(pool),
						   .moved = buffer_in(pool),
						   .other_fields = buffer_in(pool)};
	job->done = job->total = 0;
	label_take(features, crs);
	return features;
}

Features *
features_start_in_degrees(LayerFile *file, const char *name, History history)
{
	Features *features = features_start(file, name, "4326", history);

	features->to_srid = layer_file_is_rewritten(file) ? SRID_DEGREES : features->to_srid;
	return features;
}

void
features_begin(Features *features, long long id)
{
	features->id = id;
	features->given.length = features->moved.length = features->other_fields.length = 0;
	features->keeps_heights = false;
	pool_clear(features->per_feature);
	EACH(Attribute, attribute, features->attributes)
	{
		attribute->value = (Text){0};
		attribute->changed = NULL;
	}
}

/* A flat 0 is no height, and a line at one round level is a contour. */
static bool
has_ellipsoidal_heights(const Features *features)
{
	const Vec3 *given = BUFFER_ITEMS(features->given, Vec3);
	size_t count = features_vertex_count(features);
	bool is_level = true;

	for (size_t i = 0; i < count; i++)
	{
		if (isnan(given[i].z))
			return false;
		is_level &= given[i].z == given->z;
	}
	if (srid_form(features->job->engine, features->srid ? features->srid : SRID_DEGREES, false)->kind ==
		FORM_GEOCENTRIC)
		return true;
	if (features->keeps_heights || features->own.vertical.start ||
		srid_is_compound(features->job->engine, features->srid))
		return false;
	return !(is_level && (given->z == 0 || (count > 1 && fabs(remainder(given->z, CONTOUR_STEP)) < 1e-7) ||
						  attributes_call_orthometric(features, given->z)));
}

static Point
point_of(const Features *features, const TransformPlan *plan, size_t index, bool has_z, PointDetail detail)
{
	Point point = {plan->binding.srid, has_z, BUFFER_ITEMS(features->given, Vec3)[index],
				   .moved = features_moved(features)[index]};

	if (!has_z)
		point.position.z = point.moved.z = 0;
	point_complete(plan, &point, detail);
	return point;
}

static void
list_vertices(const Features *features, const TransformPlan *plan, bool has_z)
{
	const Vec3 *given = BUFFER_ITEMS(features->given, Vec3);
	size_t count = features_vertex_count(features);
	Text own = features->job->at.name;
	const char *name = own.length ? printed("%.*s", EXCERPT(own)) : printed("%lld", features->id);
	Writer *writer = features->file->writer;

	/* A ring ends where it began. */
	for (size_t i = 0, ring = 0; i < count; i++)
	{
		Point point = point_of(features, plan, i, has_z, writer->detail);

		if (i > ring + 2 && given[i].x == given[ring].x && given[i].y == given[ring].y)
			ring = i + 1;
		else
			writer->add(writer, NULL,
						&(Row){.name = text_of(count > 1 ? printed("%s/%zu", name, i + 1) : name),
							   .plan = plan,
							   .point = &point});
	}
}

static History *
history_of(Features *features)
{
	return history_in_force(features->job, &features->history);
}

static void
add_vertices(PointChecksum *checksum, const Bytes *vertices)
{
	for (size_t i = 0; i < BUFFER_COUNT(*vertices, Vec3); i++)
		checksum_add(checksum, BUFFER_ITEMS(*vertices, Vec3)[i]);
}

void
features_pass_over(Features *features)
{
	History *history = history_of(features);

	for (size_t i = 0;
		 i < features_vertex_count(features) && history_has_record(history) && !features->is_secondary; i++)
		history_count(history, BUFFER_ITEMS(features->given, Vec3)[i]);
	if (features->file->census)
		add_vertices(&features->file->census->points, &features->given);
}

void
features_count_written(Features *features)
{
	if (!features->is_secondary)
		add_vertices(&features->made.points, &features->moved);
}

/* Where a feature starts from. */
typedef struct Start
{
	TransformPlan *plan;
	int32_t srid;
	bool is_recorded;
} Start;

static Start
find_start(Features *features)
{
	Job *job = features->job;
	Station stated = attributes_state(features);
	Whereabouts at = job->at;

	stated.position = *BUFFER_ITEMS(features->given, Vec3);
	stated.has_height = !isnan(stated.position.z);
	stated.position.z = stated.has_height ? stated.position.z : 0;
	label_state(features, &stated);

	/* A message names the feature only if the frame is its own. */
	if (!stated.frame.start || stated.frame_is_implied)
		job->at = (Whereabouts){0};

	int32_t srid = history_apply(job, history_of(features), features->srid, &stated);

	if (!features->has_label)
		history_require_known_crs(job, history_of(features), &stated);

	Origin origin = origin_of(job, &stated);

	job->at = at;
	return (Start){job_plan(job, origin, NULL), srid, stated.is_recorded};
}

static void
add_to_records(Features *features, const TransformPlan *plan, bool has_new_crs)
{
	MovedPoint move = {plan, &history_of(features)->record, *features_moved(features), plan->result_srid,
					   has_new_crs};

	moves_add(&features->made, &move);
	moves_add(&features->job->made, &move);
}

static bool
move_vertices(Features *features)
{
	Job *job = features->job;
	Start start = find_start(features);
	TransformPlan *plan = start.plan;
	bool has_z = has_ellipsoidal_heights(features);
	int32_t to_srid =
		features->to_srid == SRID_NOT_GIVEN ? plan_kept_srid(plan, start.srid) : features->to_srid;

	buffer_add_text(&features->moved, buffer_text(&features->given));

	Vertices vertices = {BUFFER_ITEMS(features->moved, double), features_vertex_count(features), 3, has_z};

	plan_bind(plan, start.srid, to_srid, false, &vertices);

	/* A second run changes no bit, though the file may spell the CRS otherwise than the options do. */
	bool is_untouched = plan_stays(plan) &&
						(plan->form == plan->target ||
						 (start.is_recorded && srids_are_alike(job->engine, start.srid, plan->result_srid)));

	if (!is_untouched && !plan_move_and_warn(plan, &vertices))
	{
		job_leave_out(job);
		return false;
	}
	add_to_records(features, plan, !is_untouched);
	if (features->file->writer)
		list_vertices(features, plan, has_z);
	if (job->settings.adds_shifts)
		features->first = point_of(features, plan, 0, has_z, DETAIL_SIGMAS);
	if (features->attributes.count || features->other_fields.length)
		attributes_follow(features, plan, has_z, is_untouched);
	return true;
}

bool
features_move(Features *features)
{
	Job *job = features->job;
	bool is_kept = true;

	job->done = (double) ++features->count;
	if (features->count % 256 == 0)
		engine_poll(job->engine);
	features_pass_over(features);
	if (!layer_file_is_moved(features->file) || features->given.length == 0)
		return true;
	features->file->has_positions = true;
	job->at =
		(Whereabouts){.layer = features->name, .feature = features->id, .name = attributes_name(features)};
	is_kept = move_vertices(features);
	job->at = (Whereabouts){0};
	return is_kept;
}

static void
describe(Features *features, Bytes *out)
{
	const Job *job = features->job;
	int32_t code = features->own.crs.code;

	describe_line(job, out, SAY("layer"), phrase_of(NULL, "%s", features->name));
	describe_line(job, out, SAY("features"), phrase_of(NULL, "%lld", features->count));
	describe_line(job, out, SAY("srid"),
				  features->own_srid
					  ? phrase_of(NULL, "%s", code ? printed("%d", code) : features->own.crs.name)
					  : SAY("not stated"));
	attributes_describe(features, out);
	describe_record(job, &features->history, out);
}

static void
add_to_census(Census *census, const Features *features)
{
	const History *history = &features->history;
	bool has_marking = census->history.has_marking || attributes_have_marking(features);

	if (history_has_record(history) &&
		(!history_has_record(&census->history) || history_has_changed(history)))
		census->history = *history;
	census->history.has_marking = has_marking;
}

const char *
features_finish(Features *features)
{
	Job *job = features->job;

	if (features->file->description)
		describe(features, features->file->description);
	else if (features->file->census)
		add_to_census(features->file->census, features);
	else if (features->count > 0)
		attributes_check(features);
	history_finish(job, &features->history, features->made.has_moved);
	checksum_merge(&job->made.points, features->made.points);

	const char *record = move_record_text(&features->made, features->has_sidecar, job->pool);

	pool_clear(features->pool);
	return record;
}

const char *
only_layer_name(LayerFile *file)
{
	const char *name = pool_text(file->job->pool, file_stem(file->path).start, file_stem(file->path).length);

	file->chosen_count++;
	return name;
}

void
warn_not_moved(Job *job, const char *what)
{
	if (job->has_output && is_first_time(job, what))
		WARN(
			job->host, SAY("this is kept, but not moved: %s", what),
			SAY("It no longer lines up with the rest. Move it in the program that made it, by the shift of a point nearby."));
}

void
tell_of_saved_view(Job *job, const char *what)
{
	if (job->has_output && is_first_time(job, "saved view"))
		NOTICE_OF(job->host, SAY("the saved views, such as %s, stay where they are", what));
}
