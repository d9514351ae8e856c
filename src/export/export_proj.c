/*
 * mrefgeo export-proj. A term moves a point by its field times f(td) - f(t). PROJ's defmodel gets the field's
 * negative and f(t) - f(td), and a Helmert step then changes the frame. Going back across an earthquake, we
 * read its grid where the point ends, as defmodel's inverse does, so those years are a second model.
 */
#include "export/export_proj.h"

#include "export/export_grid.h"
#include "files/io.h"
#include "files/notation.h"

#define TOLERANCE 0.0003 /* metres, of a term over its longest span */
#define LONGEST_SPAN 35  /* years */
#define CURVE_STEP                                                                                           \
	0.02 /* of ln(1 + t / tau) between a polyline's points, which keeps it within 0.00005 of its curve */
#define LAST_EPOCH (EPOCH_LAST - 1)

static void
add_point(Bytes *json, double epoch, double factor)
{
	buffer_print(json, "%s{\"epoch\": \"%sZ\", \"scale_factor\": %.10g}",
				 json->data[json->length - 1] == '[' ? "" : ", ",
				 EPOCH_LIKE(text_of("2000-01-01T00:00:00"), epoch, '.'), factor);
}

/* Over the years before td, or with its sign changed over those after; a velocity has all years in the first.
 */
static void
add_time_function(Bytes *json, const TimeFunction *function, double td, bool is_back)
{
	double at_td = time_function_at(function, td);
	double sign = is_back ? -1 : 1;
	double start = fmax(function->epoch, is_back ? td : EPOCH_FIRST);
	double end =
		function->kind == TIME_STEP
			? start
			: fmin(function->end_epoch, is_back || function->kind == TIME_VELOCITY ? LAST_EPOCH : td);

	buffer_add_string(
		json,
		"{\"type\": \"piecewise\", \"parameters\": {\"before_first\": \"constant\", \"after_last\": \"constant\", \"model\": [");
	add_point(json, start,
			  sign * ((function->kind == TIME_STEP ? 0 : time_function_at(function, start)) - at_td));
	for (int i = 1; function->tau > 0 && function->epoch + function->tau * expm1(i * CURVE_STEP) < end; i++)
	{
		double epoch = function->epoch + function->tau * expm1(i * CURVE_STEP);

		if (epoch > start)
			add_point(json, epoch, sign * (time_function_at(function, epoch) - at_td));
	}
	add_point(json, end, sign * (time_function_at(function, end) - at_td));
	buffer_add_string(json, "]}}");
}

static void
add_extent(Bytes *json, Box box)
{
	buffer_print(json, "{\"type\": \"bbox\", \"parameters\": {\"bbox\": [%.17g, %.17g, %.17g, %.17g]}}",
				 box.west, box.south, box.east, box.north);
}

static void
write_grid(Job *job, const TransformPlan *plan, const ExportTerm *term, const char *path)
{
	const Component *shape = &term->shape;
	const TimeFunction *function = &shape->function;
	Box box = shape->extent;
	Lattice lattice = {box.west,
					   box.south,
					   shape->lon_step,
					   shape->lat_step,
					   1 + (int) ceil((box.east - box.west) / shape->lon_step - 1e-6),
					   1 + (int) ceil((box.north - box.south) / shape->lat_step - 1e-6)};
	double start = function->kind == TIME_VELOCITY ? fmax(function->epoch, 1995) : function->epoch;
	double most =
		fmax(time_function_at(function, start + LONGEST_SPAN) - time_function_at(function, start), 1);
	Pool *pool = pool_within(job->pool);

	file_save(job, path,
			  buffer_text((Bytes[]){export_grid(&(ExportField){
				  pool, plan, term, lattice, term->is_bilinear ? INFINITY : TOLERANCE / most})}));
	pool_clear(pool);
}

static void
add_component(Bytes models[2], const Component *shape, const char *path, double td)
{
	const TimeFunction *function = &shape->function;
	bool is_before_td = function->kind == TIME_VELOCITY || function->epoch <= td;

	for (int is_back = 0; is_back < 2; is_back++)
	{
		Bytes *json = &models[is_back];

		if (is_back ? function->kind == TIME_VELOCITY || (function->kind == TIME_STEP && is_before_td)
					: !is_before_td)
			continue;
		buffer_print(json, "%s\n  {\"description\": ", json->length ? "," : "");
		buffer_add_json(json, text_of(shape->name));
		buffer_add_string(json,
						  ", \"displacement_type\": \"3d\", \"uncertainty_type\": \"none\", \"extent\": ");
		add_extent(json, shape->extent);
		buffer_add_string(
			json,
			",\n   \"spatial_model\": {\"type\": \"GeoTIFF\", \"interpolation_method\": \"bilinear\", \"filename\": ");
		buffer_add_json(json, text_of(path));
		buffer_add_string(json, "},\n   \"time_function\": ");
		add_time_function(json, function, td, is_back);
		buffer_add_char(json, '}');
	}
}

