/* What the commands of 1.0.0 and 1.1.0 call: their arguments, turned into the library's. */
#include "postgres/functions/call.h"

#include "libpq/pqformat.h"
#include "utils/builtins.h"
#include "utils/jsonb.h"

#include "engine/crs/map_area.h"
#include "export/terms.h"
#include "files/stations/compare.h"
#include "files/stations/reports.h"
#include "postgres/functions/result.h"
#include "report/page.h"
#include "report/sentences.h"
#include "text/date.h"

/* A batch is rows of float8: position, velocity and t0, with NaN for NULL. A message's context names its row.
 */
#define BATCH_FIGURES 7
#define BATCH_CONTEXT "mrefgeo batch row %d"
#define BATCH_MAX_WARNINGS 200 /* of each kind */

/* The command of 1.1.0 knows some messages by their English. */
static const Voice OLD_VOICE = {LANGUAGE_EN, AUDIENCE_SQL};

static Job *running;

static StringInfoData
message_of(const bytea *bytes)
{
	return (StringInfoData){VARDATA_ANY(bytes), (int) VARSIZE_ANY_EXHDR(bytes), 0, 0};
}

static void
send_figures(StringInfo answer, const double *figures, int count)
{
	for (int i = 0; i < count; i++)
		pq_sendfloat8(answer, figures[i]);
}

typedef struct Batch
{
	Listener listener; /* first, so that its functions can find the rest */
	int row, counts[WARNING_KINDS];
} Batch;

static bool
is_due(Listener *listener, WarningKind kind)
{
	return ((Batch *) listener)->counts[kind] < BATCH_MAX_WARNINGS;
}

static void
hear_of_row(Listener *listener, WarningKind kind, const Message *warning)
{
	((Batch *) listener)->counts[kind]++;
	backend_report(warning, OLD_VOICE, "");
}

static void
name_row(void *batch)
{
	errcontext(BATCH_CONTEXT, ((const Batch *) batch)->row);
}

/* The answer is the result's SRID and FormKind, then 7, 13 or 16 figures a row by the detail. */
PG_FUNCTION_INFO_V1(mrefgeo_move_batch);
Datum
mrefgeo_move_batch(PG_FUNCTION_ARGS)
{
	static const Signature signature = {.from_frame = 1,
										.to_frame = 2,
										.td = 4,
										.model = 5,
										.params = 6,
										.interpolation = 7,
										.reframe_velocity = 8,
										.outside = 9,
										.to_srid = 10};

	if (PG_ARGISNULL(0) || PG_ARGISNULL(3) || PG_ARGISNULL(11) || PG_ARGISNULL(12))
		PG_RETURN_NULL();

	StringInfoData rows = message_of(PG_GETARG_BYTEA_PP(0));
	StringInfoData answer;
	PointDetail detail = Min(Max(PG_GETARG_INT32(12), DETAIL_BARE), DETAIL_SIGMAS);
	Batch batch = {.listener = {is_due, hear_of_row, true}};
	ErrorContextCallback context = {error_context_stack, name_row, &batch};
	TransformPlan plan;

	call_resolve(fcinfo, &signature, &plan);
	plan.listener = &batch.listener;
	pq_begintypsend(&answer);
	error_context_stack = &context;
	for (double given[BATCH_FIGURES]; rows.cursor < rows.len; batch.row++)
	{
		for (int i = 0; i < BATCH_FIGURES; i++)
			given[i] = pq_getmsgfloat8(&rows);
		if (!isnan(given[6]) && !epoch_in_range(given[6]))
			epoch_out_of_range(&BACKEND, printed("%g", given[6]));

		Point at = {PG_GETARG_INT32(3), PG_GETARG_BOOL(11),
					.position = {given[0], given[1], PG_GETARG_BOOL(11) ? given[2] : 0}};

		plan_set_epochs(&plan, given[6], call_float(fcinfo, signature.td),
						isnan(given[3]) ? NULL : &(Vec3){given[3], given[4], given[5]});
		point_move(&plan, &at, call_to_srid(fcinfo, &signature), detail);
		send_figures(&answer, (double[]){at.moved_srid, at.moved_kind}, batch.row == 0 ? 2 : 0);
		send_figures(&answer,
					 (double[]){at.moved.x, at.moved.y, at.moved.z, at.moved_velocity.x, at.moved_velocity.y,
								at.moved_velocity.z, at.td, at.before.lon, at.before.lat, at.before.height,
								at.after.lon, at.after.lat, at.after.height, at.sigma.east, at.sigma.north,
								at.sigma.up},
					 (int[]){7, 13, 16}[detail]);
	}
	error_context_stack = context.previous;
	PG_RETURN_BYTEA_P(pq_endtypsend(&answer));
}

