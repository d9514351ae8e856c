/* A plan as a Helmert step and a sum of terms, each a field times a function of time, for the export to PROJ.
 */
#include "postgres/functions/call.h"

#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "postgres/batch_layout.h"
#include "engine/catalog/tile_cache.h"
#include "postgres/functions/result.h"
#include "engine/plan/trace.h"

enum
{
	ARG_TD,
	ARG_FROM_FRAME,
	ARG_TO_FRAME,
	ARG_MODEL,
	ARG_PARAMS,
	ARG_REFRAME,
	ARG_TERM,
	ARG_PLACES
};

/* A span of the plan's motion, or a component. */
typedef struct ExportTerm
{
	int span;
	const Layer *layer;
	const Component *component;
} ExportTerm;

/* With no td, the epoch stays and there is no term. */
static List *
resolve(FunctionCallInfo fcinfo, TransformPlan *plan)
{
	static const Signature signature = {.fixed = {.interpolation = "bilinear", .outside = "null"},
										.from_frame = ARG_FROM_FRAME,
										.to_frame = ARG_TO_FRAME,
										.model = ARG_MODEL,
										.params = ARG_PARAMS,
										.reframe_velocity = ARG_REFRAME};
	const Deformation *deformation = &plan->kernel.deformation;
	List *terms = NIL;

	call_resolve(fcinfo, &signature, plan);
	if (PG_ARGISNULL(ARG_TD))
		return NIL;
	for (int span = 0; span < plan->kernel.motion.count && !plan->members[span]->field.is_still; span++)
		terms = lappend(terms,
						memcpy(palloc(sizeof(ExportTerm)), &(ExportTerm){.span = span}, sizeof(ExportTerm)));
	for (int part = 0; part < deformation->count; part++)
	{
		const Layers *layers = deformation->parts[part];

		for (const Layer *layer = layers->items; layer < layers->items + layers->count; layer++)
			for (int i = 0; i < layer->count; i++)
				terms = lappend(terms,
								memcpy(palloc(sizeof(ExportTerm)),
									   &(ExportTerm){0, layer, &layer->components[i]}, sizeof(ExportTerm)));
	}
	return terms;
}

static void
append_similarity(StringInfo text, const Similarity *similarity, const char *prefix)
{
	static const char *const names[SIMILARITY_TERMS] = {"x", "y", "z", "s", "rx", "ry", "rz"};
	double terms[SIMILARITY_TERMS];

	/* PROJ's units (m, ppm, arc seconds) are each a thousand of the published ones. */
	similarity_to_published(similarity, terms);
	for (int i = 0; i < SIMILARITY_TERMS; i++)
		if (terms[i] != 0)
			appendStringInfo(text, " +%s%s=%.10g", prefix, names[i], terms[i] / 1000);
}

/* A lone span's change of frame is linear in t0, so it joins the rates. */
PG_FUNCTION_INFO_V1(mrefgeo_export_helmert);
Datum
mrefgeo_export_helmert(PG_FUNCTION_ARGS)
{
	TransformPlan plan;
	StringInfoData text;
	double epoch = PG_ARGISNULL(ARG_TD) ? 2015 : PG_GETARG_FLOAT8(ARG_TD);

	resolve(fcinfo, &plan);

	const Motion *motion = &plan.kernel.motion;
	Similarity value = helmert_at(&plan.route.total, epoch);
	Similarity rate = similarity_add(&plan.route.total.rate, &motion->spans[0].reframe,
									 motion->count == 1 && !PG_ARGISNULL(ARG_TD) ? -1 : 0);

	initStringInfo(&text);
	appendStringInfo(&text, "+proj=helmert +convention=position_vector +t_epoch=%.12g", epoch);
	append_similarity(&text, &value, "");
	append_similarity(&text, &rate, "d");
	PG_RETURN_TEXT_P(cstring_to_text(text.data));
}

static double
finite_or_nan(double value)
{
	return isfinite(value) ? value : NAN;
}

