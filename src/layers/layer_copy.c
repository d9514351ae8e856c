#include "layers/layer_copy.h"

#include "files/features/attributes.h"
#include "files/features/layer_formats.h"
#include "files/features/wkb.h"
#include "files/io.h"
#include "layers/geopackage.h"
#include "layers/read_back.h"

#define WKB_LITTLE_ENDIAN 1

typedef struct CopiedField
{
	Attribute *attribute;
	unsigned type;
} CopiedField;

typedef struct Pass
{
	const Dataset *input;
	Dataset *output;
	Features *features;
	Handle layer, target;
	Handle *feature, *copy;
	unsigned shape;
	int field_count;
	CopiedField *fields;
	int *targets; /* each field's index in the output */
	Items added;  /* the attributes that the options add */
	int *added_targets;
	int wkt;
	Bytes wkb;
	long long broken_count, first_broken; /* the polygons that the move made invalid */
} Pass;

void
warn_of_loss(Job *job, const char *what)
{
	if (is_first_time(job, what))
		WARN(job->host, SAY("the change of format loses %s", what),
			 SAY("Give the output the input's extension, or else .gpkg, to keep the most."));
}

/* A shapefile that names no encoding is in Windows's. */
static const char *
as_utf8(Pool *pool, const char *text)
{
	Bytes recoded = buffer_in(pool);

	return utf8_span(text_of(text)) == strlen(text) ||
				   !encoding_read(ENCODING_WINDOWS_1252, text_of(text), &recoded)
			   ? text
			   : recoded.data;
}

static Items
field_names(const Pass *pass)
{
	Items names = {0};

	for (int i = 0; i < pass->field_count; i++)
		items_add(pass->features->pool, &names, gdal.OGR_Fld_GetNameRef(layer_field(pass->layer, i)));
	return names;
}

static void
add_fields(Pass *pass)
{
	pass->added = features_add_fields(pass->features);
	pass->added_targets = pool_allocate(pass->features->pool, sizeof(int) * (size_t) (pass->added.count + 1));
	for (int i = 0; i < pass->added.count; i++)
	{
		const Attribute *attribute = pass->added.items[i];

		pass->added_targets[i] =
			layer_add_field(pass->output, pass->target, attribute->name,
							added_field_is_text(attribute) ? FIELD_STRING : FIELD_REAL, NULL);
	}
}

static void
create_target(Pass *pass)
{
	Features *features = pass->features;
	Dataset *output = pass->output;
	unsigned flat = gdal.OGR_GT_Flatten(gdal.OGR_L_GetGeomType(pass->layer));
	bool is_spatial = flat != SHAPE_NONE;
	Label label = output->format->is_in_degrees || !is_spatial ? (Label){SRID_DEGREES, true, NAN, NULL, {0}}
															   : label_of_result(features);

	/* A shapefile does not tell single parts from several, and a GeoPackage must. */
	bool is_promoted = strcmp(*pass->input->format->drivers, "ESRI Shapefile") == 0 &&
					   dataset_is(output, ".gpkg") && (flat == SHAPE_LINE || flat == SHAPE_POLYGON);

	pass->shape += is_promoted ? SHAPE_MULTIPOINT - SHAPE_POINT : 0;
	pass->target = dataset_add_layer(
		output, features->name,
		is_spatial ? crs_of_label(features->job, &label, gdal.OGR_L_GetSpatialRef(pass->layer)) : NULL,
		pass->shape, pass->input->format == output->format ? pass->layer : NULL, field_names(pass));
	for (int i = 0; i < pass->field_count; i++)
	{
		Handle field = layer_field(pass->layer, i);
		const Attribute *attribute = pass->fields[i].attribute;
		unsigned type = pass->fields[i].type;
		const char *name = as_utf8(features->pool, gdal.OGR_Fld_GetNameRef(field));

		/* Those that may be rewritten get room for any value. */
		bool is_remade =
			name != gdal.OGR_Fld_GetNameRef(field) ||
			(attribute && (attribute->column.role == ROLE_FRAME ||
						   (attribute->column.role >= ROLE_EPOCH && attribute->column.role != ROLE_ZONE) ||
						   attribute->shift >= 0 || attribute->column.match == MATCH_GIVEN));

		pass->targets[i] = layer_add_field(
			output, pass->target, name,
			attribute && is_remade && (type == FIELD_INTEGER || type == FIELD_INTEGER64) ? FIELD_REAL : type,
			is_remade ? NULL : field);
	}
	if (is_spatial)
		add_fields(pass);
	pass->wkt = output->format->is_spreadsheet && is_spatial
					? layer_add_field(output, pass->target, "WKT", FIELD_STRING, NULL)
					: -1;
}

