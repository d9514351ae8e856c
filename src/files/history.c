#include "files/history.h"

#include "engine/plan/apply.h"
#include "files/crs_match.h"
#include "files/origin.h"

#define SAME_PLACE 2e-7 /* degrees: 2 cm, which is more than a file rounds away */

History
history_in(Job *job, Text text)
{
	Text found = text.start ? move_record_find(text).text : text;
	MoveRecord record = found.start
							? move_record_find(text_of(pool_text(job->pool, found.start, found.length)))
							: move_record_none();

	return (History){record, record.is_verified ? record.points : (PointChecksum){0},
					 .is_counted = record.is_verified};
}

History *
history_in_force(Job *job, History *own)
{
	return history_has_record(own) ? own : &job->sidecar;
}

int32_t
record_srid(Job *job, const MoveRecord *record)
{
	return record->crs.length
			   ? srid_of_text(job->engine, pool_text(job->pool, record->crs.start, record->crs.length))
			   : 0;
}

int32_t
history_srid(Job *job, History *history)
{
	const Goal *goal = &job->goal;

	if (history->record.crs.length == 0 || (job->settings.overrules && goal->from_srid))
		return goal->from_srid;

	int32_t srid = record_srid(job, &history->record);

	/* The name that the options give it, so that a second run has nothing to convert. */
	if (job->settings.to_srid && srids_are_alike(job->engine, srid, goal->to_srid))
		return goal->to_srid;
	if (goal->from_srid && srids_are_alike(job->engine, srid, goal->from_srid))
		return goal->from_srid;
	return srid;
}

static bool
states_own_frame(const Station *stated)
{
	return stated->frame.start && !stated->frame_is_implied;
}

bool
history_covers(Job *job, const History *history, const Station *stated)
{
	if (!history_has_record(history) || stated->marking == MARKING_EMPTY)
		return false;
	return !states_own_frame(stated) || !looks_like_a_frame(job, stated->frame) ||
		   frame_spelt(job, stated->frame) == frame_spelt(job, history->record.frame);
}

/* Whether the options put every point where the record does. Then it does not matter if some were edited. */
static bool
options_agree(Job *job, const MoveRecord *record)
{
	const Goal *goal = &job->goal;

	if (!goal->from || goal->from != frame_spelt(job, record->frame))
		return false;
	if (isnan(record->epoch) || goal->from->is_datum)
		return true;
	return !job->settings.t0_field &&
		   fabs((isnan(goal->t0) ? goal->from->ref_epoch : goal->t0) - record->epoch) < ONE_DAY;
}

/* Whether the row's own columns do. */
static bool
row_agrees(Job *job, const MoveRecord *record, const Station *stated)
{
	const Frame *frame = states_own_frame(stated) ? frame_spelt(job, stated->frame) : NULL;

	if (!frame)
		return false;
	if (!isnan(stated->epoch) && !stated->epoch_is_a_date)
		return !(fabs(stated->epoch - record->epoch) > ONE_DAY);
	return frame != job->goal.from && is_reference_epoch(frame, record->epoch);
}

static _Noreturn void
refuse(Job *job, const MoveRecord *record, Phrase what)
{
	const char *frame = printed("%.*s", EXCERPT(record->frame));

	job->at = (Whereabouts){0};
	FAIL(
		job->host, STATE_NOT_READY, what,
		isnan(record->epoch)
			? SAY("If all the points are in %s, give that as {from}. If none is, pass {overrule}.", frame)
			: SAY("If all the points are in %s, give that as {from}, and %.7g as {t0}. If none is, pass {overrule}.",
				  frame, record->epoch),
		SAY("There is no telling which points were moved. If only some are new, move those in a file of their own. A result that is made with {mark} can take new rows."));
}

