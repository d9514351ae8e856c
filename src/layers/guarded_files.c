#include "layers/guarded_files.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static _Thread_local int failure;

static int
noted(int result)
{
	if (result != 0 && !failure)
		failure = errno ? errno : EIO;
	return result;
}

int
guarded_files_failure(void)
{
	int cause = failure;

	failure = 0;
	return cause;
}

static int
stat_file(void *unused UNUSED, const char *path, void *status, int flags UNUSED)
{
	return stat(path, status);
}

static int
unlink_file(void *unused UNUSED, const char *path)
{
	return unlink(path);
}

static int
rename_file(void *unused UNUSED, const char *from, const char *to)
{
	return noted(rename(from, to));
}

static void *
open_file(void *unused UNUSED, const char *path, const char *mode)
{
	FILE *file = fopen(path, mode);

	noted(!file && *mode != 'r');
	return file;
}

static unsigned long long
place_of(void *file)
{
	return (unsigned long long) ftello(file);
}

static int
go_to(void *file, unsigned long long offset, int whence)
{
	/* Shapefiles seek to where they are for each record, which would empty the buffer. */
	if (whence == SEEK_SET && offset == place_of(file) && !feof(file))
		return 0;
	return noted(fseeko(file, (off_t) offset, whence));
}

static size_t
read_items(void *file, void *items, size_t size, size_t count)
{
	size_t done = fread(items, size, count, file);

	/* The DXF driver reads its file back, and if that was cut would seek a line's end past its buffer. */
	memset((char *) items + done * size, '\n', (count - done) * size);

	noted(ferror(file));
	return done;
}

static int
is_at_end(void *file)
{
	return feof(file);
}

static size_t
write_items(void *file, const void *items, size_t size, size_t count)
{
	size_t done = fwrite(items, size, count, file);

	noted(ferror(file));
	return done;
}

static int
flush(void *file)
{
	return noted(fflush(file));
}

static int
truncate_file(void *file, unsigned long long size)
{
	return noted(fflush(file) | ftruncate(fileno(file), (off_t) size));
}

static int
close_file(void *file)
{
	return noted(fclose(file));
}

void
guarded_files_install(void)
{
	static bool is_installed;

	if (__atomic_exchange_n(&is_installed, true, __ATOMIC_SEQ_CST))
		return;

	FileCalls *calls = gdal.VSIAllocFilesystemPluginCallbacksStruct();

	*calls = (FileCalls){.stat = stat_file,
						 .unlink = unlink_file,
						 .rename = rename_file,
						 .open = open_file,
						 .tell = place_of,
						 .seek = go_to,
						 .read = read_items,
						 .eof = is_at_end,
						 .write = write_items,
						 .flush = flush,
						 .truncate = truncate_file,
						 .close = close_file};
	gdal.VSIInstallPluginHandler(GUARDED_PREFIX, calls);
}
