#include "command/source.h"

#include <unistd.h>

#include "command/input.h"
#include "command/options.h"
#include "command/server.h"
#include "command/solutions.h"

/* They say how the numbers are written, and name no frame. */
#define GEOCENTRIC_SRID 4978
#define GEOGRAPHIC_SRID 4326

/* A row that waits for its batch. Its name and marks are at these places of the pass's buffers. */
typedef struct Waiting
{
	int line, mark_count;
	size_t name, name_length, first_mark;
	bool states_frame;
} Waiting;

typedef struct Pass
{
	Source *source;
	Writer *writer;
	Buffer solutions, rows, points, names, marks;
	size_t station_count;
	int line_count;
	bool needs_places;
} Pass;

static Buffer allocations;

static void *
allocate_for_reader(size_t size)
{
	return *(void **) buffer_grow(&allocations, sizeof(void *)) = allocate(size);
}

static void
go_on(void)
{
}

static void
require(bool is_read, const Reader *reader)
{
	if (!is_read)
		fail(reader->hint, "%s%s", reader->error_line ? printed("line %d: ", reader->error_line) : "",
			 reader->error);
}

static void
open_reader(Reader *reader, const Buffer *bytes)
{
	*reader = (Reader){.allocate = allocate_for_reader, .poll = go_on};
	require(reader_open(reader, bytes->data, bytes->length), reader);
}

Source *
source_open(const char *path, Buffer bytes)
{
	Source *source = allocate(sizeof(Source));

	source->path = path;
	source->bytes = bytes;
	open_reader(&source->reader, &bytes);
	source->format = station_file_format(&source->reader, &(ReadOptions){.format = options.format});
	require(source->format != NULL, &source->reader);
	return source;
}

