/* A trace as rows. docs/analyst.md lists the kinds of step. */
#include "postgres/functions/uncertainty.h"

#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/json.h"

#include "postgres/functions/result.h"
#include "engine/plan/shares.h"

typedef struct Steps
{
	FunctionCallInfo call;
	const TransformPlan *plan;
	const Trace *trace;
	int count;
	StringInfoData detail; /* JSON, of the step under way */
} Steps;

/* Starts a member of an object, or with no key an element of an array. */
static void
json_key(StringInfo json, const char *key)
{
	if (json->len > 0 && !strchr("{[", json->data[json->len - 1]))
		appendStringInfoChar(json, ',');
	if (key)
		appendStringInfo(json, "\"%s\":", key);
}

static void
json_open(StringInfo json, const char *key, char bracket)
{
	json_key(json, key);
	appendStringInfoChar(json, bracket);
}

static void
json_text(StringInfo json, const char *key, const char *text)
{
	json_key(json, key);
	if (text)
		escape_json(json, text);
	else
		appendStringInfoString(json, "null");
}

static void
json_boolean(StringInfo json, const char *key, bool value)
{
	json_key(json, key);
	appendStringInfoString(json, value ? "true" : "false");
}

/* Thirteen digits hide the rounding of a change of unit. */
static void
json_number(StringInfo json, const char *key, double value)
{
	json_key(json, key);
	appendStringInfoString(json, isnan(value) ? "null" : psprintf("%.13g", value));
}

static void
json_numbers(StringInfo json, const char *key, const double *values, int count)
{
	json_open(json, key, '[');
	for (int i = 0; i < count; i++)
		json_number(json, NULL, values[i]);
	appendStringInfoChar(json, ']');
}

static void
json_similarity(StringInfo json, const char *key, Similarity similarity)
{
	double terms[SIMILARITY_TERMS];

	similarity_to_published(&similarity, terms);
	for (int term = 0; term < SIMILARITY_TERMS; term++)
		terms[term] = round(terms[term] * 1e9) / 1e9;
	json_numbers(json, key, terms, SIMILARITY_TERMS);
}

static StringInfo
step_begin(Steps *steps, const char *kind)
{
	initStringInfo(&steps->detail);
	json_open(&steps->detail, NULL, '{');
	json_text(&steps->detail, "kind", kind);
	return &steps->detail;
}

static void
step_end(Steps *steps, const char *description, const char *frame, double epoch, Vec3 position, Vec3 velocity)
{
	ResultRow row = {0};

	appendStringInfoChar(&steps->detail, '}');
	result_add(&row, Int32GetDatum(++steps->count));
	result_add_text(&row, description);
	result_add_text(&row, frame);
	result_add_float(&row, epoch);
	result_add_vector(&row, position);
	result_add_vector(&row, velocity);
	result_add(&row, DirectFunctionCall1(jsonb_in, CStringGetDatum(steps->detail.data)));
	result_emit(steps->call, &row);
}

static void
json_form(StringInfo json, const Form *form, int32 srid)
{
	static const char *const names[] = {
		[FORM_GEOCENTRIC] = "geocentric", [FORM_GEOGRAPHIC] = "geographic", [FORM_PROJECTED] = "projected"};

	json_number(json, "srid", srid);
	json_text(json, "form", names[form->kind]);
}

static void
json_shift(StringInfo json, const Trace *trace, Vec3 shift)
{
	Local local = geocentric_to_local(trace->place.point, shift);

	json_numbers(json, "shift", (double[]){shift.x, shift.y, shift.z}, 3);
	json_numbers(json, "shift_north_east_up", (double[]){local.north, local.east, local.up}, 3);
}

static Vec3
as_written(const TransformPlan *plan, Vec3 vertex)
{
	return (Vec3){vertex.x, vertex.y, plan->binding.has_z ? vertex.z : NAN};
}

static void
input_steps(Steps *steps)
{
	const TransformPlan *plan = steps->plan;
	const Trace *trace = steps->trace;
	StringInfo json = step_begin(steps, "input");

	json_form(json, plan->kernel.form, plan->binding.srid);
	json_text(json, "params", plan->params);
	json_text(json, "vel_model", plan->model ? plan->model->id.name : NULL);
	step_end(steps, "Input, as written", plan->from->id.name, plan->t0, as_written(plan, trace->input),
			 plan->has_own_velocity ? plan->own_velocity : NO_VECTOR);

	json = step_begin(steps, "position");
	json_number(json, "lon", trace->place.point.lon);
	json_number(json, "lat", trace->place.point.lat);
	json_number(json, "height", trace->place.point.height);
	step_end(steps, "Input, geocentric on GRS80", plan->from->id.name, plan->t0, trace->place.position,
			 NO_VECTOR);
}

