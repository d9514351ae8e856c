#include "layers/geopackage.h"

#include "files/containers/binary.h"
#include "files/features/attributes.h"
#include "files/features/layer_formats.h"
#include "files/features/wkb.h"
#include "files/io.h"
#include "layers/gis_formats.h"

#define BLOB_HEAD 8
#define FIRST_ATTRIBUTE 2 /* after the row's id and its geometry */

typedef struct Pass
{
	GeoTable table;
	Features *features;
	Statement *select, *update;
	Items other_columns;
	Statement *select_others; /* of one row */
	Bytes blob;
	int32_t srs_id; /* of the result */
	double extent[6];
} Pass;

Text
geometry_wkb(Text blob)
{
	size_t kind =
		blob.length > BLOB_HEAD && memcmp(blob.start, "GP", 2) == 0 ? (size_t) blob.start[3] >> 1 & 7 : 7;
	size_t head = BLOB_HEAD + (kind > 4 ? blob.length : (size_t[]){0, 32, 48, 48, 64}[kind]);

	return head < blob.length ? (Text){blob.start + head, blob.length - head} : (Text){0};
}

/* An arc may bulge past its vertices, so a box keeps the margin that it had. */
static void
move_box(Pass *pass, size_t size)
{
	const Features *features = pass->features;
	char *blob = pass->blob.data;
	bool is_big_endian = !(blob[3] & 1);
	size_t count = size == 0 ? 0 : (size > 32 && (blob[3] >> 1 & 7) != 3 ? 6 : 4);
	double before[6] = ENVELOPE_NONE;
	double after[6] = ENVELOPE_NONE;

	for (size_t i = 0; i < features_vertex_count(features); i++)
	{
		envelope_add(before, BUFFER_ITEMS(features->given, Vec3)[i]);
		envelope_add(after, features_moved(features)[i]);
	}
	for (size_t i = 0; i < count && isfinite(after[i]); i++)
	{
		if (features->made.plan->form->kind == features->made.plan->target->kind)
			after[i] += double_at(blob + BLOB_HEAD + 8 * i, is_big_endian) - before[i];
		double_put(blob + BLOB_HEAD + 8 * i, is_big_endian, after[i]);
	}
	for (size_t i = 0; i < 2 && isfinite(*after); i++)
		envelope_add(pass->extent, (Vec3){after[i], after[2 + i], NAN});
}

static void
write_feature(Pass *pass, size_t head)
{
	const Database *database = pass->table.database;
	Features *features = pass->features;
	int parameter = 1;

	wkb_scatter(features, pass->blob.data + head, pass->blob.length - head);
	move_box(pass, head - BLOB_HEAD);
	whole_put(pass->blob.data + 4, 4, !(pass->blob.data[3] & 1), (uint32_t) pass->srs_id);
	database->sqlite.bind_blob(pass->update, parameter++, pass->blob.data, (int) pass->blob.length, NULL);
	EACH(const Attribute, attribute, features->attributes)
	database->sqlite.bind_text(pass->update, parameter++, attribute->changed, -1, NULL);
	database->sqlite.bind_int64(pass->update, parameter, features->id);
	statement_step(database, pass->update);
	features_count_written(features);
}

static void
remove_feature(const GeoTable *table, long long id)
{
	const Database *database = table->database;

	database_run(database, "DELETE FROM %s WHERE %s = %lld", table->name_sql, table->key_sql, id);
	if (table_index(table, ""))
		database_run(database, "DELETE FROM %s WHERE id = %lld", table_index(table, ""), id);
	if (database_has(database, "gpkg_ogr_contents", "feature_count"))
		database_run(
			database,
			"UPDATE gpkg_ogr_contents SET feature_count = feature_count - 1 WHERE table_name = %s COLLATE NOCASE",
			table->literal);
}

static void
read_other_fields(const Pass *pass)
{
	const Database *database = pass->table.database;

	database->sqlite.bind_int64(pass->select_others, 1, pass->features->id);
	while (statement_step(database, pass->select_others))
		for (int i = 0; i < pass->other_columns.count; i++)
			features_add_other_field(pass->features, text_of(pass->other_columns.items[i]),
									 statement_blob(database, pass->select_others, i + 1));
}

