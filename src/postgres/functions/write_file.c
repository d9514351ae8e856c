/* Writing station files. */
#include "postgres/functions/call.h"

#include "lib/stringinfo.h"
#include "utils/builtins.h"

#include "formats/station.h"
#include "postgres/functions/result.h"
#include "text/station_name.h"

/* The name as a field, in the server's encoding. */
static char *
name_field(const char *name)
{
	Text field = station_name_write(text_of(name), palloc(2 * strlen(name) + 2));

	return pnstrdup(field.start, field.length);
}

PG_FUNCTION_INFO_V1(mrefgeo_name_field);
Datum
mrefgeo_name_field(PG_FUNCTION_ARGS)
{
	PG_RETURN_TEXT_P(text_for_server(name_field(call_text(fcinfo, 0))));
}

typedef struct WrittenFile
{
	StringInfoData lines;
	bool has_velocities;
} WrittenFile;

/* Refuses what the reader would, so that every file reads back. */
static Station
station_to_write(FunctionCallInfo fcinfo)
{
	Station station = {.has_height = true, .velocity = NO_VECTOR};
	Serialized point;
	Reader reader = {0};

	if (PG_ARGISNULL(1))
		FAIL(&BACKEND, STATE_MISSING, SAY("station is NULL"),
			 SAY("Give every row a name, with COALESCE if need be."));

	const char *name = QUOTED(call_text(fcinfo, 1));

	if (PG_ARGISNULL(2) || !geometry_parse_point(PG_GETARG_DATUM(2), "geom", &point))
		FAIL(&BACKEND, STATE_MISSING, SAY("geom of station \"%s\" is NULL or empty", name),
			 SAY("Leave such rows out with WHERE."));
	point_locate(call_engine(fcinfo), &point, &station.position);
	if (PG_NARGS() > 3 && call_velocity(fcinfo, 3, &station.velocity) &&
		!(vec3_length(station.velocity) <= MAX_VELOCITY))
		FAIL(&BACKEND, STATE_OUT_OF_RANGE,
			 SAY("the velocity of station \"%s\", %g m/yr, is not within 1 m/yr", name,
				 vec3_length(station.velocity)),
			 SAY("Is it in mm/yr? Then divide it by 1000."));
	if (!station_check(&reader, &station))
		FAIL(&BACKEND, STATE_OUT_OF_RANGE,
			 SAY("station \"%s\": %s", name, WORDED(reader.error, backend_voice())),
			 SAY("Check its height and its SRID."));
	return station;
}

PG_FUNCTION_INFO_V1(mrefgeo_write_stations_step);
Datum
mrefgeo_write_stations_step(PG_FUNCTION_ARGS)
{
	WrittenFile *file = PG_ARGISNULL(0) ? NULL : (WrittenFile *) PG_GETARG_POINTER(0);
	MemoryContext aggregate;

	if (!AggCheckCallContext(fcinfo, &aggregate))
		elog(ERROR, "_mrefgeo_write_stations_step is part of an aggregate");
	if (!file)
	{
		MemoryContext caller = MemoryContextSwitchTo(aggregate);

		file = palloc0(sizeof(WrittenFile));
		initStringInfo(&file->lines);
		MemoryContextSwitchTo(caller);
	}

	Station station = station_to_write(fcinfo);

	appendStringInfo(&file->lines, "%s %.5f %.5f %.5f", name_field(call_text(fcinfo, 1)), station.position.x,
					 station.position.y, station.position.z);
	if (!isnan(station.velocity.x))
	{
		appendStringInfo(&file->lines, " %.5f %.5f %.5f", station.velocity.x, station.velocity.y,
						 station.velocity.z);
		file->has_velocities = true;
	}
	appendStringInfoChar(&file->lines, '\n');
	PG_RETURN_POINTER(file);
}

PG_FUNCTION_INFO_V1(mrefgeo_write_stations_final);
Datum
mrefgeo_write_stations_final(PG_FUNCTION_ARGS)
{
	const WrittenFile *file = (const WrittenFile *) PG_GETARG_POINTER(0);

	PG_RETURN_TEXT_P(text_for_server(
		psprintf("Estacao X Y Z%s\n%s", file->has_velocities ? " Vx Vy Vz" : "", file->lines.data)));
}
