#include "report/step_text.h"

#include "report/sentences.h"

#define INDENT "   "
#define WIDE_LABEL 32
#define TERM_LABEL 18
#define TERM_WIDTH 9
#define NODE_WIDTH 14

typedef struct Report
{
	Bytes *out;
	Voice voice;
	const Working *working;
	const TransformPlan *plan;
} Report;

static void
add_padding(Bytes *out, Text text, int width)
{
	for (size_t i = 0; i < text.length; i++)
		width -= (text.start[i] & 0xC0) != 0x80;
	buffer_print(out, "%*s", GREATER(width, 0), "");
}

void
report_label(Bytes *out, const char *label, int width)
{
	buffer_add_string(out, label);
	add_padding(out, text_of(label), width);
}

void
report_headings(Bytes *out, const char *headings, int width)
{
	for (Text heading; *headings; headings += heading.length + (headings[heading.length] == '|'))
	{
		heading = (Text){headings, strcspn(headings, "|")};
		add_padding(out, heading, width);
		buffer_add_text(out, heading);
	}
	buffer_add_char(out, '\n');
}

void
report_figures(Bytes *out, const double *figures, int count, const int *decimals, int width)
{
	Bytes figure = buffer_in(out->pool);

	for (int i = 0; i < count; i++, figure.length = 0)
	{
		if (isnan(figures[i]))
			continue;
		buffer_add_rounded(&figure, figures[i], decimals[i]);
		buffer_print(out, " %*s", width - 1, figure.data);
	}
	buffer_free(&figure);
	buffer_add_char(out, '\n');
}

static void
add_line(void *context, Phrase sentence)
{
	const Report *report = context;

	if (sentence.id)
		buffer_print(report->out, INDENT "%s\n", WORDED(sentence, report->voice));
}

static void
add_label(const Report *report, Phrase label, int width)
{
	buffer_add_string(report->out, INDENT);
	report_label(report->out, WORDED(label, report->voice), width);
}

static void
add_vector(const Report *report, Phrase label, Vec3 vector, int decimals, int last_decimals)
{
	if (isnan(vector.x))
		return;
	add_label(report, label, WIDE_LABEL);
	report_figures(report->out, (double[]){vector.x, vector.y, vector.z}, 3,
				   (int[]){decimals, decimals, last_decimals}, 16);
}

static void
add_local(const Report *report, Phrase label, Local vector, int decimals)
{
	add_vector(report, label, (Vec3){vector.north, vector.east, vector.up}, decimals, decimals);
}

static void
add_position(const Report *report, FormKind kind, Vec3 position)
{
	add_vector(report,
			   kind == FORM_GEOCENTRIC ? phrase_from("X, Y, Z (m)")
									   : SAY(kind == FORM_PROJECTED ? "easting, northing, h (m)"
																	: "longitude, latitude (°), h (m)"),
			   position, kind == FORM_GEOGRAPHIC ? 10 : 5, 5);
}

static void
add_terms(const Report *report, Phrase label, const double terms[SIMILARITY_TERMS])
{
	add_label(report, label, TERM_LABEL);
	report_figures(report->out, terms, SIMILARITY_TERMS, (int[]){3, 3, 3, 3, 3, 3, 3}, TERM_WIDTH);
}

/* With a leg, its row as published comes first. */
static void
add_similarity(const Report *report, const Step *step, Phrase label)
{
	double terms[SIMILARITY_TERMS];

	add_label(report, phrase_from(NULL), TERM_LABEL);
	report_headings(report->out, TERM_HEADINGS, TERM_WIDTH);
	if (step->leg)
	{
		const Parameters *row = step->leg->row;

		add_terms(report,
				  SAY("published %s", isnan(row->published_epoch) ? "" : EPOCH_TEXT(row->published_epoch)),
				  row->published);
		add_terms(report, SAY("per year"), row->published_rates);
	}
	similarity_to_published(&step->similarity, terms);
	for (int term = 0; term < SIMILARITY_TERMS; term++)
		terms[term] = round(terms[term] * 1e9) / 1e9;
	add_terms(report, label, terms);
}

