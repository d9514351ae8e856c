#include "command/replace.h"

#include <errno.h>

#include "command/input.h"
#include "command/stage.h"
#include "command/system.h"
#include "files/io.h"

/* Those that the new shapefile lacks would describe the old one. */
static const char *const SHAPEFILE_PARTS[] = {".shp", ".shx", ".dbf", ".prj", ".qpj",
											  ".cpg", ".qix", ".sbn", ".sbx", NULL};

typedef struct Move
{
	char *staged; /* NULL if the old file only goes */
	char *path;
	char *aside; /* where the old file waits; NULL if there is none */
	bool is_aside, is_placed;
} Move;

typedef struct Expected
{
	char *path;
	FileStatus status; /* zeros if there was no file */
} Expected;

static Bytes moves = {.pool = &memory}, expected = {.pool = &memory};

static _Noreturn void
fail_to_write(const char *path, int cause)
{
	FAIL(&CONSOLE, STATE_IO, SAY("cannot write %s: %s", path, system_reason(cause)),
		 cause == EACCES || cause == EISDIR
			 ? SAY("Close any program that has it open, or name another output.")
			 : phrase_from(NULL));
}

void
replace_expect(const char *path)
{
	BUFFER_PUSH(expected, Expected, pool_string(&memory, path), system_status(path));
}

static Move *
move_to(const char *path)
{
	for (size_t i = 0; i < BUFFER_COUNT(moves, Move); i++)
		if (strcmp(BUFFER_ITEMS(moves, Move)[i].path, path) == 0)
			return &BUFFER_ITEMS(moves, Move)[i];
	return NULL;
}

static void
add_move(const char *stage, const char *name, const char *path)
{
	FileKind old = system_status(path).kind;

	if (old == FILE_FOLDER || (old && !system_may_write(path)))
		fail_to_write(path, old == FILE_FOLDER ? EISDIR : errno);
	if (!move_to(path))
		BUFFER_PUSH(moves, Move, name ? pool_print(&memory, "%s/%s", stage, name) : NULL,
					pool_string(&memory, path),
					old ? pool_print(&memory, "%s/.old-%zu", stage, moves.length) : NULL, false, false);
}

static void
require_unchanged(void)
{
	for (size_t i = 0; i < BUFFER_COUNT(expected, Expected); i++)
	{
		const Expected *then = &BUFFER_ITEMS(expected, Expected)[i];
		FileStatus now = system_status(then->path);

		if (move_to(then->path) && (now.number != then->status.number || now.size != then->status.size ||
									now.changed != then->status.changed))
			FAIL(&CONSOLE, STATE_NOT_READY,
				 SAY("%s changed while the command ran, so it is left as it is", then->path),
				 SAY("Close the program that writes it, and run this again."));
	}
}

static bool
is_shapefile_part(const char *name)
{
	for (const char *const *part = SHAPEFILE_PARTS; *part; part++)
		if (text_equals(extension_of(name), *part))
			return true;
	return false;
}

static bool
is_expected(const char *path)
{
	for (size_t i = 0; i < BUFFER_COUNT(expected, Expected); i++)
		if (strcmp(BUFFER_ITEMS(expected, Expected)[i].path, path) == 0)
			return true;
	return false;
}

/* GDAL writes UP.SHP as UP.shp, UP.dbf and so on. */
static void
plan_file(const char *folder, const char *stage, const char *name)
{
	Text stem = file_stem(name);
	char *path = pool_print(&memory, "%s%s", folder, name);

	if (is_shapefile_part(name) &&
		is_expected(pool_print(&memory, "%s%.*s.SHP", folder, (int) stem.length, name)))
		for (char *at = path + strlen(folder) + stem.length; *at; at++)
			*at = (char) (*at >= 'a' ? *at - 'a' + 'A' : *at);
	add_move(stage, name, path);
}

