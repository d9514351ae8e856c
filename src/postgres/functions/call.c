#include "postgres/functions/call.h"

#include "nodes/primnodes.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "postgres/functions/result.h"

#define MAX_TEXT_ARGUMENTS 6

/* The slots stay at most half full. */
#define PLAN_SLOTS 512
#define MAX_PLANS (PLAN_SLOTS / 2)

/* The texts that change from row to row, as words to compare, each after its length. */
#define MAX_KEY_WORDS 40

typedef struct Key
{
	int count; /* -1 if the texts are too long to keep, which no real name is */
	uint64 hash;
	uint64 words[MAX_KEY_WORDS];
} Key;

typedef struct KeptPlan
{
	bool has_epochs;
	Datum t0, td; /* as given; 0 for NULL */
	Key key;
	TransformPlan plan;
} KeptPlan;

typedef struct CallSite
{
	uint64 generation; /* of the catalog that the plans point into */
	bool names_vary;
	int varying_count;
	int varying[MAX_TEXT_ARGUMENTS];
	KeptPlan *only; /* if the names do not vary */
	MemoryContext plans;
	Pool pool; /* in that context */
	int plan_count;
	KeptPlan *slots[PLAN_SLOTS];
} CallSite;

/* Not get_fn_expr_arg_stable: that counts parameters, and PL/pgSQL keeps fn_extra when they change. */
static bool
argument_varies(const FmgrInfo *function, int position)
{
	const FuncExpr *call = (const FuncExpr *) function->fn_expr;

	return position != 0 && !(call && IsA(call, FuncExpr) && position < list_length(call->args) &&
							  IsA(list_nth(call->args, position), Const));
}

static pg_noinline CallSite *
new_call_site(FmgrInfo *function, const Signature *signature)
{
	const int texts[MAX_TEXT_ARGUMENTS] = {signature->from_frame,    signature->to_frame,
										   signature->model,         signature->params,
										   signature->interpolation, signature->outside};
	CallSite *site = MemoryContextAllocZero(function->fn_mcxt, sizeof(CallSite));

	for (int i = 0; i < MAX_TEXT_ARGUMENTS; i++)
		if (argument_varies(function, texts[i]))
			site->varying[site->varying_count++] = texts[i];
	site->names_vary = site->varying_count > 0 || argument_varies(function, signature->reframe_velocity);
	site->plans = AllocSetContextCreate(function->fn_mcxt, "mrefgeo plans", ALLOCSET_DEFAULT_SIZES);
	return site;
}

static pg_noinline void
forget_plans(CallSite *site)
{
	MemoryContextReset(site->plans);
	site->pool = (Pool){&BACKEND, site->plans, NULL, NULL};
	memset(site->slots, 0, sizeof(site->slots));
	site->only = NULL;
	site->plan_count = 0;
}

static __attribute__((noreturn)) void
null_argument_error(const char *argument)
{
	FAIL(&BACKEND, STATE_MISSING, SAY("%s is NULL", argument),
		 SAY("Give it a value, with COALESCE if need be, or leave such rows out with WHERE."));
}

/* With no name for the message, it may be NULL. */
static const char *
text_argument(FunctionCallInfo fcinfo, int position, const char *fixed, const char *name)
{
	if (position == 0)
		return fixed;
	if (PG_ARGISNULL(position) && name)
		null_argument_error(name);
	return call_text(fcinfo, position);
}

static PlanNames
read_names(FunctionCallInfo fcinfo, const Signature *signature, Engine *engine)
{
	PlanNames names = signature->fixed;

	names.from_frame = text_argument(fcinfo, signature->from_frame, names.from_frame,
									 signature->gives_velocity ? NULL : "from_frame");
	names.to_frame = text_argument(fcinfo, signature->to_frame, names.to_frame, "to_frame");
	names.model =
		text_argument(fcinfo, signature->model, names.model, signature->gives_velocity ? "model" : NULL);
	names.params = text_argument(fcinfo, signature->params, names.params, "params");
	names.interpolation =
		text_argument(fcinfo, signature->interpolation, names.interpolation, "interpolation");
	names.outside = text_argument(fcinfo, signature->outside, names.outside, "outside");
	if (signature->reframe_velocity && PG_ARGISNULL(signature->reframe_velocity))
		null_argument_error("reframe_velocity");
	if (signature->reframe_velocity)
		names.reframe_velocity = PG_GETARG_BOOL(signature->reframe_velocity);
	if (signature->gives_velocity)
		names.from_frame = names.to_frame =
			names.from_frame ? frame_refusing_datums(&engine->frames, names.from_frame)->id.name
							 : model_named(engine, names.model)->frame;
	return names;
}

void
call_resolve(FunctionCallInfo fcinfo, const Signature *signature, TransformPlan *plan)
{
	Engine *engine = call_engine(fcinfo);
	PlanNames names = read_names(fcinfo, signature, engine);

	plan_resolve(plan, engine, &names, backend_pool());
}

/* Made on the stack first, so that a call that fails leaves nothing behind. */
static pg_noinline KeptPlan *
new_plan(CallSite *site, FunctionCallInfo fcinfo, const Signature *signature, Engine *engine)
{
	PlanNames names = read_names(fcinfo, signature, engine);
	KeptPlan made = {0};

	plan_resolve(&made.plan, engine, &names, &site->pool);
	if (site->plan_count == MAX_PLANS)
		forget_plans(site);
	site->plan_count++;
	return memcpy(MemoryContextAlloc(site->plans, sizeof(made)), &made, sizeof(made));
}

