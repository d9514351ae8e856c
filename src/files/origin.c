#include "files/origin.h"

#include "engine/plan/apply.h"
#include "engine/plan/datum_labels.h"

#define SAME_PLACE 2e-7 /* degrees: 2 cm, which is more than a file rounds away */

typedef struct Spelling
{
	char *text;
	const Frame *frame; /* NULL if it is unknown */
} Spelling;

const Frame *
frame_spelt(Job *job, Text name)
{
	EACH(const Spelling, known, job->spellings)
	if (text_is(name, known->text))
		return known->frame;

	char *text = pool_text(job->pool, name.start, name.length);
	Spelling found = {text, frame_find(&job->engine->frames, text)};

	items_add(job->pool, &job->spellings, pool_copy(job->pool, &found, sizeof(found)));
	return found.frame;
}

bool
looks_like_a_frame(Job *job, Text name)
{
	return names_a_frame(name) || frame_find(&job->engine->frames, printed("%.*s", EXCERPT(name)));
}

static void
check_sidecar(Job *job, int32_t srid, const Station *stated)
{
	const Frame *recorded = frame_spelt(job, job->sidecar.frame);

	/* A second run may still be given the CRS of the first one's input, on another ellipsoid. */
	bool is_stale = recorded && srid &&
					(recorded->is_datum || srid_form(job->engine, srid, false)->is_classical) &&
					srid_form(job->engine, srid, false)->kind == FORM_PROJECTED;
	int32_t like = is_stale ? srid_like(job->engine, srid, recorded) : 0;
	Geodetic at = vertex_locate(job->engine, like ? like : srid, stated->position, stated->has_height, NULL);

	if (fabs(at.lon - job->sidecar.first.lon) < SAME_PLACE &&
		fabs(at.lat - job->sidecar.first.lat) < SAME_PLACE)
		return;
	WARN(
		job->host,
		SAY("the record beside the file says that it is in %.*s, but its first point has changed since, so the record is not used",
			EXCERPT(job->sidecar.frame)),
		SAY("If it was moved before, do not move it again. If it is a new survey, delete the %s file.",
			SIDECAR_EXTENSION));
	job->sidecar = move_record_none();
}

void
origin_heed_record(Job *job, const MoveRecord *own, int32_t srid, Station *stated)
{
	if (job->settings.overrules || (!own->text.start && !job->sidecar.text.start))
		return;
	if (!own->text.start && is_first_time(job, "sidecar"))
		check_sidecar(job, srid, stated);

	const MoveRecord *stamp = own->text.start ? own : &job->sidecar;

	/* A row that was added since may state its own. */
	if (!stamp->text.start || (stated->frame.start && !stated->frame_is_implied &&
							   frame_spelt(job, stated->frame) != frame_spelt(job, stamp->frame)))
		return;
	if (is_first_time(job, "record"))
		NOTICE_OF(
			job->host,
			SAY("the file records that it was moved to %.*s, and that is believed", EXCERPT(stamp->frame)),
			SAY("To use {from} and {t0} all the same, pass {overrule}."));
	stated->frame = stamp->frame;
	stated->is_recorded = true;
	stated->frame_is_implied = stated->is_ibge_at_date = false;
	if (!isnan(stamp->epoch))
	{
		stated->epoch = stamp->epoch;
		stated->epoch_is_implied = stated->epoch_is_a_date = false;
	}
}

static double
choose_epoch(Job *job, const Station *stated, const Frame *frame, bool file_is_final)
{
	double epoch = stated->epoch;

	if (stated->epoch_is_a_date && !isnan(frame->ref_epoch))
	{
		if (isnan(job->goal.t0) && is_first_time(job, "static date"))
			WARN(job->host,
				 SAY("the file's dates are not taken as epochs, since coordinates in %s are at %.7g",
					 frame->id.name, frame->ref_epoch),
				 SAY("If the coordinates are at the date of the survey, pass it as {t0}."));
		epoch = NAN;
	}

	/* Our own output names its frame, and a second run with the same options must leave it where it is. */
	if (isnan(epoch) && !isnan(job->goal.t0) && file_is_final && !isnan(frame->ref_epoch) &&
		frame != job->goal.from)
	{
		if (is_first_time(job, "static t0"))
			WARN(job->host,
				 SAY("{t0} is not used, since the file says %s, which is at %.7g", frame->id.name,
					 frame->ref_epoch),
				 SAY("If the coordinates are at that epoch, name their frame with {from} too."));
		return NAN;
	}
	if (isnan(epoch) || isnan(job->goal.t0) || epoch == job->goal.t0)
		return isnan(epoch) ? job->goal.t0 : epoch;
	if (job->settings.overrules || (stated->epoch_is_implied && !file_is_final))
	{
		if (!job->settings.overrules && fabs(epoch - job->goal.t0) > ONE_DAY &&
			is_first_time(job, "option epoch"))
			WARN(job->host, SAY("using {t0}, though the file has epoch %.4f", epoch),
				 SAY("Leave {t0} out to use the file's."));
		return job->goal.t0;
	}
	if (!stated->is_recorded && is_first_time(job, "own epoch"))
		NOTICE_OF(job->host, SAY("using the file's own epoch, not {t0} (see {overrule})"));
	return epoch;
}

Origin
origin_of(Job *job, const Station *stated)
{
	const Goal *goal = &job->goal;
	const Frame *own = stated->frame.start ? frame_spelt(job, stated->frame) : NULL;
	bool overrules = job->settings.overrules;
	bool file_is_final = (job->has_output || stated->is_recorded) && own == goal->to && !overrules;
	bool option_wins =
		goal->from && (overrules || !stated->frame.start || (stated->frame_is_implied && !file_is_final));
	const Frame *frame = option_wins ? goal->from : own;

	if (!frame && stated->frame.start)
		frame = frame_named(&job->engine->frames,
							pool_text(job->pool, stated->frame.start, stated->frame.length));
	if (!frame)
		FAIL(job->host, STATE_MISSING, SAY("the file does not say what frame it is in"), SAY("Pass {from}."));
	if (stated->frame.start && goal->from && own != goal->from && !overrules && !stated->is_recorded &&
		is_first_time(job, "two frames"))
	{
		if (option_wins)
			WARN(job->host, SAY("using {from}, though the file names %.*s", EXCERPT(stated->frame)),
				 SAY("Leave {from} out to use the file's."));
		else
			NOTICE_OF(job->host, SAY("using the file's own frame, not {from} (see {overrule})"));
	}

	double t0 = choose_epoch(job, stated, frame, file_is_final);
	bool is_at_td = fabs(t0 - goal->td) < (file_is_final ? ONE_DAY : (stated->is_recorded ? 1e-8 : 0));

	/* An epoch that we wrote as a date has lost its hours. */
	return (Origin){frame, is_at_td ? goal->td : t0, stated->is_ibge_at_date};
}
