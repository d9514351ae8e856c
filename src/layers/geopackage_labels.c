/* A layer's CRS, coordinate epoch and record, in the tables of the extensions gpkg_crs_wkt and gpkg_metadata.
 */
#include "layers/geopackage.h"

#define FIRST_OWN_SRS 100000
#define SPECIFICATION "http://www.geopackage.org/spec/"

static bool
has_column(const Database *database, const char *column)
{
	return database_has(database, "gpkg_spatial_ref_sys", column);
}

static const char *
srs_value(const GeoTable *table, const char *expression)
{
	return database_run(table->database, "SELECT %s FROM gpkg_spatial_ref_sys WHERE srs_id = %d", expression,
						table->srs_id);
}

const char *
table_crs(const GeoTable *table, double *epoch)
{
	const char *code =
		srs_value(table, "CASE WHEN upper(organization) = 'EPSG' THEN organization_coordsys_id END");
	const char *year = has_column(table->database, "epoch") ? srs_value(table, "epoch") : NULL;
	const char *wkt = srs_value(table, "nullif(definition, 'undefined')");

	*epoch = year && strtod(year, NULL) > 0 ? strtod(year, NULL) : NAN;
	if (!wkt && has_column(table->database, "definition_12_063"))
		wkt = srs_value(table, "nullif(definition_12_063, 'undefined')");
	if (table->srs_id <= 0 || (wkt && text_has_prefix(text_of(wkt), "LOCAL_CS")))
		return NULL;
	return code && (!wkt || crs_of_code((int32_t) strtol(code, NULL, 10))) ? code : wkt;
}

static void
register_extension(const Database *database, const char *table, const char *column, const char *name,
				   const char *anchor)
{
	database_run(
		database,
		"CREATE TABLE IF NOT EXISTS gpkg_extensions (table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL, CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name))");
	database_run(database, "DELETE FROM gpkg_extensions WHERE table_name = '%s' AND column_name IS %s", table,
				 column);
	database_run(database,
				 "INSERT INTO gpkg_extensions VALUES ('%s', %s, '%s', '" SPECIFICATION "#%s', 'read-write')",
				 table, column, name, anchor);
}

/*
 * The standard wants this column NOT NULL and with no default, which ALTER TABLE cannot add, so the table is
 * made again. It also wants the row of WGS 84 to fill it in.
 */
static void
add_second_definition(const Database *database)
{
	Items attached = database_texts(
		database,
		"SELECT sql FROM sqlite_master WHERE tbl_name = 'gpkg_spatial_ref_sys' AND type IN ('index', 'trigger')");
	Bytes wgs84 = buffer_in(database->job->pool);

	wkt_write(&wgs84, crs_of_code(SRID_DEGREES), WKT_2);
	database_run(database, "CREATE TABLE mrefgeo_old_srs AS SELECT * FROM gpkg_spatial_ref_sys");
	database_run(database, "DROP TABLE gpkg_spatial_ref_sys");
	database_run(
		database,
		"CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,"
		" organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT, definition_12_063 TEXT NOT NULL)");
	database_run(
		database,
		"INSERT INTO gpkg_spatial_ref_sys SELECT srs_name, srs_id, organization, organization_coordsys_id, definition, description,"
		" CASE srs_id WHEN %d THEN %s ELSE 'undefined' END FROM mrefgeo_old_srs",
		SRID_DEGREES, sql_string(database, wgs84.data));
	database_run(database, "DROP TABLE mrefgeo_old_srs");
	EACH(const char, sql, attached)
	database_run(database, "%s", sql);
}

static void
add_srs_columns(const Database *database)
{
	if (!has_column(database, "definition_12_063"))
		add_second_definition(database);
	database_run(database, "ALTER TABLE gpkg_spatial_ref_sys ADD COLUMN epoch DOUBLE");
	register_extension(database, "gpkg_spatial_ref_sys", "'definition_12_063'", "gpkg_crs_wkt_1_1",
					   "extension_crs_wkt");
	register_extension(database, "gpkg_spatial_ref_sys", "'epoch'", "gpkg_crs_wkt_1_1", "extension_crs_wkt");
}

/* As SQL: name, organization, its code, and both definitions. */
static const char *
srs_row(const GeoTable *table, const Label *label)
{
	const Database *database = table->database;
	Job *job = database->job;
	bool has_code = label->srid > 0 && !label->vertical.start;
	bool is_3d = label->crs && label->crs->method == METHOD_LONGLAT3D;
	const char *first = label->is_changed ? label_wkt(job, label, WKT_1) : NULL;
	const char *second = label->is_changed ? label_wkt(job, label, WKT_2) : NULL;

	if (!label->is_changed)
		return pool_print(
			job->pool,
			"SELECT srs_name n, organization o, organization_coordsys_id c, definition d, %s e FROM gpkg_spatial_ref_sys WHERE srs_id = %d",
			has_column(database, "definition_12_063") ? "definition_12_063" : "'undefined'", table->srs_id);
	return pool_print(
		job->pool, "SELECT %s n, '%s' o, %d c, %s d, %s e",
		sql_string(database, printed("%.*s", EXCERPT(text_before(text_after(text_of(first), "\""), "\"")))),
		has_code ? "EPSG" : "NONE", has_code ? label->srid : FIRST_OWN_SRS,
		sql_string(database, is_3d ? "undefined" : first),
		sql_string(database, text_find(text_of(second), "CRS[") ? second : "undefined"));
}

