#include "command/dataset.h"

#include <unistd.h>

#include "command/guarded_files.h"
#include "command/options.h"
#include "command/output.h"
#include "command/server.h"
#include "base/word_list.h"

static const GisFormat FORMATS[] = {{".shp", {"ESRI Shapefile"}, .has_one_layer = true},
									{".gpkg", {"GPKG"}, .has_one_layer = false},
									{".geojson", {"GeoJSON"}, .has_one_layer = true},
									{".json", {"GeoJSON"}, .has_one_layer = true},
									{".kml", {"LIBKML", "KML"}, .is_in_degrees = true},
									{".kmz", {"LIBKML"}, .is_in_degrees = true},
									{".dxf", {"DXF"}, .has_one_layer = true},
									{".xlsx", {"XLSX"}, .is_spreadsheet = true},
									{".ods", {"ODS"}, .is_spreadsheet = true},
									{0}};

const GisFormat LAYER_AS_CSV = {".csv", {"CSV"}, .has_one_layer = true};

const GisFormat *
gis_format_of(const char *path)
{
	for (const GisFormat *format = FORMATS; format->extension; format++)
		if (text_equals(extension_of(path), format->extension))
			return format;
	return NULL;
}

void
require_writable_format(const char *path)
{
	static const char others[] =
		" 7z bmp db dbf dgn doc docx dwg e57 ecw fgb gdb geojsonl gif gml gpx img jp2 jpeg jpg las laz mdb mif nc odt"
		" parquet pdf png prj qgs qgz rar rtf shx sqlite svg tab tar tif tiff topojson xls xlsb xlsm xml zip ";
	Text extension = extension_of(path);
	char word[12] = "";

	for (size_t i = 1; i < extension.length && extension.length <= sizeof(word); i++)
		word[i - 1] = (char) (extension.start[i] | 0x20);
	if (word_is_listed(others, word) || (gis_format_of(path) && extension.start[extension.length]))
		fail(
			"Use .csv, .txt, .shp, .gpkg, .geojson, .kml, .kmz, .dxf, .xlsx, .ods or .html. A browser prints .html as PDF.",
			"cannot write %s: that format is not among ours", path);
}

bool
dataset_is(const Dataset *dataset, const char *extension)
{
	return strcmp(dataset->format->extension, extension) == 0;
}

Dataset
dataset_open(const char *path, const GisFormat *output)
{
	Dataset dataset = {.path = path, .format = gis_format_of(path)};
	bool is_json = output && output == dataset.format && strcmp(output->drivers[0], "GeoJSON") == 0;

	if (access(path, R_OK) != 0)
		fail(NULL, "cannot read %s", path);
	gdal_load();
	dataset.handle = gdal.GDALOpenEx(
		path, OPEN_VECTOR | OPEN_VERBOSE, dataset.format->drivers,
		is_json ? (const char *[]){"NATIVE_DATA=YES", "DATE_AS_STRING=YES", NULL} : NULL, NULL);
	gdal_require(dataset.handle != NULL, "read", path);
	return dataset;
}

Dataset
dataset_create(const char *path, const GisFormat *format)
{
	Dataset dataset = {.path = path, .format = format};
	Handle driver = NULL;

	gdal_load();

	/* The file is thrown away unless it is finished, so SQLite need not wait for the disk. */
	gdal.CPLSetConfigOption("OGR_SQLITE_SYNCHRONOUS", "OFF");
	for (const char *const *name = format->drivers; *name && !driver; name++)
		driver = gdal.GDALGetDriverByName(*name);
	if (!driver)
		fail("Choose another extension.", "this GDAL cannot write %s", format->extension);
	dataset.staged = text_copy(text_of(output_stage(path)));
	dataset.handle = gdal.GDALCreate(driver, printed(GUARDED_PREFIX "%s", dataset.staged), 0, 0, 0, 0, NULL);
	gdal_require(dataset.handle != NULL, "write", path);
	if (dataset_is(&dataset, ".gpkg"))
		gdal_require(gdal.GDALDatasetStartTransaction(dataset.handle, false) == 0, "write", path);
	return dataset;
}

