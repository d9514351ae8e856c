/* The public functions for files, and for the catalog's names. */
#include "api/handle.h"
#include "api/inputs.h"
#include "api/transform.h"
#include "export/export_proj.h"
#include "export/export_sql.h"
#include "files/stations/compare.h"
#include "files/stations/lists.h"
#include "layers/read_back.h"

typedef struct Call
{
	Bytes (*make)(Job *job, const struct Call *call);
	Paths inputs;
	const char *argument;
	const char *answer;
} Call;

static void
run(Mrefgeo *handle, void *argument)
{
	Call *call = argument;
	Bytes text = call->make(handle_new_job(handle), call);

	job_next_file(handle->job, NULL);
	call->answer = handle_answer(handle, buffer_text(&text));
}

static const char *
answer_to(Mrefgeo *handle, Call call)
{
	return handle_run(handle, run, &call) ? call.answer : NULL;
}

static Bytes
transform(Job *job, const Call *call)
{
	transform_files(job, call->inputs, call->argument);
	return buffer_in(job->pool);
}

int
mrefgeo_transform_files(Mrefgeo *handle, const char *const *inputs, int count, const char *output)
{
	return answer_to(handle, (Call){transform, {inputs, count}, output, NULL}) ? 0 : -1;
}

static Bytes
preview(Job *job, const Call *call)
{
	Writer *writer = preview_start(job);

	job->has_output = true;
	inputs_list(job, call->inputs, writer);
	return preview_finish(writer);
}

const char *
mrefgeo_preview(Mrefgeo *handle, const char *const *inputs, int count)
{
	return answer_to(handle, (Call){preview, {inputs, count}, NULL, NULL});
}

static Bytes
read_stations(Job *job, const Call *call)
{
	input_begin(job, call->argument, false);
	return source_as_read(source_open(job, call->argument, input_as_text(job, call->argument)));
}

const char *
mrefgeo_read(Mrefgeo *handle, const char *path)
{
	return answer_to(handle, (Call){read_stations, .argument = path});
}

static Bytes
describe(Job *job, const Call *call)
{
	return input_describe(job, call->argument);
}

const char *
mrefgeo_describe(Mrefgeo *handle, const char *path)
{
	return answer_to(handle, (Call){describe, .argument = path});
}

static Bytes
record_of(Job *job, const Call *call)
{
	Bytes text = buffer_in(job->pool);

	input_begin(job, call->argument, false);

	History history = file_history(job, call->argument, job->settings.layer);
	const MoveRecord *record = &history_in_force(job, &history)->record;

	if (record->text.start)
		buffer_add_text(&text, record->text);
	if (history.record.points.count > 0 && !history_has_changed(&history))
		buffer_add_string(&text, RECORD_VERIFIED);
	return text;
}

const char *
mrefgeo_record_of(Mrefgeo *handle, const char *path)
{
	return answer_to(handle, (Call){record_of, .argument = path});
}

static Bytes
record_for(Job *job, const Call *call)
{
	const char *record = call->inputs.items[0];
	PointChecksum points = file_checksum(job, call->argument,
										 record_srid(job, (MoveRecord[]){move_record_find(text_of(record))}));
	Bytes text = buffer_in(job->pool);

	buffer_add_string(&text, points.count > 0 ? move_record_with_points(record, points, job->pool) : record);
	return text;
}

const char *
mrefgeo_record_for(Mrefgeo *handle, const char *path, const char *record)
{
	return answer_to(handle, (Call){record_for, {&record, 1}, path, NULL});
}

static Bytes
compare(Job *job, const Call *call)
{
	Text first = input_as_text(job, call->inputs.items[0]);

	return compare_texts(job, first, input_as_text(job, call->inputs.items[1]));
}

const char *
mrefgeo_compare(Mrefgeo *handle, const char *first, const char *second)
{
	return answer_to(handle, (Call){compare, .inputs = {(const char *[]){first, second}, 2}});
}

static Bytes
pipeline(Job *job, const Call *call)
{
	return export_proj(job, call->argument);
}

const char *
mrefgeo_export_proj(Mrefgeo *handle, const char *absolute_folder)
{
	return answer_to(handle, (Call){pipeline, .argument = absolute_folder});
}

static Bytes
script(Job *job, const Call *call)
{
	return export_sql(job->engine, call->argument, job->pool);
}

const char *
mrefgeo_export_sql(Mrefgeo *handle, const char *schema)
{
	return answer_to(handle, (Call){script, .argument = schema});
}

static void
add_aliases(Bytes *out, const Named *id)
{
	buffer_add_char(out, '\t');
	for (int i = 0; i < id->aliases.count; i++)
		buffer_print(out, "%s%s", i ? ", " : "", (const char *) id->aliases.items[i]);
	buffer_add_char(out, '\n');
}

static void
list_frames(const Job *job, Bytes *out)
{
	EACH(const Frame, frame, job->engine->frames.frames)
	{
		buffer_print(out, "%s\t%s\t%s", frame->id.name,
					 frame_is_static(frame) && !frame->is_datum ? printed("%.7g", frame->ref_epoch) : "",
					 frame->srid[SRID_2D] ? printed("%d", crs_current_code(frame->srid[SRID_2D])) : "");
		add_aliases(out, &frame->id);
	}
}

static void
list_models(const Job *job, Bytes *out)
{
	EACH(const Model, model, job->engine->models)
	{
		buffer_print(out, "%s\t%s\t%s", model->id.name, model->frame ? model->frame : "",
					 model_is_unofficial(model) ? translated(N_("unofficial"), job->language) : "");
		add_aliases(out, &model->id);
	}
}

static Bytes
list(Job *job, const Call *call)
{
	Bytes out = buffer_in(job->pool);
	Text what = text_of(call->argument);

	if (text_is(what, "frames"))
		list_frames(job, &out);
	else if (text_is(what, "models"))
		list_models(job, &out);
	else if (!text_is(what, "params"))
		FAIL(job->host, STATE_USAGE, SAY("unknown %s \"%s\"", WORD("list"), QUOTED(call->argument)));
	EACH(const Parameters, row, job->engine->frames.parameters)
	if (text_is(what, "params") && is_first_time(job, row->set.name))
		buffer_print(&out, "%s\n", row->set.name);
	EACH(const Operation, operation, *catalog_operations(job->engine))
	if (text_is(what, "params") && operation->set && is_first_time(job, operation->set))
		buffer_print(&out, "%s\n", operation->set);
	return out;
}

const char *
mrefgeo_list(Mrefgeo *handle, const char *what)
{
	return answer_to(handle, (Call){list, .argument = what});
}
