#include "report/page.h"

#include "report/page_places.h"
#include "report/sentences.h"
#include "text/date.h"

/* A sentence that is shown once, with the points that it is about. */
typedef struct Remark
{
	char *text;
	Bytes names;
	int count;
} Remark;

struct SurveyPage
{
	Html html; /* its buffer is whichever is being written */
	Pool *pool;
	int count;
	const char *target;
	bool has_own_sigmas;
	double first_date, last_date;
	PagePlaces places;
	Bytes inputs, shifts, parameters, arrows;
	Items warnings, cautions, notes, models, rows;
};

static const char STYLE[] =
	"@page{size:A4 landscape;margin:12mm 12mm 15mm;@bottom-left{content:'mrefgeo " MREFGEO_VERSION
	"';font:8pt sans-serif}"
	"@bottom-right{content:counter(page) ' / ' counter(pages);font:8pt sans-serif}}"
	"body{font:9pt sans-serif;max-width:273mm;margin:1em auto;color:#111;background:#fff}"
	"h1{font-size:15pt}h2{font-size:11pt;margin:1.2em 0 .4em;break-after:avoid}h2+p{break-after:avoid;margin:.3em 0}"
	"dl{display:grid;grid-template-columns:max-content 1fr;gap:2px 1.5em}dt{color:#555}dd{margin:0;grid-column:2;overflow-wrap:anywhere}"
	"table{border-collapse:collapse;width:100%}tbody{break-inside:avoid;border-top:1px solid #bbb}"
	"td,th{padding:2px 5px;text-align:right;white-space:nowrap;font-variant-numeric:tabular-nums}"
	"thead th{background:#eee;white-space:normal}ul{margin:0;padding-left:1.2em}li{overflow-wrap:anywhere}"
	"th:first-child{text-align:left;white-space:normal;overflow-wrap:anywhere;min-width:6em}"
	"footer{display:flex;align-items:end;justify-content:space-around;margin-top:1.5em;break-inside:avoid;text-align:center}"
	"figure{width:48mm;margin:0}footer p{width:95mm;border-top:1px solid;padding-top:.4em}";

SurveyPage *
page_start(Pool *pool, Language language)
{
	SurveyPage *page = pool_allocate(pool, sizeof(SurveyPage));

	*page = (SurveyPage){{NULL, {language, AUDIENCE_PROGRAM}}, pool, .first_date = NAN, .last_date = NAN};
	page->places = page_places_start(pool);
	page->inputs = page->shifts = page->parameters = page->arrows = buffer_in(pool);
	return page;
}

/* Returns whether it is new. The name may be empty. */
static bool
add_remark(SurveyPage *page, Items *remarks, const char *text, Text name)
{
	Remark *found = NULL;

	EACH(Remark, remark, *remarks)
	found = strcmp(remark->text, text) == 0 ? remark : found;
	if (!found && *text)
		items_add(page->pool, remarks,
				  found = pool_copy(page->pool,
									&(Remark){pool_string(page->pool, text), buffer_in(page->pool), 0},
									sizeof(Remark)));
	if (found && name.length)
		buffer_print(&found->names, "%s%.*s", found->names.length ? ", " : "", (int) name.length, name.start);
	return found && found->count++ == 0;
}

#define REMARK(page, list, phrase)                                                                           \
	add_remark(page, &(page)->list, WORDED(phrase, (page)->html.voice), text_of(""))

void
page_add_input(SurveyPage *page, const char *name, const char *checksum)
{
	buffer_add_string(&page->inputs, "<dd>");
	buffer_add_markup(&page->inputs, text_of(name));
	buffer_print(&page->inputs, "%s%s</dd>", *checksum ? " &middot; SHA-256 " : "", checksum);
}

void
page_add_warning(SurveyPage *page, const char *place, const Message *warning)
{
	add_remark(page, &page->warnings,
			   WORDED(warning->text, ((Voice){page->html.voice.language, AUDIENCE_FORM})), text_of(place));
}

static void
join_sentence(void *context, Phrase sentence)
{
	const Html *html = context;
	Bytes *out = html->out;

	if (sentence.id)
		buffer_print(out, "%s%s", !out->length ? "" : (out->data[out->length - 1] == '.' ? " " : ". "),
					 WORDED(sentence, html->voice));
}

static void
add_parameters(SurveyPage *page, const char *about, const Parameters *row)
{
	Html html = {&page->parameters, page->html.voice};

	buffer_add_string(html.out, "<tbody><tr><th rowspan=\"2\">");
	buffer_add_markup(html.out, text_of(about));
	buffer_add_string(html.out, "</th>");
	for (int is_rates = 0; is_rates < 2; is_rates++)
	{
		html_say(&html, "td",
				 is_rates ? SAY("per year")
						  : SAY("published %s",
								isnan(row->published_epoch) ? "" : EPOCH_TEXT(row->published_epoch)));
		for (int term = 0; term < SIMILARITY_TERMS; term++)
			html_figure(&html, (is_rates ? row->published_rates : row->published)[term], 3);
		buffer_add_string(html.out, is_rates ? "</tr></tbody>\n" : "</tr><tr>");
	}
}

