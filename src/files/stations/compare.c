#include "files/stations/compare.h"

#include "engine/plan/apply.h"
#include "files/stations/lists.h"
#include "report/step_text.h"

#define NAME_WIDTH 12
#define FIGURE_WIDTH 15

typedef struct Entry
{
	char *key, *name;
	int line;
	Geodetic place;
	const struct Entry *match;
} Entry;

typedef struct Side
{
	Source *source;
	Items by_line, by_key;
} Side;

/* With the letters of Latin-1. */
static char *
in_capitals(char *name)
{
	for (unsigned char *at = (unsigned char *) name; *at; at++)
		if ((*at >= 'a' && *at <= 'z') ||
			(at > (unsigned char *) name && at[-1] == 0xC3 && *at >= 0xA0 && *at != 0xB7 && *at < 0xBF))
			*at -= 0x20;
	return name;
}

static void
refuse(const Job *job, int line, Phrase text)
{
	FAIL(job->host, STATE_BAD_FILE, text, SAY("To be matched, each station needs a name of its own."),
		 .line = line);
}

static void
add_entry(void *context, const Station *station)
{
	Side *side = context;
	Job *job = side->source->job;
	Text name = station->name;

	if (!name.start)
		refuse(job, station->line, SAY("the station has no name"));

	Entry entry = {in_capitals(pool_text(job->pool, name.start, name.length)),
				   pool_text(job->pool, name.start, name.length), station->line,
				   vertex_locate(job->engine, station_srid(side->source, station), station->position,
								 station->has_height, NULL),
				   NULL};

	items_add(job->pool, &side->by_line, pool_copy(job->pool, &entry, sizeof(entry)));
	items_add(job->pool, &side->by_key, side->by_line.items[side->by_line.count - 1]);
}

static void
announce(void *side, const Note *note)
{
	note_announce(((const Side *) side)->source->job->host, note);
}

static int
compare_keys(const void *a, const void *b)
{
	return strcmp((*(const Entry *const *) a)->key, (*(const Entry *const *) b)->key);
}

static Side
read_side(Job *job, Text bytes, const char *which)
{
	job_next_file(job, which);

	Side side = {.source = source_open(job, NULL, bytes)};

	source_read(side.source, (StationSink){.add = add_entry, .context = &side}, announce);
	items_sort(&side.by_key, compare_keys);
	for (int i = 1; i < side.by_key.count; i++)
	{
		const Entry *a = side.by_key.items[i - 1];
		const Entry *b = side.by_key.items[i];

		if (strcmp(a->key, b->key) == 0)
			refuse(job, GREATER(a->line, b->line),
				   SAY("station %s is also on line %d", b->name, LESSER(a->line, b->line)));
	}
	job_next_file(job, NULL);
	return side;
}

static void
add_figures(Bytes *out, const char *name, Local apart)
{
	double planimetric = hypot(apart.north, apart.east);

	report_label(out, name, NAME_WIDTH);
	report_figures(out,
				   (double[]){apart.north, apart.east, apart.up, planimetric, hypot(planimetric, apart.up)},
				   5, (int[]){5, 5, 5, 5, 5}, FIGURE_WIDTH);
}

static void
add_unmatched(Bytes *out, const Side *side, const char *label)
{
	EACH(const Entry, entry, side->by_line)
	{
		if (entry->match)
			continue;
		buffer_print(out, "%s ", label ? label : "");
		buffer_add_station_name(out, text_of(entry->name));
		label = NULL;
	}
	buffer_add_string(out, label ? "" : "\n");
}

Bytes
compare_texts(Job *job, Text first_bytes, Text second_bytes)
{
	Language language = job->settings.keeps_english_items ? LANGUAGE_EN : job->language;
	Side first = read_side(job, first_bytes, WORD("first file"));
	Side second = read_side(job, second_bytes, WORD("second file"));
	Bytes out = buffer_in(job->pool);
	Bytes name = buffer_in(job->pool);
	Local squares = {0};
	int count = 0;

	report_label(&out, translated(N_("station"), language), NAME_WIDTH);
	report_headings(&out, translated(N_("d_north(m)|d_east(m)|d_up(m)|planimetric(m)|spatial(m)"), language),
					FIGURE_WIDTH);
	EACH(Entry, entry, first.by_line)
	{
		Entry **found = second.by_key.count
							? bsearch(&entry, second.by_key.items, (size_t) second.by_key.count,
									  sizeof(void *), compare_keys)
							: NULL;

		if (!found)
			continue;

		Local apart = geodetic_discrepancy(entry->place, (*found)->place);

		entry->match = *found;
		(*found)->match = entry;
		squares = (Local){squares.east + apart.east * apart.east, squares.north + apart.north * apart.north,
						  squares.up + apart.up * apart.up};
		count++;
		name.length = 0;
		buffer_add_station_name(&name, text_of(entry->name));
		add_figures(&out, name.data, apart);
	}
	add_figures(
		&out, printed("RMSE(n=%d)", count),
		count ? (Local){sqrt(squares.east / count), sqrt(squares.north / count), sqrt(squares.up / count)}
			  : (Local){NAN, NAN, NAN});
	add_unmatched(&out, &first, translated(N_("Only in the first file:"), language));
	add_unmatched(&out, &second, translated(N_("Only in the second file:"), language));
	return out;
}
