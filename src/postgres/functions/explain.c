/* A point's steps, as rows and as a report. */
#include "postgres/functions/uncertainty.h"

#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/json.h"

#include "postgres/functions/result.h"
#include "report/sentences.h"
#include "report/step_text.h"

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
		escape_json(json, string_for_server(text));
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

/* Each of these adds a step's own members, and returns its description. */
static const char *
json_span(StringInfo json, const Working *working, const Step *step)
{
	const TraceSpan *span = step->span;
	const Model *model = working->plan->members[span->member];
	bool is_idw = working->plan->kernel.motion.interpolation == INTERPOLATION_IDW;

	json_text(json, "model", model->id.name);
	json_text(json, "source", model->source);
	json_number(json, "from_epoch", span->from_epoch);
	json_number(json, "years", span->years);
	json_text(json, "method", model->field.is_plate ? "plate" : (is_idw ? "idw" : "bilinear"));
	if (model->field.is_plate)
		json_similarity(json, "rates", step->similarity);
	json_nodes(json, &span->sample, working->trace.place.position);
	return psprintf("Velocity from %s, by its nodes, distances and weights or its plate's rotation",
					model->id.name);
}

static const char *
json_share(StringInfo json, const Share *share)
{
	const Component *component = share->component;
	const TimeFunction *function = &component->function;

	json_text(json, "model", share->model);
	json_text(json, "component", component->name);
	json_text(json, "earthquake", component->earthquake);
	json_text(json, "source", component->source);
	json_text(json, "function", TIME_KIND_NAMES[function->kind]);
	json_number(json, "epoch", function->epoch);
	json_number(json, "end_epoch", function->end_epoch);
	json_number(json, "tau", function->tau);
	json_number(json, "factor", share->factor);
	json_numbers(json, "grid_north_east_up",
				 (double[]){share->value.north, share->value.east, share->value.up}, 3);
	return psprintf("Share of component \"%s\" of %s", component->name, share->model);
}

static const char *
json_leg(StringInfo json, const TransformPlan *plan, const Step *step)
{
	const Parameters *row = step->leg->row;
	bool is_bridge = leg_is_bridge(plan, step->leg);

	json_text(json, "param_set", row->set.name);
	json_text(json, "from_frame", row->from_name);
	json_text(json, "to_frame", row->to_name);
	json_boolean(json, "reversed", step->leg->direction < 0);
	json_text(json, "source", row->source);
	json_text(json, "convention", row->convention);
	json_number(json, "ref_epoch", row->published_epoch);
	json_numbers(json, "published", row->published, SIMILARITY_TERMS);
	json_numbers(json, "rates", row->published_rates, SIMILARITY_TERMS);
	json_similarity(json, "at_t0", step->similarity);
	json_boolean(json, "bridge", is_bridge);
	return psprintf("%s parameters from %s to %s%s%s", row->set.name, row->from_name, row->to_name,
					step->leg->direction < 0 ? ", reversed" : "",
					is_bridge ? psprintf(", since %s has no figures for that frame", plan->params) : "");
}

static const char *
json_result(StringInfo json, const Working *working)
{
	json_form(json, working->plan->target, working->plan->result_srid);
	json_numbers(json, "sigma_north_east_up",
				 (double[]){working->sigma.north, working->sigma.east, working->sigma.up}, 3);
	json_open(json, "cautions", '[');
	for (const Caution *caution = working->cautions.items;
		 caution < working->cautions.items + working->cautions.count; caution++)
	{
		json_open(json, NULL, '{');
		json_text(json, "kind", caution_code(caution));
		json_text(json, "subject", caution->subject);
		json_numbers(json, "figures", caution->figures, lengthof(caution->figures));
		appendStringInfoChar(json, '}');
	}
	appendStringInfoChar(json, ']');
	return "Result, as written";
}

