#include "command/output.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef HAVE_ZLIB
#include <zlib.h>
#endif

#include "command/options.h"
#include "command/replace.h"
#include "command/stage.h"

void
output_folder(const char *path)
{
	if (!is_folder(path) && !stage_make_folder(path))
		fail(NULL, "cannot make folder %s: %s", path, strerror(errno));
}

/* A link is followed, so that the file it names is the one replaced. */
static const char *
real_place(const char *path)
{
	struct stat status;
	char *target = lstat(path, &status) == 0 && S_ISLNK(status.st_mode) ? realpath(path, NULL) : NULL;

	return target ? target : path;
}

const char *
output_stage(const char *path)
{
	const char *place = real_place(path);
	const char *stage = stage_in(printed("%.*s", (int) (base_name(place) - place), place));

	if (!stage)
		fail("Check that its folder exists, and that you may write there.", "cannot write %s: %s", path,
			 strerror(errno));

	const char *staged = printed("%s/%s", stage, base_name(place));

	if (access(staged, F_OK) == 0)
		fail("Give the inputs different names, or name one file as the output.",
			 "two inputs would both be written to %s", path);
	return staged;
}

static bool
write_packed(const char *path, const char *bytes, size_t size)
{
#ifdef HAVE_ZLIB
	gzFile file = gzopen(path, "wb");

	return file && gzfwrite(bytes, 1, size, file) == size && gzclose(file) == Z_OK;
#else
	(void) bytes;
	fail("Leave .gz out of its name.", "cannot pack the %zu bytes of %s: this command was built without zlib",
		 size, base_name(path));
#endif
}

void
output_write(const char *path, const char *bytes, size_t size)
{
	struct stat status;
	bool is_device = stat(path, &status) == 0 && !S_ISREG(status.st_mode);
	bool is_written;

	if (strcmp(path, "-") == 0)
		is_written =
			(size == 0 || fwrite(bytes, 1, size, stdout) == size) && fflush(stdout) == 0 && !ferror(stdout);
	else if (strlen(path) > 3 && text_equals(text_of(path + strlen(path) - 3), ".gz"))
		is_written = write_packed(output_stage(path), bytes, size);
	else
	{
		FILE *file = fopen(is_device ? path : output_stage(path), "wb");

		is_written = file && (size == 0 || fwrite(bytes, 1, size, file) == size);
		is_written = file && fclose(file) == 0 && is_written;
	}
	if (!is_written)
		fail(NULL, "cannot write %s: %s", path, strerror(errno));
}

void
output_check(const char *path, Paths inputs)
{
	struct stat output;
	struct stat input;

	if (*base_name(path) && (stat(path, &output) != 0 || S_ISREG(output.st_mode)))
		replace_expect(real_place(path));

	for (size_t i = 0; i < inputs.count && !options.overwrites && stat(path, &output) == 0; i++)
		if ((strcmp(inputs.items[i], "-") == 0 ? fstat(STDIN_FILENO, &input)
											   : stat(inputs.items[i], &input)) == 0 &&
			S_ISREG(input.st_mode) && input.st_dev == output.st_dev && input.st_ino == output.st_ino)
			fail("Name another output, or pass --overwrite.", "%s is an input, and would be overwritten",
				 path);
}

void
output_commit(void)
{
	replace_all();
}
