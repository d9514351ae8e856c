#include "files/move_record.h"

#include "files/crs_match.h"
#include "mrefgeo.h"

#define RECORD_START "mrefgeo record: "

MoveRecord
move_record_none(void)
{
	return (MoveRecord){.epoch = NAN, .first = {NAN, NAN, 0}};
}

static Text
value_of(Text line, const char *key)
{
	return text_after(line, key).start ? text_before(text_after(line, key), ";") : (Text){0};
}

static double
number_of(Text line, const char *key)
{
	return value_of(line, key).length ? strtod(printed("%.*s", EXCERPT(value_of(line, key))), NULL) : NAN;
}

static PointChecksum
points_of(Text line)
{
	Text count = value_of(line, "; points=");
	Text sum = value_of(line, "; checksum=");

	if (!count.length || !sum.length)
		return (PointChecksum){0};
	return (PointChecksum){strtoll(printed("%.*s", EXCERPT(count)), NULL, 10),
						   strtoull(printed("%.*s", EXCERPT(sum)), NULL, 16)};
}

static bool
tells_of_a_move(Text line, const MoveRecord *record)
{
	Text from = value_of(line, "; from=");
	double t0 = number_of(line, "; t0=");

	if (!from.start || !text_is(from, printed("%.*s", EXCERPT(record->frame))))
		return true;
	return !isnan(record->epoch) && !(fabs(t0 - record->epoch) < ONE_DAY);
}

MoveRecord
move_record_find(Text text)
{
	MoveRecord record = move_record_none();
	const char *start = text_find(text, RECORD_START "frame=");
	Text line = start ? text_before(text_between(start, text_end(text)), "\r\n\"<>") : text_of("");

	while (line.length > 0 && line.start[line.length - 1] != ';')
		line.length--;
	if (line.length == 0)
		return record;
	record.text = line;
	record.frame = value_of(line, "frame=");
	record.crs = value_of(line, "; crs=");
	record.part = value_of(line, "; part=");
	record.epoch = epoch_in_range(number_of(line, "; epoch=")) ? number_of(line, "; epoch=") : NAN;
	record.tells_of_a_move = tells_of_a_move(line, &record);
	record.points = points_of(line);
	record.is_verified = text_find(line, RECORD_VERIFIED);
	record.first = (Geodetic){number_of(line, "; first_lon="), number_of(line, "; first_lat="), 0};
	return record;
}

void
moves_add(Moves *moves, const MovedPoint *move)
{
	const TransformPlan *plan = move->plan;
	bool is_moved = !plan_stays(plan);

	if (!moves->plan)
	{
		moves->earlier = *move->earlier;
		moves->epoch = plan->td;
		moves->srid = move->srid;
		form_read(plan->target, move->first_vertex, &moves->first);
	}

	/* The record tells of the points that moved, if there are any. */
	if (!moves->plan || (is_moved && !moves->has_moved))
	{
		moves->plan = plan;
		moves->from = plan->from;
		moves->t0 = plan->t0;
	}
	else if (is_moved)
	{
		moves->from = moves->from == plan->from ? plan->from : NULL;
		moves->t0 = moves->from && moves->t0 == plan->t0 ? plan->t0 : NAN;
	}
	if (moves->srid != move->srid &&
		!(moves->srid && srids_share_projection(plan->engine, moves->srid, move->srid)))
		moves->srid = 0;
	moves->epoch = moves->epoch == plan->td ? plan->td : NAN;
	moves->has_moved |= is_moved;
	moves->has_new_crs |= move->has_new_crs;
}

static void
add_safely(Bytes *out, Text name)
{
	for (const char *at = name.start; at < text_end(name); at++)
	{
		bool ends_a_comment = *at == '-' && at + 1 < text_end(name) && at[1] == '-';

		buffer_add_char(out, (char) (strchr(";\"<>&\\\r\n", *at) || ends_a_comment ? '_' : *at));
	}
}

static void
add_name(Bytes *out, const char *key, const char *name)
{
	buffer_add_string(out, key);
	add_safely(out, text_of(name));
	buffer_add_char(out, ';');
}

bool
move_record_is_of_part(const MoveRecord *record, Text name, Pool *pool)
{
	Bytes safe = buffer_in(pool);

	add_safely(&safe, name);
	return record->part.start && text_equals(record->part, buffer_text(&safe).start);
}

static void
add_move(Bytes *out, const Moves *moves)
{
	const TransformPlan *plan = moves->plan;

	add_name(out, RECORD_START "frame=", plan->to->id.name);
	if (!isnan(moves->epoch))
		buffer_print(out, " epoch=%.12g;", moves->epoch);
	if (moves->from)
		add_name(out, " from=", moves->from->id.name);
	if (!isnan(moves->t0))
		buffer_print(out, " t0=%.10g;", moves->t0);
	if (plan->model)
		add_name(out, " model=", plan->model->id.name);
	add_name(out, " params=", plan->params);
}

/* The items about the move come first, and end with its parameters. */
static Text
move_of(const MoveRecord *record)
{
	Text params = value_of(record->text, "; params=");

	return params.start ? text_between(record->text.start, text_end(params) + 1) : (Text){0};
}

static bool
is_still_true(const MoveRecord *earlier, const Moves *moves)
{
	return !moves->has_moved && move_of(earlier).start && text_is(earlier->frame, moves->plan->to->id.name) &&
		   !(fabs(earlier->epoch - moves->epoch) > ONE_DAY);
}

/* A second run gives the record back to the letter. */
static bool
is_unchanged(const MoveRecord *earlier, const Moves *moves, bool is_sidecar)
{
	if (moves->has_new_crs || earlier->is_verified || is_sidecar == isnan(earlier->first.lon))
		return false;
	if (earlier->points.count > 0)
		return checksums_agree(earlier->points, moves->points);
	return !(fabs(earlier->first.lon - moves->first.lon) > 1e-7);
}

static void
add_points(Bytes *out, PointChecksum points)
{
	if (points.count > 0)
		buffer_print(out, " points=%lld; checksum=%016llx;", points.count, (unsigned long long) points.sum);
}

char *
move_record_text(const Moves *moves, bool is_sidecar, Pool *pool)
{
	const MoveRecord *earlier = &moves->earlier;
	Bytes out = buffer_in(pool);

	if (!moves->plan)
		return NULL;
	if (!is_still_true(earlier, moves))
		add_move(&out, moves);
	else if (is_unchanged(earlier, moves, is_sidecar))
		return pool_text(pool, earlier->text.start, earlier->text.length);
	else
		buffer_add_text(&out, move_of(earlier));
	if (moves->srid)
		add_name(&out, " crs=", crs_name_in_frame(moves->plan->engine, moves->srid, moves->plan->to, pool));
	if (moves->part)
		add_name(&out, " part=", moves->part);

	/* Version 1.2.0 may read it too. */
	if (is_sidecar)
		buffer_print(&out, " first_lon=%.8f; first_lat=%.8f;", moves->first.lon, moves->first.lat);
	add_points(&out, moves->points);
	add_name(&out, " version=", MREFGEO_VERSION);
	return out.data;
}

char *
move_record_with_points(const char *text, PointChecksum points, Pool *pool)
{
	const char *old = strstr(text, " points=");
	const char *version = strstr(text, " version=");
	Bytes out = buffer_in(pool);

	if (!version || (old && old > version))
		return pool_string(pool, text);
	buffer_add_text(&out, text_between(text, old ? old : version));
	add_points(&out, points);
	buffer_add_string(&out, version);
	return out.data;
}