/* A span's extent and steps are NULL: its model's nodes tell them. */
PG_FUNCTION_INFO_V1(mrefgeo_export_terms);
Datum
mrefgeo_export_terms(PG_FUNCTION_ARGS)
{
	TransformPlan plan;
	ListCell *cell;

	InitMaterializedSRF(fcinfo, 0);
	foreach (cell, resolve(fcinfo, &plan))
	{
		const ExportTerm *term = lfirst(cell);
		Component part =
			term->component
				? *term->component
				: (Component){.name = plan.members[term->span]->id.name,
							  .function = {TIME_VELOCITY, term->span ? plan.handover[term->span - 1] : NAN,
										   finite_or_nan(plan.handover[term->span]), NAN},
							  .extent = {NAN, NAN, NAN, NAN},
							  .lon_step = NAN,
							  .lat_step = NAN};
		ResultRow row = {0};

		result_add(&row, Int32GetDatum(foreach_current_index(cell)));
		result_add_text(&row, part.name);
		result_add_text(&row, TIME_KIND_NAMES[part.function.kind]);
		result_add_vector(&row, (Vec3){part.function.epoch, part.function.end_epoch, part.function.tau});
		result_add_vector(&row, (Vec3){part.extent.west, part.extent.south, part.extent.east});
		result_add_vector(&row, (Vec3){part.extent.north, part.lon_step, part.lat_step});
		result_add(&row, BoolGetDatum(term->layer && term->layer->is_packed));
		result_add(&row, BoolGetDatum(!term->layer || (term->layer->gives_coverage &&
													   term->component == term->layer->components)));
		result_emit(fcinfo, &row);
	}
	return (Datum) 0;
}

typedef struct Sought
{
	const Component *component;
	Local value;
} Sought;

static void
keep_if_sought(void *context, const Layer *layer pg_attribute_unused(), Component *component, Local value)
{
	Sought *sought = context;

	if (component == sought->component)
		sought->value = value;
}

static Local
sample(const TransformPlan *plan, const ExportTerm *term, Geodetic point)
{
	Sought sought = {.component = term->component};
	VelocitySample found;
	Vec3 velocity;

	if (term->layer)
		return layer_visit(term->layer, point, false, keep_if_sought, &sought) ? sought.value
																			   : (Local){NAN, NAN, NAN};
	if (plan_sample_velocity(plan, term->span, (Place[]){place_at(point)}, &found, &velocity) < 0)
		return (Local){NAN, NAN, NAN};
	return geocentric_to_local(point, plan->kernel.motion.count == 1 ? found.velocity : velocity);
}

/* From rows of longitude and latitude to rows of east, north and up, which are NaN outside the model. */
PG_FUNCTION_INFO_V1(mrefgeo_export_sample);
Datum
mrefgeo_export_sample(PG_FUNCTION_ARGS)
{
	TransformPlan plan;
	List *terms = resolve(fcinfo, &plan);

	if (PG_ARGISNULL(ARG_PLACES) || PG_ARGISNULL(ARG_TERM) ||
		(uint32) PG_GETARG_INT32(ARG_TERM) >= (uint32) list_length(terms))
		PG_RETURN_NULL();

	const bytea *places = PG_GETARG_BYTEA_PP(ARG_PLACES);
	const char *input = VARDATA_ANY(places);
	Size count = VARSIZE_ANY_EXHDR(places) / (2 * sizeof(double));
	bytea *answer = palloc(VARHDRSZ + count * 3 * sizeof(double));
	char *output = VARDATA(answer);

	SET_VARSIZE(answer, VARHDRSZ + count * 3 * sizeof(double));
	for (Size i = 0; i < count; i++)
	{
		double place[2];
		Local value = {NAN, NAN, NAN};

		CHECK_FOR_INTERRUPTS();
		tile_cache_trim();
		figures_take(&input, place, 2);
		if (fabs(place[0]) <= 180 && fabs(place[1]) <= 90)
			value =
				sample(&plan, list_nth(terms, PG_GETARG_INT32(ARG_TERM)), (Geodetic){place[0], place[1], 0});
		figures_put(&output, (double[]){value.east, value.north, value.up}, 3);
	}
	PG_RETURN_BYTEA_P(answer);
}
