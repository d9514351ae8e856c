#include "command/replace.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "command/input.h"
#include "command/stage.h"

/* Every SQLite that uses a database locks some of these bytes. */
#define SQLITE_LOCK_START 0x40000000
#define SQLITE_LOCK_LENGTH 512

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
	struct stat status; /* zeros if there was no file */
} Expected;

static Buffer moves, expected;

static struct stat
status_of(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 ? status : (struct stat){0};
}

void
replace_expect(const char *path)
{
	BUFFER_PUSH(expected, Expected, text_copy(text_of(path)), status_of(path));
}

static void
require_unchanged(void)
{
	for (size_t i = 0; i < BUFFER_COUNT(expected, Expected); i++)
	{
		const Expected *then = &BUFFER_ITEMS(expected, Expected)[i];
		struct stat now = status_of(then->path);

		if (now.st_ino != then->status.st_ino || now.st_size != then->status.st_size ||
			memcmp(&now.st_mtim, &then->status.st_mtim, sizeof(now.st_mtim)) != 0)
			fail("Close the program that writes it, and run this again.",
				 "%s changed while the command ran, so it is left as it is", then->path);
	}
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
	struct stat old;
	bool has_old = lstat(path, &old) == 0;

	if (has_old && S_ISDIR(old.st_mode))
		fail("Name another output.", "cannot write %s: %s", path, strerror(EISDIR));
	if (has_old && access(path, W_OK) != 0 && errno != ENOENT)
		fail("Name another output.", "cannot write %s: %s", path, strerror(errno));
	if (move_to(path))
		return;
	BUFFER_PUSH(moves, Move, name ? text_copy(text_of(printed("%s/%s", stage, name))) : NULL,
				text_copy(text_of(path)),
				has_old ? text_copy(text_of(printed("%s/.old-%zu", stage, moves.length))) : NULL, false,
				false);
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
	char *path = (char *) printed("%s%s", folder, name);

	if (is_shapefile_part(name) && is_expected(printed("%s%.*s.SHP", folder, (int) stem.length, name)))
		for (char *at = path + strlen(folder) + stem.length; *at; at++)
			*at = (char) (*at >= 'a' ? *at - 'a' + 'A' : *at);
	add_move(stage, name, path);
}

static void
plan_stale_parts(const char *folder, const char *stage, const char *name)
{
	DIR *listing = opendir(*folder ? folder : ".");
	Text stem = file_stem(name);

	for (const struct dirent *entry; listing && (entry = readdir(listing));)
		if (file_stem(entry->d_name).length == stem.length && memcmp(entry->d_name, name, stem.length) == 0 &&
			is_shapefile_part(entry->d_name))
			add_move(stage, NULL, printed("%s%s", folder, entry->d_name));
	if (listing)
		closedir(listing);
}

/*
 * A journal would be played into the new file, and a program that has the old one open would go on writing to
 * it. The lock is held until the command ends.
 */
static void
plan_database(const char *stage, const char *path)
{
	static const char *const companions[] = {"-wal", "-journal", "-shm"};
	struct flock lock = {
		.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = SQLITE_LOCK_START, .l_len = SQLITE_LOCK_LENGTH};
	int file = open(path, O_RDWR);

	if (file >= 0 && fcntl(file, F_SETLK, &lock) != 0 && (errno == EAGAIN || errno == EACCES))
		fail("Close it there, or name another output.", "%s is open in another program", path);
	for (int i = 0; i < 3; i++)
	{
		const char *companion = printed("%s%s", path, companions[i]);

		if (i < 2 && status_of(companion).st_size > 0)
			fail("Name another output. To take those edits in, open the GeoPackage in QGIS and close it.",
				 "%s may hold edits that are not yet in %s", companion, path);
		if (access(companion, F_OK) == 0)
			add_move(stage, NULL, companion);
	}
}

static void
plan_companions(const char *folder, const char *stage, const char *name)
{
	if (text_equals(extension_of(name), ".shp"))
		plan_stale_parts(folder, stage, name);
	if (text_equals(extension_of(name), ".gpkg"))
		plan_database(stage, printed("%s%s", folder, name));
}

/* Some file systems report a full disk only now, and some cannot sync at all. */
static void
settle_on_disk(const Move *move)
{
	struct stat old = status_of(move->path);
	int file = open(move->staged, O_RDWR);

	if (file >= 0 && old.st_ino && fchown(file, old.st_uid, old.st_gid) != 0)
		(void) !fchown(file, (uid_t) -1, old.st_gid);
	if (file >= 0 && old.st_ino)
		fchmod(file, old.st_mode & 0777);
	if (file < 0 || (fsync(file) != 0 && errno != EINVAL) || close(file) != 0)
		fail(NULL, "cannot write %s: %s", move->path, strerror(errno));
}

/* The last move needs no way back, so a lone file is replaced in one step. */
static bool
make_move(Move *move, bool is_last)
{
	if (move->aside && !(is_last && move->staged) && !(move->is_aside = rename(move->path, move->aside) == 0))
		return false;
	return !move->staged || (move->is_placed = rename(move->staged, move->path) == 0);
}

static void
undo_move(const Move *move)
{
	if (move->is_aside && rename(move->aside, move->path) != 0)
	{
		stage_abandon();
		warn(NULL, "%s could not be put back, and is kept as %s", move->path, move->aside);
	}
	else if (move->is_placed && !move->is_aside)
		unlink(move->path);
}

static void
sync_folder_of(const char *path)
{
	int folder = open(printed("%.*s.", (int) (base_name(path) - path), path), O_RDONLY);

	if (folder >= 0)
	{
		fsync(folder);
		close(folder);
	}
}

void
replace_all(void)
{
	stage_each_file(plan_file);
	stage_each_file(plan_companions);

	Move *items = BUFFER_ITEMS(moves, Move);
	size_t count = BUFFER_COUNT(moves, Move);

	for (size_t i = 0; i < count; i++)
		if (items[i].staged)
			settle_on_disk(&items[i]);
	require_unchanged();
	signals_hold();
	for (size_t i = 0; i < count; i++)
	{
		if (make_move(&items[i], i + 1 == count))
			continue;

		int cause = errno;

		for (size_t back = i + 1; back-- > 0;)
			undo_move(&items[back]);
		fail(NULL, "cannot write %s: %s", items[i].path, strerror(cause));
	}
	if (count > 0)
		sync_folder_of(items->path);
	signals_release();
}
