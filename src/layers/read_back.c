#include "layers/read_back.h"

#include "files/containers/zip.h"
#include "files/features/layer_formats.h"
#include "files/io.h"
#include "files/sheets/sheets.h"
#include "layers/gis_formats.h"

static void
count_sheets(LayerFile *file, int32_t srid)
{
	const Workbook *workbook = workbook_load(file->job, file->path);

	EACH(const Sheet, sheet, workbook->sheets)
	{
		const Source *source = sheet_open(file, workbook, sheet);

		if (source)
			checksum_merge(&file->census->points, stations_checksum(file->job, source->bytes, srid, false));
	}
}

static Text
content_of(const LayerFile *file)
{
	return buffer_text((Bytes[]){file_load(file->job, file->path, MAX_LAYER_MB)});
}

static void
count_points(LayerFile *file, int32_t srid)
{
	const GisFormat *format = gis_format_of(file->path);

	if (is_workbook_name(file->path))
		count_sheets(file, srid);
	else if (format && format->move)
		format->move(file, content_of(file));
	else if (format && format_is(format, ".shp"))
		shapefile_move(file, NULL);
	else if (has_extension(file->path, ".csv") || has_extension(file->path, ".txt") ||
			 has_extension(file->path, ".tsv"))
		file->census->points = stations_checksum(file->job, content_of(file), srid, false);
}

/* It has a job of its own, with no options, so that it says nothing and leaves no trace on this one. */
static Census
take_census(Job *job, const char *path, const char *layer, int32_t srid)
{
	Pool *pool = pool_within(job->pool);
	Job *quiet = pool_allocate(pool, sizeof(Job));
	Census census = {.history = history_in(job, text_of(""))};

	job_start(quiet, job->engine, pool, &(Settings){.layer = layer}, job->files);
	count_points(&(LayerFile){quiet, path, .census = &census}, srid);
	census.history.record = history_in(job, census.history.record.text).record;
	pool_clear(pool);
	return census;
}

PointChecksum
file_checksum(Job *job, const char *path, int32_t srid)
{
	return take_census(job, path, NULL, srid).points;
}

/* This spares a file that has none from being read twice. */
static bool
holds_record(Job *job, const char *path)
{
	const GisFormat *format = gis_format_of(path);

	if (!format || !format->move)
		return false;

	Bytes bytes = file_bytes(job, path, MAX_LAYER_MB);
	bool has_one = move_record_find(buffer_text(&bytes)).text.start;

	if (format_is(format, ".kmz") || format_is(format, ".zip"))
	{
		const Zip *zip = zip_open(job->pool, path, buffer_text(&bytes));

		EACH(const ZipMember, member, zip->members)
		if (has_extension(member->name, ".kml") || has_extension(member->name, SIDECAR_EXTENSION))
			has_one = has_one || move_record_find(zip_content(zip, member)).text.start;
	}
	buffer_free(&bytes);
	return has_one;
}

History
file_history(Job *job, const char *path, const char *layer)
{
	bool has_parts =
		has_extension(path, ".zip") || has_extension(path, ".kml") || has_extension(path, ".kmz");
	History history = history_in(job, text_of(""));

	if (holds_record(job, path))
		history = take_census(job, path, has_parts ? layer : NULL, 0).history;
	else if (job->sidecar.record.points.count > 0)
	{
		Census census = take_census(job, path, NULL, record_srid(job, &job->sidecar.record));

		if (census.points.count > 0)
			history =
				(History){job->sidecar.record, census.points, .has_marking = census.history.has_marking};
	}
	history.is_counted = true;
	return history;
}