static const char *
json_step(StringInfo json, const Working *working, const Step *step)
{
	const TransformPlan *plan = working->plan;

	switch (step->kind)
	{
		case STEP_INPUT:
			json_form(json, plan->form, plan->binding.srid);
			json_text(json, "params", plan->params);
			json_text(json, "vel_model", plan->model ? plan->model->id.name : NULL);
			return "Input, as written";
		case STEP_POSITION:
			json_number(json, "lon", working->trace.place.point.lon);
			json_number(json, "lat", working->trace.place.point.lat);
			json_number(json, "height", working->trace.place.point.height);
			return "Input, geocentric on GRS80";
		case STEP_MODEL_VELOCITY:
			return json_span(json, working, step);
		case STEP_SOURCE_VELOCITY:
		case STEP_TARGET_VELOCITY:
			json_boolean(json, "reframed", plan->reframe_velocity);
			json_similarity(json, "rates", step->similarity);
			if (step->kind == STEP_TARGET_VELOCITY)
				return plan->reframe_velocity ? "Velocity in the target frame" : "Velocity, left as it is";
			return plan->reframe_velocity ? "Velocity brought to the source frame"
										  : "Velocity as the model gives it";
		case STEP_COMPONENT:
			return json_share(json, step->share);
		case STEP_MEAN_VELOCITY:
			return "Mean velocity over the spans";
		case STEP_OPERATION:
			json_number(json, "epsg", step->link->operation->code);
			json_number(json, "accuracy", step->link->operation->accuracy);
			json_boolean(json, "reversed", step->link == &plan->exit);
			return step->link->operation->name;
		case STEP_PARAMETERS:
			return json_leg(json, plan, step);
		case STEP_FRAME_SHIFT:
			json_similarity(json, "at_t0", step->similarity);
			return "Change of frame at t0";
		case STEP_EPOCH_SHIFT:
			json_number(json, "years", plan->td - plan->t0);
			return "Change of epoch";
		default:
			return json_result(json, working);
	}
}

static void
emit_step(FunctionCallInfo fcinfo, const Working *working, const Step *step, int number)
{
	static const char *const kinds[] = {
		"input",      "position",    "model_velocity",  "source_velocity", "component", "mean_velocity",
		"parameters", "frame_shift", "target_velocity", "epoch_shift",     "operation", "result"};
	StringInfo json = makeStringInfo();
	ResultRow row = {0};

	json_open(json, NULL, '{');
	json_text(json, "kind", kinds[step->kind]);
	if (!isnan(step->shift.x))
		json_shift(json, &working->trace, step->shift);
	result_add(&row, Int32GetDatum(number));
	result_add_text(&row, json_step(json, working, step));
	appendStringInfoChar(json, '}');
	result_add_text(&row, step->frame);
	result_add_float(&row, step->epoch);
	result_add_vector(&row, step->position);
	result_add_vector(&row, step->velocity);
	result_add(&row, DirectFunctionCall1(jsonb_in, CStringGetDatum(json->data)));
	result_emit(fcinfo, &row);
}

/* NULL if there is no point, or no answer for it. The sigmas follow the velocity. */
static const Working *
call_working(FunctionCallInfo fcinfo, const Signature *signature)
{
	Serialized point;

	if (PG_ARGISNULL(0))
		return NULL;

	TransformPlan *plan = call_plan(fcinfo, signature);
	InputSigmas input = call_input_sigmas(fcinfo, signature->velocity + 3, signature->velocity + 6);

	if (!geometry_parse_point(PG_GETARG_DATUM(0), "geom", &point))
		return NULL;
	plan_bind_geometry(plan, &point, call_to_srid(fcinfo, signature));
	return working_of(plan, geometry_first_vertex(&point), point.has_z, &input, backend_pool());
}

PG_FUNCTION_INFO_V1(mrefgeo_explain);
Datum
mrefgeo_explain(PG_FUNCTION_ARGS)
{
	static const Signature signature = {TRANSFORM_ARGUMENTS, .velocity = AFTER_TRANSFORM_ARGUMENTS};

	InitMaterializedSRF(fcinfo, 0);

	const Working *working = call_working(fcinfo, &signature);

	for (int i = 0; working && i < working->steps.count; i++)
		emit_step(fcinfo, working, working->steps.items[i], i + 1);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(mrefgeo_report);
Datum
mrefgeo_report(PG_FUNCTION_ARGS)
{
	static const Signature signature = {TRANSFORM_ARGUMENTS, .velocity = AFTER_TRANSFORM_ARGUMENTS + 1};
	Language language = report_language(&BACKEND, call_text(fcinfo, AFTER_TRANSFORM_ARGUMENTS));
	const Working *working = call_working(fcinfo, &signature);
	Bytes report = buffer_in(backend_pool());

	if (!working)
		PG_RETURN_NULL();
	report_steps(&report, working, language);
	PG_RETURN_TEXT_P(text_for_server(report.data));
}
