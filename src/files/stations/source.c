#include "files/stations/source.h"

#include "engine/crs/map_area.h"
#include "engine/plan/binding.h"
#include "engine/plan/doubts.h"
#include "files/io.h"
#include "files/origin.h"
#include "files/stations/solutions.h"
#include "formats/tally.h"

typedef struct Pass
{
	Source *source;
	Writer *writer;
	Solutions solutions;
	size_t station_count;
	bool has_checked_velocity;
	Tally tally;
	Bytes *description;
} Pass;

Source *
source_open(Job *job, const char *path, Text bytes)
{
	Pool *pool = pool_within(job->pool);
	Source *source = pool_allocate(pool, sizeof(Source));

	*source = (Source){job,
					   path,
					   bytes,
					   {.pool = pool},
					   .stamp = move_record_none(),
					   .made = move_record_none(),
					   .srid = job->goal.from_srid};
	reader_require(&source->reader, reader_open(&source->reader, bytes.start, bytes.length));
	source->format = station_file_format(
		&source->reader, &(ReadOptions){.format = job->settings.format, .columns = job->settings.columns});
	reader_require(&source->reader, source->format != NULL);
	return source;
}

void
source_close(Source *source)
{
	pool_clear(source->reader.pool);
}

static bool
is_format(const Source *source, const char *name)
{
	return strcmp(source->format->name, name) == 0;
}

bool
source_is_table(const Source *source)
{
	return is_format(source, "table");
}

int32_t
station_srid(const Source *source, const Station *station)
{
	return station->is_projected ? (source->srid ? source->srid : station->srid)
								 : (station->has_height ? SRID_XYZ : SRID_DEGREES);
}

/* The file beside it that has this ending, in capitals or not; or NULL. */
static const char *
sibling_path(const Source *source, const char *capitals, const char *small)
{
	for (int i = 0; i < 2 && source->path; i++)
	{
		const char *path =
			pool_print(source->job->pool, "%.*s%s", (int) (extension_of(source->path).start - source->path),
					   source->path, i ? small : capitals);

		if (file_exists(source->job, path))
			return path;
	}
	return NULL;
}

static const char *
twin_path(const Source *source)
{
	const char *given = source->job->settings.velocities;

	return given || !is_format(source, "sirgas-multiyear") ? given : sibling_path(source, ".VEL", ".vel");
}

typedef struct Namesake
{
	Text name;
	Vec3 position;
} Namesake;

static void
take_namesake(void *context, const Station *station)
{
	Namesake *wanted = context;

	if (station->has_height && station->name.length == wanted->name.length &&
		memcmp(station->name.start, wanted->name.start, wanted->name.length) == 0)
		wanted->position = station->position;
}

bool
source_ibge_position(const Source *source, Text name, Geodetic *position)
{
	const char *path = is_format(source, "ibge-sum") ? sibling_path(source, ".TXT", ".txt") : NULL;
	Namesake wanted = {name, {NAN, NAN, NAN}};
	Reader reader = {.pool = source->reader.pool};

	if (!path)
		return false;

	Bytes bytes = file_bytes(source->job, path, MAX_TEXT_MB);

	if (!reader_open(&reader, bytes.data, bytes.length) ||
		!station_file_read(
			&reader,
			&(StationSink){.add = take_namesake, .context = &wanted, .options.format = "ibge-txt"}) ||
		isnan(wanted.position.x))
		return false;
	*position = geocentric_to_geodetic(wanted.position);
	return true;
}

