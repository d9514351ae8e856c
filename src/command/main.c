/* The mrefgeo command: options, paths, the console and safe output, around the library. */
#include <errno.h>
#include <time.h>

#include "command/database.h"
#include "command/input.h"
#include "command/options.h"
#include "command/output.h"
#include "command/system.h"
#include "command/usage.h"
#include "files/io.h"

#define MAX_LIST_COLUMNS 4

static Mrefgeo *handle;

static void
require(bool is_done)
{
	if (!is_done)
		console_hear(NULL, mrefgeo_error(handle));
}

static void
print(const char *answer)
{
	require(answer);

	int cause = answer ? output_write(NULL, "-", answer, strlen(answer)) : 0;

	if (cause)
		FAIL(&CONSOLE, STATE_IO, SAY("cannot write %s: %s", "-", system_reason(cause)));
}

static const char *
operand(int index)
{
	return options.operands.items[index];
}

static void
transform(void)
{
	Items inputs = input_paths();
	const char *output = options.output;

	if (output && *base_name(output) && strcmp(output, "-") != 0 && system_status(output).kind == FILE_FOLDER)
		output = pool_print(&memory, "%s/", output);
	if (output && !*base_name(output))
		output_folder(output);
	output_expect(output, inputs);
	require(mrefgeo_transform_files(handle, (const char *const *) inputs.items, inputs.count, output) == 0);
	output_commit();
}

static void
describe(void)
{
	print(mrefgeo_describe(handle, operand(1)));
}

static void
compare(void)
{
	print(mrefgeo_compare(handle, operand(1), operand(2)));
}

static void
export_proj(void)
{
	output_folder(options.output);

	const char *folder = system_real_path(options.output);

	if (!folder)
		FAIL(&CONSOLE, STATE_IO, SAY("cannot write %s: %s", options.output, system_reason(errno)));

	const char *pipeline = mrefgeo_export_proj(handle, folder);

	require(pipeline);
	output_commit();
	print(pipeline);
}

static void
export_sql(void)
{
	const char *script = mrefgeo_export_sql(handle, options.schema);

	require(script);

	int cause = output_write(NULL, options.output ? options.output : "-", script, strlen(script));

	if (cause)
		FAIL(&CONSOLE, STATE_IO,
			 SAY("cannot write %s: %s", options.output ? options.output : "-", system_reason(cause)));
	output_commit();
}

static void
list(void)
{
	static const int widths[MAX_LIST_COLUMNS] = {26, 11, 13, 0};
	const char *rows = mrefgeo_list(handle, operand(0));
	const char *header = *operand(0) == 'f' ? N_("frame\tepoch\tEPSG\tother names\n")
											: N_("model\tframe\tstatus\tother names\n");
	Bytes out = buffer_in(&memory);
	int column = 0;

	require(rows);
	for (const char *at = pool_print(&memory, "%s%s", translated(header, console_voice.language), rows); *at;
		 at++)
	{
		size_t length = strcspn(at, "\t\n");
		int width = widths[column % MAX_LIST_COLUMNS];

		for (size_t i = 0; i < length; i++)
			width += (at[i] & 0xC0) == 0x80;
		buffer_print(&out, "%-*.*s ", width, (int) length, at);
		at += length;
		column = *at == '\n' ? 0 : column + 1;
		while (column == 0 && out.length > 0 && out.data[out.length - 1] == ' ')
			out.length--;
		buffer_add_string(&out, column == 0 ? "\n" : "");
	}
	print(out.data);
}

typedef struct Command
{
	const char *name;
	void (*run)(void);
	int files; /* -1 for one or more */
} Command;

static const Command COMMANDS[] = {{"transform", transform, -1},
								   {"describe", describe, 1},
								   {"compare", compare, 2},
								   {"export-proj", export_proj, 0},
								   {"export-sql", export_sql, 0},
								   {"frames", list, 0},
								   {"models", list, 0}};

static const Command *
chosen_command(void)
{
	const Settings *settings = &options.settings;
	const Command *command = COMMANDS;
	int files = options.operands.count - 1;
	bool has_target = settings->to || settings->recipe;

	while (strcmp(command->name, operand(0)) != 0)
		if (++command == COMMANDS + COUNT_OF(COMMANDS))
			FAIL_USAGE("unknown command %s", operand(0));
	if (command->run == transform && (files == 0 || !has_target))
		FAIL_USAGE("transform needs %s", files ? "--to" : WORD("a file"));
	if (command->run == export_proj && (files > 0 || !settings->from || !has_target || !options.output))
		FAIL_USAGE("export-proj needs --from, --to and -o, and takes no file");
	if (command->files >= 0 && files != command->files)
		FAIL_USAGE("%s takes %s", command->name,
				   ((const char *[]){WORD("no file"), WORD("one file"), WORD("two files")})[command->files]);
	if (command->run != transform && command->run != export_proj && command->run != export_sql &&
		options.output)
		FAIL_USAGE("%s prints its answer, and takes no -o", command->name);
	if (command->run == compare &&
		(settings->columns || settings->angles || settings->axes || settings->format))
		FAIL_USAGE("compare takes no --columns, --angles, --axes or --format");
	return command;
}

static const char *
today(void)
{
	static char date[sizeof("2000-01-01")];

	return strftime(date, sizeof(date), "%Y-%m-%d", localtime(&(time_t){time(NULL)})) ? date : NULL;
}

int
command_main(int count, char **arguments)
{
	options_parse(count, arguments);
	if (options.wants_help || options.wants_version)
	{
		print(options.wants_help ? usage_text() : printed("mrefgeo %s\n", mrefgeo_version()));
		return EXIT_SUCCESS;
	}
	if (options.operands.count == 0)
	{
		system_say(usage_text());
		return EXIT_USAGE;
	}

	const Command *command = chosen_command();

	options.settings.issued = options.settings.issued ? options.settings.issued : today();
	handle =
		mrefgeo_open(&(MrefgeoHost){NULL, "command", NULL, console_progress, console_hear, input_read,
									output_write, output_stage, database_connect() ? database_query : NULL});
	if (!handle)
		FAIL(&CONSOLE, STATE_NO_MEMORY, SAY("out of memory"));
	require(options_hand_over(handle) == 0);
	command->run();
	console_clear_progress();
	mrefgeo_close(handle);
	return EXIT_SUCCESS;
}
