#include "engine/plan/vertex_errors.h"

#include "kernel/deformation_visit.h"

static _Noreturn void
not_degrees_error(const Engine *engine, int32_t srid, Vec3 vertex)
{
	if (fabs(vertex.x) <= 90 && fabs(vertex.y) <= MAX_LONGITUDE)
		FAIL(
			engine->host, STATE_OUT_OF_RANGE, SAY("latitude %.10g is out of range", vertex.y),
			.hint = SAY_EITHER(
				"Longitude and latitude may be swapped. Longitude comes first; ST_FlipCoordinates swaps them.",
				"Longitude and latitude may be swapped. Check which is which."));
	FAIL(
		engine->host, STATE_OUT_OF_RANGE,
		SAY("coordinates (%.10g, %.10g) are not degrees, but %s is geographic", vertex.x, vertex.y,
			SRID_NAME(engine, srid)),
		.hint = SAY_EITHER(
			"If they are metres, label them with ST_SetSRID: 31982, for example, is UTM 22S, and 4988 is geocentric.",
			"If they are metres, pass {from-srid}: 31982, for example, is UTM 22S."));
}

void
unreadable_vertex_error(const Engine *engine, const Form *form, int32_t srid, VertexStatus status,
						Vec3 vertex)
{
	if (status == VERTEX_NOT_FINITE)
		FAIL(engine->host, STATE_OUT_OF_RANGE,
			 SAY("coordinates (%.10g, %.10g, %.10g) are not finite", vertex.x, vertex.y, vertex.z),
			 .hint = SAY_EITHER("Replace NaN and Infinity, or drop an unknown height with ST_Force2D.",
								"Replace NaN and Infinity, or drop an unknown height."));
	if (status == VERTEX_NOT_DEGREES)
		not_degrees_error(engine, srid, vertex);
	if (status == VERTEX_LOOKS_LIKE_DEGREES)
		FAIL(engine->host, STATE_OUT_OF_RANGE,
			 SAY("coordinates (%.10g, %.10g) look like degrees, but %s is projected", vertex.x, vertex.y,
				 SRID_NAME(engine, srid)),
			 .hint = SAY_EITHER("Label them with ST_SetSRID: 4674, for example, is in degrees.",
								"Correct {from-srid}: 4674, for example, is in degrees."));
	if (status == VERTEX_OUTSIDE_PROJECTION)
		FAIL(engine->host, STATE_OUT_OF_RANGE,
			 SAY("coordinates (%.10g, %.10g) are outside the projection of %s", vertex.x, vertex.y,
				 SRID_NAME(engine, srid)),
			 .hint = SAY("Check the SRID, the unit, and that easting comes first."));
	if (form->kind == FORM_GEOCENTRIC)
		FAIL(engine->host, STATE_OUT_OF_RANGE,
			 SAY("geocentric position (%.10g, %.10g, %.10g) is far from the Earth's surface", vertex.x,
				 vertex.y, vertex.z),
			 .detail = SAY("It is %.0f km from the centre, and must be within %.0f km of the ellipsoid.",
						   vec3_length(vertex) / 1000, MAX_HEIGHT / 1000),
			 .hint = SAY_EITHER(
				 "X, Y and Z are in metres. If these are degrees or UTM, label them with ST_SetSRID.",
				 "X, Y and Z are in metres. If these are degrees or UTM, correct {from-srid}."));
	FAIL(engine->host, STATE_OUT_OF_RANGE, SAY("height %.10g m is far from the Earth's surface", vertex.z),
		 .detail = SAY("It must be within %.0f km of the ellipsoid.", MAX_HEIGHT / 1000),
		 .hint = SAY_EITHER("If Z is not a height in metres, drop it with ST_Force2D.",
							"If Z is not a height in metres, drop it."));
}

void
missing_z_error(const Engine *engine, int32_t srid, Vec3 vertex)
{
	FAIL(engine->host, STATE_BAD_VALUE,
		 SAY("point (%.10g, %.10g) has no Z, but %s is geocentric", vertex.x, vertex.y,
			 SRID_NAME(engine, srid)),
		 .hint = SAY_EITHER("Build it with ST_MakePoint(x, y, z), or correct its SRID.",
							"Give it a Z, or correct {from-srid}."));
}