PG_FUNCTION_INFO_V1(mrefgeo_map_area);
Datum
mrefgeo_map_area(PG_FUNCTION_ARGS)
{
	MapArea area = map_area(call_engine(fcinfo), PG_GETARG_INT32(0));
	ResultRow row = {0};

	result_add_vector(&row, (Vec3){area.least[0], area.least[1], area.most[0]});
	result_add_float(&row, area.most[1]);
	result_add(&row, BoolGetDatum(area.north_is_first));
	result_add_float(&row, area.central_meridian);
	return result_record(fcinfo, &row);
}

/* The export's first six arguments. With no td there is no term. */
static Items
resolve_export(FunctionCallInfo fcinfo, TransformPlan *plan)
{
	static const Signature signature = {.fixed = {.interpolation = "bilinear", .outside = "null"},
										.from_frame = 1,
										.to_frame = 2,
										.model = 3,
										.params = 4,
										.reframe_velocity = 5};

	call_resolve(fcinfo, &signature, plan);
	return PG_ARGISNULL(0) ? (Items){0} : export_terms(plan, backend_pool());
}

PG_FUNCTION_INFO_V1(mrefgeo_export_helmert);
Datum
mrefgeo_export_helmert(PG_FUNCTION_ARGS)
{
	TransformPlan plan;
	Bytes text = buffer_in(backend_pool());

	resolve_export(fcinfo, &plan);
	export_helmert(&text, &plan, PG_ARGISNULL(0) ? NAN : PG_GETARG_FLOAT8(0));
	PG_RETURN_TEXT_P(cstring_to_text(text.data));
}

PG_FUNCTION_INFO_V1(mrefgeo_export_terms);
Datum
mrefgeo_export_terms(PG_FUNCTION_ARGS)
{
	TransformPlan plan;
	Items terms = resolve_export(fcinfo, &plan);

	InitMaterializedSRF(fcinfo, 0);
	for (int i = 0; i < terms.count; i++)
	{
		const ExportTerm *term = terms.items[i];
		const Component *shape = &term->shape;
		ResultRow row = {0};

		result_add(&row, Int32GetDatum(i));
		result_add_text(&row, shape->name);
		result_add_text(&row, TIME_KIND_NAMES[shape->function.kind]);
		result_add_vector(&row,
						  (Vec3){shape->function.epoch, shape->function.end_epoch, shape->function.tau});
		result_add_vector(&row, (Vec3){shape->extent.west, shape->extent.south, shape->extent.east});
		result_add_vector(&row, (Vec3){shape->extent.north, shape->lon_step, shape->lat_step});
		result_add(&row, BoolGetDatum(term->is_bilinear));
		result_add(&row, BoolGetDatum(term->gives_coverage));
		result_emit(fcinfo, &row);
	}
	return (Datum) 0;
}

/* From rows of longitude and latitude to rows of east, north and up. */
PG_FUNCTION_INFO_V1(mrefgeo_export_sample);
Datum
mrefgeo_export_sample(PG_FUNCTION_ARGS)
{
	TransformPlan plan;
	Items terms = resolve_export(fcinfo, &plan);
	StringInfoData answer;

	if (PG_ARGISNULL(6) || PG_ARGISNULL(7) || (uint32) PG_GETARG_INT32(6) >= (uint32) terms.count)
		PG_RETURN_NULL();
	pq_begintypsend(&answer);
	for (StringInfoData places = message_of(PG_GETARG_BYTEA_PP(7)); places.cursor < places.len;)
	{
		double lon = pq_getmsgfloat8(&places);
		Local value = export_sample(&plan, terms.items[PG_GETARG_INT32(6)],
									(Geodetic){lon, pq_getmsgfloat8(&places), 0});

		send_figures(&answer, (double[]){value.east, value.north, value.up}, 3);
	}
	PG_RETURN_BYTEA_P(pq_endtypsend(&answer));
}

static const char *
member(JsonbContainer *object, const char *key, const char *otherwise)
{
	JsonbValue *value = JsonContainerIsObject(object)
							? getKeyJsonValueFromContainer(object, key, (int) strlen(key), NULL)
							: NULL;

	return value && value->type == jbvString
			   ? string_for_engine(pnstrdup(value->val.string.val, (Size) value->val.string.len))
			   : otherwise;
}