static void
move_feature(Pass *pass)
{
	const Database *database = pass->table.database;
	Features *features = pass->features;
	Text blob = statement_blob(database, pass->select, 1);
	Text wkb = geometry_wkb(blob);
	int column = FIRST_ATTRIBUTE;

	features_begin(features, database->sqlite.column_int64(pass->select, 0));
	if (blob.start && (!wkb.start || !wkb_gather(features, wkb)))
		FAIL(features->job->host, STATE_BAD_FILE,
			 SAY("layer %s, feature %lld: its geometry is damaged", features->name, features->id),
			 SAY("Delete or redraw that feature in a GIS."));
	EACH(Attribute, attribute, features->attributes)
	{
		const char *value = statement_string(database, pass->select, column++);

		attribute->value = value ? text_of(value) : (Text){0};
	}
	if (features_want_other_fields(features))
		read_other_fields(pass);

	bool is_kept = features_move(features);

	if (!pass->update || !blob.start)
		return;
	pass->blob.length = 0;
	buffer_add_text(&pass->blob, blob);
	if (is_kept)
		write_feature(pass, (size_t) (wkb.start - blob.start));
	else
		remove_feature(&pass->table, features->id);
}

static void
prepare_statements(Pass *pass)
{
	const GeoTable *table = &pass->table;
	const Database *database = table->database;
	Features *features = pass->features;
	Items columns = database_texts(
		database, "SELECT name FROM pragma_table_info(%s) WHERE NOT pk AND name <> %s COLLATE NOCASE",
		table->literal, sql_string(database, table->column));
	Bytes selected = buffer_in(features->pool);
	Bytes updated = buffer_in(features->pool);
	Bytes others = buffer_in(features->pool);

	buffer_print(&selected, "%s, %s", table->key_sql, table->column_sql);
	buffer_print(&updated, "%s = ?", table->column_sql);
	EACH(const char, column, columns)
	{
		const char *name = sql_name(database, column);

		if (features_attribute(features, text_of(column)))
			continue;
		items_add(features->pool, &pass->other_columns, column);
		buffer_print(&others, ", CASE typeof(%s) WHEN 'blob' THEN NULL ELSE %s END", name, name);
	}

	Items added = database->is_output ? features_add_fields(features) : (Items){0};

	EACH(const Attribute, attribute, added)
	database_run(database, "ALTER TABLE %s ADD COLUMN %s %s", table->name_sql, attribute->name,
				 added_field_is_text(attribute) ? "TEXT" : "REAL");
	EACH(const Attribute, attribute, features->attributes)
	{
		const char *name = sql_name(database, attribute->name);

		buffer_print(&selected, ", %s", name);
		buffer_print(&updated, ", %s = coalesce(?, %s)", name, name);
	}
	pass->select = database_prepare(database, "SELECT %s FROM %s ORDER BY %s", selected.data, table->name_sql,
									table->key_sql);
	pass->select_others = database_prepare(database, "SELECT 1%s FROM %s WHERE %s = ?",
										   buffer_text(&others).start, table->name_sql, table->key_sql);
	pass->update = database->is_output ? database_prepare(database, "UPDATE %s SET %s WHERE %s = ?",
														  table->name_sql, updated.data, table->key_sql)
									   : NULL;
}

static void
move_table(LayerFile *file, GeoTable *table)
{
	const Database *database = table->database;
	double epoch;
	Features *features = features_start(file, table->name, table_crs(table, &epoch),
										history_in(file->job, table_record(table)));
	Pass pass = {*table, features, .blob = buffer_in(features->pool), .extent = ENVELOPE_NONE};

	features->geometry_name = table->column;
	features->crs_epoch = epoch;
	file->job->total = strtod(database_run(database, "SELECT count(*) FROM %s", table->name_sql), NULL);
	prepare_statements(&pass);
	if (database->is_output)
		pass.srs_id = table_srs_for(table, (Label[]){label_of_result(features)});
	while (statement_step(database, pass.select))
		move_feature(&pass);

	const char *record = features_finish(features);

	if (!database->is_output)
		return;
	table->is_moved = true;
	table->moved_srs_id = pass.srs_id;
	table_relabel(table, pass.srs_id);
	table_refit_index(table);
	if (isfinite(*pass.extent))
		database_run(
			database,
			"UPDATE gpkg_contents SET min_x = %.17g, max_x = %.17g, min_y = %.17g, max_y = %.17g WHERE table_name = %s COLLATE NOCASE",
			pass.extent[0], pass.extent[1], pass.extent[2], pass.extent[3], table->literal);
	table->record = record;
	if (record)
		table_keep_record(table, record);
}