/* Files are named after all that they depend on, so that one folder can hold several exports. */
static char *
path_stem(const Job *job, const char *folder)
{
	const Settings *settings = &job->settings;
	char *name = pool_print(job->pool, "%s_%s_%s_%.7g_%s%s", settings->model, job->goal.from->id.name,
							job->goal.to->id.name, job->goal.td, settings->params,
							settings->keeps_velocity_frame ? "_unreframed" : "");

	for (char *at = name; *at; at++)
		if (!strchr("_.-", *at) && !(*at >= '0' && *at <= '9') &&
			!((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z'))
			*at = '-';
	return pool_print(job->pool, "%s/%s", folder, name);
}

static void
add_model_step(Job *job, Bytes *steps, const Bytes *components, Box extent, const char *stem, bool is_back)
{
	const char *path = pool_print(job->pool, "%s%s.json", stem, is_back ? "-back" : "");
	const char *quote = strpbrk(path, " \t\"") ? "\"" : "";
	Bytes json = buffer_in(job->pool);

	if (components->length == 0)
		return;
	buffer_add_string(
		&json,
		"{\"file_type\": \"deformation_model_master_file\", \"format_version\": \"1.0\", \"source_crs\": \"EPSG:4979\",\n"
		" \"target_crs\": \"EPSG:4979\", \"definition_crs\": \"EPSG:4979\", \"horizontal_offset_unit\": \"metre\",\n"
		" \"vertical_offset_unit\": \"metre\", \"horizontal_offset_method\": \"addition\", \"extent\": ");
	add_extent(&json, extent);
	buffer_print(
		&json,
		",\n \"time_extent\": {\"first\": \"%d-01-01T00:00:00Z\", \"last\": \"%d-01-01T00:00:00Z\"},\n \"components\": [%s]}\n",
		EPOCH_FIRST, LAST_EPOCH, components->data);
	file_save(job, path, buffer_text(&json));
	buffer_print(steps, " +step%s +proj=defmodel +ellps=GRS80 +model=%s", is_back ? " +inv" : "", quote);
	for (const char *at = path; *at; at++)
		buffer_add(steps, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1);
	buffer_add_string(steps, quote);
}

static void
write_models(Job *job, const TransformPlan *plan, const char *folder, Bytes *steps)
{
	const Box world = {-180, -90, 180, 90};
	Items terms = export_terms(plan, job->pool);
	Box covered = {NAN, NAN, NAN, NAN};
	Bytes models[] = {buffer_in(job->pool), buffer_in(job->pool)};
	const char *stem = path_stem(job, folder);

	job->total = terms.count;
	EACH(const ExportTerm, term, terms)
	{
		const char *path = pool_print(job->pool, "%s-%.0f.tif", stem, ++job->done);
		Box box = term->shape.extent;

		write_grid(job, plan, term, path);
		add_component(models, &term->shape, path, job->goal.td);
		if (term->gives_coverage)
			covered = (Box){fmin(covered.west, box.west), fmin(covered.south, box.south),
							fmax(covered.east, box.east), fmax(covered.north, box.north)};
	}
	add_model_step(job, steps, &models[0], isnan(covered.west) ? world : covered, stem, false);
	add_model_step(job, steps, &models[1], world, stem, true);
}

Bytes
export_proj(Job *job, const char *absolute_folder)
{
	const Settings *settings = &job->settings;
	const Goal *goal = &job->goal;
	bool changes_epoch = !isnan(goal->td);
	TransformPlan *plan = pool_allocate(job->pool, sizeof(TransformPlan));
	Bytes steps = buffer_in(job->pool);

	if (!goal->from || !goal->to)
		FAIL(job->host, STATE_USAGE, SAY("an export needs {from} and {to}"));
	if (changes_epoch && !settings->model)
		FAIL(job->host, STATE_MISSING, SAY("a model is needed to move to epoch %.7g", goal->td),
			 SAY("Pass {model}, such as VEMOS or the unofficial MREFGEO2026."));
	plan_resolve(plan, job->engine,
				 &(PlanNames){settings->from, settings->to, settings->model, settings->params, "bilinear",
							  "null", !settings->keeps_velocity_frame, false},
				 job->pool);
	if (plan->has_links)
		FAIL(
			job->host, STATE_UNSUPPORTED,
			SAY("a pipeline cannot hold a published operation, such as a classical datum's"),
			SAY("PROJ has those itself. Export the part from the frame that it reaches, such as SIRGAS2000."));
	if (!changes_epoch && settings->model)
		WARN(
			job->host,
			SAY("%s has no reference epoch, so the pipeline keeps each point's epoch, and does not use the model",
				goal->to->id.name),
			SAY("Pass {td}."));
	buffer_print(&steps, "+proj=pipeline%s +step +proj=unitconvert +xy_in=deg +xy_out=rad",
				 isnan(goal->t0) ? "" : printed(" +step +proj=set +v_4=%.12g", goal->t0));
	if (changes_epoch)
		write_models(job, plan, absolute_folder, &steps);
	buffer_add_string(&steps, " +step +proj=cart +ellps=GRS80 +step ");
	export_helmert(&steps, plan, goal->td);
	buffer_print(&steps,
				 " +step +inv +proj=cart +ellps=GRS80 +step +proj=unitconvert +xy_in=rad +xy_out=deg%s\n",
				 changes_epoch ? printed(" +step +proj=set +v_4=%.12g", goal->td) : "");
	return steps;
}
