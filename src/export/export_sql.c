#include "export/export_sql.h"

#include "mrefgeo.h"

#define KNOWN_START 12 /* bytes of a text, which the script may break into lines later on */

/* sql/portable/assemble.awk makes the lines. */
static const char *const LINES[] = {
#include "script.inc"
	NULL};

void
similarity_terms(const Similarity *similarity, double terms[SIMILARITY_TERMS])
{
	Vec3 move = similarity->translation;
	Vec3 turn = similarity->rotation;

	memcpy(terms, (double[]){move.x, move.y, move.z, similarity->scale, turn.x, turn.y, turn.z},
		   SIMILARITY_TERMS * sizeof(double));
}

void
export_name_rows(SqlRows *rows, const char *kind, Items items, Pool *pool)
{
	Items done = {0};

	EACH(const Named, named, items)
	EACH(const char, key, named->keys)
	{
		bool is_new = named_find(items, key) == named;

		EACH(const char, earlier, done)
		is_new &= strcmp(earlier, key) != 0;
		if (!is_new)
			continue;
		items_add(pool, &done, key);
		sql_row(rows, "_mrefgeo_names");
		sql_text(rows, kind);
		sql_text(rows, key);
		sql_text(rows, named->name);
	}
}

static bool
script_says(const char *id)
{
	size_t length = LESSER(strcspn(id, "'"), KNOWN_START);
	const char *start = printed("'%.*s", (int) length, id);

	for (const char *const *line = LINES; *line; line++)
		if (strstr(*line, start))
			return true;
	return false;
}

static void
add_words(SqlRows *rows)
{
	for (size_t i = 0; phrase_id_at(i); i++)
	{
		if (!script_says(phrase_id_at(i)))
			continue;
		sql_row(rows, "_mrefgeo_words");
		for (Language language = LANGUAGE_EN; language < LANGUAGES; language++)
			sql_text(rows, translated(phrase_id_at(i), language));
	}
}

static void
add_schema(Bytes *out, const char *schema)
{
	buffer_add_string(out, "SELECT FROM set_config('search_path', quote_ident(");
	sql_quote(out, schema);
	buffer_add_string(out, "), true);\n"
						   "DO $$ BEGIN IF current_schema IS NULL THEN\n"
						   "    EXECUTE 'CREATE SCHEMA ' || current_setting('search_path');\n"
						   "    PERFORM set_config('mrefgeo_install.made_schema', 'true', true);\n"
						   "END IF; END $$;\n");
}

Bytes
export_sql(Engine *engine, const char *schema, Pool *pool)
{
	Bytes out = buffer_in(pool);
	SqlRows rows = {.out = &out};

	for (const char *const *line = LINES; *line; line++)
	{
		if (strcmp(*line, "-- schema\n") == 0 && schema)
			add_schema(&out, schema);
		else if (strcmp(*line, "-- rows\n") == 0)
		{
			buffer_add_string(
				&out,
				"CREATE FUNCTION _mrefgeo_version() RETURNS text IMMUTABLE RETURN '" MREFGEO_VERSION "';\n");
			add_words(&rows);
			export_frame_rows(engine, &rows, pool);
			export_model_rows(engine, &rows, pool);
			sql_row(&rows, NULL);
		}
		else
			buffer_add_string(&out, *line);
	}
	return out;
}
