#include "files/stations/source.h"

#include "engine/crs/map_area.h"
#include "engine/plan/binding.h"
#include "engine/plan/doubts.h"
#include "files/crs_match.h"
#include "files/io.h"
#include "files/origin.h"
#include "files/stations/solutions.h"
#include "files/stations/stated_crs.h"
#include "formats/tally.h"

typedef struct Pass
{
	Source *source;
	Writer *writer;
	Solutions solutions;
	size_t station_count;
	bool has_checked_velocity, has_checked_title;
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
					   .history = history_in(job, text_of("")),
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

static ReadOptions
read_options(Job *job, const Settings *settings, int32_t srid, MapArea *area)
{
	ReadOptions options = {NULL, settings->format, settings->columns, settings->angles, settings->axes, NULL};

	if (srid_is_projected(job->engine, srid))
	{
		*area = map_area(job->engine, srid);
		options.area = area;
	}
	return options;
}

static void
add_to_checksum(void *checksum, const Station *station)
{
	checksum_add(checksum, station_as_written(station));
}

PointChecksum
stations_checksum(Job *job, Text bytes, int32_t srid, bool reads_alike)
{
	Reader reader = {.pool = pool_within(job->pool)};
	PointChecksum checksum = {0};
	MapArea area;
	StationSink sink = {add_to_checksum, &checksum,
						read_options(job, reads_alike ? &job->settings : &(Settings){0}, srid, &area), NULL};
	bool is_read = reader_open(&reader, bytes.start, bytes.length) && station_file_read(&reader, &sink);

	pool_clear(reader.pool);
	return is_read ? checksum : (PointChecksum){0};
}

void
source_read(Source *source, StationSink sink, void (*note)(void *context, const Note *note))
{
	Job *job = source->job;
	History *history = history_in_force(job, &source->history);
	const char *velocities = twin_path(source);
	Reader twin = {.pool = source->reader.pool};
	MapArea area;

	source->srid = history_srid(job, history);
	if (source->srid != job->goal.from_srid && !srid_is_projected(job->engine, source->srid))
		source->srid = 0;
	sink.options = read_options(job, &job->settings, source->srid, &area);
	if (velocities)
	{
		Bytes bytes = file_load(job, velocities, MAX_TEXT_MB);

		reader_require(&twin, reader_open(&twin, bytes.data, bytes.length));
		sink.options.twin = &twin;
	}
	source->reader.note = note;
	source->reader.context = sink.context;

	bool is_read = station_file_read(&source->reader, &sink);

	/* A record in degrees may have outlasted its file. */
	if (!is_read && !history->has_points && !source->srid &&
		srid_is_projected(job->engine, job->goal.from_srid))
		history_refuse_crs(job, history);
	reader_require(&source->reader, is_read);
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

/* A row that was added to a result is as the options say, like the rows that it was made from. */
static int32_t
srid_of_new_row(Source *source)
{
	Job *job = source->job;
	int32_t given = job->goal.from_srid;

	if (!projections_differ(job->engine, given, source->srid))
		return given ? given : source->srid;
	if (!job->settings.to_srid)
		FAIL(job->host, STATE_BAD_VALUE,
			 SAY("this row is new and in %s, but the earlier rows are in %s", SRID_NAME(job->engine, given),
				 SRID_NAME(job->engine, source->srid)),
			 SAY("Give the earlier rows' CRS as {to-srid}, so that all end in it."));
	if (is_first_time(job, "two projections"))
		WARN(job->host,
			 SAY("this row is new and in %s, but the earlier rows are in %s", SRID_NAME(job->engine, given),
				 SRID_NAME(job->engine, source->srid)),
			 SAY("If the new rows are in the earlier rows' CRS, give that as {from-srid}."));
	return given;
}

/* Takes in what an earlier run left, and returns the station's CRS. */
static int32_t
heed_history(Source *source, Station *stated)
{
	Job *job = source->job;
	History *history = history_in_force(job, &source->history);
	int32_t srid = station_srid(source, stated);

	if (!history_has_record(history) && stated->marking == MARKING_NONE)
		return srid;
	if (history_covers(job, history, stated))
	{
		history_count(history, station_as_written(stated));
		history->gave_crs |= !history->has_points && stated->is_projected &&
							 projections_differ(job->engine, srid, job->goal.from_srid);
	}
	else
	{
		checksum_add(&history->added, station_as_written(stated));
		if (stated->is_projected && source->srid && stated->marking != MARKING_FILLED)
			srid = srid_of_new_row(source);
	}
	srid = history_apply(job, history, srid, stated);
	if (stated->is_projected)
		history_require_known_crs(job, history, stated);
	return srid;
}

static void
finish_history(Source *source, bool has_moved)
{
	history_finish(source->job, &source->history, has_moved);
	if (!source->is_sheet)
		history_finish(source->job, &source->job->sidecar, has_moved);
}

static TransformPlan *
plan_for(Pass *pass, const Station *stated)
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
	job->at = at;
	return job_plan(job, origin_of(job, stated), has_velocity ? &stated->velocity : NULL);
}

/* The CRS of the columns that a later run will read. */
static int32_t
written_srid(const Writer *writer, const Row *row, bool is_asked)
{
	const Point *point = changes_projection(row) ? row->converted : row->point;
	bool is_in_degrees = writer->keeps_layout ? row->station->is_in_degrees : !is_asked;

	return point->moved_kind == FORM_GEOCENTRIC && is_in_degrees ? SRID_DEGREES : point->moved_srid;
}

static void
note_move(Source *source, const Writer *writer, const Row *row)
{
	Job *job = source->job;
	MovedPoint move = {row->plan, &history_in_force(job, &source->history)->record,
					   (row->converted ? row->converted : row->point)->moved,
					   written_srid(writer, row, job->settings.to_srid),
					   job->settings.to_srid && job->goal.to_srid != row->point->srid &&
						   (!writer->keeps_layout || changes_projection(row))};

	moves_add(&source->made, &move);
	moves_add(&job->made, &move);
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

	if (station->marks && station->marks->layout && source->layout.count == 0)
		source->layout = *station->marks->layout;
	job->done = station->line;
	job->at = (Whereabouts){station->line, .name = station->name.start
													   ? station->name
													   : text_of(print_short(number, "%d", station->line))};

	int32_t srid = heed_history(source, &stated);

	if (!solution_is_chosen(&pass->solutions, pass->station_count++))
	{
		job->at = (Whereabouts){0};
		return;
	}
	stated_crs_require_agreement(source, &stated, srid, &pass->has_checked_title);

	TransformPlan *plan = plan_for(pass, &stated);
	bool is_converted = writer->keeps_layout && job->settings.to_srid;
	Point point = {srid, station->has_height, station->position, .given_sigma = station->sigma};
	Point converted;

	/* Its X, Y and Z were made on GRS80, and stand for the degrees that the file has. */
	if (plan_has_datum(plan) && station->is_in_degrees && station->has_height)
	{
		point.srid = SRID_DEGREES;
		point.position = station->degrees;
	}

	point_move(plan, &point,
			   job->settings.to_srid && !is_converted ? job->goal.to_srid : plan_kept_srid(plan, point.srid),
			   detail_for(writer, station));
	if (is_converted)
		point_move(plan, memcpy(&converted, &point, sizeof(point)), job->goal.to_srid, DETAIL_BARE);

	Row row = {station->line, job->at.name,      plan, &point, is_converted ? &converted : NULL,
			   station,       stated.is_recorded};

	if (point_is_outside(&point))
		job_leave_out(job);
	else
		note_move(source, writer, &row);
	if (!point_is_outside(&point) || writer->keeps_layout)
		writer->add(writer, source, &row);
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
	finish_history(source, source->made.has_moved);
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

void
describe_record(const Job *job, const History *history, Bytes *out)
{
	if (history_has_record(history))
		describe_line(job, out, SAY("record"), history_verdict(history));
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
	History *history = history_in_force(source->job, &source->history);
	Station stated = *station;

	pass->has_checked_velocity =
		pass->has_checked_velocity || doubt_velocity(source->job->engine, &source->reader, station);
	if (pass->tally.count == 0 && station->is_projected)
		reader_fact(&source->reader, SAY("srid"), "%d", station_srid(source, station));
	if (history_covers(source->job, history, station))
	{
		history_count(history, station_as_written(station));
		stated.frame = history->record.frame;
		stated.epoch = isnan(history->record.epoch) ? stated.epoch : history->record.epoch;
	}
	tally_add(&pass->tally, &source->reader, stated.frame, stated.epoch);
}

void
source_describe(Source *source, Bytes *out)
{
	Pass pass = {source, .description = out};

	source_read(source, (StationSink){.add = count_station, .context = &pass}, describe_note);
	tally_report(&pass.tally, &source->reader);
	describe_record(source->job,
					source->is_sheet ? &source->history : history_in_force(source->job, &source->history),
					out);
}

static void
print_station(void *context, const Station *station)
{
	Pass *pass = context;
	Source *source = pass->source;
	Bytes *out = pass->description;
	Station stated = *station;
	Geodetic at = station->is_projected || !station->has_height
					  ? (Geodetic){station->position.x, station->position.y, station->position.z}
					  : geocentric_to_geodetic(station->position);
	int32_t srid = heed_history(source, &stated);

	/* The caller goes on to move them, and cannot see where a frame was stated. */
	if (source->job->goal.to)
	{
		origin_require_agreement(source->job, &stated);
		stated_crs_require_agreement(source, &stated, srid, &pass->has_checked_title);
	}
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
							  station->is_projected ? srid : SRID_DEGREES,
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
	finish_history(source, source->job->settings.overrules && source->job->goal.to);
	return text;
}