static bool
has_own_ids(const Pass *pass)
{
	return dataset_is(pass->input, ".gpkg") || dataset_is(pass->input, ".gdb");
}

static void
warn_of_losses(const Pass *pass, Handle geometry)
{
	const Dataset *output = pass->output;
	const Features *features = pass->features;
	bool keeps_all =
		dataset_is(output, ".gpkg") || dataset_is(output, ".csv") || output->format->is_spreadsheet;

	if (geometry && !keeps_all && gdal.OGR_G_HasCurveGeometry(geometry, true))
		warn_of_loss(features->job, WORD("curves, which become lines"));
	if (geometry && !keeps_all && !dataset_is(output, ".shp") && gdal.OGR_G_IsMeasured(geometry))
		warn_of_loss(features->job, WORD("the M values"));
	if (has_own_ids(pass) && !dataset_is(output, ".gpkg") && features->id != features->count)
		warn_of_loss(features->job, WORD("the features' ids"));
}

/* A vertex that lay on an edge, or within a hair of it, may come out on its other side. */
static void
note_if_broken(Pass *pass, Handle given, Handle moved)
{
	if (!moved || gdal.OGR_G_GetDimension(moved) < 2 || gdal_is_valid(moved) || !gdal_is_valid(given))
		return;
	if (pass->broken_count++ == 0)
		pass->first_broken = pass->features->id;
}

static void
write_feature(Pass *pass)
{
	Features *features = pass->features;
	Handle feature = *pass->feature;
	Handle geometry = NULL;
	char *wkt;

	if (pass->wkb.length)
	{
		wkb_scatter(features, pass->wkb.data, pass->wkb.length);
		features_count_written(features);
		gdal.OGR_G_CreateFromWkb(pass->wkb.data, NULL, &geometry, (int) pass->wkb.length);
		if (pass->shape != gdal.OGR_L_GetGeomType(pass->layer))
			geometry = gdal.OGR_G_ForceTo(geometry, pass->shape, NULL);
		note_if_broken(pass, gdal.OGR_F_GetGeometryRef(feature), geometry);
		gdal.OGR_F_SetGeometryDirectly(feature, geometry);
	}
	warn_of_losses(pass, geometry);

	Handle copy = *pass->copy = gdal.OGR_F_Create(gdal.OGR_L_GetLayerDefn(pass->target));

	gdal.OGR_F_SetFromWithMap(copy, feature, true, pass->targets);
	for (int i = 0; i < pass->field_count; i++)
	{
		const CopiedField *field = &pass->fields[i];
		const char *own = field->type == FIELD_STRING ? gdal.OGR_F_GetFieldAsString(feature, i) : "";
		const char *text = field->attribute && field->attribute->changed
							   ? field->attribute->changed
							   : as_utf8(features->per_feature, own);

		text = dataset_safe_text(pass->output, features->per_feature, text);
		if (text != own && pass->targets[i] >= 0)
			gdal.OGR_F_SetFieldString(copy, pass->targets[i], text);
	}
	if (pass->wkt >= 0 && geometry && gdal.OGR_G_ExportToIsoWkt(geometry, &wkt) == 0)
	{
		gdal.OGR_F_SetFieldString(copy, pass->wkt, wkt);
		gdal.VSIFree(wkt);
	}
	for (int i = 0; i < pass->added.count; i++)
	{
		const Attribute *attribute = pass->added.items[i];

		if (attribute->changed && pass->added_targets[i] >= 0)
			gdal.OGR_F_SetFieldString(copy, pass->added_targets[i], attribute->changed);
	}
	if (has_own_ids(pass) && dataset_is(pass->output, ".gpkg"))
		gdal.OGR_F_SetFID(copy, features->id);
	gdal_require_written(gdal.OGR_L_CreateFeature(pass->target, copy) == 0, pass->output->path);
	gdal.OGR_F_Destroy(copy);
	*pass->copy = NULL;
}

