/* The public functions for points and for a caller's own layers. */
#include "api/handle.h"
#include "engine/plan/apply.h"
#include "files/features/attributes.h"
#include "files/features/labels.h"
#include "files/features/wkb.h"
#include "files/io.h"
#include "files/origin.h"
#include "files/stations/reports.h"
#include "text/date.h"

typedef struct Call
{
	const char *name, *crs, *record;
	double epoch;
	long long id;
	void *figures;
	size_t size;
	const char **attributes;
	int count;
	double *shifts;

	const char *text;
	int result;
} Call;

static Job *
current_job(Mrefgeo *handle)
{
	return handle->job ? handle->job : handle_new_job(handle);
}

static TransformPlan *
plan_of_settings(Job *job)
{
	if (!job->goal.from)
		FAIL(job->host, STATE_MISSING, SAY("the frame of the input is not given"), SAY("Pass {from}."));
	return job_plan(job, (Origin){job->goal.from, job->goal.t0, false}, NULL);
}

static void
check(Mrefgeo *handle, void *unused UNUSED)
{
	Job *job = handle_new_job(handle);

	for (int i = 0; i < 2; i++)
		if (i ? job->settings.to_srid : job->settings.from_srid)
			srid_form(job->engine, i ? job->goal.to_srid : job->goal.from_srid, false);
	if (job->goal.from && job->goal.to && !job->settings.t0_field)
		plan_of_settings(job);
}

int
mrefgeo_check(Mrefgeo *handle)
{
	return handle_run(handle, check, NULL) - 1;
}

static void
move(Mrefgeo *handle, void *argument)
{
	const Call *call = argument;
	Job *job = current_job(handle);
	TransformPlan *plan = plan_of_settings(job);
	int32_t srid = job->goal.from_srid ? job->goal.from_srid : SRID_DEGREES;

	if (call->count != 2 && call->count != 3)
		FAIL(job->host, STATE_BAD_VALUE, SAY("a point has 2 or 3 coordinates, not %d", call->count));

	Vertices all = {call->figures, call->size, (size_t) call->count, call->count == 3};

	job->total = (double) all.count;
	for (size_t i = 0; i < all.count; i++)
	{
		Point point = {srid, all.has_z, .position = vertices_get(&all, i)};

		job->done = (double) i;
		job->at = (Whereabouts){.point = (long long) i + 1};
		if (i % 1024 == 0)
			engine_poll(job->engine);
		point_move(plan, &point, job->settings.to_srid ? job->goal.to_srid : plan_kept_srid(plan, srid),
				   call->shifts ? DETAIL_SIGMAS : DETAIL_BARE);
		vertices_set(&all, i, point.moved);
		for (size_t column = 0; call->shifts && column < SHIFT_COLUMNS; column++)
			call->shifts[SHIFT_COLUMNS * i + column] = NAN;
		if (call->shifts && !point_is_outside(&point))
			point_shifts(&point, call->shifts + SHIFT_COLUMNS * i);
	}
	job_next_file(job, NULL);
}

int
mrefgeo_move(Mrefgeo *handle, double *coordinates, size_t count, int dimensions, double *shifts)
{
	return handle_run(handle, move,
					  &(Call){.figures = coordinates, .size = count, .count = dimensions, .shifts = shifts}) -
		   1;
}

static void
measure(Mrefgeo *handle, void *argument)
{
	const Call *call = argument;
	const Job *job = current_job(handle);
	const int32_t srids[] = {job->goal.from_srid,
							 job->settings.to_srid ? job->goal.to_srid : job->goal.from_srid};
	const double *given = call->figures;

	for (size_t i = 0; i < call->size; i++)
	{
		Geodetic at[2];

		for (int side = 0; side < 2; side++, given += 3)
			at[side] = vertex_locate(job->engine, srids[side],
									 (Vec3){given[0], given[1], isnan(given[2]) ? 0 : given[2]},
									 !isnan(given[2]), NULL);

		Local apart = geodetic_discrepancy(at[0], at[1]);

		memcpy(call->shifts + 3 * i, (double[]){apart.north, apart.east, apart.up}, 3 * sizeof(double));
	}
}

int
mrefgeo_difference(Mrefgeo *handle, const double *pairs, size_t count, double *differences)
{
	return handle_run(handle, measure,
					  &(Call){.figures = (void *) pairs, .size = count, .shifts = differences}) -
		   1;
}

static void
read_epoch(Mrefgeo *handle, void *call)
{
	*((Call *) call)->shifts = epoch_of_text(&handle->host, ((Call *) call)->name);
}

int
mrefgeo_epoch(Mrefgeo *handle, const char *text, double *year)
{
	return handle_run(handle, read_epoch, &(Call){text, .shifts = year}) - 1;
}

