#include "command/input.h"

#include <errno.h>

#include "command/options.h"
#include "command/system.h"
#include "files/io.h"

/* What comes beside the files of data. */
static const char *const COMPANIONS[] = {".dbf", ".shx", ".prj", ".qpj", ".cpg",           ".qix",
										 ".sbn", ".sbx", ".qmd", ".qml", ".sld",           ".xml",
										 ".pdf", ".vel", ".png", ".jpg", SIDECAR_EXTENSION};

static FILE *file;

/* A File Geodatabase is a folder that is one input. */
static bool
is_folder(const char *path)
{
	return system_status(path).kind == FILE_FOLDER && !has_extension(path, ".gdb");
}

static bool
is_companion(const char *name)
{
	for (size_t i = 0; i < COUNT_OF(COMPANIONS); i++)
		if (has_extension(name, COMPANIONS[i]))
			return true;
	return false;
}

static int
compare_names(const void *a, const void *b)
{
	return strcmp(*(const char *const *) a, *(const char *const *) b);
}

Items
folder_names(const char *folder)
{
	Items names = {0};

	if (!system_list(*folder ? folder : ".", &names))
		FAIL(&CONSOLE, STATE_IO, SAY("cannot read %s: %s", folder, system_reason(errno)));
	items_sort(&names, compare_names);
	return names;
}

/* A PPP service gives each result in several forms, of which the summary is the one to move. */
static void
add_folder(Items *paths, const char *folder)
{
	Items names = folder_names(folder);
	int before = paths->count;
	bool has_summaries = false;
	Bytes skipped = buffer_in(&memory);

	EACH(const char, name, names)
	has_summaries |= has_extension(name, ".sum");
	EACH(const char, name, names)
	{
		const char *path = pool_print(&memory, "%s%s%s", folder, *base_name(folder) ? "/" : "", name);

		if (*name != '.' && (is_folder(path) || (has_summaries && !has_extension(name, ".sum"))))
			buffer_print(&skipped, " %s", name);
		else if (*name != '.' && !is_companion(name))
			items_add(&memory, paths, path);
	}
	if (skipped.length)
		NOTICE_OF(&CONSOLE, has_summaries
								? SAY("in %s, only the .sum files are read, not:%s", folder, skipped.data)
								: SAY("in %s, only the files are read, not:%s", folder, skipped.data));
	if (paths->count == before)
		FAIL(&CONSOLE, STATE_IO, SAY("there is no file to read in %s", folder),
			 SAY("Name the files themselves."));
}

Items
input_paths(void)
{
	Items paths = {0};

	for (int i = 1; i < options.operands.count; i++)
	{
		const char *operand = options.operands.items[i];
		const char *bare =
			*operand && !*base_name(operand) ? pool_text(&memory, operand, strlen(operand) - 1) : operand;

		if (is_folder(bare))
			add_folder(&paths, operand);
		else
			items_add(&memory, &paths, bare);
	}
	return paths;
}

void
input_close(void)
{
	if (file && file != stdin)
		(void) fclose(file);
	file = NULL;
}

long
input_read(void *unused UNUSED, const char *path, size_t offset, void *bytes, size_t size)
{
	if (size == 0)
		return system_status(path).kind ? 0 : -ENOENT;
	if (offset == 0)
	{
		input_close();
		file = strcmp(path, "-") == 0 ? stdin : system_open(path, "rb");
	}

	size_t count = file ? fread(bytes, 1, size, file) : 0;

	return file && !ferror(file) ? (long) count : -errno;
}
