#include "postgres/backend.h"

#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/pg_locale.h"

#include "postgres/tables/revisions.h"
#include "postgres/tables/tables.h"
#include "postgres/text.h"
#include "postgres/warnings.h"

void (*backend_listener)(const Message *message);

/* Static, so that only the pages in use take memory. */
static Engine engine;

static void *
resize(const Host *host UNUSED, void *place, void *block, size_t size)
{
	if (size > 0)
		return block ? repalloc_huge(block, size) : MemoryContextAllocHuge(place, size);
	pfree(block);
	return NULL;
}

static void
check_for_interrupts(const Host *host UNUSED)
{
	CHECK_FOR_INTERRUPTS();
}

static void
hear(const Host *host UNUSED, const Message *message)
{
	if (backend_listener)
		backend_listener(message);
	else
		backend_report(message, backend_voice(),
					   message->line ? WORDED(SAY("line %d", message->line), backend_voice()) : "");
}

const Host BACKEND = {resize, check_for_interrupts, hear};

Voice
backend_voice(void)
{
	Language language = language_named(locale_messages ? locale_messages : "");

	return (Voice){language == LANGUAGES ? LANGUAGE_EN : language, AUDIENCE_SQL};
}

static char *
for_server(const Phrase *phrase, Voice voice)
{
	return string_for_server(phrase_word(phrase, voice, palloc(WORDED_SIZE)));
}

void
backend_report(const Message *message, Voice voice, const char *place)
{
	const char *state = message->sqlstate;
	int code = MAKE_SQLSTATE(state[0], state[1], state[2], state[3], state[4]);
	const char *text =
		psprintf("%s%s%s", string_for_server(place), *place ? ": " : "", for_server(&message->text, voice));
	const char *detail = for_server(&message->detail, voice);
	const char *hint = for_server(&message->hint, voice);

	ereport(message->level == LEVEL_ERROR ? ERROR : (message->level == LEVEL_WARNING ? WARNING : NOTICE),
			errcode(code), errmsg_internal("%s", text), *detail ? errdetail_internal("%s", detail) : 0,
			*hint ? errhint("%s", hint) : 0);
}

Pool *
backend_pool(void)
{
	return memcpy(palloc(sizeof(Pool)), &(Pool){&BACKEND, CurrentMemoryContext, NULL, NULL}, sizeof(Pool));
}

static void
start(void)
{
	if (engine.host)
		return;
	engine_start(&engine, &BACKEND,
				 AllocSetContextCreate(TopMemoryContext, "mrefgeo", ALLOCSET_DEFAULT_SIZES), &server_tables);
	engine.listener = &statement_listener;
}

void
backend_use_cpu_path(CpuPath path)
{
	start();
	engine.cpu_path = kernel_path(path);
}

Engine *
backend_engine(Oid function)
{
	if (unlikely(!engine.is_loaded || !revisions_same_snapshot()))
	{
		start();
		tables_locate(function);
		engine.snapshot_serial++;
		if (revisions_changed() || !engine.is_loaded)
			engine_reload(&engine);
	}
	tile_cache_trim(&engine.tiles);
	return &engine;
}