static inline void
key_add(Key *key, uint64 word)
{
	key->words[key->count++] = word;
	key->hash = (key->hash ^ word) * UINT64CONST(0x9E3779B97F4A7C15);
}

/* Overlapping loads cover any length without reading past the text. */
static inline void
key_add_text(Key *key, const char *bytes, Size length)
{
	key_add(key, length);
	if (length < 4)
	{
		for (Size i = 0; i < length; i++)
			key_add(key, (uint8) bytes[i]);
		return;
	}
	for (Size done = 0; done < length; done += 8)
	{
		uint32 low;
		uint32 high;

		memcpy(&low, bytes + Min(done, length - 4), 4);
		memcpy(&high, bytes + Min(done + 4, length - 4), 4);
		key_add(key, (uint64) high << 32 | low);
	}
}

static inline void
read_key(const CallSite *site, FunctionCallInfo fcinfo, const Signature *signature, Key *key)
{
	key->count = 0;
	key->hash = 0;
	if (signature->reframe_velocity)
		key_add(key,
				PG_ARGISNULL(signature->reframe_velocity) ? 2 : PG_GETARG_BOOL(signature->reframe_velocity));
	for (int i = 0; i < site->varying_count; i++)
	{
		if (PG_ARGISNULL(site->varying[i]))
		{
			key_add(key, PG_UINT64_MAX);
			continue;
		}

		const text *value = (const text *) PG_GETARG_POINTER(site->varying[i]);

		if (VARATT_IS_EXTERNAL(value) || VARATT_IS_COMPRESSED(value))
			value = PG_GETARG_TEXT_PP(site->varying[i]);
		if ((Size) key->count + VARSIZE_ANY_EXHDR(value) / 8 + 4 + MAX_TEXT_ARGUMENTS > MAX_KEY_WORDS)
		{
			key->count = -1;
			return;
		}
		key_add_text(key, VARDATA_ANY(value), VARSIZE_ANY_EXHDR(value));
	}
}

static inline KeptPlan **
find_slot(CallSite *site, const Key *key)
{
	for (uint64 index = key->hash >> 48;; index++)
	{
		KeptPlan **slot = &site->slots[index % PLAN_SLOTS];

		if (!*slot)
			return slot;

		uint64 difference = (uint64) ((*slot)->key.count ^ key->count);

		for (int i = 0; i < key->count; i++)
			difference |= (*slot)->key.words[i] ^ key->words[i];
		if (difference == 0)
			return slot;
	}
}

static KeptPlan *
plan_for_row(CallSite *site, FunctionCallInfo fcinfo, const Signature *signature, Engine *engine)
{
	Key key;

	read_key(site, fcinfo, signature, &key);

	KeptPlan *cached = key.count < 0 ? NULL : *find_slot(site, &key);

	if (likely(cached))
		return cached;
	cached = new_plan(site, fcinfo, signature, engine);
	if (key.count >= 0)
	{
		cached->key.count = key.count;
		memcpy(cached->key.words, key.words, sizeof(uint64) * (Size) key.count);
		*find_slot(site, &key) = cached;
	}
	return cached;
}

bool
call_velocity(FunctionCallInfo fcinfo, int first, Vec3 *velocity)
{
	if (PG_ARGISNULL(first) && PG_ARGISNULL(first + 1) && PG_ARGISNULL(first + 2))
		return false;
	for (int axis = 0; axis < 3; axis++)
		if (PG_ARGISNULL(first + axis))
			null_argument_error(psprintf("v%c", 'x' + axis));
	*velocity = (Vec3){PG_GETARG_FLOAT8(first), PG_GETARG_FLOAT8(first + 1), PG_GETARG_FLOAT8(first + 2)};
	return true;
}

static inline Datum
epoch_argument(FunctionCallInfo fcinfo, int position)
{
	return position == 0 || PG_ARGISNULL(position) ? 0 : PG_GETARG_DATUM(position);
}

TransformPlan *
call_plan(FunctionCallInfo fcinfo, const Signature *signature)
{
	Engine *engine = call_engine(fcinfo);
	CallCache *cache = call_cache(fcinfo->flinfo);

	if (unlikely(!cache->plans))
		cache->plans = new_call_site(fcinfo->flinfo, signature);

	CallSite *site = cache->plans;

	if (unlikely(site->generation != engine->generation))
	{
		forget_plans(site);
		site->generation = engine->generation;
	}
	if (unlikely(!site->names_vary && !site->only))
		site->only = new_plan(site, fcinfo, signature, engine);

	KeptPlan *cached = site->names_vary ? plan_for_row(site, fcinfo, signature, engine) : site->only;
	Datum t0 = epoch_argument(fcinfo, signature->t0);
	Datum td = epoch_argument(fcinfo, signature->td);

	if ((!cached->has_epochs || cached->t0 != t0 || cached->td != td) && !signature->gives_velocity)
	{
		Vec3 velocity;
		bool has_velocity = signature->velocity && call_velocity(fcinfo, signature->velocity, &velocity);

		cached->has_epochs = false;
		plan_set_epochs(&cached->plan, call_float(fcinfo, signature->t0), call_float(fcinfo, signature->td),
						has_velocity ? &velocity : NULL);
		cached->has_epochs = !signature->velocity;
		cached->t0 = t0;
		cached->td = td;
	}
	return &cached->plan;
}