static void
add_to_page(FunctionCallInfo fcinfo, SurveyPage *page, JsonbContainer *point)
{
	Vec3 velocity = {strtod(member(point, "vx", "NaN"), NULL), strtod(member(point, "vy", "NaN"), NULL),
					 strtod(member(point, "vz", "NaN"), NULL)};
	double at[3] = {0};
	int srid = 0;
	int count = sscanf(member(point, "geom", ""), "SRID=%d;POINT(%lf %lf %lf", &srid, at, at + 1,
					   at + 2); /* NOLINT(cert-err34-c) */
	Pool *pool = backend_pool();
	TransformPlan plan;

	plan_resolve(&plan, call_engine(fcinfo),
				 &(PlanNames){member(point, "from_frame", ""), call_text(fcinfo, 1),
							  member(point, "vel_model", NULL), call_text(fcinfo, 3), call_text(fcinfo, 4),
							  "error", *member(point, "reframe_velocity", "t") == 't', false},
				 pool);
	plan_set_epochs(&plan, member(point, "t0", NULL) ? epoch_of_text(&BACKEND, member(point, "t0", "")) : NAN,
					call_float(fcinfo, 2), isnan(velocity.x) ? NULL : &velocity);
	plan_bind(&plan, srid, srid, false, &(Vertices){at, 1, 3, count == 4});
	page_add_point(page, &(PagePoint){text_of(member(point, "name", "")),
									  .working = working_of(&plan, (Vec3){at[0], at[1], at[2]}, count == 4,
															&(InputSigmas){.velocity = NAN}, pool)});
	pool_clear(pool);
}

PG_FUNCTION_INFO_V1(mrefgeo_survey_page);
Datum
mrefgeo_survey_page(PG_FUNCTION_ARGS)
{
	SurveyPage *page = page_start(backend_pool(), report_language(&BACKEND, call_text(fcinfo, 5)));

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(3) || PG_ARGISNULL(4))
		PG_RETURN_NULL();

	JsonbContainer *points = &PG_GETARG_JSONB_P(0)->root;

	for (uint32 i = 0; JsonContainerIsArray(points) && i < JsonContainerSize(points); i++)
		if (getIthJsonbValueFromContainer(points, i)->type == jbvBinary)
			add_to_page(fcinfo, page, getIthJsonbValueFromContainer(points, i)->val.binary.data);
	PG_RETURN_TEXT_P(text_for_server(page_finish(page, &(Settings){0}).data));
}

static void
hear_of_job(const Message *message)
{
	Voice voice = {backend_voice().language, AUDIENCE_COMMAND};

	backend_report(message, voice, job_place(running, message, voice, palloc(WORDED_SIZE)));
}

static Text
file_argument(FunctionCallInfo fcinfo, int position)
{
	const bytea *bytes = PG_ARGISNULL(position) ? NULL : PG_GETARG_BYTEA_PP(position);

	return bytes ? (Text){VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes)} : text_of("");
}

/* A call of three arguments compares the first two. */
static Datum
run_job(FunctionCallInfo fcinfo, const Settings *settings)
{
	Job *job = running = palloc0(sizeof(Job));
	volatile Datum result;

	backend_listener = hear_of_job;
	PG_TRY();
	{
		job_start(job, call_engine(fcinfo), backend_pool(), settings, NULL);

		Bytes answer = PG_NARGS() > 3
						   ? transform_to_list(job, file_argument(fcinfo, 0))
						   : compare_texts(job, file_argument(fcinfo, 0), file_argument(fcinfo, 1));

		result = PointerGetDatum(text_for_server(answer.data));
	}
	PG_FINALLY();
	{
		backend_listener = NULL;
	}
	PG_END_TRY();
	return result;
}

static const char *
whole_text(FunctionCallInfo fcinfo, int position)
{
	return PG_ARGISNULL(position) ? NULL : psprintf("%d", PG_GETARG_INT32(position));
}

static const char *
epoch_argument(FunctionCallInfo fcinfo, int position)
{
	return PG_ARGISNULL(position) ? NULL : psprintf("%.17g", PG_GETARG_FLOAT8(position));
}

PG_FUNCTION_INFO_V1(mrefgeo_transform_file);
Datum
mrefgeo_transform_file(PG_FUNCTION_ARGS)
{
	return run_job(fcinfo, &(Settings){.from_srid = whole_text(fcinfo, 1),
									   .from = call_text(fcinfo, 2),
									   .to = call_text(fcinfo, 3),
									   .t0 = epoch_argument(fcinfo, 4),
									   .td = epoch_argument(fcinfo, 5),
									   .model = call_text(fcinfo, 6),
									   .params = call_text(fcinfo, 7),
									   .interpolation = call_text(fcinfo, 8),
									   .keeps_velocity_frame = PG_GETARG_BOOL(9) ? NULL : "",
									   .outside = call_text(fcinfo, 10),
									   .to_srid = whole_text(fcinfo, 11),
									   .ignores_velocities = PG_GETARG_BOOL(12) ? "" : NULL,
									   .lang = call_text(fcinfo, 13),
									   .reports = call_text(fcinfo, 13)});
}

PG_FUNCTION_INFO_V1(mrefgeo_compare_files);
Datum
mrefgeo_compare_files(PG_FUNCTION_ARGS)
{
	return run_job(fcinfo, &(Settings){.from_srid = whole_text(fcinfo, 2)});
}
