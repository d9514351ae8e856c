#include "files/origin.h"

/* Years. Within this, two dates give results about a centimetre apart, and the option wins with a warning. */
#define SAME_SURVEY 1.0
#define RECORD_ROUNDING 1e-8 /* of an epoch, in years */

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

/* Such as IGS14 and ITRF2014, whose coordinates are the same. */
static bool
are_interchangeable(const Frame *a, const Frame *b)
{
	return a == b || (a && a->family && a->family == b->family && !frame_is_static(a) && !frame_is_static(b));
}

/*
 * Whether the file and the options must agree on it. They need not if the file states it outright, as a frame
 * column or a PPP result does, since that wins; nor if it is in a field that the user did not name, which
 * loses.
 */
static bool
must_agree(const Job *job, const Station *stated, bool is_implied)
{
	return is_implied && !stated->gives_way && !job->settings.overrules;
}

/* A survey's date says nothing of coordinates in a static frame, and a datum has no epochs. */
static bool
has_epoch_for(const Station *stated, const Frame *frame)
{
	return !isnan(stated->epoch) && !frame->is_datum && !(stated->epoch_is_a_date && frame_is_static(frame));
}

/*
 * Of a row that names the target frame in a weaker way, against the options. We bring a table's datum column
 * up to date, and so a layer's frame and epoch fields. An old datum is too far off for the benefit of the
 * doubt.
 */
static bool
looks_like_our_result(const Job *job, const Station *stated)
{
	if (stated->gives_way)
		return fabs(stated->epoch - job->goal.td) < ONE_DAY;
	return stated->frame_is_of_row && !job->goal.from->is_datum;
}

/* Whether the file is believed when it names the target frame. Our own output does, and must not move again.
 */
static bool
is_already_in_target(Job *job, const Station *stated)
{
	const Goal *goal = &job->goal;

	if (!stated->frame.start || frame_spelt(job, stated->frame) != goal->to || job->settings.overrules)
		return false;
	if (stated->is_recorded || !job->has_output)
		return stated->is_recorded;
	if (stated->frame_is_implied && goal->from && goal->from != goal->to)
		return looks_like_our_result(job, stated);
	return true;
}

void
origin_require_agreement(Job *job, const Station *stated)
{
	const Goal *goal = &job->goal;
	const Frame *own = stated->frame.start ? frame_spelt(job, stated->frame) : NULL;
	const Frame *frame = own && !(stated->frame_is_implied && goal->from) ? own : goal->from;

	if (stated->frame.start && goal->from && must_agree(job, stated, stated->frame_is_implied) &&
		!are_interchangeable(own, goal->from) && !is_already_in_target(job, stated))
		FAIL(job->host, STATE_BAD_VALUE,
			 SAY("the file says that it is in %.*s, but {from} is %s", EXCERPT(stated->frame),
				 goal->from->id.name),
			 SAY("If the file is right, leave {from} out. If it is in %s, pass {overrule}.",
				 goal->from->id.name));
	if (frame && has_epoch_for(stated, frame) && must_agree(job, stated, stated->epoch_is_implied) &&
		fabs(stated->epoch - goal->t0) > SAME_SURVEY &&
		!(is_already_in_target(job, stated) && (!stated->frame_is_implied || stated->frame_is_of_row)))
		FAIL(job->host, STATE_BAD_VALUE,
			 SAY("the file says that its epoch is %.4f, but {t0} is %.4f", stated->epoch, goal->t0),
			 SAY("If the file is right, leave {t0} out. If it is not, pass {overrule}."));
}

static double
choose_epoch(Job *job, const Station *stated, const Frame *frame, bool is_in_target)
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
	if (isnan(epoch) && !isnan(job->goal.t0) && is_in_target && !isnan(frame->ref_epoch) &&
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
	if (job->settings.overrules || (stated->epoch_is_implied && !is_in_target))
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

static const Frame *
frame_stated(Job *job, const Station *stated)
{
	const Frame *frame = frame_spelt(job, stated->frame);

	return frame ? frame
				 : frame_named(&job->engine->frames,
							   pool_text(job->pool, stated->frame.start, stated->frame.length));
}

static const Frame *
choose_frame(Job *job, const Station *stated, bool is_in_target)
{
	const Frame *given = job->goal.from;

	if (!given && !stated->frame.start)
		FAIL(job->host, STATE_MISSING, SAY("the file does not say what frame it is in"), SAY("Pass {from}."));
	if (!given)
		return frame_stated(job, stated);
	if (!stated->frame.start || job->settings.overrules || frame_spelt(job, stated->frame) == given)
		return given;
	if (!stated->is_recorded &&
		((stated->frame_is_implied && !is_in_target) || !looks_like_a_frame(job, stated->frame)))
	{
		if (is_first_time(job, "two frames"))
			WARN(job->host, SAY("using {from}, though the file names %.*s", EXCERPT(stated->frame)),
				 looks_like_a_frame(job, stated->frame) ? SAY("Leave {from} out to use the file's.")
														: SAY("That is not a frame, and it stays as it is."));
		return given;
	}
	if (stated->frame_is_implied && is_first_time(job, "two frames"))
		WARN(job->host, SAY("the file already names %.*s, so {from} is not used", EXCERPT(stated->frame)),
			 SAY("If the coordinates are still in %s, pass {overrule}.", given->id.name));
	else if (!stated->is_recorded && is_first_time(job, "two frames"))
		NOTICE_OF(job->host, SAY("using the file's own frame, not {from} (see {overrule})"));
	return frame_stated(job, stated);
}

/* An epoch that was written as a date, or with few decimals, has lost its hours. */
static Origin
origin_at(const Job *job, const Frame *frame, double t0, double tolerance)
{
	return (Origin){frame, fabs(t0 - job->goal.td) < tolerance ? job->goal.td : t0, false};
}

static Origin
origin_of_marked(Job *job, const Station *stated)
{
	const Frame *frame = frame_stated(job, stated);

	if (isnan(stated->epoch) && !frame_is_static(frame))
		FAIL(job->host, STATE_MISSING,
			 SAY("geom_epoch is empty, and frame \"%s\" has no reference epoch", frame->id.name),
			 SAY("Fill it in. If the row is new, empty its geom_frame too."));
	return origin_at(job, frame, stated->epoch, ONE_DAY);
}

Origin
origin_of(Job *job, const Station *stated)
{
	if (stated->marking == MARKING_FILLED)
		return origin_of_marked(job, stated);
	origin_require_agreement(job, stated);

	bool is_in_target = is_already_in_target(job, stated);
	const Frame *frame = choose_frame(job, stated, is_in_target);
	double t0 = choose_epoch(job, stated, frame, is_in_target);
	double rounding = stated->is_recorded ? RECORD_ROUNDING : 0;
	Origin origin = origin_at(job, frame, t0, is_in_target ? ONE_DAY : rounding);

	origin.is_ibge_at_date = stated->is_ibge_at_date;
	return origin;
}
