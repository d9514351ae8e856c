/* The views of a GeoPackage, whose label must follow that of the tables which their geometry comes from. */
#include "files/origin.h"
#include "layers/geopackage.h"

static bool
is_name_character(char character)
{
	return is_letter(character) || is_digit(character) || character == '_' || character == '$' ||
		   (unsigned char) character >= 0x80;
}

static bool
is_listed(Items names, const char *name)
{
	EACH(const char, other, names)
	if (text_equals(text_of(other), name))
		return true;
	return false;
}

/* Steps over a quoted name or string, in which a doubled quote stands for one. */
static const char *
take_quoted(const char *at, Bytes *text)
{
	char close = (char) (*at == '[' ? ']' : *at);

	for (at++; *at && (*at != close || at[1] == close); at += *at == close ? 2 : 1)
		buffer_add_char(text, *at);
	return *at ? at + 1 : at;
}

static const char *
skip_past(const char *at, const char *end)
{
	return strstr(at, end) ? strstr(at, end) + strlen(end) : at + strlen(at);
}

/* Adds the statement's names and keywords, but nothing from its strings and comments. */
static void
add_words(Pool *pool, const char *sql, Items *words)
{
	for (const char *at = sql; *at;)
	{
		Bytes word = buffer_in(pool);
		bool is_string = *at == '\'';

		if (at[0] == '-' && at[1] == '-')
			at = skip_past(at, "\n");
		else if (at[0] == '/' && at[1] == '*')
			at = skip_past(at + 2, "*/");
		else if (strchr("'\"`[", *at))
			at = take_quoted(at, &word);
		else if (!is_name_character(*at))
			at++;
		else
			while (is_name_character(*at))
				buffer_add_char(&word, *at++);
		if (word.length > 0 && !is_string && !is_listed(*words, word.data))
			items_add(pool, words, word.data);
	}
}

/* The words of the view, and of every view that it reads. */
static Items
words_of_view(const GeoTable *view)
{
	const Database *database = view->database;
	Items words = {0};

	items_add(database->job->pool, &words, view->name);
	for (int i = 0; i < words.count; i++)
	{
		const char *sql = database_run(
			database, "SELECT sql FROM sqlite_master WHERE type = 'view' AND name = %s COLLATE NOCASE",
			sql_string(database, words.items[i]));

		if (sql)
			add_words(database->job->pool, sql, &words);
	}
	return words;
}

/* Where SQLite cannot trace the geometry to one table, it may come from any table that the view names. */
static Items
source_names(const GeoTable *view)
{
	Items words = words_of_view(view);
	const char *origin = database_origin(view->database, view->name, view->column);
	Items names = {0};

	if (!origin || is_listed(words, "UNION"))
		return words;
	items_add(view->database->job->pool, &names, origin);
	return names;
}

/* In this run, or in an earlier one that took that layer alone. */
static bool
ends_like(const GeoTable *table, const GeoTable *moved)
{
	Job *job = table->database->job;

	if (table->is_moved)
		return table->moved_srs_id == moved->moved_srs_id;

	MoveRecord record = move_record_find(table_record(table));

	return record.text.start && frame_spelt(job, record.frame) == job->goal.to &&
		   table->srs_id == moved->moved_srs_id;
}

static void
follow_tables(const GeoTable *view, Items tables)
{
	Items names = source_names(view);
	const GeoTable *moved = NULL;
	bool is_mixed = false;

	EACH(const GeoTable, table, tables)
	if (table->is_moved && is_listed(names, table->name))
		moved = table;
	if (!moved)
		return;
	EACH(const GeoTable, table, tables)
	is_mixed |= is_listed(names, table->name) && !ends_like(table, moved);
	if (is_mixed)
	{
		WARN(
			view->database->job->host,
			SAY("view \"%s\" reads \"%s\", which is moved, and a layer that is not moved alike, so it keeps its label",
				view->name, moved->name),
			SAY("Move all the layers that it reads, or set its CRS in a GIS."));
		return;
	}

	/* A view with a CRS of its own reprojects what it reads. */
	if (view->srs_id == moved->srs_id)
		table_relabel(view, moved->moved_srs_id);

	/* A copy of the view must not be moved again, though its points are not those of the table. */
	if (moved->record)
		table_keep_record(
			view, move_record_with_points(moved->record, (PointChecksum){0}, view->database->job->pool));

	/* A reader works the extent out again where there is none. */
	database_run(
		view->database,
		"UPDATE gpkg_contents SET min_x = NULL, max_x = NULL, min_y = NULL, max_y = NULL WHERE table_name = %s COLLATE NOCASE",
		view->literal);
}

void
views_follow_tables(Items views, Items tables)
{
	EACH(const GeoTable, view, views)
	follow_tables(view, tables);
}
