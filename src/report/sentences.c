#include "report/sentences.h"

Language
report_language(const Host *host, const char *lang)
{
	Language language = lang ? language_named(lang) : LANGUAGES;

	if (language == LANGUAGES)
		FAIL(host, STATE_BAD_VALUE, SAY("unknown lang %s", lang ? printed("'%s'", QUOTED(lang)) : "NULL"),
			 SAY("Use 'en', 'pt' or 'es'."));
	return language;
}

char *
epoch_text(double epoch, char text[SHORT_TEXT])
{
	for (size_t length = strlen(print_short(text, "%.5f", epoch));
		 text[length - 1] == '0' && text[length - 2] != '.';)
		text[--length] = '\0';
	return text;
}

Phrase
caution_sentence(const Caution *caution)
{
	const char *subject = caution->subject;
	const double *figures = caution->figures;

	switch (caution->kind)
	{
		case CAUTION_EARTHQUAKE:
			return SAY("Caution: the span crosses the earthquake %s (magnitude %.1f, %.0f km away).", subject,
					   figures[0], figures[1]);
		case CAUTION_YEARS:
			return SAY(
				"Caution: the epochs lie far outside the years of %s (%.1f to %.1f). Use a model of those years, or check the result on a known mark.",
				subject, figures[0], figures[1]);
		case CAUTION_SINKING:
			return SAY(
				"Caution: the ground nearby sinks by up to %.0f mm a year, which %s does not hold. Level the height from a benchmark on rock.",
				figures[0], subject);
		case CAUTION_DATUM:
			if (strcmp(subject, THREE_PARAMETERS_SET) == 0)
				return SAY(
					"Caution: with IBGE's three parameters (IBGE3), which suit SAD69 points surveyed by satellite, the result here would differ by %.1f m.",
					figures[0]);
			return SAY(
				"Caution: with the grid of %s, the result here would differ by %.1f m. Check which SAD69 the coordinates are in.",
				subject, figures[0]);
		case CAUTION_CORNERS:
			return SAY("Caution: the cell of %s has only %.0f of its 4 corners.", subject, figures[0]);
		case CAUTION_NODES:
			return SAY("Caution: the nodes of %s disagree by %.1f mm/yr in this cell.", subject, figures[0]);
		default:
			return SAY("Caution: %s differs here from VEMOS by %.1f mm/yr.", subject, figures[0]);
	}
}

Phrase
source_sentence(const char *source)
{
	return source ? SAY("Source: %s", source) : phrase_from(NULL);
}

Phrase
unofficial_sentence(const TransformPlan *plan)
{
	return plan->kernel.uses_motion && model_is_unofficial(plan->base)
			   ? SAY("%s is mrefgeo's own model, and is not official.", plan->base->id.name)
			   : phrase_from(NULL);
}

Phrase
interpolation_sentence(const TransformPlan *plan, const TraceSpan *span)
{
	if (plan->members[span->member]->field.is_plate)
		return SAY("Rigid plate: V = the horizontal part of T' + R' X");
	return plan->kernel.motion.interpolation == INTERPOLATION_IDW
			   ? SAY("Inverse distance weighting: V = sum(w V), w = (1/d) / sum(1/d)")
			   : SAY("Bilinear interpolation: V = sum(w V)");
}

void
tell_of_leg(const TransformPlan *plan, const Leg *leg, SentenceSink *tell, void *context)
{
	const Parameters *row = leg->row;

	tell(context, SAY("%s, from %s to %s", row->set.name, row->from_name, row->to_name));
	tell(context, source_sentence(row->source));
	if (leg_is_bridge(plan, leg))
		tell(context,
			 SAY("IERS parameters are used here, since the chosen set has no figures for this frame."));
	if (leg->direction < 0)
		tell(context, SAY("Used in reverse: the signs change."));
	if (strcmp(row->convention, "coordinate_frame") == 0)
		tell(context, SAY("Published in the coordinate-frame convention: the rotations change sign."));
}

void
tell_of_link(const TransformPlan *plan, const Link *link, SentenceSink *tell, void *context)
{
	const Operation *operation = link->operation;

	tell(context, SAY("EPSG:%d, %s, good to %g m", operation->code, operation->name, operation->accuracy));
	if (operation_is_grid(operation))
		tell(context, SAY("Source: IBGE's ProGriD grid (CC BY-SA 4.0), whose nodes give the sigmas."));
	if (link == &plan->exit)
		tell(context, SAY("Used in reverse: the signs change."));
	if (!operation->moves_heights)
		tell(context, SAY("It leaves heights alone."));
}
