#include "layers/gis_formats.h"

#include "base/word_list.h"
#include "files/features/layer_formats.h"
#include "files/io.h"
#include "files/sheets/sheets.h"
#include "layers/sqlite.h"

#define KML_PARTS WORD("styles, images, overlays and the nesting of folders")
#define WORKBOOK_PARTS WORD("formulas and formatting")

static const GisFormat FORMATS[] = {
	{".shp", {"ESRI Shapefile"}, .has_one_layer = true},
	{".zip", {"ESRI Shapefile", "OpenFileGDB"}, zipped_shapefiles_move, .is_never_made = true},
	{".gpkg", {"GPKG"}, .has_one_layer = false},
	{".geojson", {"GeoJSON"}, geojson_move, .has_one_layer = true},
	{".json", {"GeoJSON"}, geojson_move, .has_one_layer = true},
	{".kml", {"LIBKML", "KML"}, kml_move, KML_PARTS, .has_no_columns = true, .is_in_degrees = true},
	{".kmz", {"LIBKML"}, kmz_move, KML_PARTS, .has_no_columns = true, .is_in_degrees = true},
	{".gpx", {"GPX"}, gpx_move, .is_in_degrees = true, .is_never_made = true},
	{".dxf",
	 {"DXF"},
	 dxf_move,
	 WORD("arcs and blocks, which become lines, and the layers' own settings"),
	 .has_one_layer = true,
	 .has_no_columns = true},
	{".fgb", {"FlatGeobuf"}, .is_never_made = true, .needs_gdal = true},
	{".gdb",
	 {"OpenFileGDB"},
	 NULL,
	 WORD("domains, relations and topologies"),
	 .is_never_made = true,
	 .needs_gdal = true},
	{".xlsx", {"XLSX"}, NULL, WORKBOOK_PARTS, .is_spreadsheet = true},
	{".xlsm", {"XLSX"}, NULL, WORKBOOK_PARTS, .is_spreadsheet = true, .is_never_made = true},
	{".ods", {"ODS"}, NULL, WORKBOOK_PARTS, .is_spreadsheet = true}};

const GisFormat LAYER_AS_CSV = {".csv", {"CSV"}, .has_one_layer = true};

const GisFormat *
gis_format_of(const char *path)
{
	for (const GisFormat *format = FORMATS; format < FORMATS + COUNT_OF(FORMATS); format++)
		if (has_extension(path, format->extension))
			return format;
	return NULL;
}

bool
format_is(const GisFormat *format, const char *extension)
{
	return strcmp(format->extension, extension) == 0;
}

void
require_writable_format(const Job *job, const char *path)
{
	static const char others[] =
		" 7z bmp db dbf dgn doc docx dwg e57 ecw geojsonl gif gml img jp2 jpeg jpg las laz mdb mif nc odt"
		" parquet pdf png prj qgs qgz rar rtf shx sqlite svg tab tar tif tiff topojson xls xlsb xml ";
	const GisFormat *format = gis_format_of(path);
	Text extension = extension_of(path);
	char word[12] = "";

	for (size_t i = 1; i < extension.length && extension.length <= sizeof(word); i++)
		word[i - 1] = (char) (extension.start[i] | 0x20);
	if (word_is_listed(others, word) || (format && (format->is_never_made || is_gzip_name(path))))
		FAIL(
			job->host, STATE_UNSUPPORTED, SAY("cannot write %s: that format is not among ours", path),
			SAY("Use .csv, .txt, .shp, .gpkg, .geojson, .kml, .kmz, .dxf, .xlsx, .ods or .html. A browser prints .html as PDF."));
}

static bool
begins_with(const Job *job, const char *path, const char *start)
{
	char head[16] = "";

	return file_head(job, path, head, strlen(start)) && strcmp(head, start) == 0;
}

Items
part_names(Job *job, const char *path)
{
	Items names = {0};

	if (is_workbook_name(path) && begins_with(job, path, "PK"))
		names = workbook_sheet_names(workbook_load(job, path));
	else if (has_extension(path, ".gpkg") && begins_with(job, path, "SQLite format 3"))
	{
		Database *database = database_open(job, path, path, false);

		names = database_texts(
			database,
			"SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB 'gpkg_*' AND name NOT GLOB 'rtree_*' AND name NOT GLOB 'sqlite_*'");
		database_close(database);
	}
	return names;
}

void
require_nothing_lost(Job *job, const char *path, Items made)
{
	Items old = part_names(job, path);

	EACH(const char, name, old)
	{
		bool is_kept = false;

		EACH(const char, other, made)
		is_kept |= strcmp(name, other) == 0;
		if (!is_kept)
			FAIL(job->host, STATE_NOT_READY, SAY("%s also holds \"%s\", which would be lost", path, name),
				 SAY("Name another output."));
	}
}
