#include "files/job.h"

#include "report/sentences.h"
#include "text/date.h"

#define SHOWN_WARNINGS 10 /* of a kind, in full; the other points are only named */
#define NAMED_WARNINGS 200

typedef struct KeptPlan
{
	Origin origin;
	bool has_velocity, has_epochs;
	TransformPlan plan;
} KeptPlan;

static bool
is_due(Listener *listener, WarningKind kind)
{
	const Job *job = (const Job *) listener;

	bool is_of_whole_file = kind == WARNING_FALSE_LABEL || kind == WARNING_NO_TARGET_EPOCH;

	return job->heard[kind].count < (is_of_whole_file ? 1 : NAMED_WARNINGS) &&
		   !(kind == WARNING_STATIC_FRAME && job->is_ibge_at_date);
}

static char *
point_place(const Job *job, Voice voice, char place[WORDED_SIZE])
{
	const Whereabouts *at = &job->at;
	Phrase phrase = phrase_from(NULL);

	if (at->layer)
		phrase = SAY(at->name.length ? "layer %s, feature %lld (%.*s)" : "layer %s, feature %lld", at->layer,
					 at->feature, EXCERPT(at->name));
	else if (at->point)
		phrase = SAY("point %lld", at->point);
	else if (at->line)
		phrase = SAY("line %d, station %.*s", at->line, EXCERPT(at->name));
	return phrase_word(&phrase, voice, place);
}

static void
hear_doubt(Listener *listener, WarningKind kind, const Message *warning)
{
	Job *job = (Job *) listener;
	Heard *heard = &job->heard[kind];
	char place[WORDED_SIZE];
	const char *known = printed("%s", point_place(job, (Voice){job->language, AUDIENCE_PROGRAM}, place));

	if (kind == WARNING_ROUGH_DATUM)
	{
		if (is_first_time(job, WORDED(warning->text, ((Voice){LANGUAGE_EN, AUDIENCE_PROGRAM}))))
			job->host->hear(job->host, warning);
		return;
	}
	if (heard->count > 0 && strcmp(heard->last_place, known) == 0)
		return;
	print_short(heard->last_place, "%s", known);
	if (heard->count < SHOWN_WARNINGS)
		job->host->hear(job->host, heard->count
									   ? &(Message){warning->level, warning->sqlstate, .text = warning->text}
									   : warning);
	else
		buffer_print(&heard->further_places, "%s%s", heard->further_places.length ? "; " : "", place);
	heard->count++;
}

char *
job_place(const Job *job, const Message *message, Voice voice, char place[WORDED_SIZE])
{
	const char *within = message->level == LEVEL_NOTICE ? ""
						 : message->line                ? WORDED(SAY("line %d", message->line), voice)
														: point_place(job, voice, (char[WORDED_SIZE]){""});

	return phrase_word((Phrase[]){phrase_of(NULL, "%s%s%s", job->subject ? job->subject : "",
											job->subject && *within ? ": " : "", within)},
					   voice, place);
}

static void
follow_recipe(const Job *job, Settings *settings)
{
	if (!text_equals(text_of(settings->recipe), "ibge"))
		FAIL(job->host, STATE_USAGE, SAY("unknown %s \"%s\"", "recipe", QUOTED(settings->recipe)),
			 SAY("Pass {recipe=ibge}."));
	if ((settings->params && strcmp(KEY_OF(settings->params), "ibge") != 0) ||
		(settings->to && strcmp(frame_named(&job->engine->frames, settings->to)->id.name, "SIRGAS2000") != 0))
		FAIL(job->host, STATE_USAGE, SAY("IBGE's recipe goes to SIRGAS2000, with IBGE's parameters"),
			 SAY("Leave {to} and {params} out."));
	settings->to = "SIRGAS2000";
	settings->params = IBGE_SET;
	settings->model = settings->model ? settings->model : "VEMOS2009";
	settings->keeps_velocity_frame = "";
}

