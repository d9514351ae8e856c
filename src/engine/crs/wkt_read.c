#include "engine/crs/wkt.h"

#include <math.h>

#include "base/word_list.h"
#include "engine/crs/wkt_names.h"

#define PROJECTED " PROJCS PROJCRS PROJECTEDCRS "
#define GEODETIC " GEOGCS GEOCCS GEOGCRS GEODCRS GEOGRAPHICCRS GEODETICCRS BASEGEOGCRS BASEGEODCRS "
#define WRAPPERS " COMPD_CS COMPOUNDCRS BOUNDCRS SOURCECRS COORDINATEMETADATA "
#define MAX_WRAPPERS 4

/* A node is held as what is between its brackets. Its start is NULL if there is none. */
static Text
take_item(Text *rest)
{
	const char *at = rest->start;
	bool is_quoted = false;
	int depth = 0;

	for (; at < text_end(*rest) && (is_quoted || depth > 0 || *at != ','); at++)
	{
		is_quoted ^= *at == '"';
		depth += is_quoted ? 0 : (*at == '[' || *at == '(') - (*at == ']' || *at == ')');
	}

	Text item = text_between(rest->start, at);

	*rest = text_between(at + (at < text_end(*rest)), text_end(*rest));
	while (item.length > 0 && strchr(" \t\r\n", *item.start))
		item = (Text){item.start + 1, item.length - 1};
	while (item.length > 0 && strchr(" \t\r\n", item.start[item.length - 1]))
		item.length--;
	return item;
}

/* The next with one of those keywords. *whole, unless NULL, gets it with its keyword. */
static Text
take_child(Text *rest, const char *keywords, Text *whole)
{
	while (rest->length > 0)
	{
		Text item = take_item(rest);
		char keyword[24] = "";
		size_t length = 0;

		for (; length < item.length && length + 1 < sizeof(keyword) && !strchr("[(\"", item.start[length]);
			 length++)
			keyword[length] =
				(char) (item.start[length] >= 'a' ? item.start[length] - 32 : item.start[length]);
		if (length + 1 < item.length && word_is_listed(keywords, keyword))
		{
			*(whole ? whole : &item) = item;
			return (Text){item.start + length + 1, item.length - length - 2};
		}
	}
	return (Text){NULL, 0};
}

static Text
child(Text node, const char *keywords)
{
	return take_child(&node, keywords, NULL);
}

static Text
value_at(Text node, int index)
{
	Text item = {"", 0};

	for (int i = 0; i <= index; i++)
		item = node.length ? take_item(&node) : (Text){"", 0};
	return item.length >= 2 && *item.start == '"' ? (Text){item.start + 1, item.length - 2} : item;
}

static double
number_at(Text node, int index)
{
	Text value = value_at(node, index);

	return value.length ? strtod(printed("%.*s", EXCERPT(value)), NULL) : NAN;
}

static int32_t
epsg_code(Text node)
{
	Text id = child(node, " AUTHORITY ID ");
	double code = number_at(id, 1);

	return text_equals(value_at(id, 0), "EPSG") && code > 0 && code < 1e6 ? (int32_t) code : 0;
}

/* Metres or degrees, where a node names a unit. */
static bool
has_plain_unit(Text node)
{
	double factor = number_at(child(node, " UNIT LENGTHUNIT ANGLEUNIT "), 1);

	return isnan(factor) || factor == 1 || fabs(factor * 180 / M_PI - 1) < 1e-9;
}

/* Returns how many there are, or -1 if one points west or south, or is in feet. */
static int
read_axes(Text node, CrsFacts *crs)
{
	int count = 0;

	for (Text axis, rest = node; (axis = take_child(&rest, " AXIS ", NULL)).start; count++)
	{
		crs->north_is_first |= count == 0 && text_equals(value_at(axis, 1), "north");
		if (text_equals(value_at(axis, 1), "west") || text_equals(value_at(axis, 1), "south") ||
			!has_plain_unit(axis))
			return -1;
	}
	return has_plain_unit(node) ? count : -1;
}

static bool
is_among(Text name, const char *const *names, int count)
{
	for (int i = 0; i < count; i++)
		if (names[i] && text_equals(name, names[i]))
			return true;
	return false;
}

