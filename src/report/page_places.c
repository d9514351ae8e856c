#include "report/page_places.h"

#include "engine/crs/utm.h"
#include "engine/plan/datum_labels.h"

/* Degrees from a zone's central meridian and from the equator: how far a survey may run and stay in its zone.
 */
#define ZONE_REACH 9
#define HEMISPHERE_REACH 3

/* A point before or after the move. */
typedef struct Side
{
	Phrase label;
	const Frame *frame;
	double epoch;
	int32_t srid;
	FormKind kind;  /* in the file */
	Vec3 written;   /* likewise */
	Geodetic place; /* on its own datum */
} Side;

PagePlaces
page_places_start(Pool *pool)
{
	return (PagePlaces){buffer_in(pool), buffer_in(pool), buffer_in(pool)};
}

/* A station in degrees with a height goes through its plan as X, Y, Z. */
static Side
side_of(Side side, const Form *form, Vec3 vertex, bool is_in_degrees)
{
	form_read(form, vertex, &side.place);
	side.kind = is_in_degrees ? FORM_GEOGRAPHIC : form->kind;
	side.written =
		side.kind == form->kind ? vertex : (Vec3){side.place.lon, side.place.lat, side.place.height};
	return side;
}

/* As many as the value was written with, if that can be told, but enough for a millimetre. */
static int
decimals_of(double value, FormKind kind)
{
	int least = kind == FORM_GEOGRAPHIC ? 9 : 3;

	for (int decimals = least; decimals <= least + 2; decimals++)
		if (fabs(remainder(value * pow(10, decimals), 1)) < 0.005)
			return decimals;
	return least + 1;
}

static int
plane_decimals(const Side *side)
{
	return GREATER(decimals_of(side->written.x, side->kind), decimals_of(side->written.y, side->kind));
}

/* The result has the decimals of the input, as in a file. */
static int
decimals_for(const Side *given, FormKind kind)
{
	if ((given->kind == FORM_GEOGRAPHIC) == (kind == FORM_GEOGRAPHIC))
		return plane_decimals(given);
	return kind == FORM_GEOGRAPHIC ? 9 : 3;
}

/* The first zone so far that can hold it, so that a survey on a zone's edge is not split. */
static UtmZone
zone_for(PagePlaces *places, Geodetic place)
{
	const UtmZone *zones = BUFFER_ITEMS(places->zones, UtmZone);

	for (size_t i = 0; i < BUFFER_COUNT(places->zones, UtmZone); i++)
		if (fabs(longitude_wrap(place.lon - utm_central_meridian(zones[i].number))) < ZONE_REACH &&
			(zones[i].is_south ? place.lat : -place.lat) < HEMISPHERE_REACH)
			return zones[i];
	return BUFFER_PUSH(places->zones, UtmZone, utm_zone_of(place.lon), place.lat < 0);
}

static void
add_map_cells(const Html *html, const char *crs, Vec3 at, int decimals)
{
	html_text(html, "td", text_of(crs));
	html_figure(html, at.x, decimals);
	html_figure(html, at.y, decimals);
}

static const char *
zone_name(UtmZone zone, char name[SHORT_TEXT])
{
	return print_short(name, "%d %c", zone.number, zone.is_south ? 'S' : 'N');
}

static void
add_utm_cells(const Html *html, UtmZone zone, const Frame *frame, Geodetic place, int decimals)
{
	double at[] = {place.lon, place.lat};
	TransverseMercator map;

	utm_init(&map, zone, frame);
	if (!transverse_mercator_forward(&map, at))
		at[0] = at[1] = NAN;
	add_map_cells(html, zone_name(zone, (char[SHORT_TEXT]){""}), (Vec3){at[0], at[1], 0}, decimals);
}

static const char *
projection_name(Engine *engine, int32_t srid, char name[SHORT_TEXT])
{
	const CrsFacts *crs = &srid_crs(engine, srid)->facts.crs;
	UtmZone zone = utm_zone_of_crs(crs);

	if (zone.number)
		return zone_name(zone, name);
	if (srid > 0 || crs->code)
		return print_short(name, "EPSG:%d", srid > 0 ? srid : crs->code);
	return print_short(name, "%.24s", crs->name);
}

/* A side that is in no projection is shown in the other's, or else in UTM. */
static void
add_projected(PagePlaces *places, const Html *html, Engine *engine, const Side sides[2], const Side *side)
{
	const Side *other = side == sides ? sides + 1 : sides;
	int decimals = decimals_for(sides, FORM_PROJECTED);
	char name[SHORT_TEXT];

	if (side->kind == FORM_PROJECTED)
	{
		add_map_cells(html, projection_name(engine, side->srid, name), side->written, decimals);
		return;
	}
	if (other->kind != FORM_PROJECTED)
	{
		add_utm_cells(html, zone_for(places, sides->place), side->frame, side->place, decimals);
		return;
	}

	UtmZone zone = utm_zone_of_crs(&srid_crs(engine, other->srid)->facts.crs);
	bool changes_datum = side->frame != other->frame && (side->frame->is_datum || other->frame->is_datum);
	int32_t srid = changes_datum ? srid_like(engine, other->srid, side->frame) : other->srid;
	Vec3 at;

	if (zone.number)
		add_utm_cells(html, zone, side->frame, side->place, decimals);
	else if (srid && form_write(srid_form(engine, srid, false), side->place, &at))
		add_map_cells(html, projection_name(engine, srid, name), at, decimals);
	else
		add_map_cells(html, "", (Vec3){NAN, NAN, NAN}, decimals);
}