static void
add_model_velocity(Report *report, const Step *step)
{
	const TraceSpan *span = step->span;
	const Model *model = report->plan->members[span->member];

	add_line(report, SAY("%s, for %s years from %s", model->id.name, EPOCH_TEXT(span->years),
						 EPOCH_TEXT(span->from_epoch)));
	add_line(report, source_sentence(model->source));
	add_line(report, interpolation_sentence(report->plan, span));
	if (model->field.is_plate)
	{
		add_similarity(report, step, SAY("per year"));
		return;
	}
	buffer_add_string(report->out, INDENT);
	report_headings(report->out,
					WORDED(SAY("longitude|latitude|Vn (m/yr)|Ve (m/yr)|distance (m)|weight"), report->voice),
					NODE_WIDTH);
	for (const CornerSample *corner = span->sample.corners;
		 corner < span->sample.corners + span->sample.corner_count; corner++)
	{
		double distance =
			vec3_length(vec3_subtract(report->working->trace.place.position, corner->node->position));

		buffer_add_string(report->out, INDENT);
		report_figures(report->out,
					   (double[]){corner->lon, corner->lat, corner->node->local.north,
								  corner->node->local.east, distance, corner->weight},
					   6, (int[]){4, 4, 5, 5, 1, 5}, NODE_WIDTH);
	}
}

static Phrase
function_sentence(const TimeFunction *function)
{
	const char *start = isnan(function->epoch) ? "..." : EPOCH_TEXT(function->epoch);

	if (function->kind == TIME_STEP)
		return SAY("Step: f(t) = 1 from %s on", start);
	if (function->kind != TIME_VELOCITY)
		return phrase_of(NULL,
						 function->kind == TIME_LOGARITHM ? "f(t) = ln(1 + (t - %s) / %.13g)"
														  : "f(t) = 1 - exp(-(t - %s) / %.13g)",
						 start, function->tau);
	if (isnan(function->epoch) && isnan(function->end_epoch))
		return SAY("Velocity: f(t) = t");
	return SAY("Velocity from %s to %s: f(t) = t within those years", start,
			   isnan(function->end_epoch) ? "..." : EPOCH_TEXT(function->end_epoch));
}

static void
add_component(Report *report, const Share *share)
{
	const Component *component = share->component;

	add_line(report, phrase_of(NULL, "%s: %s", share->model, component->name));
	if (component->earthquake)
		add_line(report, SAY("Earthquake: %s", component->earthquake));
	add_line(report, source_sentence(component->source));
	add_line(report, function_sentence(&component->function));
	add_local(report, SAY("grid north, east, up"), share->value, 6);
	add_vector(report, phrase_from("f(td) - f(t0)"), (Vec3){share->factor, NAN, NAN}, 5, 5);
}

/* What a step has to show before its position and velocity. */
static void
add_working(Report *report, const Step *step)
{
	const TransformPlan *plan = report->plan;
	Geodetic point = report->working->trace.place.point;
	bool is_velocity = step->kind == STEP_SOURCE_VELOCITY || step->kind == STEP_TARGET_VELOCITY;

	if (step->kind == STEP_INPUT || step->kind == STEP_RESULT)
		add_line(report, phrase_of(NULL, "%s",
								   SRID_NAME(plan->engine, step->kind == STEP_INPUT ? plan->binding.srid
																					: plan->result_srid)));
	else if (step->kind == STEP_POSITION)
		add_position(report, FORM_GEOGRAPHIC, (Vec3){point.lon, point.lat, point.height});
	else if (step->link)
	{
		tell_of_link(plan, step->link, add_line, report);
		if (!operation_is_grid(step->link->operation))
			add_similarity(report, &(Step){.similarity = step->link->operation->terms},
						   SAY("published %s", ""));
	}
	else if (step->span)
		add_model_velocity(report, step);
	else if (step->share)
		add_component(report, step->share);
	else if (is_velocity && !plan->reframe_velocity)
		add_line(report, SAY_NOT_REFRAMED);
	else if (is_velocity)
	{
		add_line(report, phrase_from("V2 = V1 + T' + D' X + R' X"));
		add_similarity(report, step, SAY("per year"));
	}
	else if (step->leg)
	{
		tell_of_leg(plan, step->leg, add_line, report);
		add_line(report,
				 phrase_from(isnan(step->leg->row->published_epoch) ? NULL : "P(t0) = P(t) + P' (t0 - t)"));
		add_similarity(report, step, SAY("at t0"));
	}
	else if (step->kind == STEP_FRAME_SHIFT)
	{
		add_line(report,
				 phrase_from("X2 = X1 + T + D X1 + R X1,  R = [[0, -Rz, Ry], [Rz, 0, -Rx], [-Ry, Rx, 0]]"));
		add_similarity(report, step, SAY("at t0"));
	}
	else if (step->kind == STEP_EPOCH_SHIFT)
	{
		add_line(report, phrase_from("X(td) = X(t0) + V (td - t0)"));
		add_line(report, SAY("td - t0 = %s years", EPOCH_TEXT(plan->td - plan->t0)));
	}
}

