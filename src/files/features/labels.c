#include "files/features/labels.h"

#include "files/crs_match.h"
#include "files/features/attributes.h"

static WktFacts
facts_of(Job *job, int32_t srid)
{
	const Crs *crs = crs_of_code(srid) || srid == 0 ? NULL : srid_crs(job->engine, srid);

	if (crs_of_code(srid))
		return (WktFacts){*crs_of_code(srid), .epoch = NAN};

	WktFacts facts = {.crs.name = "", .epoch = NAN};

	if (crs)
		wkt_read(pool_string(job->pool, crs->wkt), job->pool, &facts);
	facts.crs.code = srid > 0 ? srid : facts.crs.code;
	return facts;
}

static bool
agree(const CrsFacts *own, const CrsFacts *given)
{
	return (own->code && crs_current_code(own->code) == crs_current_code(given->code)) ||
		   (own->method != METHOD_OTHER && crs_has_same_projection(own, given) && own->base == given->base);
}

static bool
are_different_projections(const CrsFacts *a, const CrsFacts *b)
{
	return a->method >= METHOD_TMERC && b->method >= METHOD_TMERC && !crs_has_same_projection(a, b);
}

/*
 * The CRS that is to replace the layer's own, or 0. We wrote the label of a layer that has our record, and
 * the options of that run still name the CRS that it came from.
 */
static int32_t
srid_over_label(Features *features)
{
	Job *job = features->job;
	History *history = history_in_force(job, &features->history);
	int32_t given = job->goal.from_srid;

	if (!history_has_record(history) || job->settings.overrules)
		return features->own_srid ? given : history_srid(job, history);
	if (features->own_srid)
		return !job->settings.to_srid && layer_file_is_moved(features->file) &&
					   projections_differ(job->engine, features->own_srid, given)
				   ? given
				   : 0;

	int32_t recorded = history_srid(job, history);

	history->gave_crs |= projections_differ(job->engine, recorded, given);
	return recorded;
}

void
label_take(Features *features, const char *crs)
{
	Job *job = features->job;

	features->own = facts_of(job, 0);
	features->own_srid = crs && *crs ? srid_of_text(job->engine, crs) : 0;

	int32_t given = srid_over_label(features);

	features->srid = given ? given : features->own_srid;
	features->has_label = features->own_srid != 0;

	/* One that is overruled, or only described, need not be one that we can use. */
	if (features->own_srid < 0)
		wkt_read(pool_string(job->pool, crs), job->pool, &features->own);
	else if (crs_of_code(features->own_srid) || (!given && layer_file_is_moved(features->file)))
		features->own = facts_of(job, features->own_srid);
	else
		features->own.crs = (CrsFacts){features->own_srid, .name = ""};
	features->crs_epoch = features->own.epoch;
	if (!given || !features->own_srid || given == features->own_srid)
		return;

	WktFacts facts = facts_of(job, given);
	const CrsFacts *own = &features->own.crs;

	if (agree(own, &facts.crs))
		return;
	if (are_different_projections(own, &facts.crs) && !job->settings.overrules &&
		layer_file_is_moved(features->file))
		FAIL(job->host, STATE_BAD_VALUE,
			 SAY("layer \"%s\" has %s, but {from-srid} is %s", features->name,
				 own->code ? printed("SRID %d", own->code) : printed("\"%s\"", own->name),
				 SRID_NAME(job->engine, given)),
			 SAY("If the layer's is right, leave {from-srid} out. If it is not, pass {overrule}."));
	WARN(
		job->host,
		SAY("using {from-srid}, though layer \"%s\" has %s", features->name,
			own->code ? printed("SRID %d", own->code) : printed("\"%s\"", own->name)),
		SAY("Leave {from-srid} out to use the layer's."),
		crs_has_same_projection(own, &facts.crs)
			? phrase_from(NULL)
			: SAY("The two projections differ. If the layer's own is right, the result is in the wrong place, by up to thousands of kilometres."));
	facts.vertical = features->own.vertical;
	features->own = facts;
	features->own_srid = 0;
}

static const Frame *
frame_of_base(const Job *job, int32_t base)
{
	const Frame *frame =
		base == SRID_DEGREES ? NULL : frame_with_srid(&job->engine->frames, base, false, &(SridKind){0});

	return frame || crs_current_code(base) == base ? frame : frame_of_base(job, crs_current_code(base));
}

void
label_state(Features *features, Station *stated)
{
	const Job *job = features->job;
	bool has_epoch = !isnan(features->crs_epoch);

	if (isnan(stated->epoch) && has_epoch)
	{
		stated->epoch = features->crs_epoch;
		stated->epoch_is_a_date = false;
		stated->gives_way &= stated->frame.start && stated->frame_is_implied;
	}

	/* Receivers put a bare label on any coordinates. */
	if (stated->frame.start || (job->goal.from && !has_epoch))
		return;

	const Frame *frame = frame_of_base(job, features->own.crs.base);

	if (!frame)
		frame = frame_with_srid(&job->engine->frames, features->srid, false, &(SridKind){0});
	if (frame)
	{
		stated->frame = text_of(frame->id.name);
		stated->frame_is_implied = true;
	}
}