static void
start_row(const Html *html, Text name, const Side *side)
{
	buffer_add_string(html->out, "<tr>");
	html_text(html, "th", name);
	html_say(html, "td", side->label);
	html_text(html, "td", text_of(side->frame->id.name));
	html_figure(html, side->frame->is_datum ? NAN : side->epoch, 3);
	html_degrees(html, side->place);
}

static void
add_rows(PagePlaces *places, Voice voice, const PagePoint *point, const Side sides[2])
{
	const TransformPlan *plan = point->working->plan;
	Html html = {&places->rows, voice};
	int height_decimals = sides->kind == FORM_GEOCENTRIC ? 3 : decimals_of(sides->written.z, FORM_PROJECTED);

	buffer_add_string(html.out, "<tbody>");
	for (const Side *side = sides; side < sides + 2; side++)
	{
		start_row(&html, side == sides ? point->name : text_of(""), side);
		html_figure(&html, plan->binding.has_z ? side->place.height : NAN, height_decimals);
		add_projected(places, &html, plan->engine, sides, side);
		buffer_add_string(html.out, "</tr>");
	}
	if (point->ibge)
	{
		Side theirs[] = {*sides,
						 {phrase_from("IBGE-PPP"), frame_named(&plan->engine->frames, "SIRGAS2000"), 2000.4,
						  .kind = FORM_GEOGRAPHIC, .place = *point->ibge}};

		/* In the projection of our result, if it has one, so that the two can be compared. */
		*theirs = sides[1].kind == FORM_PROJECTED ? sides[1] : *sides;
		start_row(&html, text_of(""), theirs + 1);
		html_figure(&html, point->ibge->height, height_decimals);
		add_projected(places, &html, plan->engine, theirs, theirs + 1);
		buffer_add_string(html.out, "</tr>");
	}
	buffer_add_string(html.out, "</tbody>\n");
}

static void
add_plain_row(PagePlaces *places, Voice voice, Text name, const Side sides[2])
{
	Html html = {&places->plain_rows, voice};

	buffer_add_string(html.out, "<tbody><tr>");
	html_text(&html, "th", name);
	for (const Side *side = sides; side < sides + 2; side++)
	{
		bool is_degrees = side->kind == FORM_GEOGRAPHIC;
		int decimals = decimals_for(sides, side->kind);
		Vec3 at = side->written;

		html_say(&html, "td",
				 is_degrees ? SAY("latitude, longitude")
							: phrase_from(side->kind == FORM_GEOCENTRIC ? "X, Y, Z" : "E, N"));
		html_figure(&html, is_degrees ? at.y : at.x, decimals);
		html_figure(&html, is_degrees ? at.x : at.y, decimals);
		html_figure(&html, side->kind == FORM_GEOCENTRIC ? at.z : NAN,
					GREATER(decimals, decimals_of(sides->written.z, FORM_GEOCENTRIC)));
	}
	buffer_add_string(html.out, "</tr></tbody>\n");
}

void
page_places_add(PagePlaces *places, Voice voice, const PagePoint *point)
{
	const TransformPlan *plan = point->working->plan;
	const Trace *trace = &point->working->trace;
	Side sides[] = {side_of((Side){SAY("before"), plan->from, plan->t0, .srid = plan->binding.srid},
							plan->form, trace->input, point->is_in_degrees),
					side_of((Side){SAY("after"), plan->to, plan->td, .srid = plan->result_srid}, plan->target,
							trace->result, point->ends_in_degrees)};

	add_rows(places, voice, point, sides);
	if (sides[0].kind != FORM_PROJECTED || sides[1].kind != FORM_PROJECTED)
		add_plain_row(places, voice, point->name, sides);
}

void
page_places_write(const PagePlaces *places, const Html *html)
{
	html_say(html, "h2", SAY("Coordinates"));
	html_table(
		html,
		WORDED(SAY("Point||Frame|Epoch|Latitude|Longitude|h (m)|UTM zone or CRS|E (m)|N (m)"), html->voice),
		&places->rows);
	if (places->plain_rows.length == 0)
		return;
	html_say(html, "h2", SAY("The same, as the input and the result have them"));
	html_table(html, WORDED(SAY("Point|Before||||After||||"), html->voice), &places->plain_rows);
}
