#include "engine/plan/doubts.h"

#include "engine/tile_cache.h"
#include "geodesy/earthquake.h"
#include "geodesy/epoch.h"
#include "geodesy/outline.h"
#include "engine/plan/monuments.h"
#include "engine/plan/shares.h"

#define ONE_DAY (1 / 365.0)
#define SQUARE_RADIUS 90e3   /* metres from a square's centre to anywhere in it, at any height of ground */
#define FAR_FROM_PLATE 250e3 /* metres; the outlines are rough */
#define DOUBTFUL_VELOCITY                                                                                    \
	0.008 /* m/yr. Off the mountains, real stations are within a third of this from the grids */

static Geodetic
locate(const TransformPlan *plan, const Vertices *moved, size_t index)
{
	Geodetic point = {0};

	form_read(plan->kernel.target, vertices_get(moved, index), &point);
	return point;
}

static Phrase
static_frame_sentence(const TransformPlan *plan)
{
	return SAY(
		"static frame: {t0} is %.7g, but coordinates in \"%s\" are normally at its reference epoch, %.7g",
		plan->t0, plan->from->id.name, plan->from->ref_epoch);
}

/* The date that is wanted for the result may have been passed as t0. */
static void
warn_of_lone_t0(const TransformPlan *plan)
{
	if (!warning_is_due(plan->listener, WARNING_STATIC_FRAME))
		return;
	RAISE_WARNING(
		plan->listener, WARNING_STATIC_FRAME, static_frame_sentence(plan),
		SAY("If that is the date that you want for the result, pass it as {td} instead, with {model}. If the input is at that date, pass it as both {t0} and {td}."));
}

static void
warn_of_target_epoch(const TransformPlan *plan)
{
	if (!plan->from->is_datum && !is_reference_epoch(plan->from, plan->t0))
	{
		warn_of_lone_t0(plan);
		return;
	}
	if (!warning_is_due(plan->listener, WARNING_NO_TARGET_EPOCH))
		return;
	RAISE_WARNING(
		plan->listener, WARNING_NO_TARGET_EPOCH,
		SAY("no epoch is given for the result, so it is the position in \"%s\" at epoch %.7g, not today's",
			plan->to->id.name, plan->td),
		SAY("For the position on another date, such as that of a stakeout, pass it as {td}, with {model}. To keep this one, pass %.7g as {td}.",
			plan->td),
		SAY("Coordinates in \"%s\" stay fixed, but those in \"%s\" follow the ground, which moves by a centimetre or more a year.",
			plan->from->id.name, plan->to->id.name));
}

static void
warn_of_epochs(const TransformPlan *plan, const Vertices *moved)
{
	bool is_dated = plan_dates_a_static_frame(plan);

	if (!warning_is_due(plan->listener, is_dated ? WARNING_STATIC_FRAME : WARNING_EPOCHS_SWAPPED))
		return;

	Geodetic first = locate(plan, moved, 0);

	if (is_dated)
		RAISE_WARNING(
			plan->listener, WARNING_STATIC_FRAME, static_frame_sentence(plan),
			SAY_EITHER(
				"If it is at the reference epoch, pass NULL as t0; to mrefgeo_normalize, static_at_ref_epoch => true.",
				"If the coordinates are at the frame's reference epoch, leave {t0} out."),
			SAY("The first such position is " PLACE
				". Moving it is right for IBGE-PPP's \"SIRGAS2000 at the survey date\", and wrong for a survey tied to the frame's stations, such as RTK.",
				first.lon, first.lat));
	else
		RAISE_WARNING(
			plan->listener, WARNING_EPOCHS_SWAPPED,
			SAY("epochs swapped? {t0} is %.7g, the reference epoch of \"%s\", and {td} is %.7g", plan->t0,
				plan->to->id.name, plan->td),
			SAY("{t0} is the epoch of the input, such as the date of the survey, and {td} that of the result."),
			SAY("The first such position is " PLACE ".", first.lon, first.lat));
}

static bool
holds_throughout(const TransformPlan *plan, const Earthquake *earthquake, const Outcome *box)
{
	return plan_holds_earthquake(plan, earthquake, (Geodetic){box->west, box->south, 0}) &&
		   plan_holds_earthquake(plan, earthquake, (Geodetic){box->east, box->north, 0});
}

