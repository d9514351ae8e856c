#include "api/handle.h"

#include <locale.h>

#include "engine/catalog/builtin.h"
#include "report/page.h"
#include "report/sentences.h"

#ifdef __wasm__
/* WebAssembly has no longjmp, so the page lends JavaScript's try and throw. */
__attribute__((import_module("page"), import_name("attempt"))) bool page_attempt(Work *work, Mrefgeo *handle,
																				 void *call);
__attribute__((import_module("page"), import_name("abandon"))) void page_abandon(void);
#endif

static void *
resize(const Host *host, void *place UNUSED, void *block, size_t size)
{
	const MrefgeoHost *lender = &((const Mrefgeo *) host)->lender;

	if (lender->resize)
		return lender->resize(lender->context, block, size);
	if (size > 0)
		return realloc(block, size);
	free(block);
	return NULL;
}

static void
poll(const Host *host)
{
	const Mrefgeo *handle = (const Mrefgeo *) host;
	const Job *job = handle->job;

	if (handle->lender.poll &&
		handle->lender.poll(handle->lender.context, job ? job->done : 0, job ? job->total : 0))
		FAIL(host, STATE_CANCELLED, SAY("cancelled"));
}

static void
word(const Mrefgeo *handle, const Message *message, WordedMessage *worded)
{
	static const Job no_job;

	worded->message = (MrefgeoMessage){
		(int) message->level,
		message->sqlstate,
		message->text.id,
		job_place(handle->job ? handle->job : &no_job, message, handle->voice, worded->place),
		phrase_word(&message->text, handle->voice, worded->text),
		phrase_word(&message->detail, handle->voice, worded->detail),
		phrase_word(&message->hint, handle->voice, worded->hint)};
}

static void
hear(const Host *host, const Message *message)
{
	Mrefgeo *handle = (Mrefgeo *) host;
	WordedMessage worded;

	word(handle, message, message->level == LEVEL_ERROR ? &handle->error : &worded);
	if (message->level == LEVEL_ERROR)
#ifdef __wasm__
		page_abandon();
#else
		longjmp(handle->way_out, 1);
#endif
	if (message->level == LEVEL_WARNING && handle->job && handle->job->page)
		page_add_warning(handle->job->page, worded.place, message);
	if (handle->lender.hear)
		handle->lender.hear(handle->lender.context, &worded.message);
}

static bool
attempt(Mrefgeo *handle, Work *work, void *call)
{
#ifdef __wasm__
	/* A frame of its own puts the stack back. */
	volatile bool is_done = page_attempt(work, handle, call);

	return is_done;
#else
	if (setjmp(handle->way_out))
		return false;
	work(handle, call);
	return true;
#endif
}

/* Figures are read and written with a point, whatever the program's locale. MinGW's own printf and strtod
 * follow it too. */
bool
handle_run(Mrefgeo *handle, Work *work, void *call)
{
#if defined(_WIN32)
	int before = _configthreadlocale(_ENABLE_PER_THREAD_LOCALE);
	const char *own = printed("%s", setlocale(LC_NUMERIC, NULL));

	(void) setlocale(LC_NUMERIC, "C");
#else
	locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t) 0);
	locale_t own = uselocale(plain);
#endif
	bool is_done = attempt(handle, work, call);

	/* A layer goes on after a feature that failed. */
	if (!is_done && handle->layer)
		handle->job->at = (Whereabouts){0};
	else if (!is_done)
		handle_end_job(handle);
#if defined(_WIN32)
	(void) setlocale(LC_NUMERIC, own);
	_configthreadlocale(before);
#else
	uselocale(own);
	if (plain)
		freelocale(plain);
#endif
	return is_done;
}

void
handle_end_job(Mrefgeo *handle)
{
	pool_clear(&handle->work);
	handle->job = NULL;
	handle->layer = NULL;
}

static Engine *
loaded_engine(Mrefgeo *handle)
{
	if (!handle->engine)
	{
		if (handle->lender.query)
			remote_tables_start(&handle->remote, &handle->lender, &handle->lasting);
		handle->engine = pool_allocate(&handle->lasting, sizeof(Engine));
		engine_start(handle->engine, &handle->host, NULL,
					 handle->lender.query ? &handle->remote.tables : &handle->builtin);
	}
	if (!handle->engine->is_loaded)
		engine_reload(handle->engine);
	return handle->engine;
}

Job *
handle_new_job(Mrefgeo *handle)
{
	handle_end_job(handle);

	Engine *engine = loaded_engine(handle);

	handle->job = pool_allocate(&handle->work, sizeof(Job));
	engine->listener = &handle->job->listener;
	job_start(handle->job, engine, &handle->work, &handle->settings, &handle->lender);
	return handle->job;
}

const char *
handle_answer(Mrefgeo *handle, Text text)
{
	char *kept = pool_text(&handle->lasting, text.start, text.length);

	handle_end_job(handle);

	const char *answer = pool_string(&handle->work, kept);

	pool_free(&handle->lasting, kept);
	return answer;
}

const char *
mrefgeo_version(void)
{
	return MREFGEO_VERSION;
}

Mrefgeo *
mrefgeo_open(const MrefgeoHost *host)
{
	Mrefgeo *handle =
		host && host->resize ? host->resize(host->context, NULL, sizeof(Mrefgeo)) : malloc(sizeof(Mrefgeo));
	Text audience = text_of(host && host->audience ? host->audience : "");

	if (!handle)
		return NULL;
	*handle = (Mrefgeo){{resize, poll, hear},
						host ? *host : (MrefgeoHost){0},
						{LANGUAGE_EN, text_is(audience, "command")
										  ? AUDIENCE_COMMAND
										  : (text_is(audience, "form") ? AUDIENCE_FORM : AUDIENCE_PROGRAM)},
						{.host = &handle->host},
						{.host = &handle->host},
						.builtin = builtin_tables(),
						.error.message = {MREFGEO_NOTICE, STATE_NOTICE, "", "", "", "", ""}};
	return handle;
}

void
mrefgeo_close(Mrefgeo *handle)
{
	if (!handle)
		return;
	handle_end_job(handle);
	if (handle->engine)
		engine_stop(handle->engine);
	pool_clear(&handle->lasting);
	resize(&handle->host, NULL, handle, 0);
}

const MrefgeoMessage *
mrefgeo_error(const Mrefgeo *handle)
{
	return &handle->error.message;
}

static void
set(Mrefgeo *handle, void *call)
{
	const char *name = ((const char **) call)[0];
	const char *value = ((const char **) call)[1];
	const Setting *setting = setting_named(name, strlen(name));

	if (!setting)
		FAIL(&handle->host, STATE_USAGE, SAY("unknown %s \"%s\"", WORD("setting"), QUOTED(name)));

	char **member = (char **) (void *) ((char *) &handle->settings + setting->offset);
	char *old = *member;

	if (strcmp(name, "lang") == 0)
		handle->voice.language = report_language(&handle->host, value ? value : "en");
	*member = pool_string(&handle->lasting, value);
	handle_end_job(handle);
	if (old)
		pool_free(&handle->lasting, old);
}

int
mrefgeo_set(Mrefgeo *handle, const char *name, const char *value)
{
	return handle_run(handle, set, (const char *[]){name, value}) - 1;
}

const char *
mrefgeo_translate(const Mrefgeo *handle, const char *english)
{
	return translated(english, handle->voice.language);
}