/* Each name between line breaks. A GeoPackage has tables that are not layers. Empty if GDAL cannot read it.
 */
static Buffer
part_names(const char *path, const GisFormat *format)
{
	Handle handle = gdal.GDALOpenEx(path, OPEN_VECTOR | OPEN_RASTER, format->drivers, NULL, NULL);
	Handle tables =
		handle && strcmp(format->extension, ".gpkg") == 0
			? gdal.GDALDatasetExecuteSQL(
				  handle,
				  "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB 'gpkg_*'"
				  " AND name NOT GLOB 'rtree_*' AND name NOT GLOB 'sqlite_*'",
				  NULL, NULL)
			: NULL;
	Buffer names = {0};

	buffer_add_char(&names, '\n');
	for (Handle row; tables && (row = gdal.OGR_L_GetNextFeature(tables)); gdal.OGR_F_Destroy(row))
		buffer_print(&names, "%s\n", gdal.OGR_F_GetFieldAsString(row, 0));
	for (int i = 0; handle && !tables && i < gdal.GDALDatasetGetLayerCount(handle); i++)
		buffer_print(&names, "%s\n", gdal.OGR_L_GetName(gdal.GDALDatasetGetLayer(handle, i)));
	if (tables)
		gdal.GDALDatasetReleaseResultSet(handle, tables);
	if (handle)
		gdal.GDALClose(handle);
	gdal_forget_failure();
	return names;
}

static void
require_nothing_lost(const Dataset *output)
{
	if (output->format->has_one_layer || access(output->path, F_OK) != 0)
		return;

	Buffer old = part_names(output->path, output->format);
	Buffer made = part_names(output->staged, output->format);

	for (const char *name = old.data + 1; *name; name += strcspn(name, "\n") + 1)
		if (!strstr(made.data, printed("\n%.*s\n", (int) strcspn(name, "\n"), name)))
			fail("Name another output.", "%s also holds \"%.*s\", which would be lost", output->path,
				 (int) strcspn(name, "\n"), name);
	buffer_free(&old);
	buffer_free(&made);
}

void
dataset_close(Dataset *dataset, bool is_output)
{
	if (is_output && dataset_is(dataset, ".gpkg"))
		gdal_require(gdal.GDALDatasetCommitTransaction(dataset->handle) == 0, "write", dataset->path);
	gdal.GDALClose(dataset->handle);
	gdal_require(true, is_output ? "write" : "read", dataset->path);
	if (is_output)
		require_nothing_lost(dataset);
}

Handle
dataset_next_layer(const Dataset *dataset, int *index)
{
	bool is_first = *index == 0;
	Buffer names = {0};
	Handle found = NULL;

	while (!found && *index < gdal.GDALDatasetGetLayerCount(dataset->handle))
	{
		Handle layer = gdal.GDALDatasetGetLayer(dataset->handle, (*index)++);

		buffer_print(&names, " \"%s\"", gdal.OGR_L_GetName(layer));
		if (!options.layer || text_equals(text_of(gdal.OGR_L_GetName(layer)), options.layer))
			found = layer;
	}
	if (!found && is_first)
		fail(names.length ? printed("It has:%s.", names.data) : NULL, "%s has no layer %s", dataset->path,
			 options.layer ? options.layer : "at all");
	buffer_free(&names);
	return found;
}

