#include "layers/dataset.h"

#include "files/io.h"
#include "layers/geopackage.h"
#include "layers/guarded_files.h"
#include "layers/read_back.h"
#include "text/record.h"

bool
dataset_is(const Dataset *dataset, const char *extension)
{
	return format_is(dataset->format, extension);
}

Dataset
dataset_open(Job *job, const char *path)
{
	Dataset dataset = {job, path, .format = gis_format_of(path)};

	/* GDAL takes some names for addresses. */
	if (!file_exists(job, path))
		FAIL(job->host, STATE_IO, SAY("cannot read %s: %s", path, WORD("No such file or directory")));
	gdal_load(job);
	dataset.handle = gdal_hold(
		job->pool,
		gdal.GDALOpenEx(dataset_is(&dataset, ".zip") ? pool_print(job->pool, "/vsizip/%s", path) : path,
						OPEN_VECTOR | OPEN_VERBOSE, dataset.format->drivers, NULL, NULL),
		gdal.GDALClose);
	gdal_require_read(*dataset.handle != NULL, path);
	return dataset;
}

Dataset
dataset_create(Job *job, const char *path, const GisFormat *format)
{
	Dataset dataset = {job, path, .format = format};
	Handle driver = NULL;

	gdal_load(job);
	for (const char *const *name = format->drivers; *name && !driver; name++)
		driver = gdal.GDALGetDriverByName(dataset.driver = *name);
	if (!driver)
		FAIL(job->host, STATE_UNSUPPORTED, SAY("this GDAL cannot write %s", format->extension),
			 SAY("Choose another extension."));
	dataset.staged = file_stage(job, path);
	dataset.handle = gdal_hold(
		job->pool,
		gdal.GDALCreate(driver, pool_print(job->pool, GUARDED_PREFIX "%s", dataset.staged), 0, 0, 0, 0, NULL),
		gdal.GDALClose);
	gdal_require_written(*dataset.handle != NULL, path);
	if (dataset_is(&dataset, ".gpkg"))
		gdal_require_written(gdal.GDALDatasetStartTransaction(*dataset.handle, false) == 0, path);
	return dataset;
}

void
dataset_close(Dataset *dataset)
{
	if (dataset->staged && dataset_is(dataset, ".gpkg"))
		gdal_require_written(gdal.GDALDatasetCommitTransaction(*dataset->handle) == 0, dataset->path);
	gdal.GDALClose(*dataset->handle);
	*dataset->handle = NULL;
	(dataset->staged ? gdal_require_written : gdal_require_read)(true, dataset->path);
	if (!dataset->staged)
		return;
	require_nothing_lost(dataset->job, dataset->path, part_names(dataset->job, dataset->staged));
	if (!dataset_is(dataset, ".gpkg") && dataset->job->made.plan)
		dataset->job->made.points = file_checksum(dataset->job, dataset->staged, dataset->job->made.srid);
	sidecar_save(dataset->job, dataset->path, !dataset_is(dataset, ".gpkg"));
}

/* For a GeoPackage's key or geometry, since a field may have the usual name. */
static const char *
free_name(Pool *pool, const char *usual, Items field_names)
{
	EACH(const char, name, field_names)
	if (text_equals(text_of(name), usual))
		return pool_print(pool, "%s_of_row", usual);
	return usual;
}

Handle
dataset_add_layer(Dataset *dataset, const char *name, Handle crs, unsigned shape, Handle like,
				  Items field_names)
{
	const char *settings[3] = {0};

	if (dataset->layer_count++ > 0 && dataset->format->has_one_layer)
		FAIL(dataset->job->host, STATE_BAD_VALUE,
			 SAY("%s holds one layer, and there are several", dataset->path),
			 SAY("Choose one with {layer}, or write a .gpkg or a folder."));
	if (dataset_is(dataset, ".shp"))
	{
		const char *encoding =
			like ? gdal.GDALGetMetadataItem(like, "SOURCE_ENCODING", "SHAPEFILE") : "UTF-8";

		settings[0] =
			pool_print(dataset->job->pool, "ENCODING=%s", encoding && *encoding ? encoding : "UTF-8");
	}
	else if (dataset_is(dataset, ".csv"))
		settings[0] = "GEOMETRY=AS_WKT";
	else if (dataset_is(dataset, ".gpkg") && like)
	{
		settings[0] = pool_print(dataset->job->pool, "FID=%s",
								 *gdal.OGR_L_GetFIDColumn(like) ? gdal.OGR_L_GetFIDColumn(like) : "fid");
		settings[1] = shape == SHAPE_NONE ? NULL
										  : pool_print(dataset->job->pool, "GEOMETRY_NAME=%s",
													   gdal.OGR_L_GetGeometryColumn(like));
	}
	else if (dataset_is(dataset, ".gpkg"))
	{
		Pool *pool = dataset->job->pool;

		settings[0] = pool_print(pool, "FID=%s", free_name(pool, "fid", field_names));
		settings[1] = pool_print(pool, "GEOMETRY_NAME=%s", free_name(pool, "geom", field_names));
	}

	Handle layer =
		gdal.GDALDatasetCreateLayer(*dataset->handle, name, crs,
									dataset->format->is_spreadsheet ? SHAPE_NONE : shape, (char **) settings);

	gdal_require_written(layer != NULL, dataset->path);
	return layer;
}

