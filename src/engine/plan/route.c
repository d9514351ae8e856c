#include "engine/plan/route.h"

/* How a frame reaches the end of a row, best first. */
typedef enum Reach
{
	REACH_SAME_FRAME,
	REACH_SAME_FAMILY,
	REACH_BY_IERS,
	REACH_NONE
} Reach;

static void
route_start(Route *route, const Host *host, const Frame *from)
{
	*route = (Route){.host = host, .total.ref_epoch = 2015, .anchor = from};
}

static void
add_leg(Route *route, const Parameters *row, double direction)
{
	route->legs[route->count++] = (Leg){row, direction};
	helmert_append(&route->total, &row->helmert, direction);
}

static const Frame *
checked_family(const Host *host, const Frame *frame)
{
	if (!frame->family)
		FAIL(host, STATE_NOT_READY, SAY("frame \"%s\" is not tied to the ITRF", frame->id.name),
			 .detail =
				 SAY("It needs a chain of alignments and at most %d IERS rows to %s.", MAX_TIES, HUB_FRAME),
			 .hint = SAY(
				 "Set its aligned_to, add a row for it to the set IERS, or pass the params that hold it."));

	const Frame *twice = frame->second_tie ? frame : frame->family;

	if (twice->second_tie)
		FAIL(host, STATE_NOT_READY, SAY("frame \"%s\" is tied to the ITRF twice", twice->id.name),
			 .detail = SAY("The IERS row from \"%s\" to \"%s\" closes a loop.", twice->second_tie->from_name,
						   twice->second_tie->to_name),
			 .hint = SAY("Move that row to a param_set of its own, or clear the frame's aligned_to."));
	return frame->family;
}

/* Up the tree to the family that both descend from, and down again. */
static void
add_iers_legs(Route *route, const Frame *from, const Frame *to)
{
	if (from == to)
		return;

	const Frame *up = checked_family(route->host, from);
	const Frame *down = checked_family(route->host, to);

	if (up == down)
		return;
	if (up->ties_to_hub >= down->ties_to_hub)
	{
		add_leg(route, up->tie, up->tie->from == up ? 1 : -1);
		add_iers_legs(route, family_parent(up), down);
	}
	else
	{
		add_iers_legs(route, up, family_parent(down));
		add_leg(route, down->tie, down->tie->to == down ? 1 : -1);
	}
}

/* A static frame or a user's stands for itself alone. */
static bool
stands_for_family(const Frame *frame)
{
	return frame->id.builtin && !frame_is_static(frame);
}

static Reach
reach(const Frame *frame, const Frame *end, const Parameters *row)
{
	const Frame *other_end = end == row->from ? row->to : row->from;

	if (frame == end)
		return REACH_SAME_FRAME;
	if (!stands_for_family(end) || !frame->family || frame == other_end)
		return REACH_NONE;
	if (frame->family == end->family)
		return REACH_SAME_FAMILY;

	/* None of IBGE's rows is meant for the frames before ITRF2000. In a database of 1.0.0, they stop at
	 * IGb14. */
	if (stands_for_family(other_end) || (row->set.builtin && frame->family->ties_to_hub > 0))
		return REACH_NONE;
	return REACH_BY_IERS;
}

typedef struct Candidate
{
	Leg leg;
	int cost;
	double recency; /* breaks a tie: IGb14 before IGS14 */
} Candidate;

static Candidate
candidate(const Parameters *row, double direction, const Frame *from, const Frame *to)
{
	Reach first = reach(from, direction > 0 ? row->from : row->to, row);
	Reach last = reach(to, direction > 0 ? row->to : row->from, row);

	return (Candidate){{first == REACH_NONE || last == REACH_NONE ? NULL : row, direction},
					   (int) (first + last),
					   fmax(0, fmax(row->from->igs_from, row->to->igs_from))};
}