int32_t
table_srs_for(const GeoTable *table, const Label *label)
{
	const Database *database = table->database;
	const char *epoch = isnan(label->epoch) ? "NULL" : printed("%.12g", label->epoch);
	double old_epoch;

	table_crs(table, &old_epoch);
	if (!label->srid ||
		(!label->is_changed && (old_epoch == label->epoch || (isnan(old_epoch) && isnan(label->epoch)))))
		return table->srs_id;
	if (!has_column(database, "epoch") &&
		(!isnan(label->epoch) || (label->crs && label->crs->method == METHOD_LONGLAT3D)))
		add_srs_columns(database);

	const char *row = srs_row(table, label);
	bool has_epoch = has_column(database, "epoch");
	bool has_second = has_column(database, "definition_12_063");
	const char *found = database_run(
		database,
		"SELECT srs_id FROM gpkg_spatial_ref_sys, (%s) WHERE upper(organization) = upper(o) AND CASE upper(o) WHEN 'EPSG' THEN organization_coordsys_id = c ELSE definition = d END AND %s IS %s",
		row, has_epoch ? "epoch" : "NULL", epoch);

	if (found)
		return (int32_t) strtol(found, NULL, 10);
	found = database_run(
		database,
		"SELECT CASE WHEN o = 'EPSG' AND %s IS NULL AND c NOT IN (SELECT srs_id FROM gpkg_spatial_ref_sys) THEN c ELSE (SELECT max(max(srs_id) + 1, %d) FROM gpkg_spatial_ref_sys) END FROM (%s)",
		epoch, FIRST_OWN_SRS, row);
	database_run(
		database,
		"INSERT INTO gpkg_spatial_ref_sys (srs_id, srs_name, organization, organization_coordsys_id, definition%s%s) SELECT %s, n, o, CASE o WHEN 'NONE' THEN %s ELSE c END, d%s%s FROM (%s)",
		has_second ? ", definition_12_063" : "", has_epoch ? ", epoch" : "", found, found,
		has_second ? ", e" : "", has_epoch ? printed(", %s", epoch) : "", row);
	return (int32_t) strtol(found, NULL, 10);
}

void
table_relabel(const GeoTable *table, int32_t srs_id)
{
	for (int i = 0; i < 2; i++)
		database_run(table->database, "UPDATE %s SET srs_id = %d WHERE table_name = %s COLLATE NOCASE",
					 i ? "gpkg_contents" : "gpkg_geometry_columns", srs_id, table->literal);
}

#define OWN_METADATA                                                                                         \
	"id IN (SELECT md_file_id FROM gpkg_metadata_reference WHERE reference_scope = 'table' AND table_name = %s COLLATE NOCASE)"

Text
table_record(const GeoTable *table)
{
	const Database *database = table->database;
	const char *all =
		database_has(database, "gpkg_metadata_reference", "md_file_id")
			? database_run(database, "SELECT group_concat(metadata) FROM gpkg_metadata WHERE " OWN_METADATA,
						   table->literal)
			: NULL;

	return text_of(all ? all : "");
}

void
table_keep_record(const GeoTable *table, const char *record)
{
	const Database *database = table->database;
	Text earlier = move_record_find(table_record(table)).text;

	if (earlier.start)
	{
		database_run(database,
					 "UPDATE gpkg_metadata SET metadata = replace(metadata, %s, %s) WHERE " OWN_METADATA,
					 sql_string(database, pool_text(database->job->pool, earlier.start, earlier.length)),
					 sql_string(database, record), table->literal);
		return;
	}
	if (!database_has(database, "gpkg_metadata_reference", "md_file_id"))
	{
		database_run(
			database,
			"CREATE TABLE IF NOT EXISTS gpkg_metadata (id INTEGER CONSTRAINT m_pk PRIMARY KEY ASC NOT NULL, md_scope TEXT NOT NULL DEFAULT 'dataset', md_standard_uri TEXT NOT NULL, mime_type TEXT NOT NULL DEFAULT 'text/xml', metadata TEXT NOT NULL DEFAULT '')");
		database_run(
			database, "%s",
			"CREATE TABLE gpkg_metadata_reference (reference_scope TEXT NOT NULL, table_name TEXT, column_name TEXT, row_id_value INTEGER, timestamp DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')), md_file_id INTEGER NOT NULL, md_parent_id INTEGER,"
			" CONSTRAINT crmr_mfi_fk FOREIGN KEY (md_file_id) REFERENCES gpkg_metadata(id), CONSTRAINT crmr_mpi_fk FOREIGN KEY (md_parent_id) REFERENCES gpkg_metadata(id))");
		register_extension(database, "gpkg_metadata", "NULL", "gpkg_metadata", "extension_metadata");
		register_extension(database, "gpkg_metadata_reference", "NULL", "gpkg_metadata",
						   "extension_metadata");
	}

	/* In GDAL's own form, so that QGIS shows it and a copy of the layer keeps it. */
	database_run(
		database,
		"INSERT INTO gpkg_metadata (md_scope, md_standard_uri, mime_type, metadata) VALUES ('dataset', 'http://gdal.org', 'text/xml',"
		" '<GDALMultiDomainMetadata><Metadata><MDI key=\"" RECORD_ITEM
		"\">' || %s || '</MDI></Metadata></GDALMultiDomainMetadata>')",
		sql_string(database, record));
	database_run(
		database,
		"INSERT INTO gpkg_metadata_reference (reference_scope, table_name, timestamp, md_file_id) SELECT 'table', table_name, last_change, last_insert_rowid() FROM gpkg_contents WHERE table_name = %s COLLATE NOCASE",
		table->literal);
}
