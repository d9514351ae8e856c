#include "files/stations/solutions.h"

typedef struct Solution
{
	char *station, *name;
	size_t index;
	double td;
	double years_off; /* from td to its window; NaN if it has none */
	bool is_chosen;
} Solution;

void
solutions_add(void *solutions, const Station *station)
{
	Bytes *list = &((Solutions *) solutions)->items;
	const Job *job = ((Solutions *) solutions)->job;
	double td = isnan(job->goal.td) ? station->epoch : job->goal.td;
	double years_off = fmax(station->valid_from - td, td - station->valid_to);
	size_t index = BUFFER_COUNT(*list, Solution);

	BUFFER_PUSH(*list, Solution, pool_text(list->pool, station->name.start, station->name.length),
				pool_text(list->pool, station->solution.start, station->solution.length), index, td,
				years_off < 0 ? 0 : years_off, true);
}

static int
compare_indexes(const void *a, const void *b)
{
	return (((const Solution *) a)->index > ((const Solution *) b)->index) -
		   (((const Solution *) a)->index < ((const Solution *) b)->index);
}

static int
compare_stations(const void *a, const void *b)
{
	int order = strcmp(((const Solution *) a)->station, ((const Solution *) b)->station);

	return order ? order : compare_indexes(a, b);
}

/* Returns how many it leaves out. */
static int
choose_among(const Job *job, Solution *first, Solution *end)
{
	const Solution *best = first;
	int left_out = 0;

	for (const Solution *solution = first; solution < end; solution++)
		best = solution->years_off < best->years_off ? solution : best;
	for (Solution *solution = first; solution < end; solution++)
	{
		solution->is_chosen = !(solution->years_off > best->years_off);
		left_out += !solution->is_chosen;
	}
	if (left_out && best->years_off > 0)
		WARN(job->host,
			 SAY("station %s: no solution holds epoch %.7g, so the nearest is used: %s, %.2f years off",
				 best->station, best->td, best->name, best->years_off),
			 SAY("What moved it between that window and td, such as an earthquake, is not in its velocity."));
	else if (!left_out && end - first > 1 && *best->name)
		WARN(job->host,
			 SAY("station %s has %d solutions, and nothing tells which holds td: all are given",
				 best->station, (int) (end - first)),
			 SAY("Look at their windows in the file, and keep the one that holds {td}."));
	return left_out;
}

void
solutions_choose(Solutions *solutions)
{
	const Job *job = solutions->job;
	Solution *items = BUFFER_ITEMS(solutions->items, Solution);
	size_t count = BUFFER_COUNT(solutions->items, Solution);
	int left_out = 0;

	if (count == 0)
		return;
	qsort(items, count, sizeof(Solution), compare_stations);
	for (size_t first = 0, end = 0; first < count; first = end)
	{
		while (end < count && strcmp(items[end].station, items[first].station) == 0)
			end++;
		left_out += choose_among(job, items + first, items + end);
	}
	qsort(items, count, sizeof(Solution), compare_indexes);
	if (left_out)
		NOTICE_OF(job->host, SAY("of a station's several solutions, the one for td is taken: %d are left out",
								 left_out));
}

bool
solution_is_chosen(const Solutions *solutions, size_t index)
{
	return index >= BUFFER_COUNT(solutions->items, Solution) ||
		   BUFFER_ITEMS(solutions->items, Solution)[index].is_chosen;
}
