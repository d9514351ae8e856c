/* Reading station and grid files. */
#include "postgres/functions/call.h"

#include "access/detoast.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "formats/grid_file.h"
#include "formats/station_file.h"
#include "postgres/functions/result.h"
#include "engine/crs/map_area.h"
#include "engine/plan/doubts.h"
#include "formats/tally.h"
#include "postgres/warnings.h"

/* Of mrefgeo_read_file and mrefgeo_describe_file. mrefgeo_read_stations has the first one or two. */
enum
{
	ARG_CONTENT,
	ARG_SRID,
	ARG_COLUMNS,
	ARG_ANGLES,
	ARG_AXES,
	ARG_FRAME,
	ARG_EPOCH,
	ARG_FORMAT,
	ARG_VELOCITIES
};

typedef struct FileCall
{
	FunctionCallInfo call;
	MemoryContext per_row;
	Reader reader, twin;
	MapArea area;
	int32 projected_srid;
	bool describes;
	bool has_doubted_velocity;
	Engine *engine;
	Tally tally;
} FileCall;

/* A name that the server's encoding cannot hold is an error. */
static void
add_exactly(ResultRow *row, Text utf8)
{
	if (utf8.start)
		result_add(row, CStringGetTextDatum(
							pg_any_to_server(pnstrdup(utf8.start, utf8.length), (int) utf8.length, PG_UTF8)));
	else
		result_add_null(row);
}

static void
describe(const FileCall *file, const char *item, const char *value)
{
	ResultRow row = {0};

	result_add_text(&row, item);
	result_add_text(&row, value);
	result_emit(file->call, &row);
}

/* A description is data, and so in English. */
static void
take_note(void *context, const Note *note)
{
	const FileCall *file = context;
	const Voice voice = {LANGUAGE_EN, AUDIENCE_SQL};

	if (file->describes)
		describe(file, WORDED(note_subject(note), voice), WORDED(note->text, voice));
	else if (statement_listener.is_on)
		note_announce(&BACKEND, note);
}

static void
open_reader(FileCall *file, int position, Reader *reader)
{
	FunctionCallInfo fcinfo = file->call;
	Size size = toast_raw_datum_size(PG_GETARG_DATUM(position)) - VARHDRSZ;

	if (size > MAX_FILE_SIZE)
		FAIL(
			&BACKEND, STATE_LIMIT, SAY("the file has %zu bytes, and the limit is %d MB", size, MAX_FILE_MB),
			SAY("Split it. Of a SINEX file, only the SOLUTION/EPOCHS and SOLUTION/ESTIMATE blocks are needed."));

	const bytea *content = PG_GETARG_BYTEA_PP(position);

	*reader = (Reader){.pool = backend_pool(), .note = take_note, .context = file};
	reader_require(reader, reader_open(reader, VARDATA_ANY(content), size));
}

static bool
is_given(FunctionCallInfo fcinfo, int position)
{
	return position < PG_NARGS() && !PG_ARGISNULL(position);
}

static const char *
option(FunctionCallInfo fcinfo, int position)
{
	return is_given(fcinfo, position) ? call_text(fcinfo, position) : NULL;
}

static void
emit_station(const FileCall *file, const Station *station, Text frame, double epoch)
{
	FunctionCallInfo fcinfo = file->call;
	int32 srid = station->has_height ? SRID_XYZ : SRID_DEGREES;
	ResultRow row = {0};

	result_add(&row, Int32GetDatum(station->line));
	add_exactly(&row, station->name);
	result_add(&row, geometry_make_point(station->is_projected
											 ? (file->projected_srid ? file->projected_srid : station->srid)
											 : srid,
										 station->position, station->has_height));
	result_add_vector(&row, station->velocity);
	add_exactly(&row, frame);
	result_add_float(&row, epoch);
	if (PG_NARGS() > ARG_COLUMNS)
	{
		add_exactly(&row, station->solution);
		result_add_float(&row, station->valid_from);
		result_add_float(&row, station->valid_to);
	}
	result_emit(fcinfo, &row);
}