static bool
is_near_earthquakes(const TransformPlan *plan, Geodetic centre, bool only_unheld)
{
	Vec3 position = geodetic_to_geocentric(centre);
	Outcome square = {0, centre.lon - 0.5, centre.lat - 0.5, centre.lon + 0.5, centre.lat + 0.5};

	EACH(const Earthquake, earthquake, *catalog_earthquakes(plan->engine))
	{
		if (earthquake->reach > 0 &&
			vec3_length(vec3_subtract(position, earthquake->hypocentre)) <
				earthquake->reach + SQUARE_RADIUS &&
			!(only_unheld && holds_throughout(plan, earthquake, &square)))
			return true;
	}
	return false;
}

static bool
is_on_restless_ground(const TransformPlan *plan, Geodetic centre)
{
	return is_near_earthquakes(plan, centre, false) || is_near_sinking(plan->engine, centre, SQUARE_RADIUS);
}

static bool
is_near_a_sinking_zone(const TransformPlan *plan, Geodetic centre)
{
	return is_near_sinking(plan->engine, centre, SQUARE_RADIUS);
}

static bool
is_near_an_unheld_earthquake(const TransformPlan *plan, Geodetic centre)
{
	return is_near_earthquakes(plan, centre, true);
}

/* It may say yes for a few days more. */
static bool
may_be_earthquake_day(const TransformPlan *plan)
{
	Engine *engine = plan->engine;
	bool *days = engine->earthquake_days;

	if (engine->days_generation != engine->generation)
	{
		if (engine->days_generation != 0)
			memset(days, 0, sizeof(engine->earthquake_days));
		EACH(const Earthquake, earthquake, *catalog_earthquakes(engine))
		{
			double day = (earthquake->epoch - EPOCH_FIRST) * DAY_SLOTS;
			int slots = COUNT_OF(engine->earthquake_days);

			for (int near = -1; near <= 1; near++)
				if (day + near >= 0 && day + near < slots)
					days[(int) (day + near)] = true;
		}
		engine->days_generation = engine->generation;
	}
	return days[(int) ((plan->t0 - EPOCH_FIRST) * DAY_SLOTS)] ||
		   days[(int) ((plan->td - EPOCH_FIRST) * DAY_SLOTS)];
}

static bool
is_off_the_plate(const TransformPlan *plan, Geodetic centre)
{
	return outline_distance(plan->outline->corners, plan->outline->count, centre.lon, centre.lat) >
		   FAR_FROM_PLATE;
}

/* The answer is that model's, or with none the same for every plan. */
static inline bool
any_square(DoubtMap *map, const TransformPlan *plan, const Model *model, const Outcome *box,
		   bool (*is_near)(const TransformPlan *, Geodetic))
{
	int number = model ? model->number : 0;

	if (map->generation != plan->engine->generation)
	{
		if (map->generation != 0)
			memset(map->squares, 0, sizeof(map->squares));
		map->generation = plan->engine->generation;
	}
	if ((box->east - box->west + 1) * (box->north - box->south + 1) > TILE_CACHE_BATCH)
		return true;
	for (int row = (int) (box->south + 91); row <= (int) (box->north + 91); row++)
	{
		for (int column = (int) (box->west + 181); column <= (int) (box->east + 181); column++)
		{
			uint32_t *square = &map->squares[row][column];

			if (*square != SQUARE_QUIET(number) && *square != SQUARE_NEAR(number))
				*square = is_near(plan, (Geodetic){column - 180.5, fmin(fmax(row - 90.5, -90), 90), 0})
							  ? SQUARE_NEAR(number)
							  : SQUARE_QUIET(number);
			if (*square == SQUARE_NEAR(number))
				return true;
		}
	}
	return false;
}

/* The vertices to look at: one stands for all that are within a kilometre or two. */
static size_t
vertices_to_check(const Vertices *moved, const Outcome *box)
{
	return box->east - box->west < 0.02 && box->north - box->south < 0.02 ? 1 : moved->count;
}

static void
warn_of_plate(const TransformPlan *plan, const Vertices *moved, const Outcome *box)
{
	for (size_t i = 0; i < vertices_to_check(moved, box); i++)
	{
		Geodetic point = locate(plan, moved, i);

		if (is_off_the_plate(plan, point))
		{
			RAISE_WARNING(
				plan->listener, WARNING_WRONG_PLATE,
				SAY("wrong plate: position " PLACE " is far from the plate of \"%s\"", point.lon, point.lat,
					plan->members[0]->id.name),
				SAY("Check that longitude comes first. In Latin America, our unofficial MREFGEO2026 knows each place's plate."),
				SAY("A plate's model answers anywhere, and off its plate is wrong by up to several centimetres a year."));
			return;
		}
	}
}