static CrsMethod
read_projection(Text node, double terms[TERMS])
{
	Text name = value_at(child(node, " PROJECTION METHOD "), 0);
	CrsMethod method = text_equals(name, "Gauss_Kruger") ? METHOD_TMERC : METHOD_OTHER;

	for (CrsMethod known = METHOD_TMERC; known < METHODS; known++)
		method = is_among(name, WKT_METHODS[known].names, WKT_STYLES) ? known : method;
	for (Text parameter; (parameter = take_child(&node, " PARAMETER ", NULL)).start;)
	{
		CrsTerm term = 0;

		while (term < TERMS && !is_among(value_at(parameter, 0), WKT_TERMS[term], WKT_STYLES + 2))
			term++;
		if (term == TERMS || !has_plain_unit(parameter) || !isfinite(terms[term] = number_at(parameter, 1)))
			return METHOD_OTHER;
	}
	for (CrsTerm term = 0; term < TERMS; term++)
		if ((bool) isnan(terms[term]) == (bool) (WKT_METHODS[method].terms >> term & 1))
			return METHOD_OTHER;
	return method;
}

/* False if it does not count from Greenwich in degrees. */
static bool
read_datum(Text base, Pool *pool, CrsFacts *crs)
{
	Text datum = child(base, " DATUM ENSEMBLE GEODETICDATUM TRF ");
	Text ellipsoid = child(datum, " SPHEROID ELLIPSOID ");
	const CrsFacts *known = crs_of_code(epsg_code(base));

	known = known ? known : crs_of_datum(value_at(datum, 0));
	known = known ? known : crs_of_datum(value_at(base, 0));
	crs->axis = number_at(ellipsoid, 1);
	crs->inverse_flattening = number_at(ellipsoid, 2);
	crs->datum = crs->esri_datum = pool_text(pool, value_at(datum, 0).start, value_at(datum, 0).length);
	crs->ellipsoid = pool_text(pool, value_at(ellipsoid, 0).start, value_at(ellipsoid, 0).length);
	crs->base = known && fabs(crs_of_code(known->base)->axis - crs->axis) < 0.01 ? known->base : 0;
	return crs->axis > 0 && crs->inverse_flattening > 0 && has_plain_unit(ellipsoid) &&
		   has_plain_unit(base) && !(fabs(number_at(child(base, " PRIMEM "), 1)) > 0);
}

bool
wkt_read(const char *text, Pool *pool, WktFacts *facts)
{
	CrsFacts *crs = &facts->crs;
	Text around = text_of(text);

	*facts = (WktFacts){
		.crs = {.name = "", .terms = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN}, .area = {NAN, NAN, NAN, NAN}},
		.epoch = NAN};
	for (int depth = 0; depth < MAX_WRAPPERS && child(around, WRAPPERS).start; depth++)
	{
		around = child(around, WRAPPERS);
		facts->epoch = fmax(facts->epoch, number_at(child(around, " EPOCH "), 0));
		take_child((Text[]){around}, " VERT_CS VERTCS VERTCRS VERTICALCRS ", &facts->vertical);
	}
	take_child((Text[]){around}, " VERTCS ", &facts->vertical);

	Text projected = child(around, PROJECTED);
	Text base = child(projected.start ? projected : around, GEODETIC);
	Text node = projected.start ? projected : base;
	Text box = child(child(node, " USAGE "), " BBOX ");

	if (!base.start)
		return false;
	crs->code = epsg_code(node);
	crs->name = crs->esri_name = pool_text(pool, value_at(node, 0).start, value_at(node, 0).length);
	for (int side = 0; side < 4; side++)
		crs->area[side] = number_at(box, side ^ 1);

	int axes = read_axes(node, crs);

	if (!read_datum(base, pool, crs) || axes < 0 || child(node, " EXTENSION DERIVINGCONVERSION ").start)
		crs->method = METHOD_OTHER;
	else if (projected.start)
		crs->method = read_projection(child(node, " CONVERSION ").start ? child(node, " CONVERSION ") : node,
									  crs->terms);
	else if (child(around, " GEOCCS ").start || text_equals(value_at(child(node, " CS "), 0), "Cartesian"))
		crs->method = METHOD_GEOCENT;
	else
		crs->method = axes == 3 ? METHOD_LONGLAT3D : METHOD_LONGLAT;
	return true;
}