static Label
true_label(Job *job, int32_t srid, const CrsFacts *crs, bool may_change)
{
	const Frame *to = job->goal.to;
	const Frame *named = crs->base && crs_current_code(crs->base) == crs_current_code(to->srid[SRID_2D])
							 ? to
							 : frame_of_base(job, crs->base);
	const CrsFacts *like = to->srid[SRID_2D] && crs->method != METHOD_OTHER
							   ? crs_like(crs, crs_current_code(to->srid[SRID_2D]))
							   : NULL;
	Label label = {srid, false, NAN, crs_of_code(srid), {0}};

	if (named == to && crs_current_code(srid) == srid)
		return label;
	if (like && (may_change || named == to))
		return (Label){like->code, true, NAN, like, {0}};
	if (named && named != to && !(srid == SRID_ORIGEN_NACIONAL && to->srid[SRID_2D] == SRID_MAGNA_SIRGAS) &&
		is_first_time(job, printed("label %d", srid)))
		WARN(
			job->host,
			SAY("the result is in %s, but its CRS, %s, names another frame", to->id.name, crs->name),
			like
				? SAY("Pass %d as {to-srid}: it is the same projection in that frame.", like->code)
				: SAY("That frame has no code for this projection. Tell whoever gets the file, or pass one of the frame's own as {to-srid}."));
	return label;
}

static double
coordinate_epoch(const Job *job, double td)
{
	return job->goal.to->is_datum || is_reference_epoch(job->goal.to, td) ? NAN : td;
}

/* The epoch of the input, if it is one for all features. */
static double
only_t0(const Features *features)
{
	const Job *job = features->job;
	const History *history = history_has_record(&features->history) ? &features->history : &job->sidecar;

	/* Marked rows keep their own epochs, and new ones may have another. */
	if (attributes_have_marking(features))
		return isnan(job->goal.t0) || fabs(job->goal.t0 - features->crs_epoch) < ONE_DAY ? features->crs_epoch
																						 : NAN;
	if (history_has_record(history) && !job->settings.overrules)
		return history->record.epoch;
	if (job->settings.t0_field)
		return NAN;
	if (features->made.plan)
		return features->made.epoch;
	return isnan(job->goal.t0) ? features->crs_epoch : job->goal.t0;
}

Label
label_of_result(const Features *features)
{
	Job *job = features->job;
	bool is_asked = features->to_srid != SRID_NOT_GIVEN;
	WktFacts facts = is_asked ? facts_of(job, features->to_srid)
							  : (features->own_srid ? features->own : facts_of(job, features->srid));
	Label label = true_label(job, is_asked ? features->to_srid : features->srid, &facts.crs, !is_asked);

	if (!label.is_changed && !is_asked && features->own_srid)
		label.srid = features->own_srid;
	label.is_changed =
		label.srid != features->own_srid && !(label.srid == features->own.crs.code && features->own_srid);
	label.vertical = facts.vertical.start ? (Text){0} : features->own.vertical;
	label.vertical = label.crs && !is_asked ? features->own.vertical : label.vertical;
	label.epoch = coordinate_epoch(job, isnan(job->goal.td) ? only_t0(features) : job->goal.td);
	return label;
}

Label
label_of_srid(Job *job, int32_t srid)
{
	WktFacts facts = facts_of(job, srid);
	Label label = true_label(job, srid, &facts.crs, !job->settings.to_srid || srid == SRID_DEGREES);

	label.is_changed = true;
	label.epoch = coordinate_epoch(job, job->made.epoch);
	return label;
}

const char *
label_wkt(Job *job, const Label *label, WktStyle style)
{
	Bytes wkt = buffer_in(job->pool);
	bool is_wrapped = label->vertical.start && !text_has_prefix(label->vertical, "VERTCS");

	/* The vertical part is kept as it was written, so the rest follows its style. */
	if (label->vertical.start)
		style = is_wrapped ? (text_has_prefix(label->vertical, "VERT_CS") ? WKT_1 : WKT_2) : WKT_ESRI;
	if (is_wrapped)
		buffer_print(&wkt, "%s[\"%s + %.*s\",", style == WKT_1 ? "COMPD_CS" : "COMPOUNDCRS",
					 label->crs ? label->crs->name : "",
					 EXCERPT(text_before(text_after(label->vertical, "\""), "\"")));
	if (label->crs && label->crs->method != METHOD_OTHER)
		wkt_write(&wkt, label->crs, style);
	else
	{
		const Crs *crs = srid_crs(job->engine, label->srid);

		if (!crs || !strchr(crs->wkt, '['))
			FAIL(job->host, STATE_UNSUPPORTED,
				 SAY("%s has no WKT to label the result with", SRID_NAME(job->engine, label->srid)),
				 SAY("Give the CRS as WKT, or as an EPSG code."));
		buffer_add_string(&wkt, crs->wkt);
	}
	if (label->vertical.start)
		buffer_print(&wkt, ",%.*s%s", (int) label->vertical.length, label->vertical.start,
					 is_wrapped ? "]" : "");
	return wkt.data;
}
