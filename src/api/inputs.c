#include "api/inputs.h"

#include "files/features/layer_formats.h"
#include "files/io.h"
#include "layers/geopackage.h"
#include "layers/layer_copy.h"

void
input_begin(Job *job, const char *path, bool is_one_of_several)
{
	job_next_file(job, is_one_of_several ? path : NULL);
	sidecar_load(job, path);
}

void
layer_file_move(LayerFile *file, const char *output)
{
	const GisFormat *format = gis_format_of(file->path);
	Job *job = file->job;

	if (format->needs_gdal)
		layers_copy(file, NULL);
	else if (format_is(format, ".shp"))
		shapefile_move(file, output);
	else if (format_is(format, ".gpkg") && !file_exists(job, file->path))
		FAIL(job->host, STATE_IO, SAY("cannot read %s: %s", file->path, WORD("No such file or directory")));
	else if (format_is(format, ".gpkg"))
		geopackage_move(file, output);
	else
	{
		Bytes bytes = file_load(job, file->path, MAX_LAYER_MB);
		Bytes made = format->move(file, buffer_text(&bytes));

		layer_file_finish(file);
		if (output)
			file_save(job, output, buffer_text(&made));
		buffer_free(&made);
		buffer_free(&bytes);
	}
	if (output)
		sidecar_save(job, output, format_is(format, ".shp") || record_stays_beside(job, &job->made));
}

static void
read_source(const LayerFile *file, Source *source)
{
	if (file->writer)
		source_transform(source, file->writer);
	else
		source_describe(source, file->description);
	source_close(source);
}

static void
read_sheets(LayerFile *file)
{
	const Workbook *workbook = workbook_load(file->job, file->path);
	int count = 0;

	EACH(const Sheet, sheet, workbook->sheets)
	{
		Source *source = sheet_open(file, workbook, sheet);

		if (source && file->description && workbook->sheets.count > 1)
			describe_line(file->job, file->description, SAY("layer"), phrase_of(NULL, "%s", sheet->name));
		if (source)
			read_source(file, source);
		count += source != NULL;
	}
	sheets_require_stations(file, count);
}

static void
read_input(LayerFile file)
{
	if (is_workbook_name(file.path))
		read_sheets(&file);
	else if (gis_format_of(file.path))
		layer_file_move(&file, NULL);
	else
		read_source(&file, source_open(file.job, file.path,
									   buffer_text((Bytes[]){file_load(file.job, file.path, MAX_TEXT_MB)})));
}

void
inputs_list(Job *job, Paths inputs, Writer *writer)
{
	for (int i = 0; i < inputs.count; i++)
	{
		input_begin(job, inputs.items[i], inputs.count > 1);
		read_input((LayerFile){job, inputs.items[i], .writer = writer});
	}
	job_next_file(job, NULL);
}

Bytes
input_describe(Job *job, const char *path)
{
	Bytes text = buffer_in(job->pool);

	input_begin(job, path, false);
	read_input((LayerFile){job, path, .description = &text});
	return text;
}

Text
input_as_text(Job *job, const char *path)
{
	LayerFile file = {job, .path = path};

	if (!gis_format_of(path))
		return buffer_text((Bytes[]){file_load(job, path, MAX_TEXT_MB)});
	if (!is_workbook_name(path))
		FAIL(job->host, STATE_BAD_FILE, SAY("%s is not a file of stations", path),
			 SAY("Compare layers with the QGIS plugin, or save them as CSV."));

	const Workbook *workbook = workbook_load(job, path);

	EACH(const Sheet, sheet, workbook->sheets)
	{
		const Source *source = sheet_open(&file, workbook, sheet);

		if (source)
			return source->bytes;
	}
	sheets_require_stations(&file, 0);
	return text_of("");
}
