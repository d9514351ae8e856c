#include "engine/plan/vertex_errors.h"

#include "lib/stringinfo.h"

#include "engine/catalog/tile_cache.h"

static NO_RETURN void
not_degrees_error(int32 srid, Vec3 vertex)
{
	if (fabs(vertex.x) <= 90 && fabs(vertex.y) <= MAX_LONGITUDE)
		ereport(
			ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
			errmsg("latitude %.10g is out of range", vertex.y),
			errhint(
				"Longitude and latitude may be swapped. Longitude comes first; ST_FlipCoordinates swaps them."));
	ereport(
		ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
		errmsg("coordinates (%.10g, %.10g) are not degrees, but SRID %d is geographic", vertex.x, vertex.y,
			   srid),
		errhint(
			"If they are metres, label them with ST_SetSRID: 31982, for example, is UTM 22S, and 4988 is geocentric."));
}

void
unreadable_vertex_error(const Form *form, int32 srid, VertexStatus status, Vec3 vertex)
{
	if (status == VERTEX_NOT_FINITE)
		ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				errmsg("coordinates (%.10g, %.10g, %.10g) are not finite", vertex.x, vertex.y, vertex.z),
				errhint("Replace NaN and Infinity, or drop an unknown height with ST_Force2D."));
	if (status == VERTEX_NOT_DEGREES)
		not_degrees_error(srid, vertex);
	if (status == VERTEX_LOOKS_LIKE_DEGREES)
		ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				errmsg("coordinates (%.10g, %.10g) look like degrees, but SRID %d is projected", vertex.x,
					   vertex.y, srid),
				errhint("Label them with ST_SetSRID: 4674, for example, is in degrees."));
	if (status == VERTEX_OUTSIDE_PROJECTION)
		ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				errmsg("coordinates (%.10g, %.10g) are outside the projection of SRID %d", vertex.x, vertex.y,
					   srid),
				errhint("Check the SRID, the unit, and that easting comes first."));
	if (form->kind == FORM_GEOCENTRIC)
		ereport(
			ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
			errmsg("geocentric position (%.10g, %.10g, %.10g) is far from the Earth's surface", vertex.x,
				   vertex.y, vertex.z),
			errdetail("It is %.0f km from the centre, and must be within %.0f km of the ellipsoid.",
					  vec3_length(vertex) / 1000, MAX_HEIGHT / 1000),
			errhint("X, Y and Z are in metres. If these are degrees or UTM, label them with ST_SetSRID."));
	ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
			errmsg("height %.10g m is far from the Earth's surface", vertex.z),
			errdetail("It must be within %.0f km of the ellipsoid.", MAX_HEIGHT / 1000),
			errhint("If Z is not a height in metres, drop it with ST_Force2D."));
}

void
missing_z_error(int32 srid, Vec3 vertex)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("point (%.10g, %.10g) has no Z, but SRID %d is geocentric", vertex.x, vertex.y, srid),
			errhint("Build it with ST_MakePoint(x, y, z), or correct its SRID."));
}

static void
ignore_share(void *context pg_attribute_unused(), const Layer *layer pg_attribute_unused(),
			 Component *component pg_attribute_unused(), Local value pg_attribute_unused())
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
grids_covering(const Catalog *catalog, Geodetic point)
{
	StringInfoData names;
	ListCell *cell;

	initStringInfo(&names);
	foreach (cell, catalog->models)
	{
		const Model *model = lfirst(cell);
		VelocitySample sample;

		tile_cache_trim();
		if (!model->members && !model->field.is_plate &&
			(model->is_deformation
				 ? deformation_covers(catalog_layers(model), point)
				 : velocity_sample(&model->field, INTERPOLATION_IDW, (Place[]){place_at(point)}, &sample)))
			appendStringInfo(&names, "%s%s", names.len ? ", " : "", model->id.name);
	}
	return names.data;
}

static NO_RETURN void
outside_model_error(const TransformPlan *plan, Geodetic point)
{
	const char *others = grids_covering(plan->catalog, point);
	VelocitySample sample;
	bool looks_swapped =
		plan->kernel.form->kind == FORM_GEOGRAPHIC && fabs(point.lon) <= 90 &&
		(plan->base->is_deformation
			 ? deformation_covers(catalog_layers(plan->base), (Geodetic){point.lat, point.lon, 0})
			 : motion_sample(&plan->kernel.motion, 0,
							 (Place[]){place_at((Geodetic){point.lat, point.lon, 0})}, &sample) >= 0);
	const char *check = plan->kernel.form->kind == FORM_GEOGRAPHIC
							? "Check that longitude comes first"
							: "Check the SRID and the order of the coordinates";

	ereport(
		ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
		errmsg("position (longitude %.4f, latitude %.4f) is outside velocity model \"%s\"", point.lon,
			   point.lat, plan->model->id.name),
		*others
			? errdetail("These models cover it: %s.", others)
			: errdetail(
				  "No grid covers it. A plate model, such as ITRF2020-SOAM, serves any point that is on its plate."),
		looks_swapped
			? errhint(
				  "Longitude and latitude look swapped. Longitude comes first; ST_FlipCoordinates swaps them.")
			: errhint("%s, or pass outside => 'null' to mrefgeo_transform to get NULL for such rows.",
					  check));
}

void
plan_vertex_error(const TransformPlan *plan, VertexStatus status, Vec3 vertex)
{
	Geodetic point = {0};

	if (status != VERTEX_OUTSIDE_MODEL && status != VERTEX_OUTSIDE_TARGET)
		unreadable_vertex_error(plan->kernel.form, plan->binding.srid, status, vertex);
	form_read(plan->kernel.form, vertex, &point);
	if (status == VERTEX_OUTSIDE_MODEL)
		outside_model_error(plan, point);
	ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
			errmsg("position (longitude %.4f, latitude %.4f) is outside the projection of to_srid %d",
				   point.lon, point.lat, plan->result_srid),
			errhint("Choose a zone or projection that holds it."));
}
