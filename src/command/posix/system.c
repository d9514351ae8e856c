#include "command/system.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "command/console.h"

/* Every SQLite that uses a database locks some of these bytes. */
#define SQLITE_LOCK_START 0x40000000
#define SQLITE_LOCK_LENGTH 512

int
main(int count, char **arguments)
{
	(void) signal(SIGXFSZ, SIG_IGN);
	return command_main(count, arguments);
}

FileStatus
system_status(const char *path)
{
	struct stat status;

	if ((strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(path, &status)) != 0)
		return (FileStatus){0};
	return (FileStatus){S_ISREG(status.st_mode) ? FILE_PLAIN
												: (S_ISDIR(status.st_mode) ? FILE_FOLDER : FILE_DEVICE),
						status.st_dev, status.st_ino, (uint64_t) status.st_size,
						(uint64_t) status.st_mtim.tv_sec * 1000000000 + (uint64_t) status.st_mtim.tv_nsec};
}

FILE *
system_open(const char *path, const char *mode)
{
	return fopen(path, mode);
}

bool
system_may_write(const char *path)
{
	return access(path, W_OK) == 0;
}

bool
system_rename(const char *from, const char *to)
{
	return rename(from, to) == 0;
}

void
system_remove(const char *path)
{
	unlink(path);
}

bool
system_list(const char *folder, Items *names)
{
	DIR *listing = opendir(folder);

	for (const struct dirent *entry; listing && (entry = readdir(listing));)
		items_add(&memory, names, pool_string(&memory, entry->d_name));
	return listing && closedir(listing) == 0;
}

const char *
system_real_path(const char *path)
{
	char *real = realpath(path, NULL);
	const char *copy = pool_string(&memory, real);

	free(real);
	return copy;
}

bool
system_is_link(const char *path)
{
	struct stat status;

	return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

/* Some file systems report a full disk only now, and some cannot sync at all. */
bool
system_settle(const char *staged, const char *old)
{
	struct stat status;
	int file = open(staged, O_RDWR);

	if (file >= 0 && stat(old, &status) == 0)
	{
		if (fchown(file, status.st_uid, status.st_gid) != 0)
			(void) !fchown(file, (uid_t) -1, status.st_gid);
		fchmod(file, status.st_mode & 0777);
	}
	return file >= 0 && (fsync(file) == 0 || errno == EINVAL) && close(file) == 0;
}

void
system_sync_folder(const char *folder)
{
	int file = open(folder, O_RDONLY);

	if (file >= 0)
	{
		fsync(file);
		close(file);
	}
}

bool
system_lock_database(const char *path)
{
	struct flock lock = {
		.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = SQLITE_LOCK_START, .l_len = SQLITE_LOCK_LENGTH};
	int file = open(path, O_RDWR);

	return file < 0 || fcntl(file, F_SETLK, &lock) == 0 || (errno != EAGAIN && errno != EACCES);
}

/* As gettext chooses. */
const char *
system_locale(void)
{
	const char *locale = NULL;
	const char *preferred = getenv("LANGUAGE");

	for (const char *const *name = (const char *[]){"LC_ALL", "LC_MESSAGES", "LANG", NULL};
		 *name && (!locale || !*locale); name++)
		locale = getenv(*name);
	if (!locale || !*locale || text_is(text_before(text_of(locale), "."), "C"))
		return "en";
	return preferred && *preferred ? preferred : locale;
}

bool
system_is_terminal(void)
{
	return isatty(STDERR_FILENO);
}

void
system_say(const char *text)
{
	(void) fputs(text, stderr);
}

const char *
system_ask_password(const char *prompt)
{
	return getpass(prompt);
}
