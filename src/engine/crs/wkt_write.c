#include "engine/crs/wkt.h"

#include <math.h>

#include "engine/crs/wkt_names.h"

#define DEGREE "[\"degree\",0.0174532925199433]"
#define METRE "[\"metre\",1]"

static void
add_code(Bytes *out, int32_t code, WktStyle style)
{
	if (code > 0 && style != WKT_ESRI)
		buffer_print(out, style == WKT_1 ? ",AUTHORITY[\"EPSG\",\"%d\"]" : ",ID[\"EPSG\",%d]", code);
	buffer_add_char(out, ']');
}

static void
add_datum(Bytes *out, const CrsFacts *base, WktStyle style)
{
	buffer_add_string(out, "DATUM[\"");
	for (const char *at = style == WKT_ESRI ? base->esri_datum : base->datum; *at; at++)
		buffer_add_char(out, (char) (*at == ' ' && style != WKT_2 ? '_' : *at));
	buffer_print(out, "\",%s[\"", style == WKT_2 ? "ELLIPSOID" : "SPHEROID");
	for (const char *at = style == WKT_ESRI && strcmp(base->ellipsoid, "WGS 84") == 0 ? "WGS 1984"
																					  : base->ellipsoid;
		 *at; at++)
		buffer_add_char(out, (char) (*at == ' ' && style == WKT_ESRI ? '_' : *at));
	buffer_print(out, "\",%.15g,%.15g]],PRIMEM[\"Greenwich\",0]", base->axis, base->inverse_flattening);
}

static void
add_conversion(Bytes *out, const CrsFacts *crs, WktStyle style)
{
	const WktMethod *method = &WKT_METHODS[crs->method];
	int special = style == WKT_2 && method->terms == CONE_TERMS
					  ? 3
					  : (style == WKT_1 && crs->method == METHOD_AEA ? 4 : (int) style);

	buffer_print(out, style == WKT_2 ? ",CONVERSION[\"unnamed\",METHOD[\"%s\"" : ",PROJECTION[\"%s\"",
				 method->names[style]);
	add_code(out, style == WKT_2 ? method->code : 0, style);
	for (CrsTerm term = 0; term < TERMS; term++)
	{
		bool is_length = term == TERM_X_0 || term == TERM_Y_0 || term == TERM_H_0;

		if (!isnan(crs->terms[term]))
			buffer_print(out, ",PARAMETER[\"%s\",%.15g%s]",
						 WKT_TERMS[term][WKT_TERMS[term][special] ? special : (int) style], crs->terms[term],
						 style != WKT_2 ? ""
										: (term == TERM_SCALE
											   ? ",SCALEUNIT[\"unity\",1]"
											   : (is_length ? ",LENGTHUNIT" METRE : ",ANGLEUNIT" DEGREE)));
	}
	buffer_add_string(out, style == WKT_2 ? "]" : "");
}

static const char *
axes_of(const CrsFacts *crs, WktStyle style)
{
	if (style == WKT_ESRI)
		return crs->method >= METHOD_GEOCENT ? "UNIT[\"Meter\",1]" : "UNIT[\"Degree\",0.0174532925199433]";
	if (crs->method == METHOD_GEOCENT)
		return style == WKT_1
				   ? "UNIT" METRE
				   : "CS[Cartesian,3],AXIS[\"(X)\",geocentricX],AXIS[\"(Y)\",geocentricY],AXIS[\"(Z)\",geocentricZ],LENGTHUNIT" METRE;
	if (crs->method == METHOD_LONGLAT3D && style == WKT_2)
		return "CS[ellipsoidal,3],AXIS[\"latitude\",north,ANGLEUNIT" DEGREE
			   "],AXIS[\"longitude\",east,ANGLEUNIT" DEGREE
			   "],AXIS[\"ellipsoidal height (h)\",up,LENGTHUNIT" METRE "]";
	if (crs->method < METHOD_GEOCENT)
		return style == WKT_1
				   ? "UNIT" DEGREE ",AXIS[\"Latitude\",NORTH],AXIS[\"Longitude\",EAST]"
				   : "CS[ellipsoidal,2],AXIS[\"latitude\",north],AXIS[\"longitude\",east],ANGLEUNIT" DEGREE;
	if (style == WKT_1)
		return crs->north_is_first ? "UNIT" METRE ",AXIS[\"Northing\",NORTH],AXIS[\"Easting\",EAST]"
								   : "UNIT" METRE ",AXIS[\"Easting\",EAST],AXIS[\"Northing\",NORTH]";
	return crs->north_is_first ? "CS[Cartesian,2],AXIS[\"(N)\",north],AXIS[\"(E)\",east],LENGTHUNIT" METRE
							   : "CS[Cartesian,2],AXIS[\"(E)\",east],AXIS[\"(N)\",north],LENGTHUNIT" METRE;
}

void
wkt_write(Bytes *out, const CrsFacts *crs, WktStyle style)
{
	static const char *const keywords[][2] = {
		{"GEOGCS", "GEOGCRS"}, {"GEOCCS", "GEODCRS"}, {"PROJCS", "PROJCRS"}};
	const CrsFacts *base = crs_of_code(crs->base) ? crs_of_code(crs->base) : crs;
	int kind = (crs->method >= METHOD_GEOCENT) + (crs->method >= METHOD_TMERC);

	/* Only the second version has three axes for degrees. */
	crs = crs->method == METHOD_LONGLAT3D && style != WKT_2 ? base : crs;
	buffer_print(out, "%s[\"%s\",", keywords[kind][style == WKT_2],
				 style == WKT_ESRI ? crs->esri_name : crs->name);
	if (crs->method >= METHOD_TMERC)
	{
		buffer_print(out, "%s[\"%s\",", style == WKT_2 ? "BASEGEOGCRS" : "GEOGCS",
					 base == crs ? base->datum : (style == WKT_ESRI ? base->esri_name : base->name));
		add_datum(out, base, style);
		buffer_print(out, ",%s",
					 style == WKT_ESRI ? axes_of(&(CrsFacts){.method = METHOD_LONGLAT}, style)
									   : "UNIT" DEGREE);
		add_code(out, crs->base, style);
		add_conversion(out, crs, style);
	}
	else
		add_datum(out, base, style);
	buffer_print(out, ",%s", axes_of(crs, style));
	add_code(out, crs->code, style);
}
