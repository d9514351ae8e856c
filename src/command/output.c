#include "command/output.h"

#include <errno.h>

#include "command/options.h"
#include "command/replace.h"
#include "command/stage.h"
#include "command/system.h"
#include "files/io.h"

static Items inputs;

void
output_folder(const char *path)
{
	if (system_status(path).kind != FILE_FOLDER && !stage_make_folder(path))
		FAIL(&CONSOLE, STATE_IO, SAY("cannot make folder %s: %s", path, system_reason(errno)));
}

/* A link is followed, so that the file it names is the one replaced. */
static const char *
real_place(const char *path)
{
	const char *target = system_is_link(path) ? system_real_path(path) : NULL;

	return target ? target : path;
}

static void
require_no_input(const char *path)
{
	FileStatus output = system_status(path);

	for (int i = 0;
		 i < inputs.count && output.kind == FILE_PLAIN && !options.overwrites && strcmp(path, "-") != 0; i++)
	{
		FileStatus input = system_status(inputs.items[i]);

		if (input.volume == output.volume && input.number == output.number)
			FAIL(&CONSOLE, STATE_NOT_READY, SAY("%s is an input, and would be overwritten", path),
				 SAY("Name another output, or pass --overwrite."));
	}
}

void
output_expect(const char *output, Items paths)
{
	inputs = paths;
	if (output && *base_name(output))
	{
		require_no_input(output);
		replace_expect(real_place(output));
	}
	else if (output)
		EACH(const char, input, inputs)
	replace_expect(real_place(pool_print(&memory, "%s%s", output, base_name(input))));
}

static const Stage *
stage_in(const char *folder)
{
	for (const Stage *stage = stages; stage; stage = stage->next)
		if (strcmp(stage->folder, folder) == 0)
			return stage;

	Stage *made =
		pool_copy(&memory, &(Stage){folder, pool_print(&memory, "%s.mrefgeo-XXXXXX", folder), NULL, stages},
				  sizeof(Stage));

	return stage_add(made) ? made : NULL;
}

const char *
output_stage(void *unused UNUSED, const char *path)
{
	require_no_input(path);

	const char *place = real_place(path);
	const Stage *stage = stage_in(pool_text(&memory, place, (size_t) (base_name(place) - place)));

	if (!stage)
		FAIL(&CONSOLE, STATE_IO, SAY("cannot write %s: %s", path, system_reason(errno)),
			 SAY("Check that its folder exists, and that you may write there."));

	const char *staged = pool_print(&memory, "%s/%s", stage->path, base_name(place));

	if (system_status(staged).kind)
		FAIL(&CONSOLE, STATE_BAD_VALUE, SAY("two inputs would both be written to %s", path),
			 SAY("Give the inputs different names, or name one file as the output."));
	return staged;
}

int
output_write(void *unused UNUSED, const char *path, const void *bytes, size_t size)
{
	bool is_standard = strcmp(path, "-") == 0;
	FILE *file =
		is_standard
			? stdout
			: system_open(system_status(path).kind > FILE_PLAIN ? path : output_stage(NULL, path), "wb");
	bool is_written = file && (size == 0 || fwrite(bytes, 1, size, file) == size);

	console_clear_progress();
	is_written = file && (is_standard ? fflush(file) : fclose(file)) == 0 && is_written;
	return is_written ? 0 : (errno ? errno : EIO);
}

void
output_commit(void)
{
	input_close();
	replace_all();
}
