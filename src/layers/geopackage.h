/* OGC GeoPackage 1.4, copied whole and then changed in place. */
#ifndef MREFGEO_LAYERS_GEOPACKAGE_H
#define MREFGEO_LAYERS_GEOPACKAGE_H

#include "files/features/labels.h"
#include "layers/sqlite.h"

#define RECORD_ITEM "MREFGEO" /* in a layer's metadata */

/* The output is NULL if the file is only read. */
void geopackage_move(LayerFile *file, const char *output);

/* The rest serves that. */
typedef struct GeoTable
{
	const Database *database;
	const char *name, *column;
	const char *name_sql, *column_sql,
		*literal; /* the name and the column as identifiers, and the name as a string */
	int32_t srs_id;
	const char *key_sql; /* what identifies a row; NULL for a view */

	/* Once it is moved. */
	bool is_moved;
	int32_t moved_srs_id;
	const char *record; /* or NULL */
} GeoTable;

/* What follows a geometry's header. Its start is NULL if the bytes are no geometry. */
Text geometry_wkb(Text blob);

/* A code or WKT, or NULL. */
const char *table_crs(const GeoTable *table, double *epoch);

/* All its metadata, which may hold a record. */
Text table_record(const GeoTable *table);

/* The row of gpkg_spatial_ref_sys that says so, which is added if need be. */
int32_t table_srs_for(const GeoTable *table, const Label *label);
void table_relabel(const GeoTable *table, int32_t srs_id);
void table_keep_record(const GeoTable *table, const char *record);

/* The name of its R*Tree as an identifier, with that ending; NULL if it has none. */
const char *table_index(const GeoTable *table, const char *ending);
void table_refit_index(const GeoTable *table);

/* Gives each view the new label of the tables that its geometry comes from. */
void views_follow_tables(Items views, Items tables);

#endif