Handle
dataset_add_layer(Dataset *dataset, const char *name, Handle crs, unsigned shape, Handle like)
{
	const char *settings[3] = {0};

	if (dataset->layer_count++ > 0 && dataset->format->has_one_layer)
		fail("Choose one with --layer, or write a .gpkg or a folder.",
			 "%s holds one layer, and there are several", dataset->path);
	if (dataset_is(dataset, ".shp"))
	{
		const char *encoding =
			like ? gdal.GDALGetMetadataItem(like, "SOURCE_ENCODING", "SHAPEFILE") : "UTF-8";

		settings[0] = printed("ENCODING=%s", encoding ? encoding : "");
	}
	else if (dataset_is(dataset, ".csv"))
		settings[0] = "GEOMETRY=AS_WKT";
	else if (dataset_is(dataset, ".gpkg") && like)
	{
		settings[0] =
			printed("FID=%s", *gdal.OGR_L_GetFIDColumn(like) ? gdal.OGR_L_GetFIDColumn(like) : "fid");
		settings[1] =
			shape == SHAPE_NONE ? NULL : printed("GEOMETRY_NAME=%s", gdal.OGR_L_GetGeometryColumn(like));
	}

	Handle layer = gdal.GDALDatasetCreateLayer(
		dataset->handle, name, crs, dataset->format->is_spreadsheet ? SHAPE_NONE : shape, (char **) settings);

	gdal_require(layer != NULL, "write", dataset->path);
	return layer;
}

Handle
layer_field(Handle layer, int index)
{
	return gdal.OGR_FD_GetFieldDefn(gdal.OGR_L_GetLayerDefn(layer), index);
}

int
layer_field_count(Handle layer)
{
	return gdal.OGR_FD_GetFieldCount(gdal.OGR_L_GetLayerDefn(layer));
}

int
layer_add_field(const Dataset *dataset, Handle layer, const char *name, unsigned type, Handle model)
{
	int known = gdal.OGR_FD_GetFieldIndex(gdal.OGR_L_GetLayerDefn(layer), name);
	int index = layer_field_count(layer);

	/* These formats come with fields of their own. */
	if (known >= 0 && (dataset->format->is_in_degrees || dataset_is(dataset, ".dxf")))
		return known;
	if (dataset_is(dataset, ".dxf"))
	{
		if (is_first_time("DXF fields"))
			warn("A .gpkg keeps them.", "DXF has no attributes, so \"%s\" and any others are left out", name);
		return -1;
	}

	Handle field = model ? model
						 : gdal.OGR_Fld_Create(known >= 0 && !dataset->format->is_spreadsheet
												   ? printed("%s_%d", name, index + 1)
												   : name,
											   type);

	gdal_require(gdal.OGR_L_CreateField(layer, field, true) == 0, "write", dataset->path);
	if (!model)
		gdal.OGR_Fld_Destroy(field);
	return index < layer_field_count(layer) ? index
											: gdal.OGR_FD_GetFieldIndex(gdal.OGR_L_GetLayerDefn(layer), name);
}

Handle
layer_next(const Dataset *dataset, Handle layer)
{
	Handle feature = gdal.OGR_L_GetNextFeature(layer);

	gdal_require(true, "read", dataset->path);
	return feature;
}

void
layer_write(const Dataset *dataset, Handle layer, Handle feature)
{
	gdal_require(gdal.OGR_L_CreateFeature(layer, feature) == 0, "write", dataset->path);
	gdal.OGR_F_Destroy(feature);
}

Handle
crs_of_srid(int srid)
{
	Handle crs = gdal.OSRNewSpatialReference(NULL);

	if (gdal.OSRSetFromUserInput(crs, printed("EPSG:%d", srid)) != 0)
	{
		PGresult *known =
			server_run(&(Query){"SELECT _mrefgeo_srid_wkt($1)", .values = {printed("%d", srid)}});

		gdal_forget_failure();
		gdal_require(gdal.OSRSetFromUserInput(crs, PQgetvalue(known, 0, 0)) == 0, "describe SRID",
					 printed("%d", srid));
		PQclear(known);
	}
	gdal.OSRSetAxisMappingStrategy(crs, LONGITUDE_FIRST);
	return crs;
}