static void
add_station(void *context, const Station *station)
{
	FileCall *file = context;
	FunctionCallInfo fcinfo = file->call;
	MemoryContext caller = MemoryContextSwitchTo(file->per_row);
	Text frame = is_given(fcinfo, ARG_FRAME) ? text_of(call_text(fcinfo, ARG_FRAME)) : station->frame;
	double epoch = is_given(fcinfo, ARG_EPOCH) ? PG_GETARG_FLOAT8(ARG_EPOCH) : station->epoch;

	file->has_doubted_velocity =
		file->has_doubted_velocity || doubt_velocity(file->engine, &file->reader, station);
	if (file->describes)
		tally_add(&file->tally, &file->reader, frame, epoch);
	else
		emit_station(file, station, frame, epoch);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(file->per_row);
}

/* False if there is no file. */
static bool
read_stations(FileCall *file)
{
	FunctionCallInfo fcinfo = file->call;
	StationSink sink = {add_station,
						file,
						{NULL, option(fcinfo, ARG_FORMAT), option(fcinfo, ARG_COLUMNS),
						 option(fcinfo, ARG_ANGLES), option(fcinfo, ARG_AXES), NULL},
						NULL};

	InitMaterializedSRF(fcinfo, 0);
	if (PG_ARGISNULL(ARG_CONTENT))
		return false;
	file->engine = call_engine(fcinfo);
	file->per_row = AllocSetContextCreate(CurrentMemoryContext, "mrefgeo file row", ALLOCSET_DEFAULT_SIZES);
	open_reader(file, ARG_CONTENT, &file->reader);
	if (is_given(fcinfo, ARG_VELOCITIES))
	{
		open_reader(file, ARG_VELOCITIES, &file->twin);
		sink.options.twin = &file->twin;
	}
	file->projected_srid = is_given(fcinfo, ARG_SRID) ? PG_GETARG_INT32(ARG_SRID) : 0;
	if (file->projected_srid != 0)
	{
		file->area = map_area(file->engine, file->projected_srid);
		sink.options.area = &file->area;
	}
	reader_require(&file->reader, station_file_read(&file->reader, &sink));
	return true;
}

PG_FUNCTION_INFO_V1(mrefgeo_read_stations);
Datum
mrefgeo_read_stations(PG_FUNCTION_ARGS)
{
	read_stations(&(FileCall){.call = fcinfo});
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(mrefgeo_describe_file);
Datum
mrefgeo_describe_file(PG_FUNCTION_ARGS)
{
	FileCall file = {.call = fcinfo, .describes = true};

	if (read_stations(&file))
		tally_report(&file.tally, &file.reader);
	return (Datum) 0;
}

static void
add_node(void *context, const GridFileNode *node)
{
	ResultRow row = {0};

	result_add(&row, Int32GetDatum(node->line));
	result_add_float(&row, node->lon);
	result_add_float(&row, node->lat);
	result_add_vector(&row, (Vec3){node->velocity.north, node->velocity.east, node->velocity.up});
	result_add_vector(&row, (Vec3){node->sigma.north, node->sigma.east, node->sigma.up});
	result_emit(((FileCall *) context)->call, &row);
}

PG_FUNCTION_INFO_V1(mrefgeo_read_grid);
Datum
mrefgeo_read_grid(PG_FUNCTION_ARGS)
{
	FileCall file = {.call = fcinfo};

	open_reader(&file, ARG_CONTENT, &file.reader);
	InitMaterializedSRF(fcinfo, 0);
	reader_require(
		&file.reader,
		grid_file_read(&file.reader, &(GridSink){add_node, &file, PG_NARGS() > 1 && PG_GETARG_BOOL(1)}));
	return (Datum) 0;
}