static void
warn_of_earthquake(const TransformPlan *plan, WarningKind kind, const Earthquake *earthquake, Geodetic point)
{
	double distance = vec3_length(vec3_subtract(geodetic_to_geocentric(point), earthquake->hypocentre));

	if (distance >= earthquake->reach ||
		(kind == WARNING_EARTHQUAKE && plan_holds_earthquake(plan, earthquake, point)))
		return;

	Phrase detail =
		SAY("It had magnitude %.1f, at epoch %.4f, %.0f km from there: the ground may have moved by %.2f m.",
			earthquake->magnitude, earthquake->epoch, distance / 1000,
			earthquake_displacement(earthquake->magnitude, distance));

	if (kind == WARNING_EARTHQUAKE_DAY)
		RAISE_WARNING(
			plan->listener, kind,
			SAY("an epoch is within a day of earthquake \"%s\", which moved position " PLACE,
				earthquake->name, point.lon, point.lat),
			SAY("A date is its first moment in UTC, and so before an earthquake of that day. Give the time of the survey, or a day that is clearly before or after."),
			detail);
	else
		RAISE_WARNING(
			plan->listener, kind,
			plan->model
				? SAY("earthquake \"%s\" lies between the epochs, and model \"%s\" does not hold its jump at position " PLACE,
					  earthquake->name, plan->model->id.name, point.lon, point.lat)
				: SAY("earthquake \"%s\" lies between the epochs, and a velocity does not hold its jump at position " PLACE,
					  earthquake->name, point.lon, point.lat),
			SAY_EITHER(
				"Use a model that holds it (table mrefgeo_components lists those of our unofficial MREFGEO2026), add it with mrefgeo_add_event, or survey again. mrefgeo_uncertainty counts it in.",
				"Use a model that holds it (our unofficial MREFGEO2026 holds most), or survey again. The sigmas of {shifts} count it in."),
			detail);
}

static void
warn_of_earthquakes(const TransformPlan *plan, const Vertices *moved, const Outcome *box)
{
	double first = LESSER(plan->t0, plan->td);
	double last = GREATER(plan->t0, plan->td);

	EACH(const Earthquake, earthquake, *catalog_earthquakes(plan->engine))
	{
		double degrees = earthquake->reach * (1.01 / METRES_PER_DEGREE);

		if (earthquake->lat + degrees < box->south || earthquake->lat - degrees > box->north)
			continue;

		bool is_that_day =
			fabs(earthquake->epoch - first) < ONE_DAY || fabs(earthquake->epoch - last) < ONE_DAY;
		bool is_unheld = earthquake->epoch > first && earthquake->epoch <= last &&
						 warning_is_due(plan->listener, WARNING_EARTHQUAKE) &&
						 !holds_throughout(plan, earthquake, box);

		for (size_t i = 0; is_unheld && i < vertices_to_check(moved, box) &&
						   warning_is_due(plan->listener, WARNING_EARTHQUAKE);
			 i++)
			warn_of_earthquake(plan, WARNING_EARTHQUAKE, earthquake, locate(plan, moved, i));
		for (size_t i = 0; is_that_day && i < vertices_to_check(moved, box) &&
						   warning_is_due(plan->listener, WARNING_EARTHQUAKE_DAY);
			 i++)
			warn_of_earthquake(plan, WARNING_EARTHQUAKE_DAY, earthquake, locate(plan, moved, i));
	}
}

static void
warn_of_sinking(const TransformPlan *plan, const Vertices *moved, const Outcome *box)
{
	for (size_t i = 0; i < vertices_to_check(moved, box) && warning_is_due(plan->listener, WARNING_SINKING);
		 i++)
	{
		const SinkingZone *zone = NULL;
		Geodetic point = locate(plan, moved, i);
		double sunk = sinking_rate(plan->engine, point, &zone) * fabs(plan->td - plan->t0);

		if (zone && sunk >= WARNED_DISPLACEMENT)
			RAISE_WARNING(
				plan->listener, WARNING_SINKING,
				SAY("the ground around position " PLACE
					" sinks by up to %.0f mm a year, which no model holds",
					point.lon, point.lat, zone->rate / METRES_PER_MM),
				SAY("The height may be wrong. Level it from a benchmark on rock, or use the mark's own velocity."),
				SAY("Between the epochs that makes %.2f m, which the sigma holds.", sunk));
	}
}

