#include "engine/crs/proj_string.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/word_list.h"

static const char DROPPED[] = " towgs84 nadgrids geoidgrids geoid_crs no_defs wktext type title ";
static const char PLAIN_MERCATOR[] =
	" proj ellps datum a b rf f units vunits zone south lat_0 lon_0 k k_0 x_0 y_0 ";
static const char OTHERS[] =
	" lat_1 lat_2 lat_ts lon_1 lon_2 lonc alpha gamma azi h h_0 n m R R_A R_C to_meter pm axis no_uoff"
	" no_off no_rot czech guam approx sweep over lon_wrap ";
static const char NOT_PROJECTIONS[] =
	" pipeline hgridshift vgridshift gridshift xyzgridshift deformation defmodel tinshift ";
static const char VALUE_CHARACTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.+-_'";

#define MAX_TERMS 64

typedef struct Terms
{
	int count;
	const char *key[MAX_TERMS], *value[MAX_TERMS];
	char text[MAX_PROJ_STRING + 1];
} Terms;

static bool
split_terms(const char *text, Terms *terms)
{
	char *rest;

	terms->count = 0;
	if (snprintf(terms->text, sizeof(terms->text), "%s", text) > MAX_PROJ_STRING)
		return false;
	for (char *term = strtok_r(terms->text, " \t\r\n", &rest); term; term = strtok_r(NULL, " \t\r\n", &rest))
	{
		char *equals = strchr(term, '=');

		if (terms->count == MAX_TERMS)
			return false;
		if (equals)
			*equals = '\0';
		terms->key[terms->count] = term + (*term == '+');
		terms->value[terms->count++] = equals ? equals + 1 : "";
	}
	return true;
}

/* As in PROJ, the first of two equal keys counts. */
static const char *
term(const Terms *terms, const char *key)
{
	for (int i = 0; i < terms->count; i++)
		if (strcmp(terms->key[i], key) == 0)
			return terms->value[i];
	return NULL;
}

static bool
absent_or(const Terms *terms, const char *key, const char *value)
{
	return !term(terms, key) || strcmp(term(terms, key), value) == 0;
}

/* NaN if it is there and no plain number. */
static double
number(const Terms *terms, const char *key, double absent)
{
	const char *value = term(terms, key);
	char *end;

	if (!value)
		return absent;

	double parsed = strtod(value, &end);

	return *value && !*end && isfinite(parsed) ? parsed : NAN;
}

static bool
is_grs80(double axis, double flattening)
{
	return fabs(axis - GRS80_A) < 1e-3 && fabs(flattening - GRS80_F) * GRS80_A < 1e-3;
}

static bool
wkt_is_on_grs80(const char *wkt)
{
	const char *ellipsoid = wkt ? strstr(wkt, "SPHEROID[\"") : NULL;

	if (wkt && !ellipsoid)
		ellipsoid = strstr(wkt, "ELLIPSOID[\"");

	const char *numbers = ellipsoid ? strstr(ellipsoid, "\",") : NULL;
	char *end;

	if (!numbers)
		return false;

	double axis = strtod(numbers + 2, &end);

	return *end == ',' && is_grs80(axis, 1 / strtod(end + 1, NULL));
}

/* Of the ellipsoids of SAD69, and of Hayford's; false for any other. */
static bool
read_classical_ellipsoid(const Terms *terms, double *axis, double *flattening)
{
	const char *name = term(terms, "ellps") ? term(terms, "ellps") : "";
	bool is_hayfords = strcmp(name, "intl") == 0;
	bool is_named = is_hayfords || word_is_listed(" aust_SA GRS67 ", name);
	double inverse = is_hayfords ? 297 : (strcmp(name, "GRS67") == 0 ? 298.247167427 : 298.25);

	*axis = number(terms, "a", is_named ? (is_hayfords ? 6378388.0 : 6378160.0) : NAN);
	*flattening = term(terms, "b") ? 1 - number(terms, "b", NAN) / *axis
								   : number(terms, "f", 1 / number(terms, "rf", is_named ? inverse : NAN));
	return (*axis == 6378388 && fabs(1 / *flattening - 297) < 0.01) ||
		   (*axis == 6378160 && fabs(1 / *flattening - 298.25) < 0.01);
}

/* 0 for a sphere of GRS80's major axis; NaN for any other ellipsoid. */
static double
flattening_of(const Terms *terms)
{
	const char *name = term(terms, "ellps") ? term(terms, "ellps") : term(terms, "datum");
	double axis = number(terms, "R", number(terms, "a", GRS80_A));
	double flattening = NAN;

	if (name && word_is_listed(" GRS80 NAD83 GGRS87 ", name))
		flattening = GRS80_F;
	else if (name && strcmp(name, "WGS84") == 0)
		flattening = WGS84_F;
	else if (name || (!term(terms, "a") && !term(terms, "R")))
		return NAN;

	if (term(terms, "R"))
		flattening = 0;
	else if (term(terms, "rf"))
		flattening = 1 / number(terms, "rf", NAN);
	else if (term(terms, "f"))
		flattening = number(terms, "f", NAN);
	else if (term(terms, "b"))
		flattening = 1 - number(terms, "b", NAN) / axis;
	return is_grs80(axis, flattening == 0 ? GRS80_F : flattening) ? flattening : NAN;
}