/* Where a file system ignores case, two spellings are one file. */
static bool
is_moved_in_any_case(const char *path)
{
	FileStatus status = system_status(path);

	for (size_t i = 0; i < BUFFER_COUNT(moves, Move); i++)
	{
		const char *moved = BUFFER_ITEMS(moves, Move)[i].path;

		if (text_equals(text_of(moved), path) && system_status(moved).number == status.number)
			return true;
	}
	return false;
}

static void
plan_stale_parts(const char *folder, const char *stage, const char *name)
{
	Items others = folder_names(folder);
	Text stem = file_stem(name);

	EACH(const char, other, others)
	if (file_stem(other).length == stem.length && memcmp(other, name, stem.length) == 0 &&
		is_shapefile_part(other) && !is_moved_in_any_case(pool_print(&memory, "%s%s", folder, other)))
		add_move(stage, NULL, pool_print(&memory, "%s%s", folder, other));
}

/*
 * A journal would be played into the new file, and a program that has the old one open would go on writing to
 * it.
 */
static void
plan_database(const char *stage, const char *path)
{
	static const char *const companions[] = {"-wal", "-journal", "-shm"};

	if (!system_lock_database(path))
		FAIL(&CONSOLE, STATE_NOT_READY, SAY("%s is open in another program", path),
			 SAY("Close it there, or name another output."));
	for (int i = 0; i < 3; i++)
	{
		const char *companion = pool_print(&memory, "%s%s", path, companions[i]);

		if (i < 2 && system_status(companion).size > 0)
			FAIL(
				&CONSOLE, STATE_NOT_READY, SAY("%s may hold edits that are not yet in %s", companion, path),
				SAY("Name another output. To take those edits in, open the GeoPackage in QGIS and close it."));
		if (system_status(companion).kind)
			add_move(stage, NULL, companion);
	}
}

static void
plan_companions(const char *folder, const char *stage, const char *name)
{
	if (text_equals(extension_of(name), ".shp"))
		plan_stale_parts(folder, stage, name);
	if (text_equals(extension_of(name), ".gpkg"))
		plan_database(stage, pool_print(&memory, "%s%s", folder, name));
}

/* The last move needs no way back, so a lone file is replaced in one step. */
static bool
make_move(Move *move, bool is_last)
{
	if (move->aside && !(is_last && move->staged) &&
		!(move->is_aside = system_rename(move->path, move->aside)))
		return false;
	return !move->staged || (move->is_placed = system_rename(move->staged, move->path));
}

static void
undo_move(const Move *move)
{
	if (move->is_aside && !system_rename(move->aside, move->path))
	{
		stages = NULL;
		WARN(&CONSOLE, SAY("%s could not be put back, and is kept as %s", move->path, move->aside));
	}
	else if (move->is_placed && !move->is_aside)
		system_remove(move->path);
}

static void
each_staged_file(void (*visit)(const char *folder, const char *stage, const char *name))
{
	for (const Stage *stage = stages; stage; stage = stage->next)
	{
		Items names = folder_names(stage->path);

		EACH(const char, name, names)
		if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0)
			visit(stage->folder, stage->path, name);
	}
}

void
replace_all(void)
{
	each_staged_file(plan_file);
	each_staged_file(plan_companions);

	Move *items = BUFFER_ITEMS(moves, Move);
	size_t count = BUFFER_COUNT(moves, Move);

	for (size_t i = 0; i < count; i++)
		if (items[i].staged && !system_settle(items[i].staged, items[i].path))
			fail_to_write(items[i].path, errno);
	require_unchanged();
	signals_hold();
	for (size_t i = 0; i < count; i++)
	{
		if (make_move(&items[i], i + 1 == count))
			continue;

		int cause = errno;

		for (size_t back = i + 1; back-- > 0;)
			undo_move(&items[back]);
		fail_to_write(items[i].path, cause);
	}
	for (const Stage *stage = stages; stage; stage = stage->next)
		system_sync_folder(*stage->folder ? stage->folder : ".");
	signals_release();
}