static void
add_sources(SurveyPage *page, const TransformPlan *plan, const Step *step)
{
	Bytes line = buffer_in(page->pool);
	Html words = {&line, page->html.voice};

	if (step->leg)
		tell_of_leg(plan, step->leg, join_sentence, &words);
	else if (step->link)
		tell_of_link(plan, step->link, join_sentence, &words);
	else if (step->share)
	{
		const char *earthquake = step->share->component->earthquake;

		buffer_print(&line, "%s%s%s", step->share->model, earthquake ? ": " : "",
					 earthquake ? earthquake : "");
		join_sentence(&words, source_sentence(step->share->component->source));
	}
	else if (step->span)
	{
		buffer_add_string(&line, plan->members[step->span->member]->id.name);
		join_sentence(&words, source_sentence(plan->members[step->span->member]->source));
		join_sentence(&words, interpolation_sentence(plan, step->span));
	}
	if (line.length && add_remark(page, step->leg ? &page->rows : &page->models, line.data, text_of("")) &&
		step->leg)
		add_parameters(page, line.data, step->leg->row);
	buffer_free(&line);
}

/* Why the parameters may name other frames than the survey does. */
static void
add_alignment(SurveyPage *page, const TransformPlan *plan, const Frame *frame)
{
	for (int i = 0; i < plan->route.count; i++)
		if (plan->route.legs[i].row->from == frame || plan->route.legs[i].row->to == frame)
			return;
	if (frame->family && frame->family != frame && frame_is_static(frame))
		REMARK(page, notes,
			   SAY("%s is defined as %s at epoch %s, so the parameters of %s stand for it.", frame->id.name,
				   frame->family->id.name, EPOCH_TEXT(frame->ref_epoch), frame->family->id.name));
	else if (frame->family && frame->family != frame)
		REMARK(
			page, notes,
			SAY("%s is aligned to %s: they share origin, scale and orientation, so the parameters of %s stand for it.",
				frame->id.name, frame->family->id.name, frame->family->id.name));
}

static void
add_shifts(SurveyPage *page, Text name, const Working *working)
{
	const Trace *trace = &working->trace;
	Html html = {&page->shifts, page->html.voice};
	Local shift = geocentric_to_local(trace->place.point, trace_shift(trace));
	const Local *sigma = &working->sigma;
	double figures[] = {shift.north, shift.east, shift.up, sigma->north, sigma->east, sigma->up};

	BUFFER_PUSH(page->arrows, Local, shift.east, shift.north, 0);
	buffer_add_string(html.out, "<tbody><tr>");
	html_text(&html, "th", name);
	for (int i = 0; i < 6; i++)
		html_figure(&html, i % 3 < 2 || working->plan->binding.has_z ? 1000 * figures[i] : NAN, 1);
	buffer_add_string(html.out, "</tr></tbody>\n");
}

void
page_add_point(SurveyPage *page, const PagePoint *point)
{
	const Working *working = point->working;
	Text name = point->name;
	const TransformPlan *plan = working->plan;

	if (page->count++ == MAX_PAGE_POINTS)
		FAIL(page->pool->host, STATE_LIMIT, SAY("a page holds at most %d points", MAX_PAGE_POINTS),
			 SAY("For so many, write a table with {shifts}."));
	page->target = plan->to->id.name;
	page->has_own_sigmas |= point->has_own_sigmas;
	if (plan->t0 != plan->start->ref_epoch)
	{
		page->first_date = fmin(page->first_date, plan->t0);
		page->last_date = fmax(page->last_date, plan->t0);
	}
	page_places_add(&page->places, page->html.voice, point);
	add_shifts(page, name, working);
	for (int i = 0; i < working->cautions.count; i++)
		add_remark(page, &page->cautions,
				   WORDED(caution_sentence(&working->cautions.items[i]), page->html.voice), name);
	REMARK(page, warnings, unofficial_sentence(plan));
	if (plan->has_own_velocity)
		REMARK(page, models, SAY("The station's own velocity"));
	EACH(const Step, step, working->steps)
	add_sources(page, plan, step);
	if (!plan->reframe_velocity)
		REMARK(page, models, SAY_NOT_REFRAMED);
	if (plan->start == plan->end)
		return;
	add_alignment(page, plan, plan->start);
	add_alignment(page, plan, plan->end);
}

static void
add_items(const SurveyPage *page, Items remarks)
{
	const Html *html = &page->html;

	EACH(const Remark, remark, remarks)
	{
		bool is_of_all = remark->names.length && remark->count == page->count && page->count > 1;

		buffer_add_string(html->out, "<li>");
		buffer_add_markup(html->out, is_of_all ? text_of(WORDED(SAY("All points"), html->voice))
											   : buffer_text(&remark->names));
		buffer_add_string(html->out, remark->names.length ? " - " : "");
		buffer_add_markup(html->out, text_of(remark->text));
		buffer_add_string(html->out, "</li>\n");
	}
}

