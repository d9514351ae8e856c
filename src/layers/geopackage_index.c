/*
 * A shift of decimetres leaves an R*Tree's shape as good as it was, so its boxes are refitted where they
 * stand. Row by row, SQLite would take each out and put it in again. A node is 2 bytes of depth, 2 of count,
 * and cells: see SQLite's rtree.c.
 */
#include <float.h>

#include "files/containers/binary.h"
#include "files/features/wkb.h"
#include "layers/geopackage.h"

#define NODE_HEAD 4
#define CELL_SIZE 24 /* an id, and four floats */
#define MAX_TREE_DEPTH 40

typedef struct Refit
{
	const GeoTable *table;
	Statement *geometry, *read, *write;
	long long nodes_left; /* a damaged tree may have a loop */
} Refit;

const char *
table_index(const GeoTable *table, const char *ending)
{
	const Database *database = table->database;
	const char *name = pool_print(database->job->pool, "rtree_%s_%s", table->name, table->column);

	return database_has(database, pool_print(database->job->pool, "%s_node", name), "nodeno")
			   ? sql_name(database, pool_print(database->job->pool, "%s%s", name, ending))
			   : NULL;
}

static Text
fetch(const Database *database, Statement *statement, long long id)
{
	database->sqlite.reset(statement);
	database->sqlite.bind_int64(statement, 1, id);
	return statement_step(database, statement) ? statement_blob(database, statement, 0) : (Text){0};
}

/* Rounded outwards. */
static void
put_box(char *floats, const double envelope[6])
{
	for (size_t i = 0; i < 4; i++)
	{
		float bound = (float) envelope[i];
		uint32_t bits;

		if (i % 2 ? bound < envelope[i] : bound > envelope[i])
			bound = nextafterf(bound, i % 2 ? FLT_MAX : -FLT_MAX);
		memcpy(&bits, &bound, sizeof(bits));
		whole_put(floats + 4 * i, 4, true, bits);
	}
}

static void
widen_by_box(double envelope[6], const char *floats)
{
	float bounds[4];

	for (size_t i = 0; i < 4; i++)
		memcpy(bounds + i, &(uint32_t){(uint32_t) whole_at(floats + 4 * i, 4, true)}, sizeof(float));
	envelope_add(envelope, (Vec3){bounds[0], bounds[2], NAN});
	envelope_add(envelope, (Vec3){bounds[1], bounds[3], NAN});
}

static void
envelope_of(Text blob, double envelope[6])
{
	Text wkb = geometry_wkb(blob);

	if (blob.start && wkb.start && wkb.start - blob.start > 8)
		for (size_t i = 0; i < 4; i++)
			envelope[i] = double_at(blob.start + 8 + 8 * i, !(blob.start[3] & 1));
	else if (wkb.start)
		wkb_envelope(wkb, envelope);
}

static void
refit_node(Refit *refit, long long number, int depth,
		   double whole[6]) /* NOLINT(misc-no-recursion): to MAX_TREE_DEPTH */
{
	const Database *database = refit->table->database;
	Text stored = fetch(database, refit->read, number);
	size_t count = stored.length >= NODE_HEAD ? (size_t) whole_at(stored.start + 2, 2, true) : 0;

	depth = depth < 0 && stored.length >= NODE_HEAD ? (int) whole_at(stored.start, 2, true) : depth;
	if (NODE_HEAD + CELL_SIZE * count > stored.length || depth > MAX_TREE_DEPTH || refit->nodes_left-- == 0)
		FAIL(database->job->host, STATE_BAD_FILE,
			 SAY("the spatial index of layer \"%s\" is damaged", refit->table->name),
			 SAY("Save the file again from the program that made it."));

	char *node = pool_copy(database->job->pool, stored.start, stored.length);

	for (char *cell = node + NODE_HEAD; count > 0; count--, cell += CELL_SIZE)
	{
		double envelope[6] = ENVELOPE_NONE;
		long long id = (long long) whole_at(cell, 8, true);

		if (depth > 0)
			refit_node(refit, id, depth - 1, envelope);
		else
			envelope_of(fetch(database, refit->geometry, id), envelope);
		if (envelope[0] <= envelope[1])
			put_box(cell + 8, envelope);
		widen_by_box(whole, cell + 8);
	}
	database->sqlite.bind_blob(refit->write, 1, node, (int) stored.length, NULL);
	database->sqlite.bind_int64(refit->write, 2, number);
	statement_step(database, refit->write);
	pool_free(database->job->pool, node);
	engine_poll(database->job->engine);
}

void
table_refit_index(const GeoTable *table)
{
	const Database *database = table->database;
	const char *nodes = table_index(table, "_node");

	if (!nodes)
		return;

	Refit refit = {table,
				   database_prepare(database, "SELECT %s FROM %s WHERE %s = ?", table->column_sql,
									table->name_sql, table->key_sql),
				   database_prepare(database, "SELECT data FROM %s WHERE nodeno = ?", nodes),
				   database_prepare(database, "UPDATE %s SET data = ? WHERE nodeno = ?", nodes),
				   strtoll(database_run(database, "SELECT count(*) FROM %s", nodes), NULL, 10)};

	refit_node(&refit, 1, -1, (double[]) ENVELOPE_NONE);
	database->sqlite.reset(refit.geometry);
	database->sqlite.reset(refit.read);
}