void
layer_keep_record(const Dataset *dataset, Handle layer, const char *record)
{
	if (record && dataset_is(dataset, ".gpkg"))
		gdal.GDALSetMetadataItem(layer, RECORD_ITEM, record, NULL);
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

static bool
is_written_by_libkml(const Dataset *dataset)
{
	return strcmp(dataset->driver, "LIBKML") == 0;
}

/* libkml puts a text in a CDATA section, and does not look for the section's end in it. */
static const char *
without_cdata_ends(Job *job, Pool *pool, const char *text)
{
	Bytes out = buffer_in(pool);

	for (const char *end; (end = strstr(text, "]]>")); text = end + 2)
		buffer_print(&out, "%.*s ", (int) (end + 2 - text), text);
	buffer_add_string(&out, text);
	if (is_first_time(job, "CDATA"))
		WARN(job->host, SAY("KML cannot hold \"]]>\" in a text, so it gets a space"));
	return out.data;
}

const char *
dataset_safe_text(const Dataset *dataset, Pool *pool, const char *text)
{
	if (dataset_is(dataset, ".csv") && field_is_formula(text_of(text)))
		return pool_print(pool, "'%s", text);
	if (is_written_by_libkml(dataset) && strstr(text, "]]>"))
		return without_cdata_ends(dataset->job, pool, text);
	return text;
}

/* libkml writes a field's name into an XML attribute as it stands. */
static const char *
safe_field_name(const Dataset *dataset, const char *name)
{
	Bytes escaped = buffer_in(dataset->job->pool);

	if (!is_written_by_libkml(dataset) || !strpbrk(name, "&<>\""))
		return dataset_safe_text(dataset, escaped.pool, name);
	buffer_add_markup(&escaped, text_of(name));
	return escaped.data;
}

int
layer_add_field(const Dataset *dataset, Handle layer, const char *own_name, unsigned type, Handle own_model)
{
	const char *name = safe_field_name(dataset, own_name);
	Handle model = name == own_name ? own_model : NULL;
	int known = gdal.OGR_FD_GetFieldIndex(gdal.OGR_L_GetLayerDefn(layer), name);
	int index = layer_field_count(layer);

	/* These formats come with fields of their own. */
	if (known >= 0 && (dataset->format->is_in_degrees || dataset_is(dataset, ".dxf")))
		return known;
	if (dataset_is(dataset, ".dxf"))
	{
		if (is_first_time(dataset->job, "DXF fields"))
			WARN(dataset->job->host,
				 SAY("DXF has no attributes, so \"%s\" and any others are left out", name),
				 SAY("A .gpkg keeps them."));
		return -1;
	}

	Handle field = model ? model
						 : gdal.OGR_Fld_Create(known >= 0 && !dataset->format->is_spreadsheet
												   ? printed("%s_%d", name, index + 1)
												   : name,
											   type);

	gdal_require_written(gdal.OGR_L_CreateField(layer, field, true) == 0, dataset->path);
	if (!model)
		gdal.OGR_Fld_Destroy(field);
	return index < layer_field_count(layer) ? index
											: gdal.OGR_FD_GetFieldIndex(gdal.OGR_L_GetLayerDefn(layer), name);
}

Handle
crs_of_label(Job *job, const Label *label, Handle own)
{
	if (!label->srid)
		return NULL;

	bool stays = own && !label->is_changed;
	Handle crs = *gdal_hold(job->pool, stays ? gdal.OSRClone(own) : gdal.OSRNewSpatialReference(NULL),
							gdal.OSRRelease);

	/* GDAL's own list of codes may be older than ours. */
	if (!stays && (label->vertical.start || label->srid < 0 ||
				   gdal.OSRSetFromUserInput(crs, printed("EPSG:%d", label->srid)) != 0))
	{
		gdal_forget_failure();
		gdal_require_read(gdal.OSRSetFromUserInput(crs, label_wkt(job, label, WKT_2)) == 0,
						  SRID_NAME(job->engine, label->srid));
	}
	gdal.OSRSetCoordinateEpoch(crs, isnan(label->epoch) ? 0 : label->epoch);
	gdal.OSRSetAxisMappingStrategy(crs, LONGITUDE_FIRST);
	return crs;
}