static void
json_nodes(StringInfo json, const VelocitySample *sample, Vec3 position)
{
	json_open(json, "nodes", '[');
	for (const CornerSample *corner = sample->corners; corner < sample->corners + sample->corner_count;
		 corner++)
	{
		json_open(json, NULL, '{');
		json_number(json, "lon", corner->lon);
		json_number(json, "lat", corner->lat);
		json_number(json, "v_north", corner->node->local.north);
		json_number(json, "v_east", corner->node->local.east);
		json_number(json, "v_up", corner->node->has_up ? corner->node->local.up : NAN);
		json_number(json, "distance", vec3_length(vec3_subtract(position, corner->node->position)));
		json_number(json, "weight", corner->weight);
		appendStringInfoChar(json, '}');
	}
	appendStringInfoChar(json, ']');
}

static void
span_steps(Steps *steps, const TraceSpan *span)
{
	const TransformPlan *plan = steps->plan;
	const Model *model = plan->members[span->member];
	StringInfo json = step_begin(steps, "model_velocity");
	bool is_idw = plan->kernel.motion.interpolation == INTERPOLATION_IDW;

	json_text(json, "model", model->id.name);
	json_text(json, "source", model->source);
	json_number(json, "from_epoch", span->from_epoch);
	json_number(json, "years", span->years);
	json_text(json, "method", model->field.is_plate ? "plate" : (is_idw ? "idw" : "bilinear"));
	if (model->field.is_plate)
		json_similarity(json, "rates", model->field.plate);
	json_nodes(json, &span->sample, steps->trace->place.position);
	step_end(steps,
			 psprintf("Velocity from %s, by its nodes, distances and weights or its plate's rotation",
					  model->id.name),
			 model->frame, NAN, NO_VECTOR, span->sample.velocity);

	json = step_begin(steps, "source_velocity");
	json_boolean(json, "reframed", plan->reframe_velocity);
	json_similarity(json, "rates",
					similarity_add(&plan->kernel.motion.spans[span->member].reframe, &plan->route.total.rate,
								   plan->reframe_velocity ? -1 : 0));
	step_end(steps,
			 plan->reframe_velocity ? "Velocity brought to the source frame"
									: "Velocity as the model gives it",
			 plan->from->id.name, NAN, NO_VECTOR, span->velocity);
}

static void
component_step(Steps *steps, const Share *share)
{
	const Component *component = share->component;
	const TimeFunction *function = &component->function;
	Local value = share->value;
	StringInfo json = step_begin(steps, "component");

	json_text(json, "model", share->model);
	json_text(json, "component", component->name);
	json_text(json, "earthquake", component->earthquake);
	json_text(json, "source", component->source);
	json_text(json, "function", TIME_KIND_NAMES[function->kind]);
	json_number(json, "epoch", function->epoch);
	json_number(json, "end_epoch", function->end_epoch);
	json_number(json, "tau", function->tau);
	json_number(json, "factor", share->factor);
	json_numbers(json, "grid_north_east_up", (double[]){value.north, value.east, value.up}, 3);
	json_shift(json, steps->trace,
			   vec3_scale(local_to_geocentric(steps->trace->place.point, value), share->factor));
	step_end(steps, psprintf("Share of component \"%s\" of %s", component->name, share->model),
			 steps->plan->base->frame, NAN, NO_VECTOR, NO_VECTOR);
}

static void
motion_steps(Steps *steps)
{
	const TransformPlan *plan = steps->plan;
	const Trace *trace = steps->trace;
	List *shares = plan_shares(plan, trace->place.point);
	ListCell *cell;

	for (int span = 0; span < trace->span_count && !plan->base->is_deformation; span++)
		span_steps(steps, &trace->spans[span]);
	foreach (cell, shares)
		component_step(steps, lfirst(cell));
	if (trace->span_count > 1 || (trace->span_count > 0 && plan->model->is_deformation))
	{
		step_begin(steps, "mean_velocity");
		step_end(steps, "Mean velocity over the spans", plan->from->id.name, NAN, NO_VECTOR,
				 trace->source_velocity);
	}
}

static void
parameter_step(Steps *steps, const Leg *leg)
{
	const Parameters *row = leg->row;
	Similarity at_t0 = helmert_at(&row->helmert, steps->plan->t0);
	StringInfo json = step_begin(steps, "parameters");

	json_text(json, "param_set", row->set.name);
	json_text(json, "from_frame", row->from_name);
	json_text(json, "to_frame", row->to_name);
	json_boolean(json, "reversed", leg->direction < 0);
	json_text(json, "source", row->source);
	json_text(json, "convention", row->convention);
	json_number(json, "ref_epoch", row->published_epoch);
	json_numbers(json, "published", row->published, SIMILARITY_TERMS);
	json_numbers(json, "rates", row->published_rates, SIMILARITY_TERMS);
	json_similarity(json, "at_t0", similarity_add(&(Similarity){0}, &at_t0, leg->direction));

	bool is_bridge = strcmp(steps->plan->params, row->set.name) != 0;

	json_boolean(json, "bridge", is_bridge);
	step_end(
		steps,
		psprintf("%s parameters from %s to %s%s%s", row->set.name, row->from_name, row->to_name,
				 leg->direction < 0 ? ", reversed" : "",
				 is_bridge ? psprintf(", since %s has no figures for that frame", steps->plan->params) : ""),
		leg->direction < 0 ? row->from_name : row->to_name, steps->plan->t0, NO_VECTOR, NO_VECTOR);
}

