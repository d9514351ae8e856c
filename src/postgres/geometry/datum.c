#include "postgres/geometry/datum.h"

#include "catalog/pg_proc.h"
#include "utils/builtins.h"
#include "utils/syscache.h"

#include "postgres/tables/tables.h"
#include "postgres/geometry/sphere_box.h"

#define POINT_TYPE 1
#define MULTIPOINT_TYPE 4

void
geometry_parse(uint8 *bytes, Serialized *geometry)
{
	switch (serialized_parse(bytes, VARSIZE(bytes), geometry))
	{
		case SERIALIZED_OK:
			return;
		case SERIALIZED_UNKNOWN_FLAGS:
			FAIL(&BACKEND, STATE_UNSUPPORTED,
				 SAY("geometry has an unknown version or flags (0x%02x)", geometry->type),
				 SAY("This PostGIS may need a newer mrefgeo."));
		case SERIALIZED_UNKNOWN_TYPE:
			FAIL(&BACKEND, STATE_UNSUPPORTED, SAY("geometry has unknown type number %u", geometry->type),
				 SAY("Turn it into lines first, with ST_CurveToLine."));
		case SERIALIZED_TOO_DEEP:
			FAIL(&BACKEND, STATE_LIMIT, SAY("geometry has collections nested more than %d deep", MAX_NESTING),
				 SAY("Flatten it with ST_Dump and ST_Collect."));
		case SERIALIZED_CORRUPT:
			FAIL(&BACKEND, unpack_sql_state(ERRCODE_DATA_CORRUPTED),
				 SAY("geometry of %zu bytes does not match its own counts", geometry->size),
				 SAY("The stored value is damaged."));
	}
}

static Datum
call_postgis(const char *name, const uint8 *geometry)
{
	Oid type = postgis_geometry_type();
	Oid function =
		GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(name),
						PointerGetDatum(buildoidvector(&type, 1)), ObjectIdGetDatum(postgis_schema()));

	if (!OidIsValid(function))
		FAIL(&BACKEND, unpack_sql_state(ERRCODE_UNDEFINED_FUNCTION),
			 SAY("PostGIS has no function %s(geometry)", name),
			 SAY("This PostGIS may need a newer mrefgeo."));
	return OidFunctionCall1(function, PointerGetDatum(geometry));
}

static void
move_body(Serialized *geometry, Size body)
{
	Size body_size = geometry->size - geometry->body;

	if (body > geometry->body)
		geometry->bytes = repalloc(geometry->bytes, body + body_size);
	memmove(geometry->bytes + body, geometry->bytes + geometry->body, body_size);
	geometry->body = body;
	geometry->size = body + body_size;
	geometry->first_vertex = NULL;
	SET_VARSIZE(geometry->bytes, geometry->size);
}

static bool
wrap_longitudes(void *unused pg_attribute_unused(), const Vertices *vertices)
{
	for (size_t i = 0; i < vertices->count; i++)
	{
		double *lon = &vertices->ordinates[i * vertices->stride];

		if (fabs(*lon) > 180)
			*lon = longitude_wrap(*lon);
	}
	return true;
}

Datum
geometry_finish(Serialized *geometry)
{
	bool is_geography = geometry->is_geography;

	float limits[6];

	if (is_geography)
		serialized_visit(geometry, wrap_longitudes, NULL);

	/* Arcs and great circles bulge past their vertices, so PostGIS computes those boxes. */
	bool postgis_boxes =
		geometry->wants_box && (is_geography ? !sphere_box(geometry, limits) : geometry->has_arcs);
	bool with_box = geometry->wants_box && !postgis_boxes;

	geometry->is_geography &= !postgis_boxes;
	if (serialized_header_size(geometry, with_box) != geometry->body)
		move_body(geometry, serialized_header_size(geometry, with_box));
	serialized_write_header(geometry, with_box);
	if (with_box && is_geography)
		memcpy(geometry->bytes + serialized_header_size(geometry, false), limits, sizeof(limits));
	if (postgis_boxes)
		return call_postgis(is_geography ? "geography" : "postgis_addbbox", geometry->bytes);
	return PointerGetDatum(geometry->bytes);
}

bool
geometry_parse_point(Datum datum, const char *argument, Serialized *geometry)
{
	geometry_parse(geometry_copy(datum), geometry);
	if (geometry->vertex_count > 1 ||
		(geometry->vertex_count == 1 && geometry->type != POINT_TYPE && geometry->type != MULTIPOINT_TYPE))
		FAIL(&BACKEND, STATE_BAD_VALUE,
			 SAY("%s must be a single point, not a geometry of %zu vertices", argument,
				 geometry->vertex_count),
			 SAY("Pick a point with ST_PointOnSurface, or all of them with ST_DumpPoints."));
	return geometry->vertex_count == 1;
}

Datum
geometry_make_point(int32 srid, Vec3 vertex, bool has_z)
{
	uint8 *bytes = palloc(SERIALIZED_POINT_MAX_SIZE);

	SET_VARSIZE(bytes, serialized_make_point(bytes, srid, vertex, has_z));
	return PointerGetDatum(bytes);
}
