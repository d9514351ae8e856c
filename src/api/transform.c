#include "api/transform.h"

#include "files/io.h"
#include "files/stations/lists.h"
#include "files/stations/reports.h"
#include "files/stations/same_file.h"
#include "layers/layer_copy.h"
#include "layers/table_layer.h"
#include "text/table.h"

static const char *
stem_of(const Job *job, const char *path)
{
	return pool_text(job->pool, file_stem(path).start, file_stem(path).length);
}

static void
write_table(Job *job, ResultTable *table, const char *path)
{
	if (gis_format_of(path))
	{
		Dataset output = dataset_create(job, path, gis_format_of(path));

		table_write(table, &output, stem_of(job, path));
		dataset_close(&output);
	}
	else
	{
		/* Columns can tell a later run the frame and the epoch, but not the CRS, nor that it must not
		 * overrule them. */
		bool needs_record = !table->states_origin || job->made.has_new_crs || job->settings.overrules ||
							history_has_record(&job->sidecar);

		if (sidecar_is_due(job, path, needs_record))
			job->made.points =
				stations_checksum(job, buffer_text(&table->text), job->made.srid, table->keeps_layout);
		file_save(job, path, buffer_text(&table->text));
		sidecar_save(job, path, needs_record);
	}
	buffer_free(&table->text);
	buffer_free(&table->places);
}

