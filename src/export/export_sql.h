/* The script for servers that cannot load C: sql/portable, with the catalog resolved into rows. */
#ifndef MREFGEO_EXPORT_SQL_H
#define MREFGEO_EXPORT_SQL_H

#include "engine/plan/plan.h"
#include "export/sql_rows.h"

/* With a schema of NULL, the script goes into the first of the search_path. */
Bytes export_sql(Engine *engine, const char *schema, Pool *pool);

/* Its two halves. sql/portable/00_start.sql has the tables. */
void export_frame_rows(Engine *engine, SqlRows *rows, Pool *pool);
void export_model_rows(Engine *engine, SqlRows *rows, Pool *pool);

/* Each key that finds one of those items. */
void export_name_rows(SqlRows *rows, const char *kind, Items items, Pool *pool);

/* In the script's order and units. */
void similarity_terms(const Similarity *similarity, double terms[SIMILARITY_TERMS]);

#endif
