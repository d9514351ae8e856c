#include "command/server.h"

#include <math.h>
#include <unistd.h>

#include "command/options.h"

static PGconn *connection;
static const Query *running;
static bool is_at_1_0_0;

static void
hear(void *unused __attribute__((unused)), const PGresult *result)
{
	const char *severity = PQresultErrorField(result, PG_DIAG_SEVERITY_NONLOCALIZED);

	if (running && running->hear)
		running->hear(running->context, result);
	else
		(severity && strcmp(severity, "WARNING") == 0 ? warn : notice)(
			hint_for_command(result), "%s", PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY));
}

static void
open_connection(const char *password)
{
	PQfinish(connection);
	connection = PQconnectdbParams((const char *[]){"host", "port", "user", "password", "dbname",
													"fallback_application_name", "client_encoding", NULL},
								   (const char *[]){options.host, options.port, options.username, password,
													options.dbname, "mrefgeo", "UTF8", NULL},
								   true);
}

void
server_connect(void)
{
	open_connection(NULL);
	if (PQconnectionNeedsPassword(connection) && isatty(STDERR_FILENO))
		open_connection(getpass("Password: "));
	if (PQstatus(connection) != CONNECTION_OK)
		fail("Name the server with -h, -p, -U and -d.", "%.*s", (int) strlen(PQerrorMessage(connection)) - 1,
			 PQerrorMessage(connection));
	PQsetNoticeReceiver(connection, hear, NULL);

	PGresult *found = server_run(&(Query){
		.sql =
			"SELECT extversion, pg_catalog.set_config('client_min_messages', 'notice', false),"
			" pg_catalog.set_config('extra_float_digits', '3', false), pg_catalog.set_config('search_path', ("
			"  SELECT pg_catalog.string_agg(extnamespace::pg_catalog.regnamespace::pg_catalog.text, ',' ORDER BY extname)"
			"  FROM pg_catalog.pg_extension WHERE extname IN ('mrefgeo', 'postgis')), false)"
			" FROM pg_catalog.pg_extension WHERE extname = 'mrefgeo'"});

	if (PQntuples(found) == 0)
		fail("Choose another with -d, or have a superuser run CREATE EXTENSION mrefgeo CASCADE.",
			 "database \"%s\" does not have the extension", PQdb(connection));
	is_at_1_0_0 = strcmp(PQgetvalue(found, 0, 0), "1.0.0") == 0;
	PQclear(found);
}

bool
server_is_at_1_0_0(void)
{
	return is_at_1_0_0;
}

PGresult *
server_try(const Query *query)
{
	int lengths[MAX_PARAMETERS] = {(int) query->binary_lengths[0], (int) query->binary_lengths[1]};
	int formats[MAX_PARAMETERS] = {lengths[0] > 0, lengths[1] > 0};
	long count = 0;

	for (const char *at = query->sql; (at = strchr(at, '$'));)
	{
		long number = strtol(++at, NULL, 10);

		count = number > count ? number : count;
	}
	running = query;

	PGresult *result = PQexecParams(connection, query->sql, (int) count, NULL, query->values, lengths,
									formats, query->wants_binary);

	running = NULL;
	return result;
}

bool
has_failed(const PGresult *result)
{
	return PQresultStatus(result) != PGRES_TUPLES_OK;
}

PGresult *
server_run(const Query *query)
{
	PGresult *result = server_try(query);

	if (has_failed(result))
		fail_as_server(result, NULL);
	return result;
}

double
result_number(const PGresult *result, int row, int column)
{
	return PQgetisnull(result, row, column) ? NAN : strtod(PQgetvalue(result, row, column), NULL);
}

double
server_number(const char *sql, const char *value)
{
	PGresult *result = server_run(&(Query){sql, .values = {value}});
	double number = result_number(result, 0, 0);

	PQclear(result);
	return number;
}

const char *
hint_for_command(const PGresult *result)
{
	static const char *const rewordings[][2] = {
		{"t0 is NULL", "Pass --t0, the date of the survey."},
		{"a velocity is needed",
		 "Pass --model, such as MREFGEO2025 or VEMOS, or a --td equal to the epoch of the input."},
		{"outside velocity model",
		 "Check which column is the longitude, or pass --outside null to leave out such points."},
		{"no SRID", "Pass --from-srid, such as 31982."},
		{"SRID 0", "Pass --from-srid, such as 31982."},
		{"static frame: t0", "If the coordinates are at the frame's reference epoch, leave --t0 out."}};
	const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
	const char *detail = PQresultErrorField(result, PG_DIAG_MESSAGE_DETAIL);
	const char *hint = PQresultErrorField(result, PG_DIAG_MESSAGE_HINT);

	for (size_t i = 0; message && i < sizeof(rewordings) / sizeof(*rewordings); i++)
		if (strstr(message, rewordings[i][0]))
			hint = rewordings[i][1];
	return detail && hint ? printed("%s %s", detail, hint) : (hint ? hint : detail);
}

void
fail_as_server(const PGresult *result, const char *where)
{
	const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);

	fail(hint_for_command(result), "%s%s%s", where ? where : "", where ? ": " : "",
		 message ? message : PQerrorMessage(connection));
}