static void
add_list(const SurveyPage *page, Phrase title, Items first, Items second)
{
	html_say(&page->html, "h2", title);
	buffer_add_string(page->html.out, "<ul>");
	add_items(page, first);
	add_items(page, second);
	if (first.count + second.count == 0)
		html_say(&page->html, "li", SAY("None."));
	buffer_add_string(page->html.out, "</ul>\n");
}

static void
add_fact(const Html *html, Phrase label, const char *value)
{
	if (!value)
		return;
	html_say(html, "dt", label);
	html_text(html, "dd", text_of(value));
}

static const char *
date_text(double epoch, Language language, char text[SHORT_TEXT])
{
	Moment at = epoch_moment(epoch);

	return language == LANGUAGE_EN ? print_short(text, "%d-%02d-%02d", at.year, at.month, at.day)
								   : print_short(text, "%02d/%02d/%d", at.day, at.month, at.year);
}

static void
add_facts(const SurveyPage *page, const Settings *settings)
{
	const Html *html = &page->html;
	Language language = html->voice.language;
	char dates[2][SHORT_TEXT];

	buffer_add_string(html->out, "<dl>");
	add_fact(html, SAY("Property"), settings->property);
	add_fact(html, SAY("Surveyor"), settings->surveyor);
	add_fact(html, SAY("Registration"), settings->registration);
	if (!isnan(page->first_date))
		add_fact(html, SAY("Date of the survey"),
				 strcmp(date_text(page->first_date, language, dates[0]),
						date_text(page->last_date, language, dates[1])) == 0
					 ? dates[0]
					 : printed("%s - %s", dates[0], dates[1]));
	if (settings->issued)
		add_fact(html, SAY("Date of issue"),
				 date_text(epoch_of_text(page->pool->host, settings->issued), language, dates[0]));
	if (page->inputs.length)
		html_say(html, "dt", SAY("Input"));
	buffer_print(html->out, "%s</dl>\n", buffer_text(&page->inputs).start);
}

static void
add_footer(const SurveyPage *page, const Settings *settings)
{
	const Html *html = &page->html;

	buffer_add_string(html->out, "<footer><figure>");
	html_plot(html, BUFFER_ITEMS(page->arrows, Local), BUFFER_COUNT(page->arrows, Local));
	html_say(html, "figcaption", SAY("Horizontal shifts"));
	buffer_add_string(html->out, "</figure>");
	html_say(html, "p",
			 phrase_of(NULL, "%s%s%s%s%s", WORD("Signature"), settings->surveyor ? ": " : "",
					   settings->surveyor ? settings->surveyor : "", settings->registration ? ", " : "",
					   settings->registration ? settings->registration : ""));
	buffer_add_string(html->out, "</footer></body></html>\n");
}

Bytes
page_finish(SurveyPage *page, const Settings *settings)
{
	Bytes out = buffer_in(page->pool);
	const Html *html = &page->html;
	Phrase title =
		settings->title ? phrase_of(NULL, "%s", settings->title) : SAY("Transformation of coordinates");

	if (page->count == 0)
		FAIL(page->pool->host, STATE_BAD_VALUE, SAY("no point is left for the report"),
			 SAY("Choose a model that covers them."));
	page->html.out = &out;
	buffer_print(&out, "<!DOCTYPE html><html lang=\"%s\"><head><meta charset=\"utf-8\">",
				 LANGUAGE_CODES[html->voice.language]);
	html_say(html, "title", title);
	buffer_print(&out, "\n<style>%s</style></head>\n<body>", STYLE);
	html_say(html, "h1", title);
	add_facts(page, settings);
	html_say(
		html, "p",
		SAY("Points: %d. Target frame: %s. %s", page->count, page->target, WORDED(SAY_METHOD, html->voice)));
	add_list(page, SAY("Cautions"), page->warnings, page->cautions);
	page_places_write(&page->places, html);
	html_say(html, "h2", SAY("Shifts and sigmas (mm)"));
	html_say(
		html, "p",
		SAY("Each sigma is one standard deviation (68%% confidence on its axis; for 95%%, multiply by 1.96). %s",
			page->has_own_sigmas
				? WORD("They include the survey's own sigmas, where the input gives them.")
				: WORD("The input gives no sigmas, so they are those of the transformation alone.")));
	html_table(html, WORDED(SAY("Point|North|East|Up|Sigma north|Sigma east|Sigma up"), html->voice),
			   &page->shifts);
	add_list(page, SAY("Model of motion"), page->models, (Items){0});
	if (page->notes.count > 0 || page->parameters.length > 0)
		html_say(html, "h2", SAY("Parameters"));
	EACH(const Remark, note, page->notes)
	html_text(html, "p", text_of(note->text));
	if (page->parameters.length)
		html_table(html, "||" TERM_HEADINGS, &page->parameters);
	add_footer(page, settings);
	return out;
}
