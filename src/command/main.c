/* The mrefgeo command. It reads and writes files here, and the extension does the geodesy. */
#include "command/commands.h"
#include "command/layers.h"
#include "command/options.h"
#include "command/output.h"
#include "command/server.h"
#include "command/sheets.h"

static const char *
bytes_or_empty(const Buffer *bytes)
{
	return bytes->length ? bytes->data : "";
}

static void
print_answer(const Query *query)
{
	PGresult *answer = server_run(query);
	const char *text = printed("%s\n", PQgetvalue(answer, 0, 0));

	output_write("-", text, strlen(text));
	PQclear(answer);
}

/* A spreadsheet gives its first sheet, or the one that --layer names. */
static Buffer
load_as_text(const char *path)
{
	if (!gis_format_of(path))
		return input_load(path);
	if (!gis_format_of(path)->is_spreadsheet)
		fail("Compare layers with the QGIS plugin, or save them as CSV.", "%s is not a file of stations",
			 path);

	Dataset input = dataset_open(path, NULL);
	Buffer csv = sheet_as_csv(&input, dataset_next_layer(&input, &(int){0}));

	dataset_close(&input, false);
	return csv;
}

static void
run_compare(void)
{
	Buffer first = load_as_text(options.operands[1]);
	Buffer second = load_as_text(options.operands[2]);

	print_answer(&(Query){"SELECT rtrim(_mrefgeo_compare_files($1, $2, coalesce($3, 0)), chr(10))",
						  {bytes_or_empty(&first), bytes_or_empty(&second), options.from_srid},
						  .binary_lengths = {first.length, second.length}});
	buffer_free(&first);
	buffer_free(&second);
}

static void
run_describe(void)
{
	const char *path = options.operands[1];

	if (gis_format_of(path) && !gis_format_of(path)->is_spreadsheet)
	{
		Dataset input = dataset_open(path, NULL);

		layers_describe(&input);
		dataset_close(&input, false);
		return;
	}

	Source *source = source_open(path, load_as_text(path));

	source_describe(source);
	source_close(source);
}

/* A database that has not been updated does what it did in 1.0.0, and nothing more. */
static void
transform_on_1_0_0(void)
{
	Buffer bytes = input_load(options.operands[1]);

	print_answer(&(Query){
		"SELECT rtrim(_mrefgeo_transform_file($1, coalesce($2, 0), $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14), chr(10))",
		{bytes_or_empty(&bytes), options.from_srid, options.from, options.to, options.t0, options.td,
		 options.model, options.params, options.interpolation, options.keeps_velocity_frame ? "f" : "t",
		 options.outside, options.to_srid, options.ignores_velocities ? "t" : "f",
		 options.reports ? options.lang : NULL},
		.binary_lengths = {bytes.length}});
	buffer_free(&bytes);
}

static bool
is_command(const char *name)
{
	return strcmp(options.operands[0], name) == 0;
}

static void
check_usage(void)
{
	int files = options.operand_count - 1;

	if (!is_command("transform") && !is_command("compare") && !is_command("describe") &&
		!is_command("export-proj"))
		fail_usage("unknown command %s", options.operands[0]);
	if (is_command("transform") && (files == 0 || !options.to))
		fail_usage("transform needs %s", files ? "--to" : "a file");
	if (is_command("compare") && files != 2)
		fail_usage("compare takes two files");
	if (is_command("describe") && files != 1)
		fail_usage("describe takes one file");
	if ((is_command("compare") || is_command("describe")) && options.output)
		fail_usage("%s prints its answer, and takes no -o", options.operands[0]);
	if (is_command("compare") && (options.columns || options.angles || options.axes || options.format))
		fail_usage("compare takes no --columns, --angles, --axes or --format");
	if (is_command("export-proj") && (files > 0 || !options.from || !options.to || !options.output))
		fail_usage("export-proj needs --from, --to and -o, and takes no file");
}

int
main(int count, char **arguments)
{
	options_parse(count, arguments);
	if (options.operand_count == 0)
	{
		print_usage(stderr);
		return EXIT_USAGE;
	}
	check_usage();
	server_connect();
	console_start();
	if (is_command("compare"))
		run_compare();
	else if (server_is_at_1_0_0())
	{
		if (!is_command("transform") || options.operand_count > 2 || options.output || options.adds_shifts ||
			options.overrules || options.columns || options.angles || options.axes || options.format ||
			options.velocities)
			fail("Have its owner run ALTER EXTENSION mrefgeo UPDATE.",
				 "this needs mrefgeo 1.1.0, and the database has 1.0.0");
		transform_on_1_0_0();
	}
	else
	{
		goal_resolve();
		(is_command("transform") ? run_transform
								 : (is_command("describe") ? run_describe : run_export_proj))();
	}
	output_write("-", "", 0);
	return EXIT_SUCCESS;
}