void
source_close(Source *source)
{
	for (size_t i = 0; i < BUFFER_COUNT(allocations, void *); i++)
		free(BUFFER_ITEMS(allocations, void *)[i]);
	allocations.length = 0;
	buffer_free(&source->bytes);
	free(source);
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

static const MapArea *
map_area(void)
{
	static MapArea area;
	static bool is_known;

	if (goal.from_srid && !is_known)
	{
		PGresult *row =
			server_run(&(Query){"SELECT * FROM _mrefgeo_map_area($1)", .values = {options.from_srid}});

		area = (MapArea){{result_number(row, 0, 0), result_number(row, 0, 1)},
						 {result_number(row, 0, 2), result_number(row, 0, 3)},
						 *PQgetvalue(row, 0, 4) == 't',
						 result_number(row, 0, 5)};
		is_known = true;
		PQclear(row);
	}
	return goal.from_srid ? &area : NULL;
}

/* --velocities, or the .VEL file beside a multi-year list. */
static const char *
twin_path(const Source *source)
{
	int stem = (int) (extension_of(source->path).start - source->path);

	for (int i = 0; i < 2 && !options.velocities && is_format(source, "sirgas-multiyear"); i++)
	{
		const char *path = printed("%.*s%s", stem, source->path, i ? ".vel" : ".VEL");

		if (access(path, R_OK) == 0)
			return path;
	}
	return options.velocities;
}

static void
read_all(Source *source, StationSink sink, void (*note)(void *, const Note *))
{
	Reader twin;

	sink.options =
		(ReadOptions){map_area(), options.format, options.columns, options.angles, options.axes, NULL};
	if (twin_path(source))
	{
		Buffer bytes = input_load(twin_path(source));

		open_reader(&twin, &bytes);
		buffer_free(&bytes);
		sink.options.twin = &twin;
	}
	source->reader.note = note;
	require(station_file_read(&source->reader, &sink), &source->reader);
}

static void
print_doubt(void *unused __attribute__((unused)), const Note *note)
{
	if (note->level != NOTE_FACT)
		(note->level == NOTE_WARNING ? warn : notice)(note->hint, "%s", note->text);
}

static const char *
name_row(const void *context, size_t index)
{
	const Pass *pass = context;
	const Waiting *row = &BUFFER_ITEMS(pass->rows, Waiting)[index];

	return printed("line %d, station %.*s", row->line,
				   EXCERPT(((Text){pass->names.data + row->name, row->name_length})));
}

static const char *
name_last_row(const void *pass)
{
	return name_row(pass, BUFFER_COUNT(((const Pass *) pass)->rows, Waiting) - 1);
}

static void
flush(Pass *pass)
{
	Writer *writer = pass->writer;
	Batch batch = {BUFFER_ITEMS(pass->points, Point),
				   BUFFER_COUNT(pass->points, Point),
				   options.to_srid,
				   writer->detail,
				   false,
				   name_row,
				   pass};
	Batch converted = {0};

	if (pass->needs_places && batch.detail == DETAIL_BARE)
		batch.detail = DETAIL_PLACES;
	if (writer->keeps_layout && options.to_srid)
	{
		converted = batch;
		converted.points = memcpy(allocate(pass->points.length), batch.points, pass->points.length);
		converted.detail = DETAIL_BARE;
		converted.is_quiet = true;
		batch.to_srid = NULL;
	}
	batch_move(&batch);
	batch_move(&converted);
	for (size_t i = 0; i < batch.count; i++)
	{
		const Waiting *row = &BUFFER_ITEMS(pass->rows, Waiting)[i];

		if (point_is_outside(&batch.points[i]))
			warn(NULL, "%s is outside the model, and is left out", name_row(pass, i));
		if (!point_is_outside(&batch.points[i]) || writer->keeps_layout)
			writer->add(writer, pass->source,
						&(Row){row->line,
							   {pass->names.data + row->name, row->name_length},
							   &batch.points[i],
							   converted.points ? &converted.points[i] : NULL,
							   row->states_frame,
							   row->mark_count ? BUFFER_ITEMS(pass->marks, Mark) + row->first_mark : NULL,
							   row->mark_count});
	}
	show_progress("lines", BUFFER_ITEMS(pass->rows, Waiting)[batch.count - 1].line, pass->line_count);
	free(converted.points);
	pass->rows.length = pass->points.length = pass->names.length = pass->marks.length = 0;
}

static void
keep_row(Pass *pass, const Station *station)
{
	Text name = station->name.start ? station->name : text_of(printed("%d", station->line));
	int mark_count = station->marks ? station->marks->count : 0;

	BUFFER_PUSH(pass->rows, Waiting, station->line, mark_count, pass->names.length, name.length,
				BUFFER_COUNT(pass->marks, Mark), station->frame.start != NULL);
	buffer_add(&pass->names, name.start, name.length);
	for (int i = 0; i < mark_count; i++)
	{
		const Mark *mark = &station->marks->items[i];

		pass->needs_places |= !mark->is_used || role_is_angle(mark->role) || mark->role == ROLE_V_NORTH;
		buffer_add(&pass->marks, (const char *) mark, sizeof(Mark));
	}
	if (station->marks && station->marks->layout && pass->source->layout.count == 0)
		pass->source->layout = *station->marks->layout;
}

/* The server has the models that say whether three unnamed columns can be a velocity. */
static void
check_assumed_velocity(const Station *station)
{
	Vec3 at = station->position;
	Vec3 rate = station->velocity;

	if (!station->velocity_is_assumed || isnan(rate.x) || !is_first_time("assumed velocity"))
		return;

	PGresult *doubts = server_run(&(Query){
		"SELECT regexp_replace(value, '^line 1: ', '') FROM mrefgeo_describe_file($1::text::bytea) WHERE item = 'warning'",
		.values = {printed("A %.4f %.4f %.4f %.6f %.6f %.6f", at.x, at.y, at.z, rate.x, rate.y, rate.z)}});

	if (PQntuples(doubts) > 0)
		warn("If those columns are sigmas, pass --ignore-velocities, or --columns name,x,y,z.", "line %d: %s",
			 station->line, PQgetvalue(doubts, 0, 0));
	PQclear(doubts);
}

static void
add_station(void *context, const Station *station)
{
	Pass *pass = context;
	bool has_velocity = !isnan(station->velocity.x) && !options.ignores_velocities;

	if (!solution_is_chosen(&pass->solutions, pass->station_count++))
		return;
	keep_row(pass, station);

	Origin origin = origin_of(station, name_last_row, pass);
	int srid = station->has_height ? GEOCENTRIC_SRID : GEOGRAPHIC_SRID;

	if (has_velocity)
		check_assumed_velocity(station);
	if (has_velocity && options.model && is_first_time("own velocities"))
		notice(NULL, "using the file's own velocities, not --model (see --ignore-velocities)");
	BUFFER_PUSH(pass->points, Point,
				.recipe = {origin.frame, station->is_projected ? goal.from_srid : srid, station->has_height,
						   has_velocity, station->is_ibge_at_date},
				.owner = BUFFER_COUNT(pass->rows, Waiting) - 1, .position = station->position,
				.velocity = has_velocity ? station->velocity : (Vec3){NAN, NAN, NAN}, .t0 = origin.t0);
	if (BUFFER_COUNT(pass->rows, Waiting) == BATCH_POINTS)
		flush(pass);
}

void
source_transform(Source *source, Writer *writer)
{
	Pass pass = {.source = source, .writer = writer};
	Marks marks = {0};
	Cursor text = source->reader.start;

	for (const char *at = text.at; (at = memchr(at, '\n', (size_t) (text.end - at))); at++)
		pass.line_count++;
	if (!writer->keeps_layout && (is_format(source, "sinex") || is_format(source, "sirgas-multiyear")))
	{
		read_all(source, (StationSink){.add = solutions_add, .context = &pass.solutions}, NULL);
		solutions_choose(&pass.solutions);
	}
	read_all(
		source,
		(StationSink){.add = add_station, .context = &pass, .marks = writer->keeps_layout ? &marks : NULL},
		print_doubt);
	if (pass.station_count == 0)
		fail("Check that it was saved whole.", "the file has a header and no station");
	if (pass.rows.length)
		flush(&pass);
	batch_finish_warnings();
	solutions_free(&pass.solutions);
	buffer_free(&pass.rows);
	buffer_free(&pass.points);
	buffer_free(&pass.names);
	buffer_free(&pass.marks);
}

void
source_describe(Source *source)
{
	Buffer twin = twin_path(source) ? input_load(twin_path(source)) : (Buffer){0};
	PGresult *facts = server_run(
		&(Query){"SELECT * FROM mrefgeo_describe_file($1, $3, $4, $5, $6, format => $7, velocities => $2)",
				 {source->bytes.length ? source->bytes.data : "", twin.length ? twin.data : NULL,
				  options.from_srid, options.columns, options.angles, options.axes, options.format},
				 .binary_lengths = {source->bytes.length, twin.length}});

	for (int row = 0; row < PQntuples(facts); row++)
		printf("%s: %s\n", PQgetvalue(facts, row, 0), PQgetvalue(facts, row, 1));
	PQclear(facts);
	buffer_free(&twin);
}