static ProjStringStatus
refuse(CrsDefinition *definition, const char *key, const char *value)
{
	(void) snprintf(definition->refused, sizeof(definition->refused), "+%s%s%s", key, *value ? "=" : "",
					value);

	/* It may have been cut inside a character. */
	for (char *at = definition->refused; *at; at++)
		if ((unsigned char) *at >= 0x80)
			*at = '?';
	return PROJ_STRING_UNSUPPORTED;
}

static bool
read_mercator(const Terms *terms, const char *projection, TransverseMercatorDefinition *mercator)
{
	if (strcmp(projection, "utm") == 0)
	{
		double zone = number(terms, "zone", NAN);

		mercator->lon_origin = 6 * zone - 183;
		mercator->scale = 0.9996;
		mercator->false_easting = 500000;
		mercator->false_northing = term(terms, "south") ? 10000000 : 0;
		return zone >= 1 && zone <= 60 && zone == floor(zone) && absent_or(terms, "south", "");
	}
	mercator->lon_origin = number(terms, "lon_0", 0);
	mercator->lat_origin = number(terms, "lat_0", 0);
	mercator->scale = number(terms, "k_0", number(terms, "k", 1));
	mercator->false_easting = number(terms, "x_0", 0);
	mercator->false_northing = number(terms, "y_0", 0);
	return word_is_listed(" tmerc etmerc ", projection) && mercator->scale > 0 &&
		   fabs(mercator->lat_origin) <= 90 &&
		   isfinite(mercator->lon_origin + mercator->false_easting + mercator->false_northing);
}

/* Keeps the terms that shape the projection. */
static ProjStringStatus
write_operation(const Terms *terms, CrsDefinition *definition)
{
	char *at = definition->operation;

	for (int i = 0; i < terms->count; i++)
	{
		const char *key = terms->key[i];
		const char *value = terms->value[i];

		if (word_is_listed(DROPPED, key))
			continue;
		if ((!word_is_listed(PLAIN_MERCATOR, key) && !word_is_listed(OTHERS, key)) ||
			value[strspn(value, VALUE_CHARACTERS)] ||
			(strcmp(key, "vunits") == 0 && strcmp(value, "m") != 0) ||
			(strcmp(key, "proj") == 0 && word_is_listed(NOT_PROJECTIONS, value)))
			return refuse(definition, key, value);
		if (!word_is_listed(PLAIN_MERCATOR, key) || (strcmp(key, "units") == 0 && strcmp(value, "m") != 0))
		{
			definition->is_plain_mercator = false;
			if (definition->kind != FORM_PROJECTED && strcmp(key, "lon_wrap") != 0)
				return refuse(definition, key, value);
		}
		if (strcmp(key, "datum") == 0)
			at += sprintf(at, " +ellps=%s", strcmp(value, "WGS84") == 0 ? "WGS84" : "GRS80");
		else
			at += sprintf(at, " +%s%s%s", key, *value ? "=" : "", value);
	}
	return PROJ_STRING_OK;
}

ProjStringStatus
proj_string_parse(const char *text, const char *wkt, CrsDefinition *definition)
{
	Terms terms;

	memset(definition, 0, sizeof(*definition));
	if (!split_terms(text, &terms))
		return refuse(definition, "...", "");

	const char *projection = term(&terms, "proj");
	double flattening = flattening_of(&terms);

	if (!projection)
		return terms.count ? refuse(definition, terms.key[0], terms.value[0])
						   : refuse(definition, "proj", "");
	if (word_is_listed(" longlat latlong lonlat latlon ", projection))
		definition->kind = FORM_GEOGRAPHIC;
	else
		definition->kind = strcmp(projection, "geocent") == 0 ? FORM_GEOCENTRIC : FORM_PROJECTED;
	if (isnan(flattening) && (definition->kind == FORM_GEOCENTRIC ||
							  !read_classical_ellipsoid(&terms, &definition->classical_axis, &flattening)))
		return PROJ_STRING_OTHER_ELLIPSOID;
	if (flattening == 0 && (definition->kind != FORM_PROJECTED || !wkt_is_on_grs80(wkt)))
		return PROJ_STRING_OTHER_ELLIPSOID;
	definition->mercator.flattening = flattening;
	definition->is_plain_mercator = read_mercator(&terms, projection, &definition->mercator);
	if (definition->classical_axis > 0)
		definition->mercator.scale *= definition->classical_axis / GRS80_A;
	definition->origin_is_far = fabs(definition->mercator.false_easting) >= 100e3;
	return write_operation(&terms, definition);
}

void
proj_string_keep_digits(const char *text, const char *stored, char *result)
{
	Terms terms;
	Terms kept;
	const char *end = result + 2 * (size_t) MAX_PROJ_STRING + 2;

	if (!split_terms(text, &terms) || !split_terms(stored, &kept) || terms.count == 0)
	{
		(void) snprintf(result, MAX_PROJ_STRING + 1, "%s", text);
		return;
	}
	for (int i = 0; i < terms.count && result < end; i++)
	{
		double value = number(&terms, terms.key[i], NAN);
		bool is_same = fabs(number(&kept, terms.key[i], NAN) - value) <= 1e-11 * fabs(value);

		result += snprintf(result, (size_t) (end - result), "+%s%s%s ", terms.key[i],
						   *terms.value[i] ? "=" : "", is_same ? term(&kept, terms.key[i]) : terms.value[i]);
	}
}