static Candidate
best_candidate(const FrameCatalog *catalog, const char *set, const Frame *from, const Frame *to,
			   bool *is_tied)
{
	Candidate best = {.cost = INT32_MAX};

	EACH(const Parameters, row, catalog->parameters)
	{
		for (int direction = 1; direction >= -1 && row->from && row->to && strcmp(row->set.name, set) == 0;
			 direction -= 2)
		{
			Candidate next = candidate(row, direction, from, to);

			if (!next.leg.row || next.cost > best.cost ||
				(next.cost == best.cost && next.recency < best.recency))
				continue;
			*is_tied = next.cost == best.cost && next.recency == best.recency;
			best = next;
		}
	}
	return best;
}

static Leg
best_row(const FrameCatalog *catalog, const char *set, const Frame *from, const Frame *to)
{
	bool is_tied = false;
	Candidate best = best_candidate(catalog, set, from, to, &is_tied);

	if (!best.leg.row)
		FAIL(catalog->host, STATE_BAD_VALUE,
			 SAY("parameter set \"%s\" has no row from \"%s\" to \"%s\"", set, from->id.name, to->id.name),
			 SAY_EITHER("Use mrefgeo_transform with params => 'IERS'.", "Pass {params=IERS}."),
			 phrase_from(strcmp(set, IBGE_SET) == 0
							 ? N_("Its rows join SIRGAS2000 to frames from ITRF2000 on.")
							 : NULL));
	if (is_tied)
		FAIL(catalog->host, STATE_BAD_VALUE,
			 SAY("parameter set \"%s\" has more than one way from \"%s\" to \"%s\"", set, from->id.name,
				 to->id.name),
			 .hint = SAY("Name the frames of one of its rows, or add a row for this pair."));
	return best.leg;
}

static void
add_set_legs(Route *route, Leg leg, const Frame *from, const Frame *to)
{
	const Parameters *row = leg.row;
	const Frame *entry = leg.direction > 0 ? row->from : row->to;

	add_iers_legs(route, from, entry);

	/* A velocity joins at the row's global end whichever way it is used, so that there and back cancel. */
	route->anchor = !stands_for_family(row->from) && (stands_for_family(row->to) || !row->from->family)
						? row->to
						: row->from;
	route->legs_to_anchor = route->count + (route->anchor != entry);
	add_leg(route, row, leg.direction);
	add_iers_legs(route, leg.direction > 0 ? row->to : row->from, to);
}

static bool
needs_row(const char *set, const Frame *from, const Frame *to)
{
	return from != to || (strcmp(set, IBGE_SET) == 0 && strcmp(from->id.name, "SIRGAS2000") != 0);
}

static bool
iers_joins(const Frame *from, const Frame *to)
{
	return from == to || (from->family && !from->second_tie && !from->family->second_tie && to->family &&
						  !to->second_tie && !to->family->second_tie);
}

bool
route_exists(const FrameCatalog *catalog, const char *set, const Frame *from, const Frame *to)
{
	if (strcmp(set, IERS_SET) == 0 || !needs_row(set, from, to))
		return iers_joins(from, to);

	bool is_tied = false;
	Leg leg = best_candidate(catalog, set, from, to, &is_tied).leg;

	return leg.row && !is_tied && iers_joins(from, leg.direction > 0 ? leg.row->from : leg.row->to) &&
		   iers_joins(leg.direction > 0 ? leg.row->to : leg.row->from, to);
}

void
route_find(const FrameCatalog *catalog, const char *set, const Frame *from, const Frame *to, Route *route)
{
	route_start(route, catalog->host, from);
	if (strcmp(set, IERS_SET) == 0)
		add_iers_legs(route, from, to);
	else if (needs_row(set, from, to))
		add_set_legs(route, best_row(catalog, set, from, to), from, to);
}

void
route_for_velocity(const Route *route, const Frame *velocity_frame, Route *way)
{
	route_start(way, route->host, velocity_frame);
	add_iers_legs(way, velocity_frame, route->anchor);
	for (int leg = route->legs_to_anchor; leg < route->count; leg++)
		add_leg(way, route->legs[leg].row, route->legs[leg].direction);
}
