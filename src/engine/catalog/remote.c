#include "engine/catalog/remote.h"

#include "base/buffer.h"
#include "engine/catalog/builtin.h"
#include "engine/catalog/text_row.h"

/* The rows are copied before they are read, since an error must not jump over the host's frames. */
typedef struct Answer
{
	Pool *pool;
	const char **names;
	Items rows;
} Answer;

static const char **
copy_texts(Pool *pool, int count, const char *const *texts)
{
	const char **copy = pool_allocate(pool, sizeof(char *) * (size_t) count);

	for (int i = 0; i < count; i++)
		copy[i] = pool_string(pool, texts[i]);
	return copy;
}

static void
take_row(void *taker, int count, const char *const *names, const char *const *values)
{
	Answer *answer = taker;

	answer->names = answer->names ? answer->names : copy_texts(answer->pool, count, names);
	items_add(answer->pool, &answer->rows,
			  pool_copy(answer->pool,
						(TextRow[]){text_row(count, answer->names, copy_texts(answer->pool, count, values))},
						sizeof(TextRow)));
}

static Items
ask(const RemoteTables *remote, Pool *pool, const char *sql)
{
	Answer answer = {.pool = pool};
	const char *failure = remote->lender->query(remote->lender->context, sql, take_row, &answer);

	if (failure)
		FAIL(pool->host, STATE_IO, SAY("cannot read the database's catalog: %s", failure));
	return answer.rows;
}

static bool
has_table(const RemoteTables *remote, const char *table)
{
	EACH(const CatalogRow, row, remote->private_tables)
	if (row_is(row, "relname", table))
		return true;
	return *table != '_';
}

static void
scan(Tables *tables, const char *table, const Box *box, RowVisitor *visit, void *context)
{
	const RemoteTables *remote = (const RemoteTables *) tables;

	/* No user can add to these, and fetching a continent of them takes many seconds. */
	if (remote->is_our_version && strcmp(table, "_mrefgeo_component_blocks") == 0)
	{
		Tables builtin = builtin_tables();

		builtin.scan(&builtin, table, box, visit, context);
		return;
	}

	Pool *pool = pool_within(remote->pool);
	const char *where = box ? printed(" WHERE geom && ST_MakeEnvelope(%.17g, %.17g, %.17g, %.17g)", box->west,
									  box->south, box->east, box->north)
							: "";
	Items rows = has_table(remote, table) ? ask(remote, pool, printed("SELECT * FROM %s%s", table, where))
										  : (Items){0};

	EACH(const CatalogRow, row, rows)
	visit(context, row);
	pool_clear(pool);
}

static bool
read_spatial_ref(Tables *tables, int32_t srid, Pool *pool, SpatialRef *ref)
{
	Items rows = ask(
		(const RemoteTables *) tables, pool,
		printed(
			"SELECT concat(auth_name) a, concat(auth_srid) c, ltrim(concat(srtext)) w, ltrim(concat(proj4text)) p FROM spatial_ref_sys WHERE srid = %d",
			srid));

	EACH(const CatalogRow, row, rows)
	*ref = (SpatialRef){row->text(row, "a"), row->text(row, "c"), row->text(row, "w"), row->text(row, "p")};
	return rows.count > 0;
}

void
remote_tables_start(RemoteTables *remote, const MrefgeoHost *lender, Pool *pool)
{
	*remote = (RemoteTables){{scan, read_spatial_ref, false}, lender, pool, {0}, false};
	if (ask(remote, pool,
			"SELECT pg_catalog.set_config('extra_float_digits', '3', true), pg_catalog.set_config('DateStyle', 'ISO', true),"
			" pg_catalog.set_config('TimeZone', 'UTC', true), pg_catalog.set_config('jit', 'off', true), pg_catalog.set_config('search_path', ("
			"  SELECT pg_catalog.string_agg(extnamespace::pg_catalog.regnamespace::pg_catalog.text, ',' ORDER BY extname)"
			"  FROM pg_catalog.pg_extension WHERE extname IN ('mrefgeo', 'postgis')), true)"
			" FROM pg_catalog.pg_extension WHERE extname = 'mrefgeo'")
			.count == 0)
		FAIL(pool->host, STATE_NOT_READY, SAY("the database does not have the extension"),
			 SAY("Choose another or none, or have a superuser run CREATE EXTENSION mrefgeo CASCADE."));
	remote->private_tables = ask(
		remote, pool,
		"SELECT relname FROM pg_class WHERE relname LIKE '_mrefgeo%' AND relkind = 'r' AND pg_table_is_visible(oid)");
	remote->is_our_version =
		ask(remote, pool,
			"SELECT extname FROM pg_extension WHERE extname = 'mrefgeo' AND extversion = '" MREFGEO_VERSION
			"'")
			.count > 0;
}