static void
ignore_share(void *context UNUSED, const Layer *layer UNUSED, Component *component UNUSED, Local value UNUSED)
{
}

static bool
deformation_covers(Layers *layers, Geodetic point)
{
	return deformation_visit(&(Deformation){.count = 1, .parts = {layers}, .limits_coverage = true}, point,
							 false, ignore_share, NULL);
}

/* Empty if there are none. Plates are left out, since they answer anywhere. */
static char *
grids_covering(Engine *engine, Geodetic point, char names[SHORT_TEXT])
{
	EACH(const Model, model, engine->models)
	{
		VelocitySample sample;

		tile_cache_trim(&engine->tiles);
		if (!model->members.count && !model->field.is_plate &&
			(model->is_deformation
				 ? deformation_covers(catalog_layers(engine, model), point)
				 : velocity_sample(&model->field, INTERPOLATION_IDW, (Place[]){place_at(point)}, &sample)))
			print_short(names, "%s%s%s", printed("%s", names), *names ? ", " : "", model->id.name);
	}
	return names;
}

static _Noreturn void
outside_model_error(const TransformPlan *plan, Geodetic point)
{
	const char *others = grids_covering(plan->engine, point, (char[SHORT_TEXT]){""});
	VelocitySample sample;
	bool looks_swapped =
		plan->kernel.form->kind == FORM_GEOGRAPHIC && fabs(point.lon) <= 90 &&
		(plan->base->is_deformation
			 ? deformation_covers(catalog_layers(plan->engine, plan->base),
								  (Geodetic){point.lat, point.lon, 0})
			 : motion_sample(&plan->kernel.motion, 0,
							 (Place[]){place_at((Geodetic){point.lat, point.lon, 0})}, &sample) >= 0);
	Phrase hint =
		plan->kernel.form->kind == FORM_GEOGRAPHIC
			? SAY_EITHER(
				  "Check that longitude comes first, or pass outside => 'null' to mrefgeo_transform to get NULL for such rows.",
				  "Check which is the longitude, or pass {outside=null} to leave out such points.")
			: SAY_EITHER(
				  "Check the SRID and the order of the coordinates, or pass outside => 'null' to mrefgeo_transform to get NULL for such rows.",
				  "Check the CRS and the order of the coordinates, or pass {outside=null} to leave out such points.");

	FAIL(
		plan->engine->host, STATE_OUT_OF_RANGE,
		SAY("position " PLACE " is outside velocity model \"%s\"", point.lon, point.lat,
			plan->model->id.name),
		looks_swapped
			? SAY_EITHER(
				  "Longitude and latitude look swapped. Longitude comes first; ST_FlipCoordinates swaps them.",
				  "Longitude and latitude look swapped. Check which is which.")
			: hint,
		*others
			? SAY("These models cover it: %s.", others)
			: SAY("No grid covers it. A plate model, such as ITRF2020-SOAM, serves any point that is on its plate."));
}

void
plan_vertex_error(const TransformPlan *plan, VertexStatus status, Vec3 vertex)
{
	Geodetic point = {0};

	if (status != VERTEX_OUTSIDE_MODEL && status != VERTEX_OUTSIDE_TARGET)
		unreadable_vertex_error(plan->engine, plan->kernel.form, plan->binding.srid, status, vertex);
	form_read(plan->kernel.form, vertex, &point);
	if (status == VERTEX_OUTSIDE_MODEL)
		outside_model_error(plan, point);
	outside_target_error(plan, point);
}

void
outside_target_error(const TransformPlan *plan, Geodetic point)
{
	FAIL(plan->engine->host, STATE_OUT_OF_RANGE,
		 SAY("position " PLACE " is outside the projection of {to-srid} %d", point.lon, point.lat,
			 plan->result_srid),
		 .hint = SAY("Choose a zone or projection that holds it."));
}
