#include "layers/sqlite.h"

#include <stdarg.h>
#include <stdio.h>

enum
{
	SQLITE_ROW = 100,
	SQLITE_DONE = 101,
	OPEN_TO_READ = 0x8001, /* these two take no mutex */
	OPEN_TO_MAKE = 0x8006,
	CONFIG_ENABLE_TRIGGER = 1003
};

#define WAIT_MILLISECONDS 2000
#define PAGES_A_STEP 4096
#define SQLITE_NAME(Result, name, ...) "sqlite3_" #name " "

static void
require(const Database *database, bool is_done)
{
	const char *why = is_done ? NULL : database->sqlite.errmsg(database->handle);

	if (why)
		FAIL(database->job->host, database->is_output ? STATE_IO : STATE_BAD_FILE,
			 database->is_output ? SAY("cannot write %s: %s", database->name, why)
								 : SAY("cannot read %s: %s", database->name, why));
}

void
database_close(Database *database)
{
	for (Statement *statement;
		 database->handle && (statement = database->sqlite.next_stmt(database->handle, NULL));)
		database->sqlite.finalize(statement);
	if (database->handle)
		database->sqlite.close_v2(database->handle);
	database->handle = NULL;
}

static void
release(void *database)
{
	database_close(database);
}

Database *
database_open(Job *job, const char *path, const char *name, bool is_output)
{
	Database *database = pool_resource(job->pool, sizeof(Database), release);
	void *library = job->files && job->files->stage ? library_open("sqlite3", 0, 0) : NULL;

	*database = (Database){.job = job, .name = name, .is_output = is_output};
	if (!library || library_bind(library, EACH_SQLITE_FUNCTION(SQLITE_NAME), &database->sqlite))
		FAIL(job->host, STATE_UNSUPPORTED, SAY("a GeoPackage needs SQLite, which is not installed"),
			 SAY("Use QGIS, or save the layer as a shapefile, or install SQLite (libsqlite3-0 in Debian)."));
	library_bind(library, "sqlite3_column_table_name ", &database->column_table_name);
	require(database,
			database->sqlite.open_v2(
				text_has_prefix(text_of(path), "file:") ? pool_print(job->pool, "./%s", path) : path,
				&database->handle, is_output ? OPEN_TO_MAKE : OPEN_TO_READ, NULL) == 0);
	require(database, database->sqlite.db_config(database->handle, CONFIG_ENABLE_TRIGGER, 0, NULL) == 0);
	database->sqlite.busy_timeout(database->handle, WAIT_MILLISECONDS);
	return database;
}

typedef struct Copy
{
	const Database *to;
	Backup *backup;
} Copy;

static void
end_copy(void *resource)
{
	Copy *copy = resource;

	if (copy->backup)
		copy->to->sqlite.backup_finish(copy->backup);
	copy->backup = NULL;
}

void
database_copy(const Database *from, Database *to)
{
	Copy *copy = pool_resource(to->job->pool, sizeof(Copy), end_copy);
	int status;

	*copy = (Copy){to, to->sqlite.backup_init(to->handle, "main", from->handle, "main")};
	require(to, copy->backup != NULL);
	while ((status = to->sqlite.backup_step(copy->backup, PAGES_A_STEP)) == 0)
		engine_poll(to->job->engine);
	end_copy(copy);
	require(to, status == SQLITE_DONE);
}

static Statement *
prepare(const Database *database, const char *format, va_list arguments)
{
	va_list again;
	Statement *statement = NULL;

	va_copy(again, arguments);

	size_t size = (size_t) vsnprintf(NULL, 0, format, again) + 1;
	char *sql = pool_allocate(database->job->pool, size);

	va_end(again);
	(void) vsnprintf(sql, size, format, arguments);
	require(database, database->sqlite.prepare_v2(database->handle, sql, -1, &statement, NULL) == 0);
	pool_free(database->job->pool, sql);
	return statement;
}

#define PREPARE()                                                                                            \
	va_list arguments;                                                                                       \
	va_start(arguments, format);                                                                             \
	Statement *statement = prepare(database, format, arguments);                                             \
	va_end(arguments)

Statement *
database_prepare(const Database *database, const char *format, ...)
{
	PREPARE();
	return statement;
}

bool
statement_step(const Database *database, Statement *statement)
{
	int status = database->sqlite.step(statement);

	require(database, status == SQLITE_ROW || status == SQLITE_DONE);
	if (status == SQLITE_DONE)
		database->sqlite.reset(statement);
	return status == SQLITE_ROW;
}

Text
statement_blob(const Database *database, Statement *statement, int column)
{
	const char *start = database->sqlite.column_blob(statement, column);

	return (Text){start, (size_t) database->sqlite.column_bytes(statement, column)};
}

const char *
statement_string(const Database *database, Statement *statement, int column)
{
	return (const char *) database->sqlite.column_text(statement, column);
}

static Items
first_column(const Database *database, Statement *statement)
{
	Items texts = {0};

	while (statement_step(database, statement))
		if (statement_string(database, statement, 0))
			items_add(database->job->pool, &texts,
					  pool_string(database->job->pool, statement_string(database, statement, 0)));
	database->sqlite.finalize(statement);
	return texts;
}

Items
database_texts(const Database *database, const char *format, ...)
{
	PREPARE();
	return first_column(database, statement);
}

const char *
database_run(const Database *database, const char *format, ...)
{
	PREPARE();

	Items texts = first_column(database, statement);

	return texts.count ? texts.items[0] : NULL;
}

static const char *
quoted(const Database *database, const char *text, char quote)
{
	Bytes out = buffer_in(database->job->pool);

	for (buffer_add_char(&out, quote); *text; text++)
		buffer_add(&out, (char[]){*text, quote}, *text == quote ? 2 : 1);
	buffer_add_char(&out, quote);
	return out.data;
}

const char *
sql_name(const Database *database, const char *name)
{
	return quoted(database, name, '"');
}

const char *
sql_string(const Database *database, const char *text)
{
	return quoted(database, text, '\'');
}

bool
database_has(const Database *database, const char *table, const char *column)
{
	return database_run(database, "SELECT 1 FROM pragma_table_info(%s) WHERE name = %s COLLATE NOCASE",
						sql_string(database, table), sql_string(database, column));
}

const char *
database_origin(const Database *database, const char *view, const char *column)
{
	Pool *pool = database->job->pool;
	const char *sql =
		pool_print(pool, "SELECT %s FROM %s", sql_name(database, column), sql_name(database, view));
	Statement *statement = NULL;

	/* A view that calls a spatial function cannot be prepared here, and that is no fault of the file. */
	if (!database->column_table_name ||
		database->sqlite.prepare_v2(database->handle, sql, -1, &statement, NULL) != 0)
		return NULL;
	return pool_string(pool, database->column_table_name(statement, 0));
}
