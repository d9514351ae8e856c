/* mrefgeo transform: which writer each input goes to. */
#include "command/commands.h"

#include "command/layers.h"
#include "command/lists.h"
#include "command/options.h"
#include "command/output.h"
#include "command/reports.h"
#include "command/same_file.h"
#include "command/sheets.h"
#include "text/table.h"

static bool has_several_inputs;

static void
begin_file(const char *path)
{
	console_next_file(has_several_inputs ? path : NULL);
}

static bool
holds_stations(const Buffer *csv, Handle sheet)
{
	if (csv_has_coordinates(csv))
		return true;
	notice(NULL, "sheet \"%s\" has no coordinates", gdal.OGR_L_GetName(sheet));
	return false;
}

static void
list_text(const char *path, Buffer bytes, Writer *writer)
{
	Source *source = source_open(path, bytes);

	source_transform(source, writer);
	source_close(source);
}

static void
require_stations(int sheet_count, const char *path)
{
	if (sheet_count == 0)
		fail(HINT_OVERRULE, "no sheet of %s has coordinates", path);
}

static void
list_sheets(const Dataset *input, Writer *writer)
{
	Handle sheet;
	int count = 0;

	for (int index = 0; (sheet = dataset_next_layer(input, &index));)
	{
		Buffer csv = sheet_as_csv(input, sheet);

		if (!holds_stations(&csv, sheet))
		{
			buffer_free(&csv);
			continue;
		}
		list_text(input->path, csv, writer);
		count++;
	}
	require_stations(count, input->path);
}

/* Every point of every input goes to the one writer. */
static void
list_all(Paths inputs, Writer *writer)
{
	for (size_t i = 0; i < inputs.count; i++)
	{
		begin_file(inputs.items[i]);
		if (!gis_format_of(inputs.items[i]))
		{
			list_text(inputs.items[i], input_load(inputs.items[i]), writer);
			continue;
		}

		Dataset input = dataset_open(inputs.items[i], NULL);

		(input.format->is_spreadsheet ? list_sheets : layers_list)(&input, writer);
		dataset_close(&input, false);
	}
	console_next_file(NULL);
}

static void
write_text(const char *path, Buffer text)
{
	output_write(path, text.data, text.length);
	buffer_free(&text);
}

/* Frees the table. */
static void
write_table(ResultTable *table, const char *path, const char *name)
{
	if (gis_format_of(path))
	{
		Dataset output = dataset_create(path, gis_format_of(path));

		table_write(table, &output, name, NULL);
		dataset_close(&output, true);
	}
	else
		output_write(path, table->text.data, table->text.length);
	buffer_free(&table->text);
	buffer_free(&table->places);
}

static const char *
layer_name_for(const char *path)
{
	static char *name;

	free(name);
	return name = text_copy(file_stem(path));
}

static void
merge_as_table(Paths inputs, const char *path)
{
	ResultTable table = {.has_places = gis_format_of(path) != NULL};
	Writer *writer = csv_start(&table);

	list_all(inputs, writer);
	csv_finish(writer);
	write_table(&table, path, layer_name_for(path));
}

static bool
has_blank_separators(const Source *source)
{
	Cursor last = source->reader.start;

	for (Cursor cursor = last; cursor.at < cursor.end && cursor.line < 100;)
	{
		Cursor start = cursor;

		cursor_take_line(&cursor);
		last = line_survey(start).numbers >= 2 ? start : last;
	}
	return line_survey(last).delimiter == BLANKS;
}

/* An output in a folder has no name yet: it takes the input's, or ends in .csv. */
static void
transform_text(const char *input, const char *path, Paths all_inputs)
{
	Source *source = source_open(input, input_load(input));
	ResultTable table = {.has_places = path && gis_format_of(path)};
	bool wants_columns = path && (table.has_places || text_equals(extension_of(path), ".csv"));
	bool keeps_layout =
		same_file_is_possible(source) &&
		(!wants_columns || (source_is_table(source) && (!table.has_places || !has_blank_separators(source))));
	char *made = NULL;

	if (!path)
	{
		path = made = text_copy(
			text_of(printed("%s/%s", options.output,
							keeps_layout ? base_name(input) : printed("%s.csv", layer_name_for(input)))));
		output_check(path, all_inputs);
	}
	if (keeps_layout)
		same_file_rewrite(source, &table);
	else
	{
		Writer *writer = csv_start(&table);

		if (!wants_columns && !made)
			notice(NULL, "the output is a CSV table, since a file of format %s cannot hold this result",
				   source->format->name);
		source_transform(source, writer);
		csv_finish(writer);
	}
	if (keeps_layout && !table.has_places)
		same_file_encode(source, &table.text);
	write_table(&table, path, layer_name_for(path));
	source_close(source);
	free(made);
}

