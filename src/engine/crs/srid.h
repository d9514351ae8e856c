/* What an SRID says about how the numbers are written. A CRS that has no code gets a negative number. */
#ifndef MREFGEO_SRID_H
#define MREFGEO_SRID_H

#include "engine/catalog/frames.h"
#include "engine/crs/projection.h"
#include "engine/crs/wkt.h"
#include "kernel/conversion.h"

typedef struct Engine Engine;

typedef struct Crs
{
	int32_t srid;
	const Form *form;         /* NULL until a definition is accepted */
	uint64_t snapshot_serial; /* when its row was last read */
	Pool *pool;
	char *definition; /* all the row's texts, to see whether it changed */
	const char *wkt;  /* as its row or PROJ has it; may be empty */
	WktFacts facts;
	double classical_axis; /* see CrsDefinition */
	Projection projection;
} Crs;

/* What the forms were chosen for. */
typedef struct Binding
{
	int32_t srid, to_srid;
	bool has_z, is_geography;
	uint64_t snapshot_serial, srid_generation;
} Binding;

typedef struct SridCache
{
	uint64_t generation; /* changes when the forms handed out go stale, which a new snapshot also does */
	Pool pool, lasting;
	Items entries, conversions;
	Items definitions; /* of those that have no code */
	const Proj *proj;
	Binding last_point; /* row after row has the same SRID */
	const Form *last_form;
} SridCache;

/* Keeps the cache within its bound. Call it where no form is in use. */
void srid_cache_trim(Engine *engine);

/* From a code, EPSG:code, WKT or a PROJ string. */
int32_t srid_of_text(Engine *engine, const char *text);

/* An error if the SRID is unknown, or on the ellipsoid of no frame or datum. Users' frames lend their codes
 * unless builtin_only. */
const Form *srid_form(Engine *engine, int32_t srid, bool builtin_only);

/* The same for a geometry's SRID, where 0 is told from a vertex. */
const Form *vertex_form(Engine *engine, int32_t srid, bool builtin_only, Vec3 vertex, bool has_z);

/* With the same errors. NULL for a code that only a frame has. */
const Crs *srid_crs(Engine *engine, int32_t srid);

/* It lasts as long as the forms do. NULL if they are the same, or one is geocentric. */
const Conversion *form_conversion(Engine *engine, const Form *form, const Form *target);

/* The major axis of its ellipsoid, if that is a classical one, and else 0. *datum is NULL unless it names
 * one. */
double srid_datum(Engine *engine, int32_t srid, const Frame **datum);

/* Whether Z is a height over a vertical datum, not the ellipsoid. After srid_form. */
bool srid_is_compound(const Engine *engine, int32_t srid);

/* For a message: "SRID 31982", or the name of one that has no code. It lasts until the block ends. */
#define SRID_NAME(engine, srid) srid_name(engine, srid, (char[SHORT_TEXT]){""})
char *srid_name(const Engine *engine, int32_t srid, char name[SHORT_TEXT]);

#endif
