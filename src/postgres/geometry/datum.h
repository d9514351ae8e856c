/* Geometries and geographies as PostgreSQL passes them. */
#ifndef MREFGEO_DATUM_H
#define MREFGEO_DATUM_H

#include "postgres.h"

#include "fmgr.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#include "postgres/geometry/serialized.h"

/* A private, aligned copy: the one allocation that a row needs. */
static inline uint8 *
geometry_copy(Datum datum)
{
	const struct varlena *stored = (const struct varlena *) DatumGetPointer(datum);

	if (!VARATT_IS_SHORT(stored) || VARATT_IS_EXTERNAL(stored))
		return (uint8 *) PG_DETOAST_DATUM_COPY(datum);

	Size size = VARSIZE_SHORT(stored) - VARHDRSZ_SHORT;
	uint8 *bytes = palloc(size + VARHDRSZ);

	SET_VARSIZE(bytes, size + VARHDRSZ);

	/* A point goes in pieces that end where its ordinates do: a load that spans two fresh stores stalls. */
	if (size == 36 || size == 28)
	{
		memcpy(bytes + VARHDRSZ, VARDATA_SHORT(stored), 12);
		memcpy(bytes + 16, VARDATA_SHORT(stored) + 12, 16);
		if (size == 36)
			memcpy(bytes + 32, VARDATA_SHORT(stored) + 28, 8);
	}
	else
		memcpy(bytes + VARHDRSZ, VARDATA_SHORT(stored), size);
	return bytes;
}

/* Of what geometry_copy returned. Refuses a form that it does not know. */
void geometry_parse(uint8 *bytes, Serialized *geometry);

/* After its vertices or SRID changed: the value that PostGIS would build from them. */
Datum geometry_finish(Serialized *geometry);

/* Reads a point, or a multipoint of one. False if it is empty; an error for any other type. */
bool geometry_parse_point(Datum datum, const char *argument, Serialized *geometry);

static inline Vec3
geometry_first_vertex(const Serialized *geometry)
{
	return vertices_get(&(Vertices){geometry->first_vertex, 1, 0, geometry->has_z}, 0);
}

Datum geometry_make_point(int32 srid, Vec3 vertex, bool has_z);

#endif