static bool
read_feature(Pass *pass)
{
	Features *features = pass->features;

	if (*pass->feature)
		gdal.OGR_F_Destroy(*pass->feature);

	Handle feature = *pass->feature = gdal.OGR_L_GetNextFeature(pass->layer);
	Handle geometry = feature ? gdal.OGR_F_GetGeometryRef(feature) : NULL;

	gdal_require_read(true, pass->input->path);
	if (!feature)
		return false;
	features_begin(features, gdal.OGR_F_GetFID(feature));
	pass->wkb.length = 0;
	if (geometry)
		gdal_require_read(
			gdal.OGR_G_ExportToIsoWkb(geometry, WKB_LITTLE_ENDIAN,
									  buffer_grow(&pass->wkb, (size_t) gdal.OGR_G_WkbSize(geometry))) == 0 &&
				wkb_gather(features, buffer_text(&pass->wkb)),
			pass->input->path);
	for (int i = 0; i < pass->field_count; i++)
	{
		Attribute *attribute = pass->fields[i].attribute;

		if (!(attribute || features_want_other_fields(features)) ||
			!gdal.OGR_F_IsFieldSetAndNotNull(feature, i))
			continue;

		const char *value = as_utf8(features->per_feature, gdal.OGR_F_GetFieldAsString(feature, i));

		if (attribute)
			attribute->value = text_of(pool_string(features->per_feature, value));
		else
			features_add_other_field(
				features,
				text_of(as_utf8(features->per_feature, gdal.OGR_Fld_GetNameRef(layer_field(pass->layer, i)))),
				text_of(value));
	}
	features->keeps_heights = dataset_is(pass->input, ".gpx");
	return true;
}

static const char *
crs_text(Pool *pool, Handle crs)
{
	const char *code = crs ? gdal.OSRGetAuthorityCode(crs, NULL) : NULL;
	char *wkt = NULL;

	if (code && (text_has_prefix(text_of(code), "CRS84") || crs_of_code((int32_t) strtol(code, NULL, 10))))
		return *code == 'C' ? "4326" : code;
	if (!crs || gdal.OSRExportToWktEx(crs, &wkt, (const char *[]){"FORMAT=WKT2_2018", NULL}) != 0)
		return NULL;
	return *gdal_hold(pool, wkt, gdal.VSIFree);
}