/* With no output dataset, the one sheet with coordinates goes to `path` as text. */
static void
transform_sheets(const Dataset *input, Dataset *output, const char *path)
{
	bool keeps_sheets = output && output->format->is_spreadsheet;
	Handle sheet;
	int count = 0;

	if (keeps_sheets)
		notice(NULL, "GDAL keeps a spreadsheet's values, not its formulas or its formatting");
	for (int index = 0; (sheet = dataset_next_layer(input, &index));)
	{
		ResultTable table = {
			.text = sheet_as_csv(input, sheet), .delimiter = ',', .has_places = output && !keeps_sheets};
		bool is_moved = holds_stations(&table.text, sheet);

		if (is_moved)
		{
			Source *source = source_open(input->path, table.text);

			same_file_rewrite(source, &table);
			source_close(source);
			if (count++ > 0 && !output)
				fail("Choose one with --layer.", "%s holds one table, and there are several sheets", path);
		}
		if (output && (is_moved || keeps_sheets))
			table_write(&table, output, gdal.OGR_L_GetName(sheet), sheet);
		else if (is_moved)
			output_write(path, table.text.data, table.text.length);
		buffer_free(&table.text);
		buffer_free(&table.places);
	}
	require_stations(count, input->path);
}

static void
transform_datasets(Paths inputs, const char *path)
{
	const GisFormat *format = gis_format_of(path);
	Dataset output = {0};

	if (!format && !gis_format_of(inputs.items[0])->is_spreadsheet)
	{
		if (!text_equals(extension_of(path), ".csv"))
			fail("Use .shp, .gpkg, .geojson, .kml, .dxf, .xlsx, .ods, .csv or .html.",
				 "the name %s does not tell a format for layers", path);
		format = &LAYER_AS_CSV;
	}
	if (format)
		output = dataset_create(path, format);
	for (size_t i = 0; i < inputs.count; i++)
	{
		begin_file(inputs.items[i]);

		Dataset input = dataset_open(inputs.items[i], format);

		if (input.format->is_spreadsheet)
			transform_sheets(&input, format ? &output : NULL, path);
		else
			layers_transform(&input, &output);
		dataset_close(&input, false);
	}
	if (format)
		dataset_close(&output, true);
}

static void
transform_into_folder(Paths inputs)
{
	output_folder(options.output);
	for (size_t i = 0; i < inputs.count; i++)
	{
		const char *input = inputs.items[i];

		begin_file(input);
		if (gis_format_of(input))
		{
			char *path = text_copy(text_of(printed("%s/%s", options.output, base_name(input))));

			output_check(path, inputs);
			transform_datasets((Paths){&inputs.items[i], 1, false}, path);
			free(path);
		}
		else
			transform_text(input, NULL, inputs);
	}
}

static size_t
count_layer_files(Paths inputs)
{
	size_t count = 0;

	for (size_t i = 0; i < inputs.count; i++)
		count += gis_format_of(inputs.items[i]) && !gis_format_of(inputs.items[i])->is_spreadsheet;
	return count;
}

static void
transform_into_file(Paths inputs, const char *path)
{
	bool is_page = text_equals(extension_of(path), ".html") || text_equals(extension_of(path), ".htm");
	size_t layer_files = count_layer_files(inputs);

	if (is_page || options.reports)
	{
		Writer *writer = report_start(is_page);

		list_all(inputs, writer);
		write_text(path, report_finish(writer));
	}
	else if (!options.output)
	{
		Writer *writer = listing_start();

		list_all(inputs, writer);
		write_text(path, listing_finish(writer));
	}
	else if (layer_files == inputs.count || (inputs.count == 1 && gis_format_of(inputs.items[0])))
		transform_datasets(inputs, path);
	else if (layer_files > 0)
		fail("Name a folder as the output.", "GIS layers and station files cannot go to one file");
	else if (inputs.count > 1)
		merge_as_table(inputs, path);
	else
		transform_text(inputs.items[0], path, inputs);
}

void
run_transform(void)
{
	Paths inputs = input_paths();
	const char *path = options.output ? options.output : "-";
	bool is_for_folder = options.output && (is_folder(path) || !*base_name(path));

	has_several_inputs = inputs.count > 1 || inputs.had_folder;
	if (options.adds_shifts && !options.output)
		fail_usage("--shifts needs -o");
	if (options.reports && (is_for_folder || gis_format_of(path)))
		fail_usage("--report writes text, or a page with -o NAME.html");
	if (options.output && !is_for_folder)
		require_writable_format(path);
	if (options.output)
		output_check(path, inputs);
	if (is_for_folder)
		transform_into_folder(inputs);
	else
		transform_into_file(inputs, path);
	output_commit();
}