/* A sidecar of 1.2.0 has no checksum, and may outlast its file. */
static void
check_first_point(Job *job, const MoveRecord *record, int32_t srid, const Station *stated)
{
	Geodetic at = vertex_locate(job->engine, srid, stated->position, stated->has_height, NULL);

	if (fabs(at.lon - record->first.lon) < SAME_PLACE && fabs(at.lat - record->first.lat) < SAME_PLACE)
		return;
	if (projections_differ(job->engine, srid, job->goal.to_srid))
		FAIL(
			job->host, STATE_NOT_READY,
			SAY("the record beside the file says that it was moved to %.*s, but its first point is not where the record left it",
				EXCERPT(record->frame)),
			SAY("If that run changed its CRS, give the new one as {from-srid}. If none of its points was moved yet, pass {overrule}."));
	refuse(
		job, record,
		SAY("the record beside the file says that it was moved to %.*s, but its first point is not where the record left it",
			EXCERPT(record->frame)));
}

static void
give_origin(Job *job, History *history, int32_t srid, Station *stated)
{
	const MoveRecord *record = &history->record;

	if (!history->gave_origin && !options_agree(job, record) && !row_agrees(job, record, stated))
	{
		if (record->points.count == 0 && !isnan(record->first.lon) && !history->has_points)
			check_first_point(job, record, srid, stated);
		history->gave_origin = true;
	}
	stated->frame = record->frame;
	stated->is_recorded = true;
	stated->frame_is_implied = stated->is_ibge_at_date = false;
	if (!isnan(record->epoch))
	{
		stated->epoch = record->epoch;
		stated->epoch_is_implied = stated->epoch_is_a_date = false;
	}
}

static int32_t
srid_in_frame(Job *job, int32_t srid, const Frame *frame)
{
	return frame ? srid_on_datum_of(job->engine, srid, frame) : srid;
}

int32_t
history_apply(Job *job, History *history, int32_t srid, Station *stated)
{
	bool is_covered = history_covers(job, history, stated);

	history->marked_rows += stated->marking == MARKING_FILLED;
	history->new_rows += stated->marking == MARKING_EMPTY;
	if (stated->marking == MARKING_FILLED)
	{
		stated->is_recorded = true;
		srid = srid_in_frame(job, srid, frame_spelt(job, stated->frame));
	}
	else if (is_covered && !job->settings.overrules)
	{
		srid = srid_in_frame(job, srid, frame_spelt(job, history->record.frame));
		give_origin(job, history, srid, stated);
	}
	else if (stated->marking == MARKING_EMPTY || (history_has_record(history) && !is_covered))
	{
		/* A new row is on its own datum, whatever the label of the rows before it. */
		srid = srid_in_frame(job, srid,
							 states_own_frame(stated) && !job->settings.overrules
								 ? frame_spelt(job, stated->frame)
								 : job->goal.from);
	}
	history->has_points |= is_covered;
	return srid;
}

void
history_require_known_crs(Job *job, const History *history, const Station *stated)
{
	const Goal *goal = &job->goal;
	const MoveRecord *record = &history->record;
	bool is_tied_to_a_place =
		record->crs.start || (!isnan(record->first.lon) && stated->marking == MARKING_NONE);

	if (!stated->is_recorded || is_tied_to_a_place || frame_spelt(job, stated->frame) == goal->from ||
		!projections_differ(job->engine, goal->from_srid, goal->to_srid))
		return;
	FAIL(job->host, STATE_NOT_READY,
		 SAY("it was already moved to %.*s, and nothing says in which CRS it was left",
			 EXCERPT(stated->frame)),
		 SAY("If it is in %s, give that as {from-srid}. If it is still in %s, give %.*s as {from}.",
			 SRID_NAME(job->engine, goal->to_srid), SRID_NAME(job->engine, goal->from_srid),
			 EXCERPT(stated->frame)));
}

void
history_refuse_crs(Job *job, const History *history)
{
	job->at = (Whereabouts){0};
	FAIL(
		job->host, STATE_NOT_READY,
		SAY("the record gives the file the CRS %.*s, not {from-srid}, but its points have changed since",
			EXCERPT(history->record.crs)),
		SAY("If all the points are in the record's CRS, give that as {from-srid}. If none is, pass {overrule}."));
}

bool
history_has_changed(const History *history)
{
	return history->record.points.count > 0 && !checksums_agree(history->record.points, history->found);
}

static Phrase
what_changed(const History *history)
{
	const MoveRecord *record = &history->record;

	if (history->found.count == record->points.count)
		return SAY(
			"the record says that the points were moved to %.*s, but some of their coordinates were edited since",
			EXCERPT(record->frame));
	return SAY(
		"the record says that the points were moved to %.*s, but their count has gone from %lld to %lld since",
		EXCERPT(record->frame), record->points.count, history->found.count);
}

