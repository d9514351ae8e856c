#include "command/database.h"

#include "base/library.h"
#include "command/options.h"
#include "command/system.h"

#define LIBPQ_NUMBER 5
#define MAX_COLUMNS 64

enum
{
	CONNECTION_OK = 0,
	COMMAND_OK = 1,
	TUPLES_OK = 2
};

/* clang-format off */
#define EACH_LIBPQ_FUNCTION(row) \
	row(void *, PQconnectdbParams, const char *const *, const char *const *, int) \
	row(int, PQconnectionNeedsPassword, const void *) \
	row(int, PQstatus, const void *) \
	row(char *, PQerrorMessage, const void *) \
	row(char *, PQdb, const void *) \
	row(void, PQfinish, void *) \
	row(void *, PQexec, void *, const char *) \
	row(int, PQresultStatus, const void *) \
	row(int, PQntuples, const void *) \
	row(int, PQnfields, const void *) \
	row(char *, PQfname, const void *, int) \
	row(int, PQgetisnull, const void *, int, int) \
	row(char *, PQgetvalue, const void *, int, int) \
	row(void, PQclear, void *)
/* clang-format on */

static struct
{
	EACH_LIBPQ_FUNCTION(LIBRARY_POINTER)
} pq;

static void *connection;

static void
disconnect(void)
{
	pq.PQfinish(connection);
	connection = NULL;
}

static void
connect_with(const char *password)
{
	disconnect();
	connection = pq.PQconnectdbParams((const char *[]){"host", "port", "user", "password", "dbname",
													   "fallback_application_name", "client_encoding", NULL},
									  (const char *[]){options.host, options.port, options.username, password,
													   options.dbname, "mrefgeo", "UTF8", NULL},
									  true);
}

static const char *
failure(void)
{
	Text reason = text_of(pq.PQerrorMessage(connection));

	return pool_text(&memory, reason.start, reason.length - (reason.length > 0));
}

const char *
database_query(void *unused UNUSED, const char *sql, MrefgeoRowTaker *take, void *taker)
{
	void *result = pq.PQexec(connection, sql);
	int status = pq.PQresultStatus(result);
	int count = LESSER(pq.PQnfields(result), MAX_COLUMNS);
	const char *names[MAX_COLUMNS];
	const char *values[MAX_COLUMNS];

	for (int row = 0; row < pq.PQntuples(result); row++)
	{
		for (int i = 0; i < count; i++)
		{
			names[i] = pq.PQfname(result, i);
			values[i] = pq.PQgetisnull(result, row, i) ? NULL : pq.PQgetvalue(result, row, i);
		}
		take(taker, count, names, values);
	}
	pq.PQclear(result);
	return status == COMMAND_OK || status == TUPLES_OK ? NULL : failure();
}

static void
note_row(void *is_found, int count UNUSED, const char *const *names UNUSED, const char *const *values UNUSED)
{
	*(bool *) is_found = true;
}

static bool
is_named_by_variables(void)
{
	for (const char *const *name =
			 (const char *[]){"PGHOST", "PGHOSTADDR", "PGPORT", "PGDATABASE", "PGSERVICE", NULL};
		 *name; name++)
	{
		const char *value = getenv(*name);

		if (value && *value)
			return true;
	}
	return false;
}

bool
database_connect(void)
{
	bool is_named = options.dbname || options.host || options.port || options.username;
	bool has_extension = false;

	if (is_named && options.shuns_database)
		FAIL_USAGE("--no-database does not go with -d, -h, -p or -U");
	if (options.shuns_database)
		return false;
	is_named |= is_named_by_variables();

	void *library = library_open("pq", LIBPQ_NUMBER, LIBPQ_NUMBER);

	if (!library || library_bind(library, EACH_LIBPQ_FUNCTION(LIBRARY_NAME), &pq))
	{
		if (is_named)
			FAIL(&CONSOLE, STATE_UNSUPPORTED, SAY("a database needs libpq, which is not installed"),
				 SAY("Install PostgreSQL's client, or pass --no-database."));
		return false;
	}
	(void) atexit(disconnect);
	connect_with(NULL);
	if (is_named && pq.PQconnectionNeedsPassword(connection) && system_is_terminal())
		connect_with(system_ask_password(translated(N_("Password: "), console_voice.language)));
	if (pq.PQstatus(connection) != CONNECTION_OK ||
		database_query(
			NULL,
			"BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SELECT 1 FROM pg_catalog.pg_extension WHERE extname = 'mrefgeo'",
			note_row, &has_extension))
	{
		if (is_named)
			FAIL(&CONSOLE, STATE_IO, phrase_of(NULL, "%s", failure()),
				 SAY("Name the server with -h, -p, -U and -d, or pass --no-database."));
		return false;
	}
	if (is_named && !has_extension)
		FAIL(
			&CONSOLE, STATE_NOT_READY,
			SAY("database \"%s\" does not have the extension", pq.PQdb(connection)),
			SAY("Choose another with -d, or pass --no-database, or have a superuser run CREATE EXTENSION mrefgeo CASCADE."));
	return has_extension;
}
