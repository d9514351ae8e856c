/* Moving many points at once for the command, with warnings that say which point they are about. */
#include "postgres/functions/call.h"

#include "utils/builtins.h"
#include "utils/memutils.h"

#include "postgres/batch_layout.h"
#include "postgres/functions/result.h"
#include "geodesy/epoch.h"
#include "engine/plan/binding.h"
#include "engine/plan/uncertainty.h"
#include "postgres/warnings.h"

#define MAX_BATCH_ROWS 1000000

enum
{
	ARG_ROWS,
	ARG_FROM_FRAME,
	ARG_TO_FRAME,
	ARG_SRID,
	ARG_TD,
	ARG_MODEL,
	ARG_PARAMS,
	ARG_INTERPOLATION,
	ARG_REFRAME,
	ARG_OUTSIDE,
	ARG_TO_SRID,
	ARG_HAS_Z,
	ARG_DETAIL
};

typedef struct Batch
{
	TransformPlan plan;
	int32 srid, to_srid;
	bool has_z;
	BatchDetail detail;
	int row;
	double t0, td; /* as given */
	List *warnings;
	int warning_counts[WARNING_KINDS];
} Batch;

static void
name_row(void *batch)
{
	errcontext(BATCH_CONTEXT "%d", ((const Batch *) batch)->row);
}

/* A kind that has had its share stays in the list, which keeps the plan from finding it again. */
static void
raise_warnings(Batch *batch)
{
	ListCell *cell;

	foreach (cell, batch->warnings)
	{
		const Warning *warning = lfirst(cell);
		int *count = &batch->warning_counts[warning->kind];

		if (*count == BATCH_MAX_WARNINGS)
			continue;
		ereport(WARNING, errmsg("%s", warning->message), errdetail("%s", warning->detail),
				errhint("%s", warning->hint));
		if (++*count < BATCH_MAX_WARNINGS)
			batch->warnings = foreach_delete_current(batch->warnings, cell);
	}
}

static void
set_epochs(Batch *batch, double t0, const Vec3 *velocity)
{
	bool is_same = batch->t0 == t0 || (isnan(batch->t0) && isnan(t0));

	if (!isnan(t0) && !epoch_in_range(t0))
		ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE), errmsg("epoch %g is out of range", t0),
				errhint("An epoch is from %d to %d.", EPOCH_FIRST, EPOCH_LAST));
	if (batch->row == 0 || !is_same || velocity || batch->plan.has_own_velocity)
		plan_set_epochs(&batch->plan, t0, batch->td, velocity);
	batch->t0 = t0;
}

static Local
sigma_at(const Batch *batch, Vec3 vertex)
{
	Trace trace;
	List *cautions = NIL;

	plan_trace(&batch->plan, vertex, batch->has_z, &trace);

	Local sigma = trace_uncertainty(&batch->plan, &trace, &(InputSigmas){.velocity = NAN}, &cautions);

	list_free_deep(cautions);
	return sigma;
}

static void
move_row(Batch *batch, const double given[BATCH_INPUT_FIGURES], char **output)
{
	TransformPlan *plan = &batch->plan;
	Vec3 vertex = {given[0], given[1], batch->has_z ? given[2] : 0};
	Vec3 velocity = {given[3], given[4], given[5]};
	double moved[] = {vertex.x, vertex.y, vertex.z};
	Vertices vertices = {moved, 1, 3, batch->has_z};
	Geodetic before = {0};
	Geodetic after = {0};
	Local sigma = {0};

	set_epochs(batch, given[6], isnan(velocity.x) ? NULL : &velocity);
	plan_bind(plan, batch->srid, batch->to_srid, false, &vertices);
	if (!plan_move_and_warn(plan, &vertices))
		moved[0] = NAN;
	else if (batch->detail > DETAIL_BARE || plan->has_own_velocity)
	{
		form_read(plan->kernel.form, vertex, &before);
		form_read(plan->kernel.target, vertices_get(&vertices, 0), &after);
		if (plan->has_own_velocity)
			velocity =
				vec3_add(velocity, similarity_shift(&plan->route.total.rate, geodetic_to_geocentric(before)));
		if (batch->detail == DETAIL_SIGMAS)
			sigma = sigma_at(batch, vertex);
	}
	raise_warnings(batch);
	figures_put(output,
				(double[]){moved[0], moved[1], moved[2], velocity.x, velocity.y, velocity.z, plan->td,
						   before.lon, before.lat, before.height, after.lon, after.lat, after.height,
						   sigma.east, sigma.north, sigma.up},
				BATCH_OUTPUT_FIGURES(batch->detail));
}

PG_FUNCTION_INFO_V1(mrefgeo_move_batch);
Datum
mrefgeo_move_batch(PG_FUNCTION_ARGS)
{
	static const Signature signature = {.from_frame = ARG_FROM_FRAME,
										.to_frame = ARG_TO_FRAME,
										.model = ARG_MODEL,
										.params = ARG_PARAMS,
										.interpolation = ARG_INTERPOLATION,
										.reframe_velocity = ARG_REFRAME,
										.outside = ARG_OUTSIDE,
										.to_srid = ARG_TO_SRID};

	if (PG_ARGISNULL(ARG_ROWS) || PG_ARGISNULL(ARG_SRID) || PG_ARGISNULL(ARG_HAS_Z) ||
		PG_ARGISNULL(ARG_DETAIL))
		PG_RETURN_NULL();

	const bytea *rows = PG_GETARG_BYTEA_PP(ARG_ROWS);
	const char *input = VARDATA_ANY(rows);
	int count = (int) (VARSIZE_ANY_EXHDR(rows) / (BATCH_INPUT_FIGURES * sizeof(double)));
	Batch batch = {.srid = PG_GETARG_INT32(ARG_SRID),
				   .to_srid = call_to_srid(fcinfo, &signature),
				   .has_z = PG_GETARG_BOOL(ARG_HAS_Z),
				   .detail = Min(Max(PG_GETARG_INT32(ARG_DETAIL), DETAIL_BARE), DETAIL_SIGMAS),
				   .td = call_float(fcinfo, ARG_TD)};
	ErrorContextCallback context = {error_context_stack, name_row, &batch};

	if (count == 0 || count > MAX_BATCH_ROWS)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("a batch has %d rows", count),
				errhint("Send from 1 to %d.", MAX_BATCH_ROWS));

	Size size =
		VARHDRSZ + sizeof(double) * (BATCH_HEAD_FIGURES + (Size) count * BATCH_OUTPUT_FIGURES(batch.detail));
	bytea *answer = palloc(size);
	char *head = VARDATA(answer);
	char *output = head + BATCH_HEAD_FIGURES * sizeof(double);

	call_resolve(fcinfo, &signature, &batch.plan);
	batch.plan.warnings = &batch.warnings;
	error_context_stack = &context;
	for (; batch.row < count; batch.row++)
	{
		double given[BATCH_INPUT_FIGURES];

		figures_take(&input, given, BATCH_INPUT_FIGURES);
		move_row(&batch, given, &output);
	}
	error_context_stack = context.previous;
	figures_put(&head, (double[]){batch.plan.result_srid, batch.plan.kernel.target->kind},
				BATCH_HEAD_FIGURES);
	SET_VARSIZE(answer, size);
	PG_RETURN_BYTEA_P(answer);
}