void
warn_of_doubts(const TransformPlan *plan, const Vertices *moved, const Outcome *box)
{
	if (!plan->listener || !plan->listener->is_on)
		return;
	if (plan->lacks_target_epoch)
		warn_of_target_epoch(plan);
	else if (plan->is_doubtful)
		warn_of_epochs(plan, moved);
	if (!plan->kernel.is_watched)
		return;
	if (plan->outline && warning_is_due(plan->listener, WARNING_WRONG_PLATE) &&
		any_square(&plan->engine->plate_map, plan, plan->members[0], box, is_off_the_plate))
		warn_of_plate(plan, moved, box);
	if (!any_square(&plan->engine->restless_map, plan, NULL, box, is_on_restless_ground))
		return;
	if (moved->has_z && plan->model &&
		any_square(&plan->engine->sinking_map, plan, NULL, box, is_near_a_sinking_zone))
		warn_of_sinking(plan, moved, box);

	bool may_be_unheld =
		plan->kernel.deformation.count == 0 ||
		any_square(&plan->engine->unheld_map, plan, plan->model, box, is_near_an_unheld_earthquake);

	if ((may_be_unheld && warning_is_due(plan->listener, WARNING_EARTHQUAKE)) ||
		(may_be_earthquake_day(plan) && warning_is_due(plan->listener, WARNING_EARTHQUAKE_DAY)))
		warn_of_earthquakes(plan, moved, box);
}

bool
doubt_velocity(const Engine *engine, const Reader *reader, const Station *station)
{
	if (!station->velocity_is_assumed || isnan(station->velocity.x))
		return false;

	Place at = place_at(geocentric_to_geodetic(station->position));
	double least = INFINITY;

	EACH(const char, member, model_named(engine, "VEMOS")->members)
	{
		VelocitySample sample;

		if (velocity_sample(&model_named(engine, member)->field, INTERPOLATION_IDW, &at, &sample))
		{
			Local apart = axes_to_local(&at.axes, vec3_subtract(station->velocity, sample.velocity));

			least = fmin(least, hypot(apart.east, apart.north));
		}
	}
	if (least < DOUBTFUL_VELOCITY || isinf(least))
		return false;
	reader_tell(
		reader,
		&(Note){
			NOTE_WARNING,
			{0},
			SAY("line %d: the three columns after X, Y and Z are read as a velocity, which is %.0f mm/yr from the model's (VEMOS)",
				station->line, least / METRES_PER_MM),
			SAY_EITHER("If those columns are sigmas, pass {columns=name,x,y,z}.",
					   "If those columns are sigmas, pass {ignore-velocities}, or {columns=name,x,y,z}.")});
	return true;
}

void
warn_of_label(const TransformPlan *plan, bool was_asked_for)
{
	const CrsFacts *crs = crs_of_code(plan->result_srid);
	int32_t base = crs_current_code(plan->to->srid[SRID_2D]);

	if (!crs || !base || crs->base == SRID_DEGREES || crs_current_code(crs->base) == base ||
		!warning_is_due(plan->listener, WARNING_FALSE_LABEL))
		return;
	if (crs->code == SRID_ORIGEN_NACIONAL && base == SRID_MAGNA_SIRGAS)
	{
		RAISE_WARNING(
			plan->listener, WARNING_FALSE_LABEL,
			SAY("EPSG now puts 9377 on MAGNA-SIRGAS 2018, and the result is in MAGNA-SIRGAS, 34 cm away"),
			SAY("Ask which of the two is wanted. For the newer, give MAGNA-SIRGAS-2018 as {to}."));
		return;
	}

	const CrsFacts *like = was_asked_for || plan->from == plan->to ? NULL : crs_like(crs, base);

	if (like)
		RAISE_WARNING(
			plan->listener, WARNING_FALSE_LABEL,
			SAY("the result is in %s, but its CRS, %s, names another frame", plan->to->id.name, crs->name),
			SAY("Pass %d as {to-srid}: it is the same projection in that frame.", like->code));
}