static void
shift_steps(Steps *steps)
{
	const TransformPlan *plan = steps->plan;
	const Trace *trace = steps->trace;
	Vec3 velocity = trace->has_velocity ? trace->target_velocity : NO_VECTOR;
	Vec3 reframed = vec3_add(trace->place.position, trace->frame_shift);
	StringInfo json = step_begin(steps, "frame_shift");

	json_similarity(json, "at_t0", helmert_at(&plan->route.total, plan->t0));
	json_shift(json, trace, trace->frame_shift);
	step_end(steps, "Change of frame at t0", plan->to->id.name, plan->t0, reframed, NO_VECTOR);
	if (trace->has_velocity)
	{
		json = step_begin(steps, "target_velocity");
		json_boolean(json, "reframed", plan->reframe_velocity);
		json_similarity(json, "rates", plan->reframe_velocity ? plan->route.total.rate : (Similarity){0});
		step_end(steps, plan->reframe_velocity ? "Velocity in the target frame" : "Velocity, left as it is",
				 plan->to->id.name, NAN, NO_VECTOR, velocity);
	}
	json = step_begin(steps, "epoch_shift");
	json_number(json, "years", plan->td - plan->t0);
	json_shift(json, trace, trace->epoch_shift);
	step_end(steps, "Change of epoch", plan->to->id.name, plan->td, vec3_add(reframed, trace->epoch_shift),
			 velocity);
}

static void
result_step(Steps *steps, const InputSigmas *input)
{
	const TransformPlan *plan = steps->plan;
	const Trace *trace = steps->trace;
	List *cautions = NIL;
	Local sigma = trace_uncertainty(plan, trace, input, &cautions);
	StringInfo json = step_begin(steps, "result");
	ListCell *cell;

	json_form(json, plan->kernel.target, plan->result_srid);
	json_shift(json, trace, vec3_add(trace->frame_shift, trace->epoch_shift));
	json_numbers(json, "sigma_north_east_up", (double[]){sigma.north, sigma.east, sigma.up}, 3);
	json_open(json, "cautions", '[');
	foreach (cell, cautions)
	{
		const Caution *caution = lfirst(cell);

		json_open(json, NULL, '{');
		json_text(json, "kind", caution_code(caution));
		json_text(json, "subject", caution->subject);
		json_numbers(json, "figures", caution->figures, lengthof(caution->figures));
		appendStringInfoChar(json, '}');
	}
	appendStringInfoChar(json, ']');
	step_end(steps, "Result, as written", plan->to->id.name, plan->td, as_written(plan, trace->result),
			 trace->has_velocity ? trace->target_velocity : NO_VECTOR);
}

PG_FUNCTION_INFO_V1(mrefgeo_explain);
Datum
mrefgeo_explain(PG_FUNCTION_ARGS)
{
	static const Signature signature = {TRANSFORM_ARGUMENTS, .velocity = AFTER_TRANSFORM_ARGUMENTS};
	Serialized point;
	Trace trace;

	InitMaterializedSRF(fcinfo, 0);
	if (PG_ARGISNULL(0))
		return (Datum) 0;

	TransformPlan *plan = call_plan(fcinfo, &signature);
	InputSigmas input =
		call_input_sigmas(fcinfo, AFTER_TRANSFORM_ARGUMENTS + 3, AFTER_TRANSFORM_ARGUMENTS + 6);
	Steps steps = {.call = fcinfo, .plan = plan, .trace = &trace};

	if (!geometry_parse_point(PG_GETARG_DATUM(0), "geom", &point))
		return (Datum) 0;
	plan_bind_geometry(plan, &point, call_to_srid(fcinfo, &signature));
	if (!plan_trace(plan, geometry_first_vertex(&point), point.has_z, &trace))
		return (Datum) 0;
	trace_add_deformation(plan, &trace);
	if (point.is_geography && fabs(trace.result.x) > 180)
		trace.result.x = longitude_wrap(trace.result.x);

	input_steps(&steps);
	motion_steps(&steps);
	for (int leg = 0; leg < plan->route.count; leg++)
		parameter_step(&steps, &plan->route.legs[leg]);
	shift_steps(&steps);
	result_step(&steps, &input);
	return (Datum) 0;
}
