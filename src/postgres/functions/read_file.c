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
#include "text/date.h"

/* They say how the numbers are written, and name no frame. */
#define GEOCENTRIC_SRID 4978
#define GEOGRAPHIC_SRID 4326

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
	int count;
	double first_epoch, last_epoch;
	List *frames; /* the first few */
} FileCall;

static void
poll_interrupts(void)
{
	CHECK_FOR_INTERRUPTS();
}

static char *
from_utf8(Text text)
{
	return text.start ? pg_any_to_server(pnstrdup(text.start, text.length), (int) text.length, PG_UTF8)
					  : NULL;
}

/* A message must not fail over a letter that the server's encoding lacks. */
static char *
message_text(const char *utf8)
{
	char *text = pstrdup(utf8);

	if (GetDatabaseEncoding() == PG_UTF8)
		return text;

	bool is_latin = GetDatabaseEncoding() == PG_LATIN1 || GetDatabaseEncoding() == PG_WIN1252;

	for (unsigned char *at = (unsigned char *) text; *at; at++)
		if (is_latin && (*at == 0xC3 || (*at == 0xC2 && at[1] >= 0xA0)) && at[1])
			at++;
		else if (*at >= 0x80)
			*at = '?';
	return from_utf8((Text){text, strlen(text)});
}

static void
require(bool is_read, const Reader *reader)
{
	if (is_read)
		return;
	if (reader->error_line == 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("%s", message_text(reader->error)),
				errhint("%s", reader->hint));
	ereport(ERROR, errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
			errmsg("line %d: %s", reader->error_line, message_text(reader->error)),
			errhint("%s", reader->hint));
}

static void
describe(const FileCall *file, const char *item, const char *value)
{
	ResultRow row = {0};

	result_add_text(&row, item);
	result_add_text(&row, value);
	result_emit(file->call, &row);
}

static void
take_note(void *context, const Note *note)
{
	const FileCall *file = context;
	const char *item = note->level == NOTE_WARNING ? "warning" : "notice";

	if (file->describes)
		describe(file, note->subject ? message_text(note->subject) : item, message_text(note->text));
	else if (note->level != NOTE_FACT && warnings_are_on)
		ereport(note->level == NOTE_WARNING ? WARNING : NOTICE, errmsg("%s", message_text(note->text)),
				note->hint ? errhint("%s", note->hint) : 0);
}

static void
open_reader(FileCall *file, int position, Reader *reader)
{
	FunctionCallInfo fcinfo = file->call;
	Size size = toast_raw_datum_size(PG_GETARG_DATUM(position)) - VARHDRSZ;

	if (size > MAX_FILE_SIZE)
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg("the file has %zu bytes, and the limit is %d MB", size, MAX_FILE_MB),
			errhint(
				"Split it. Of a SINEX file, only the SOLUTION/EPOCHS and SOLUTION/ESTIMATE blocks are needed."));

	const bytea *content = PG_GETARG_BYTEA_PP(position);

	*reader = (Reader){.allocate = palloc, .poll = poll_interrupts, .note = take_note, .context = file};
	require(reader_open(reader, VARDATA_ANY(content), size), reader);
}

static bool
is_given(FunctionCallInfo fcinfo, int position)
{
	return position < PG_NARGS() && !PG_ARGISNULL(position);
}

static const char *
option(FunctionCallInfo fcinfo, int position)
{
	char *given = is_given(fcinfo, position) ? text_to_cstring(PG_GETARG_TEXT_PP(position)) : NULL;

	return given ? pg_server_to_any(given, (int) strlen(given), PG_UTF8) : NULL;
}

static void
count_station(FileCall *file, const char *frame, double epoch)
{
	bool is_new = frame && list_length(file->frames) < 8;
	ListCell *cell;

	foreach (cell, file->frames)
		is_new = is_new && strcmp(lfirst(cell), frame) != 0;
	if (is_new)
	{
		MemoryContext caller = MemoryContextSwitchTo(MemoryContextGetParent(file->per_row));

		file->frames = lappend(file->frames, pstrdup(frame));
		MemoryContextSwitchTo(caller);
	}
	file->count++;
	file->first_epoch = fmin(file->first_epoch, epoch);
	file->last_epoch = fmax(file->last_epoch, epoch);
}

static void
emit_station(const FileCall *file, const Station *station, const char *frame, double epoch)
{
	FunctionCallInfo fcinfo = file->call;
	int32 srid = station->has_height ? GEOCENTRIC_SRID : GEOGRAPHIC_SRID;
	ResultRow row = {0};

	result_add(&row, Int32GetDatum(station->line));
	result_add_text(&row, from_utf8(station->name));
	result_add(&row, geometry_make_point(station->is_projected ? file->projected_srid : srid,
										 station->position, station->has_height));
	result_add_vector(&row, station->velocity);
	result_add_text(&row, frame);
	result_add_float(&row, epoch);
	if (PG_NARGS() > ARG_COLUMNS)
	{
		result_add_text(&row, from_utf8(station->solution));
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
	char *frame = is_given(fcinfo, ARG_FRAME) ? text_to_cstring(PG_GETARG_TEXT_PP(ARG_FRAME))
											  : from_utf8(station->frame);
	double epoch = is_given(fcinfo, ARG_EPOCH) ? PG_GETARG_FLOAT8(ARG_EPOCH) : station->epoch;
	const char *doubt =
		station->velocity_is_assumed && !file->has_doubted_velocity && !isnan(station->velocity.x)
			? velocity_doubt(call_catalog(fcinfo), station->position, station->velocity)
			: NULL;

	if (doubt)
		reader_note(&file->reader, NOTE_WARNING, HINT_ASSUMED_VELOCITY, "line %d: %s", station->line, doubt);
	file->has_doubted_velocity |= doubt != NULL;
	if (file->describes)
		count_station(file, frame, epoch);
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
		file->area = map_area(call_catalog(fcinfo), file->projected_srid);
		sink.options.area = &file->area;
	}
	require(station_file_read(&file->reader, &sink), &file->reader);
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
	FileCall file = {.call = fcinfo, .describes = true, .first_epoch = NAN, .last_epoch = NAN};
	const char *frames = NULL;
	ListCell *cell;

	if (!read_stations(&file))
		return (Datum) 0;
	foreach (cell, file.frames)
		frames = frames ? psprintf("%s, %s", frames, (char *) lfirst(cell)) : lfirst(cell);
	describe(&file, "frame", frames ? frames : "not stated");
	describe(&file, "epoch",
			 isnan(file.first_epoch) ? "not stated"
									 : psprintf(file.first_epoch == file.last_epoch ? "%.4f" : "%.4f to %.4f",
												file.first_epoch, file.last_epoch));
	describe(&file, "stations", psprintf("%d", file.count));
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(mrefgeo_map_area);
Datum
mrefgeo_map_area(PG_FUNCTION_ARGS)
{
	MapArea area = map_area(call_catalog(fcinfo), PG_GETARG_INT32(0));
	ResultRow row = {0};

	result_add_vector(&row, (Vec3){area.least[0], area.least[1], area.most[0]});
	result_add_float(&row, area.most[1]);
	result_add(&row, BoolGetDatum(area.north_is_first));
	result_add_float(&row, area.central_meridian);
	return result_record(fcinfo, &row);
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
	require(grid_file_read(&file.reader, &(GridSink){add_node, &file, PG_NARGS() > 1 && PG_GETARG_BOOL(1)}),
			&file.reader);
	return (Datum) 0;
}