static void
add_outcome(Report *report, const Step *step)
{
	const Working *working = report->working;
	const TransformPlan *plan = report->plan;

	add_position(report,
				 step->kind == STEP_INPUT
					 ? plan->form->kind
					 : (step->kind == STEP_RESULT ? plan->target->kind : FORM_GEOCENTRIC),
				 step->position);
	add_vector(report, SAY("Vx, Vy, Vz (m/yr)"), step->velocity, 6, 6);
	add_vector(report, SAY("shift X, Y, Z (m)"), step->shift, 5, 5);
	add_local(report, SAY("shift north, east, up (m)"),
			  geocentric_to_local(working->trace.place.point, step->shift), 5);
	if (step->kind != STEP_RESULT)
		return;
	add_local(report, SAY("sigma north, east, up (m)"), working->sigma, 3);
	for (int i = 0; i < working->cautions.count; i++)
		add_line(report, caution_sentence(&working->cautions.items[i]));
	add_line(report, unofficial_sentence(report->plan));
}

void
report_steps(Bytes *out, const Working *working, Language language)
{
	static const char *const titles[] = {[STEP_INPUT] = N_("Input, in %s at epoch %s"),
										 [STEP_POSITION] = N_("Position"),
										 [STEP_MODEL_VELOCITY] = N_("Velocity from the model, in %s"),
										 [STEP_SOURCE_VELOCITY] = N_("Velocity in the source frame, %s"),
										 [STEP_COMPONENT] = N_("Share of a component, in %s"),
										 [STEP_MEAN_VELOCITY] = N_("Mean velocity over the years, in %s"),
										 [STEP_PARAMETERS] = N_("Parameters"),
										 [STEP_FRAME_SHIFT] = N_("Change of frame to %s, at epoch %s"),
										 [STEP_TARGET_VELOCITY] = N_("Velocity in the target frame, %s"),
										 [STEP_EPOCH_SHIFT] = N_("Change of epoch in %s, to %s"),
										 [STEP_OPERATION] = N_("Published operation, to %s"),
										 [STEP_RESULT] = N_("Result, in %s at epoch %s")};
	const TransformPlan *plan = working->plan;
	Report report = {out, {language, AUDIENCE_PROGRAM}, working, plan};
	int number = 0;

	buffer_print(out, "%s\n%s\n",
				 WORDED(SAY("Transformation from %s at epoch %s to %s at epoch %s", plan->from->id.name,
							EPOCH_TEXT(plan->t0), plan->to->id.name, EPOCH_TEXT(plan->td)),
						report.voice),
				 WORDED(SAY_METHOD, report.voice));
	EACH(const Step, step, working->steps)
	{
		buffer_print(
			out, "\n%d. %s\n", ++number,
			WORDED(phrase_of(NULL, titles[step->kind], step->frame, EPOCH_TEXT(step->epoch)), report.voice));
		add_working(&report, step);
		add_outcome(&report, step);
	}
}