void
job_start(Job *job, Engine *engine, Pool *pool, const Settings *given, const MrefgeoHost *files)
{
	Settings *settings = &job->settings;
	Goal *goal = &job->goal;

	*job = (Job){{is_due, hear_doubt, true}, engine, engine->host, pool, files, .settings = *given};
	job_next_file(job, NULL);
	job->language = report_language(job->host, settings->lang ? settings->lang : "en");
	if (settings->recipe)
		follow_recipe(job, settings);
	settings->params = settings->params ? settings->params : IERS_SET;
	settings->interpolation = settings->interpolation ? settings->interpolation : "idw";
	settings->outside = settings->outside ? settings->outside : "error";
	goal->from = settings->from ? frame_named(&engine->frames, settings->from) : NULL;
	goal->to = settings->to ? frame_named(&engine->frames, settings->to) : NULL;
	goal->t0 = settings->t0 ? epoch_of_text(job->host, settings->t0) : NAN;
	goal->td = settings->td ? epoch_of_text(job->host, settings->td) : (goal->to ? goal->to->ref_epoch : NAN);
	goal->from_srid = settings->from_srid ? srid_of_text(engine, settings->from_srid) : 0;
	goal->to_srid = settings->to_srid ? srid_of_text(engine, settings->to_srid) : SRID_NOT_GIVEN;
	if (settings->model)
		model_named(engine, settings->model);
}

void
job_next_file(Job *job, const char *subject)
{
	job->at = (Whereabouts){0};
	for (Heard *heard = job->heard; heard < job->heard + WARNING_KINDS; heard++)
	{
		/* A message holds only so much. */
		for (Text rest = buffer_text(&heard->further_places); rest.length > 0;)
		{
			const char *cut = rest.length > SHORT_TEXT ? strstr(rest.start + SHORT_TEXT, "; ") : NULL;

			WARN(job->host, SAY("likewise, among others: %.*s",
								(int) (cut ? (size_t) (cut - rest.start) : rest.length), rest.start));
			rest = cut ? text_between(cut + 2, text_end(rest)) : text_of("");
		}
		*heard = (Heard){.further_places = buffer_in(job->pool)};
	}
	job->subject = subject;
	job->told = (Items){0};
	job->sidecar = history_in(job, text_of(""));
}

bool
is_first_time(Job *job, const char *key)
{
	EACH(const char, told, job->told)
	if (strcmp(told, key) == 0)
		return false;
	items_add(job->pool, &job->told, pool_string(job->pool, key));
	return true;
}

static KeptPlan *
kept_plan(Job *job, Origin origin, bool has_velocity)
{
	const Settings *settings = &job->settings;

	EACH(KeptPlan, kept, job->plans)
	if (kept->origin.frame == origin.frame && kept->origin.is_ibge_at_date == origin.is_ibge_at_date &&
		kept->has_velocity == has_velocity)
		return kept;
	if (!job->goal.to)
		FAIL(job->host, STATE_USAGE, SAY("the frame of the result is not given"),
			 SAY("Pass {to}, such as SIRGAS2000."));

	KeptPlan made = {.origin = origin, .has_velocity = has_velocity};

	/* IBGE made a position at the survey's date with no change of the velocity's frame, so none is undone. */
	plan_resolve(
		&made.plan, job->engine,
		&(PlanNames){origin.frame->id.name, job->goal.to->id.name, has_velocity ? NULL : settings->model,
					 settings->params, settings->interpolation, settings->outside,
					 has_velocity || !(settings->keeps_velocity_frame || origin.is_ibge_at_date), false},
		job->pool);
	made.plan.listener = &job->listener;
	made.plan.takes_plain_degrees = true;
	items_add(job->pool, &job->plans, pool_copy(job->pool, &made, sizeof(made)));
	return job->plans.items[job->plans.count - 1];
}

TransformPlan *
job_plan(Job *job, Origin origin, const Vec3 *velocity)
{
	KeptPlan *kept = kept_plan(job, origin, velocity != NULL);

	if (!kept->has_epochs || velocity ||
		!(kept->origin.t0 == origin.t0 || (isnan(kept->origin.t0) && isnan(origin.t0))))
	{
		kept->has_epochs = false;
		plan_set_epochs(&kept->plan, origin.t0, job->goal.td, velocity);
		kept->origin = origin;
		kept->has_epochs = true;
	}
	job->is_ibge_at_date = origin.is_ibge_at_date;
	return &kept->plan;
}

void
job_leave_out(const Job *job)
{
	WARN(job->host, job->at.layer ? SAY("it is outside the model, and is left out")
								  : SAY("%.*s is outside the model, and is left out", EXCERPT(job->at.name)));
}

void
job_warn_of_no_marking(Job *job)
{
	if (job->settings.adds_marks && is_first_time(job, "no marking"))
		WARN(
			job->host,
			SAY("this output has no named columns, so {mark} adds none, and only its record tells of the move"),
			SAY("Write a .gpkg instead."));
}