static void
copy_layer(LayerFile *file, Pass pass, History history)
{
	Job *job = file->job;
	Handle crs = gdal.OGR_L_GetSpatialRef(pass.layer);
	const char *own_record = gdal.GDALGetMetadataItem(pass.layer, RECORD_ITEM, NULL);
	bool is_guessed = job->goal.from_srid && strcmp(*pass.input->format->drivers, "GeoJSON") == 0 && crs &&
					  strcmp(crs_text(job->pool, crs), "4326") == 0;
	Features *features = pass.features =
		features_start(file, as_utf8(job->pool, gdal.OGR_L_GetName(pass.layer)),
					   is_guessed ? NULL : crs_text(job->pool, crs),
					   own_record ? history_in(job, text_of(own_record)) : history);

	features->geometry_name = gdal.OGR_L_GetGeometryColumn(pass.layer);
	features->crs_epoch = crs && gdal.OSRGetCoordinateEpoch(crs) > 0 ? gdal.OSRGetCoordinateEpoch(crs) : NAN;
	if (pass.output && pass.output->format->is_in_degrees)
		features->to_srid = SRID_DEGREES;
	job->total = (double) gdal.OGR_L_GetFeatureCount(pass.layer, false);
	pass.wkb = buffer_in(features->pool);
	pass.feature = gdal_hold(features->pool, NULL, gdal.OGR_F_Destroy);
	pass.copy = gdal_hold(features->pool, NULL, gdal.OGR_F_Destroy);
	pass.shape = gdal.OGR_L_GetGeomType(pass.layer);
	pass.field_count = layer_field_count(pass.layer);
	pass.fields = pool_allocate(features->pool, sizeof(CopiedField) * (size_t) (pass.field_count + 1));
	pass.targets = pool_allocate(features->pool, sizeof(int) * (size_t) (pass.field_count + 1));
	features->has_checked_fields = pass.shape == SHAPE_NONE;
	for (int i = 0; i < pass.field_count; i++)
		pass.fields[i] = (CopiedField){
			pass.shape == SHAPE_NONE
				? NULL
				: features_attribute(
					  features,
					  text_of(as_utf8(features->pool, gdal.OGR_Fld_GetNameRef(layer_field(pass.layer, i))))),
			gdal.OGR_Fld_GetType(layer_field(pass.layer, i))};
	if (pass.output)
		create_target(&pass);
	for (gdal.OGR_L_ResetReading(pass.layer); read_feature(&pass);)
		if (features_move(features) && pass.output)
			write_feature(&pass);
	if (pass.broken_count > 0)
		WARN(job->host,
			 SAY("layer \"%s\": polygons that were valid, and are not after the move: %lld", features->name,
				 pass.broken_count),
			 SAY("Repair them in a GIS, as with Fix Geometries in QGIS."),
			 SAY("The first is feature %lld. Such polygons have slivers, or rings that touch.",
				 pass.first_broken));

	const char *record = features_finish(features);

	if (pass.output)
		layer_keep_record(pass.output, pass.target, record);
}

static void
warn_of_other_parts(Job *job, const Dataset *input)
{
	Items parts = part_names(job, input->path);

	if (input->format->own_parts)
		warn_of_loss(job, input->format->own_parts);
	if (parts.count > gdal.GDALDatasetGetLayerCount(*input->handle))
		warn_of_loss(job, WORD("the tiles, projects and other tables that are not layers"));
}

void
layers_copy(LayerFile *file, Dataset *output)
{
	if (has_extension(file->path, ".shp"))
		shapefile_require_whole(file);
	if (gis_format_of(file->path)->move == geojson_move && geojson_has_places(file))
		warn_of_loss(file->job, WORD("the second geometry in \"place\""));

	Dataset input = dataset_open(file->job, file->path);
	bool is_zip = dataset_is(&input, ".zip");
	History history = is_zip ? (History){0} : file_history(file->job, file->path, file->job->settings.layer);

	if (output)
		warn_of_other_parts(file->job, &input);
	for (int i = 0; i < gdal.GDALDatasetGetLayerCount(*input.handle); i++)
	{
		Handle layer = gdal.GDALDatasetGetLayer(*input.handle, i);

		/* GDAL shows five layers in any GPX. */
		if (!(dataset_is(&input, ".gpx") && gdal.OGR_L_GetFeatureCount(layer, true) == 0) &&
			layer_is_chosen(file, gdal.OGR_L_GetName(layer)))
			copy_layer(file, (Pass){&input, output, .layer = layer},
					   is_zip ? file_history(file->job, file->path, gdal.OGR_L_GetName(layer)) : history);
	}
	layer_file_finish(file);
	dataset_close(&input);
}