void
source_read(Source *source, StationSink sink, void (*note)(void *context, const Note *note))
{
	const Job *job = source->job;
	const Settings *settings = &job->settings;
	const char *velocities = twin_path(source);
	Reader twin = {.pool = source->reader.pool};
	MapArea area;

	sink.options =
		(ReadOptions){NULL, settings->format, settings->columns, settings->angles, settings->axes, NULL};
	if (source->srid && srid_form(job->engine, source->srid, false)->kind == FORM_PROJECTED)
	{
		area = map_area(job->engine, source->srid);
		sink.options.area = &area;
	}
	if (velocities)
	{
		Bytes bytes = file_load(job, velocities, MAX_TEXT_MB);

		reader_require(&twin, reader_open(&twin, bytes.data, bytes.length));
		sink.options.twin = &twin;
	}
	source->reader.note = note;
	source->reader.context = sink.context;
	reader_require(&source->reader, station_file_read(&source->reader, &sink));
}

static void
announce(void *pass, const Note *note)
{
	note_announce(((const Pass *) pass)->source->job->host, note);
}

static PointDetail
detail_for(const Writer *writer, const Station *station)
{
	for (int i = 0; writer->detail == DETAIL_BARE && station->marks && i < station->marks->count; i++)
	{
		const Mark *mark = &station->marks->items[i];

		if (!mark->is_used || role_is_angle(mark->role) || mark->role == ROLE_V_NORTH)
			return DETAIL_PLACES;
	}
	return writer->detail;
}

static TransformPlan *
plan_for(Pass *pass, Station *stated)
{
	Source *source = pass->source;
	Job *job = source->job;
	bool has_velocity = !isnan(stated->velocity.x) && !job->settings.ignores_velocities;
	Whereabouts at = job->at;

	/* These are about the file, not the row. */
	job->at = (Whereabouts){0};
	if (has_velocity && !pass->has_checked_velocity)
	{
		pass->has_checked_velocity = true;
		doubt_velocity(job->engine, &source->reader, stated);
		if (job->settings.model && is_first_time(job, "own velocities"))
			NOTICE_OF(job->host,
					  SAY("using the file's own velocities, not {model} (see {ignore-velocities})"));
	}
	origin_heed_record(job, &source->stamp, station_srid(source, stated), stated);
	job->at = at;
	return job_plan(job, origin_of(job, stated), has_velocity ? &stated->velocity : NULL);
}

static void
add_station(void *context, const Station *station)
{
	Pass *pass = context;
	Source *source = pass->source;
	Job *job = source->job;
	Writer *writer = pass->writer;
	Station stated = *station;
	char number[SHORT_TEXT];

	if (!solution_is_chosen(&pass->solutions, pass->station_count++))
		return;
	if (station->marks && station->marks->layout && source->layout.count == 0)
		source->layout = *station->marks->layout;
	job->done = station->line;
	job->at = (Whereabouts){station->line, .name = station->name.start
													   ? station->name
													   : text_of(print_short(number, "%d", station->line))};

	TransformPlan *plan = plan_for(pass, &stated);
	bool is_converted = writer->keeps_layout && job->settings.to_srid;
	Point point = {station_srid(source, station), station->has_height, station->position,
				   .given_sigma = station->sigma};
	Point converted;

	/* Its X, Y and Z were made on GRS80, and stand for the degrees that the file has. */
	if (plan_has_datum(plan) && station->is_in_degrees && station->has_height)
	{
		point.srid = SRID_DEGREES;
		form_write(&GEOGRAPHIC_FORM, geocentric_to_geodetic(point.position), &point.position);
	}

	point_move(plan, &point,
			   job->settings.to_srid && !is_converted ? job->goal.to_srid : plan_kept_srid(plan, point.srid),
			   detail_for(writer, station));
	if (point_is_outside(&point))
		job_leave_out(job);
	else
	{
		move_record_add(&source->made, plan, point.moved);
		move_record_add(&job->made, plan, point.moved);
	}
	if (is_converted)
		point_move(plan, memcpy(&converted, &point, sizeof(point)), job->goal.to_srid, DETAIL_BARE);
	if (!point_is_outside(&point) || writer->keeps_layout)
		writer->add(
			writer, source,
			&(Row){station->line, job->at.name, plan, &point, is_converted ? &converted : NULL, station});
	job->at = (Whereabouts){0};
}

