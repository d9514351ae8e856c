/* SQLite, loaded when a GeoPackage first needs it. Every failure is an error. */
#ifndef MREFGEO_LAYERS_SQLITE_H
#define MREFGEO_LAYERS_SQLITE_H

#include "base/library.h"
#include "files/job.h"

typedef struct sqlite3 sqlite3;
typedef struct sqlite3_stmt Statement;
typedef struct sqlite3_backup Backup;

/* clang-format off */
#define EACH_SQLITE_FUNCTION(row) \
	row(int, open_v2, const char *, sqlite3 **, int, const char *) \
	row(int, close_v2, sqlite3 *) \
	row(int, db_config, sqlite3 *, int, ...) \
	row(int, busy_timeout, sqlite3 *, int) \
	row(const char *, errmsg, sqlite3 *) \
	row(Backup *, backup_init, sqlite3 *, const char *, sqlite3 *, const char *) \
	row(int, backup_step, Backup *, int) \
	row(int, backup_finish, Backup *) \
	row(int, prepare_v2, sqlite3 *, const char *, int, Statement **, const char **) \
	row(Statement *, next_stmt, sqlite3 *, Statement *) \
	row(int, step, Statement *) \
	row(int, reset, Statement *) \
	row(int, finalize, Statement *) \
	row(int, bind_blob, Statement *, int, const void *, int, void (*)(void *)) \
	row(int, bind_text, Statement *, int, const char *, int, void (*)(void *)) \
	row(int, bind_int64, Statement *, int, long long) \
	row(const void *, column_blob, Statement *, int) \
	row(int, column_bytes, Statement *, int) \
	row(long long, column_int64, Statement *, int) \
	row(const unsigned char *, column_text, Statement *, int)
/* clang-format on */

typedef struct Database
{
	struct
	{
		EACH_SQLITE_FUNCTION(LIBRARY_POINTER)
	} sqlite;
	const char *(*column_table_name)(Statement *, int); /* NULL if this SQLite was built without it */
	Job *job;
	const char *name; /* for messages */
	bool is_output;
	sqlite3 *handle;
} Database;

/* It closes with the job, if not before. No trigger of its own fires. */
Database *database_open(Job *job, const char *path, const char *name, bool is_output);
void database_close(Database *database);

/* With the edits that another program has saved to its journal. */
void database_copy(const Database *from, Database *to);

/* Statements last as long as the database. */
Statement *database_prepare(const Database *database, const char *format, ...) PRINTF_LIKE(2);

/* False after the last row, when the statement is ready to run again. */
bool statement_step(const Database *database, Statement *statement);

/* Its start is NULL for NULL. It lasts until the next step. */
Text statement_blob(const Database *database, Statement *statement, int column);
const char *statement_string(const Database *database, Statement *statement, int column);

/* The first column of each row, and of the first row or NULL. */
Items database_texts(const Database *database, const char *format, ...) PRINTF_LIKE(2);
const char *database_run(const Database *database, const char *format, ...) PRINTF_LIKE(2);

/* As SQL: an identifier, and a string. */
const char *sql_name(const Database *database, const char *name);
const char *sql_string(const Database *database, const char *text);

bool database_has(const Database *database, const char *table, const char *column);

/* The table that a view's column is read from. NULL if it is worked out, or if SQLite cannot tell. */
const char *database_origin(const Database *database, const char *view, const char *column);

#endif