static Items
tables_of(const Database *database, const char *type)
{
	Pool *pool = database->job->pool;
	Statement *rows = database_prepare(
		database,
		"SELECT name, column_name, srs_id FROM gpkg_geometry_columns JOIN sqlite_master ON name = table_name COLLATE NOCASE WHERE type = '%s' AND column_name NOTNULL ORDER BY sqlite_master.rowid",
		type);
	Items tables = {0};

	while (statement_step(database, rows))
	{
		const char *name = pool_string(pool, statement_string(database, rows, 0));
		const char *column = pool_string(pool, statement_string(database, rows, 1));

		items_add(pool, &tables,
				  pool_copy(pool,
							&(GeoTable){database, name, column, sql_name(database, name),
										sql_name(database, column), sql_string(database, name),
										.srs_id = (int32_t) database->sqlite.column_int64(rows, 2)},
							sizeof(GeoTable)));
	}
	return tables;
}

/* A field named ROWID hides SQLite's own, so the primary key is used, or a name that no field has taken. */
static const char *
key_of(const GeoTable *table)
{
	static const char *const own_names[] = {"rowid", "_rowid_", "oid"};
	const Database *database = table->database;
	const char *key = database_run(
		database,
		"SELECT name FROM pragma_table_info(%s) WHERE pk GROUP BY pk > 0 HAVING count(*) = 1 AND upper(type) = 'INTEGER'",
		table->literal);

	if (key)
		return sql_name(database, key);
	for (size_t i = 0; i < COUNT_OF(own_names); i++)
		if (!database_has(database, table->name, own_names[i]))
			return own_names[i];
	FAIL(database->job->host, STATE_BAD_FILE, SAY("layer \"%s\" has no integer primary key", table->name),
		 SAY("Save the file again from the program that made it."));
}

/* A project keeps its own copy of each layer's CRS, and QGIS prefers that to the file's. */
static void
warn_of_projects(const Database *database, Items tables)
{
	bool is_relabelled = false;

	EACH(const GeoTable, table, tables)
	is_relabelled |= table->is_moved && table->moved_srs_id != table->srs_id;
	if (!is_relabelled || !database_has(database, "qgis_projects", "name"))
		return;

	Items projects = database_texts(database, "SELECT name FROM qgis_projects");

	EACH(const char, project, projects)
	WARN(database->job->host,
		 SAY("the QGIS project \"%s\" in the file still gives the layers their old CRS", project),
		 SAY("Open it, set the new CRS on each layer and on the project, and save it."));
}

static Database *
copy_of(Job *job, Database *input, const char *output)
{
	Database *copy = database_open(job, file_stage(job, output), output, true);

	/* The copy is thrown away unless it is finished. */
	database_run(copy, "PRAGMA synchronous = OFF");
	database_run(copy, "PRAGMA journal_mode = OFF");
	database_copy(input, copy);
	database_close(input);
	database_run(copy, "PRAGMA journal_mode = OFF");
	database_run(copy, "BEGIN");
	return copy;
}

void
geopackage_move(LayerFile *file, const char *output)
{
	Job *job = file->job;
	Database *database = database_open(job, file->path, file->path, false);
	Items rasters = database_texts(
		database,
		"SELECT table_name FROM gpkg_contents WHERE data_type NOT IN ('features', 'attributes', 'aspatial')");

	if (output)
	{
		require_nothing_lost(job, output, part_names(job, file->path));
		database = copy_of(job, database, output);
	}

	Items tables = tables_of(database, "table");

	EACH(GeoTable, table, tables)
	if (layer_is_chosen(file, table->name))
	{
		table->key_sql = key_of(table);
		move_table(file, table);
	}
	layer_file_finish(file);
	views_follow_tables(tables_of(database, "view"), tables);
	warn_of_projects(database, tables);
	if (output && file->chosen_count < tables.count)
		NOTICE_OF(job->host, SAY("the other layers are kept as they are"));
	EACH(const char, raster, rasters)
	warn_not_moved(job,
				   WORDED(SAY("the tiles of \"%s\"", raster), ((Voice){job->language, AUDIENCE_PROGRAM})));
	if (output)
		database_run(database, "COMMIT");
	database_close(database);
}