static void
start_layer(Mrefgeo *handle, void *argument)
{
	Call *call = argument;
	Job *job = handle_new_job(handle);
	LayerFile *file = pool_copy(job->pool, &(LayerFile){job, .path = ""}, sizeof(LayerFile));

	if (!job->goal.to)
		FAIL(job->host, STATE_USAGE, SAY("the frame of the result is not given"),
			 SAY("Pass {to}, such as SIRGAS2000."));
	job->has_output = true;
	file->writer = job->settings.reports ? report_start(job, true) : NULL;

	Features *features = features_start(file, call->name, call->crs,
										history_in(job, text_of(call->record ? call->record : "")));

	features->crs_epoch = call->epoch;
	features->has_sidecar = true;
	if (features->srid)
		srid_form(job->engine, features->srid, false);

	Label label = label_of_result(features);

	call->text = !label.is_changed
					 ? ""
					 : (label.srid > 0 && !label.vertical.start ? pool_print(job->pool, "EPSG:%d", label.srid)
																: label_wkt(job, &label, WKT_2));
	handle->layer = features;
}

const char *
mrefgeo_layer_start(Mrefgeo *handle, const char *name, const char *crs, double epoch, const char *record)
{
	Call call = {name, crs, record, .epoch = epoch};

	return handle_run(handle, start_layer, &call) ? call.text : NULL;
}

static Features *
current_layer(Mrefgeo *handle)
{
	if (!handle->layer)
		FAIL(&handle->host, STATE_NOT_READY, SAY("no layer is under way"),
			 SAY("Call mrefgeo_layer_start first."));
	return handle->layer;
}

static void
want_field(Mrefgeo *handle, void *call)
{
	((Call *) call)->result =
		features_attribute(current_layer(handle), text_of(((Call *) call)->name)) != NULL;
}

int
mrefgeo_layer_wants(Mrefgeo *handle, const char *field)
{
	Call call = {.name = field};

	return handle_run(handle, want_field, &call) ? call.result : -1;
}

static void
gather(Features *features, Text wkb)
{
	features->given.length = 0;
	if (wkb.length > 0 && !wkb_gather(features, wkb))
		FAIL(features->job->host, STATE_BAD_VALUE,
			 SAY("layer %s, feature %lld: its geometry is damaged", features->name, features->id),
			 SAY("Delete or redraw that feature in a GIS."));
}

static void
move_feature(Mrefgeo *handle, void *argument)
{
	Call *call = argument;
	Features *features = current_layer(handle);
	const char **end = call->attributes + 2 * (ptrdiff_t) call->count;
	Attribute *attribute;

	features_add_fields(features);
	features_begin(features, call->id);
	handle->found_before = features->history.found;
	handle->written_before = features->made.points;
	gather(features, (Text){call->figures, call->size});
	for (const char **pair = call->attributes; pair < end; pair += 2)
		if (pair[1] && (attribute = features_attribute(features, text_of(*pair))))
			attribute->value = text_of(pair[1]);
		else if (pair[1])
			features_add_other_field(features, text_of(*pair), text_of(pair[1]));
	if ((call->result = !features_move(features)))
		return;
	wkb_scatter(features, call->figures, call->size);
	features_count_written(features);
	for (const char **pair = call->attributes; pair < end; pair += 2)
		if ((attribute = features_attribute(features, text_of(*pair))) && attribute->changed)
			pair[1] = attribute->changed;
	if (call->shifts && features->job->settings.adds_shifts && features_vertex_count(features) > 0)
		point_shifts(&features->first, call->shifts);
}

int
mrefgeo_layer_move(Mrefgeo *handle, long long id, void *wkb, size_t size, const char **attributes, int count,
				   double *shifts)
{
	Call call = {.id = id, wkb, size, attributes, count, shifts};

	return handle_run(handle, move_feature, &call) ? call.result : -1;
}

static void
recount_feature(Mrefgeo *handle, void *argument)
{
	const Text *geometries = argument;
	Features *features = current_layer(handle);

	features->history.found = handle->found_before;
	features->made.points = handle->written_before;
	gather(features, geometries[0]);
	features_pass_over(features);
	gather(features, geometries[1]);
	features->moved.length = 0;
	buffer_add_text(&features->moved, buffer_text(&features->given));
	features_count_written(features);
}

int
mrefgeo_layer_recount(Mrefgeo *handle, const void *read, size_t read_size, const void *written,
					  size_t written_size)
{
	return handle_run(handle, recount_feature, (Text[]){{read, read_size}, {written, written_size}}) - 1;
}

static void
finish_layer(Mrefgeo *handle, void *argument)
{
	Call *call = argument;
	Features *features = current_layer(handle);
	Writer *writer = features->file->writer;

	handle->layer = NULL;

	const char *record = features_finish(features);

	history_finish(handle->job, &handle->job->sidecar, handle->job->made.has_moved);
	job_next_file(handle->job, NULL);
	if (writer && call->name)
		file_save(handle->job, call->name, buffer_text((Bytes[]){report_finish(writer)}));
	call->text = handle_answer(handle, text_of(record ? record : ""));
}

const char *
mrefgeo_layer_finish(Mrefgeo *handle, const char *report)
{
	Call call = {.name = report};

	return handle_run(handle, finish_layer, &call) ? call.text : NULL;
}