static bool
is_in_crs_of_result(Job *job, const MoveRecord *record)
{
	return record->crs.length > 0 && job->settings.to_srid &&
		   srids_share_projection(job->engine, record_srid(job, record), job->goal.to_srid);
}

/* The options may overrule a record that is wrong, but not one which shows that this very result was made. */
static void
finish_overruled(Job *job, const History *history, bool has_moved)
{
	const MoveRecord *record = &history->record;
	bool repeats_move = has_moved && history->marked_rows == 0 && record->tells_of_a_move &&
						frame_spelt(job, record->frame) == job->goal.to;
	bool repeats_projection = projections_differ(job->engine, job->goal.from_srid, job->goal.to_srid) &&
							  is_in_crs_of_result(job, record);

	if (record->points.count > 0 && !history_has_changed(history) && (repeats_move || repeats_projection))
		FAIL(
			job->host, STATE_NOT_READY,
			SAY("these very points were already moved to %.*s, and {overrule} would move them twice",
				EXCERPT(record->frame)),
			SAY("Leave {overrule} out. To move them from another frame or date, start again from the original file."));
	if ((has_moved && history->marked_rows == 0) || repeats_projection)
		WARN(job->host,
			 SAY("{overrule} sets aside the record, which says that the file is in %.*s",
				 EXCERPT(record->frame)),
			 SAY("Check that none of its points was moved before."));
}

static void
tell_of_record(Job *job, const History *history, bool has_moved)
{
	const MoveRecord *record = &history->record;

	if (!is_first_time(job, "record"))
		return;

	/* A record of a mere copy only repeats what that run was told. */
	if (!record->tells_of_a_move && history->gave_origin && job->goal.from)
		WARN(job->host, SAY("the file already names %.*s, so {from} is not used", EXCERPT(record->frame)),
			 SAY("If the coordinates are still in %s, pass {overrule}.", job->goal.from->id.name));
	else if (has_moved)
		NOTICE_OF(job->host, SAY("the file records that it was moved to %.*s, and that is believed",
								 EXCERPT(record->frame)));
	else
		NOTICE_OF(job->host,
				  SAY("the file records that it was already moved to %.*s, so it is not moved again",
					  EXCERPT(record->frame)));
}

static void
warn_of_marking(Job *job, const History *history)
{
	PointChecksum all = history->found;

	checksum_merge(&all, history->added);
	if (history->new_rows > 0 && history->record.points.count > 0 &&
		checksums_agree(all, history->record.points))
		WARN(
			job->host,
			SAY("rows with an empty geom_frame are moved as new, but the record says that these very points are in %.*s",
				EXCERPT(history->record.frame)),
			SAY("If they are, fill in geom_frame and geom_epoch again, or delete both columns."));
	if (history->marked_rows > 0 && job->settings.overrules)
		WARN(job->host, SAY("{overrule} does not apply to rows that have a geom_frame"),
			 SAY("To move such a row as the options say, empty its geom_frame."));
}

void
history_finish(Job *job, History *history, bool has_moved)
{
	bool is_believed = history->has_points && !job->settings.overrules;

	if (history->has_points && !is_believed)
		finish_overruled(job, history, has_moved);
	if (is_believed && history->gave_origin && history_has_changed(history))
		refuse(job, &history->record, what_changed(history));
	if (is_believed && history->gave_crs && history_has_changed(history))
		history_refuse_crs(job, history);
	warn_of_marking(job, history);
	if (history->marked_rows > 0)
		NOTICE_OF(
			job->host,
			SAY("rows that are taken to be where their geom_frame and geom_epoch say: %lld; new rows: %lld",
				history->marked_rows, history->new_rows));
	else if (is_believed)
		tell_of_record(job, history, has_moved);
	history->has_points = false;
	history->marked_rows = history->new_rows = 0;
}

Phrase
history_verdict(const History *history)
{
	if (history->record.points.count == 0)
		return SAY("it has no checksum");
	return history_has_changed(history) ? SAY("the points have changed since it was made")
										: SAY("it matches the points");
}