void
source_transform(Source *source, Writer *writer)
{
	Job *job = source->job;
	Pass pass = {source, writer, .solutions = {job, buffer_in(source->reader.pool)}};
	Marks marks = {0};
	Cursor text = source->reader.start;

	job->done = job->total = 0;
	for (const char *at = text.at; (at = memchr(at, '\n', (size_t) (text.end - at))); at++)
		job->total++;
	if (!writer->keeps_layout && (is_format(source, "sinex") || is_format(source, "sirgas-multiyear")))
	{
		source_read(source, (StationSink){.add = solutions_add, .context = &pass.solutions}, NULL);
		solutions_choose(&pass.solutions);
	}
	source_read(
		source,
		(StationSink){.add = add_station, .context = &pass, .marks = writer->keeps_layout ? &marks : NULL},
		announce);
	if (pass.station_count == 0)
		FAIL(job->host, STATE_BAD_FILE, SAY("the file has a header and no station"),
			 SAY("Check that it was saved whole."));
	engine_poll(job->engine);
}

void
describe_line(const Job *job, Bytes *out, Phrase item, Phrase value)
{
	buffer_print(out, "%s: %s\n",
				 WORDED(item, ((Voice){job->settings.keeps_english_items ? LANGUAGE_EN : job->language,
									   AUDIENCE_PROGRAM})),
				 WORDED(value, ((Voice){job->language, AUDIENCE_COMMAND})));
}

static void
describe_note(void *context, const Note *note)
{
	const Pass *pass = context;

	describe_line(pass->source->job, pass->description, note_subject(note), note->text);
}

static void
count_station(void *context, const Station *station)
{
	Pass *pass = context;
	Source *source = pass->source;
	Station stated = *station;

	pass->has_checked_velocity =
		pass->has_checked_velocity || doubt_velocity(source->job->engine, &source->reader, station);
	if (pass->tally.count == 0 && station->is_projected)
		reader_fact(&source->reader, SAY("srid"), "%d", station_srid(source, station));
	origin_heed_record(source->job, &source->stamp, station_srid(source, station), &stated);
	tally_add(&pass->tally, &source->reader, stated.frame, stated.epoch);
}

void
source_describe(Source *source, Bytes *out)
{
	Pass pass = {source, .description = out};

	source_read(source, (StationSink){.add = count_station, .context = &pass}, describe_note);
	tally_report(&pass.tally, &source->reader);
}

static void
print_station(void *context, const Station *station)
{
	const Pass *pass = context;
	Source *source = pass->source;
	Bytes *out = pass->description;
	Station stated = *station;
	Geodetic at = station->is_projected || !station->has_height
					  ? (Geodetic){station->position.x, station->position.y, station->position.z}
					  : geocentric_to_geodetic(station->position);

	origin_heed_record(source->job, &source->stamp, station_srid(source, station), &stated);
	buffer_add_csv(out, station->name.start ? station->name : text_of(printed("%d", station->line)));
	for (int i = 0; i < 2; i++)
	{
		buffer_add_char(out, ',');
		buffer_add_csv(out, (i ? stated.solution : stated.frame).start ? (i ? stated.solution : stated.frame)
																	   : text_of(""));
	}

	const double figures[] = {stated.epoch,
							  stated.valid_from,
							  stated.valid_to,
							  stated.velocity.x,
							  stated.velocity.y,
							  stated.velocity.z,
							  station->is_projected ? station_srid(source, station) : SRID_DEGREES,
							  at.lon,
							  at.lat,
							  station->has_height ? at.height : NAN};

	for (size_t i = 0; i < COUNT_OF(figures); i++)
		buffer_print(out, isnan(figures[i]) ? "," : ",%.17g", figures[i]);
	buffer_add_char(out, '\n');
}

Bytes
source_as_read(Source *source)
{
	Bytes text = buffer_in(source->job->pool);

	source_read(source, (StationSink){.add = print_station, .context = &(Pass){source, .description = &text}},
				announce);
	return text;
}