static void
merge_as_table(Job *job, Paths inputs, const char *path)
{
	ResultTable table = result_table_start(job->pool, gis_format_of(path) != NULL);
	Writer *writer = csv_start(job, &table);

	require_writable_format(job, path);
	inputs_list(job, inputs, writer);
	csv_finish(writer);
	write_table(job, &table, path);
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

/* An output in a folder takes the input's name, or ends in .csv. */
static void
transform_text(Job *job, const char *input, const char *path, const char *folder)
{
	if (path)
		require_writable_format(job, path);

	Bytes bytes = file_load(job, input, MAX_TEXT_MB);
	Source *source = source_open(job, input, buffer_text(&bytes));
	ResultTable table = result_table_start(job->pool, path && gis_format_of(path));
	bool wants_columns =
		path && (table.has_places || (has_extension(path, ".csv") && !has_extension(input, ".csv")));
	bool keeps_layout =
		same_file_is_possible(source) &&
		(!wants_columns || (source_is_table(source) && (!table.has_places || !has_blank_separators(source))));

	if (keeps_layout)
		same_file_rewrite(source, &table);
	else
	{
		Writer *writer = csv_start(job, &table);

		if (!wants_columns && path)
			NOTICE_OF(job->host,
					  SAY("the output is a CSV table, since a file of format %s cannot hold this result",
						  source->format->name));
		source_transform(source, writer);
		csv_finish(writer);
	}
	if (keeps_layout && !table.has_places)
		same_file_encode(source, &table.text);
	write_table(job, &table,
				path ? path
					 : pool_print(job->pool, "%s%s%s", folder,
								  keeps_layout ? base_name(input) : stem_of(job, input),
								  keeps_layout ? "" : ".csv"));
	source_close(source);
	buffer_free(&bytes);
}

/* With no dataset, the one sheet with coordinates goes to `path` as text. */
static void
copy_sheets(LayerFile *file, Dataset *output, const char *path)
{
	Job *job = file->job;
	const Workbook *workbook = workbook_load(job, file->path);
	bool keeps_sheets = output && output->format->is_spreadsheet;
	int count = 0;

	EACH(const Sheet, sheet, workbook->sheets)
	{
		ResultTable table = result_table_start(job->pool, output && !keeps_sheets);
		Source *source = sheet_open(file, workbook, sheet);

		table.delimiter = ',';
		if (source)
			same_file_rewrite(source, &table);
		else if (keeps_sheets && !job->settings.layer)
			table.text = sheet_as_csv(sheet, false);
		else
			continue;
		if (source && count++ > 0 && !output)
			FAIL(job->host, STATE_BAD_VALUE, SAY("%s holds one table, and there are several sheets", path),
				 SAY("Choose one with {layer}."));
		if (output)
			table_write(&table, output, sheet->name);
		else
			write_table(job, &table, path);
	}
	sheets_require_stations(file, count);
	if (keeps_sheets || workbook_has_formulas(workbook))
		warn_of_loss(job, gis_format_of(file->path)->own_parts);
}

static void
change_format(Job *job, Paths inputs, const char *path)
{
	const GisFormat *format = gis_format_of(path);
	Dataset output = {0};

	require_writable_format(job, path);
	if (!format && !is_workbook_name(*inputs.items))
	{
		if (!has_extension(path, ".csv"))
			FAIL(job->host, STATE_UNSUPPORTED, SAY("the name %s does not tell a format for layers", path),
				 SAY("Use .shp, .gpkg, .geojson, .kml, .dxf, .xlsx, .ods, .csv or .html."));
		format = &LAYER_AS_CSV;
	}
	if (format)
		output = dataset_create(job, path, format);
	for (int i = 0; i < inputs.count; i++)
	{
		LayerFile file = {job, .path = inputs.items[i], .guards_formulas = !format};

		if (inputs.count > 1)
			input_begin(job, file.path, true);
		if (is_workbook_name(file.path))
			copy_sheets(&file, format ? &output : NULL, path);
		else
			layers_copy(&file, &output);
	}
	if (format)
		dataset_close(&output);
}

static bool
stays_in_format(const Job *job, const GisFormat *input, const GisFormat *output)
{
	bool needs_room = (job->settings.adds_shifts && input->has_no_columns) ||
					  (job->settings.to_srid && format_is(input, ".dxf"));

	return output && !input->needs_gdal && !needs_room &&
		   (input == output || (input->move && input->move == output->move));
}

static void
transform_one(Job *job, const char *input, const char *path)
{
	LayerFile file = {job, .path = input};

	if (!gis_format_of(input))
		transform_text(job, input, path, NULL);
	else if (!stays_in_format(job, gis_format_of(input), gis_format_of(path)) || is_gzip_name(path))
		change_format(job, (Paths){&input, 1}, path);
	else if (is_workbook_name(input))
	{
		Workbook *workbook = workbook_load(job, input);

		require_nothing_lost(job, path, workbook_sheet_names(workbook));
		file_save(job, path, buffer_text((Bytes[]){workbook_move(&file, workbook)}));
		sidecar_save(job, path, record_stays_beside(job, &job->made));
	}
	else
		layer_file_move(&file, path);
}

static void
transform_into_folder(Job *job, Paths inputs, const char *folder)
{
	for (int i = 0; i < inputs.count; i++)
	{
		const char *input = inputs.items[i];
		const GisFormat *format = gis_format_of(input);

		input_begin(job, input, inputs.count > 1);
		if (format)
			transform_one(job, input,
						  pool_print(job->pool, "%s%s%s", folder,
									 format->needs_gdal ? stem_of(job, input) : base_name(input),
									 format->needs_gdal ? ".gpkg" : ""));
		else
			transform_text(job, input, NULL, folder);
	}
}

static int
count_layer_files(Paths inputs)
{
	int count = 0;

	for (int i = 0; i < inputs.count; i++)
		count += gis_format_of(inputs.items[i]) && !is_workbook_name(inputs.items[i]);
	return count;
}

static void
write_list(Job *job, Paths inputs, const char *path, bool is_page)
{
	bool is_report = is_page || job->settings.reports;
	Writer *writer = is_report ? report_start(job, is_page) : listing_start(job);

	require_writable_format(job, path);
	inputs_list(job, inputs, writer);
	file_save(job, path, buffer_text((Bytes[]){(is_report ? report_finish : listing_finish)(writer)}));
}

void
transform_files(Job *job, Paths inputs, const char *output)
{
	bool is_for_folder = output && !*base_name(output);
	bool is_page = output && (has_extension(output, ".html") || has_extension(output, ".htm"));
	int layer_files = count_layer_files(inputs);

	job->has_output = output;
	if (!job->goal.to || inputs.count < 1)
		FAIL(job->host, STATE_USAGE, SAY("transform needs {to} and a file"));
	if (job->settings.adds_shifts && !output)
		FAIL(job->host, STATE_USAGE, SAY("{shifts} needs -o"));
	if (job->settings.adds_marks && !output)
		FAIL(job->host, STATE_USAGE, SAY("{mark} needs -o"));
	if (job->settings.reports && (is_for_folder || (output && gis_format_of(output))))
		FAIL(job->host, STATE_USAGE, SAY("{report} writes text, or a page with -o NAME.html"));
	if (is_for_folder)
		transform_into_folder(job, inputs, output);
	else if (!output || is_page || job->settings.reports)
		write_list(job, inputs, output ? output : "-", is_page);
	else if (inputs.count == 1)
	{
		input_begin(job, *inputs.items, false);
		transform_one(job, *inputs.items, output);
	}
	else if (layer_files == inputs.count)
		change_format(job, inputs, output);
	else if (layer_files > 0)
		FAIL(job->host, STATE_BAD_VALUE, SAY("GIS layers and station files cannot go to one file"),
			 SAY("Name a folder as the output."));
	else
		merge_as_table(job, inputs, output);
}
