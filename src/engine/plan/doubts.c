#include "engine/plan/doubts.h"

#include "engine/catalog/tile_cache.h"
#include "geodesy/earthquake.h"
#include "geodesy/epoch.h"
#include "geodesy/outline.h"
#include "engine/plan/shares.h"

#define ONE_DAY (1 / 365.0)
#define DAY_SLOTS 360        /* a year: each is a little over a day */
#define SQUARE_RADIUS 90e3   /* metres from a square's centre to anywhere in it, at any height of ground */
#define FAR_FROM_PLATE 250e3 /* metres; the outlines are rough */
#define DOUBTFUL_VELOCITY                                                                                    \
	0.008 /* m/yr. Off the mountains, real stations are within a third of this from the grids */

DoubtMap earthquake_map, plate_map;
static DoubtMap unheld_map;

static char *
place(Geodetic point)
{
	return psprintf("(longitude %.4f, latitude %.4f)", point.lon, point.lat);
}

static Geodetic
locate(const TransformPlan *plan, const Vertices *moved, size_t index)
{
	Geodetic point = {0};

	form_read(plan->kernel.target, vertices_get(moved, index), &point);
	return point;
}

static void
warn_of_epochs(const TransformPlan *plan, const Vertices *moved)
{
	if (plan_dates_a_static_frame(plan) && warning_is_due(plan, WARNING_STATIC_FRAME))
		warning_raise(
			plan,
			(Warning){
				WARNING_STATIC_FRAME,
				psprintf(
					"static frame: t0 is %.7g, but coordinates in \"%s\" are normally at its reference epoch, %.7g",
					plan->t0, plan->from->id.name, plan->from->ref_epoch),
				psprintf(
					"The first such position is %s. Moving it is right for IBGE-PPP's \"SIRGAS2000 at the survey date\", and wrong for a survey tied to the frame's stations, such as RTK.",
					place(locate(plan, moved, 0))),
				"If it is at the reference epoch, pass NULL as t0; to mrefgeo_normalize, static_at_ref_epoch => true."});
	if (plan_swaps_epochs(plan) && warning_is_due(plan, WARNING_EPOCHS_SWAPPED))
		warning_raise(
			plan,
			(Warning){
				WARNING_EPOCHS_SWAPPED,
				psprintf("epochs swapped? t0 is %.7g, the reference epoch of \"%s\", and td is %.7g",
						 plan->t0, plan->to->id.name, plan->td),
				psprintf("The first such position is %s.", place(locate(plan, moved, 0))),
				"t0 is the epoch of the input, such as the date of the survey, and td that of the result."});
}

static bool
holds_throughout(const TransformPlan *plan, const Earthquake *earthquake, const Outcome *box)
{
	return plan_holds_earthquake(plan, earthquake, (Geodetic){box->west, box->south, 0}) &&
		   plan_holds_earthquake(plan, earthquake, (Geodetic){box->east, box->north, 0});
}

/* With a plan, only those count that its model does not hold. */
static bool
is_near_an_unheld_earthquake(const TransformPlan *plan, Geodetic centre)
{
	Vec3 position = geodetic_to_geocentric(centre);
	Outcome square = {0, centre.lon - 0.5, centre.lat - 0.5, centre.lon + 0.5, centre.lat + 0.5};
	ListCell *cell;

	foreach (cell, catalog_earthquakes())
	{
		const Earthquake *earthquake = lfirst(cell);

		if (earthquake->reach > 0 &&
			vec3_length(vec3_subtract(position, earthquake->hypocentre)) <
				earthquake->reach + SQUARE_RADIUS &&
			!(plan && holds_throughout(plan, earthquake, &square)))
			return true;
	}
	return false;
}

static bool
is_near_an_earthquake(const TransformPlan *plan pg_attribute_unused(), Geodetic centre)
{
	return is_near_an_unheld_earthquake(NULL, centre);
}

/* It may say yes for a few days more. */
static bool
may_be_earthquake_day(const TransformPlan *plan)
{
	static uint64 generation;
	static bool days[(EPOCH_LAST - EPOCH_FIRST) * DAY_SLOTS + 1];
	ListCell *cell;

	if (generation != plan->catalog->generation)
	{
		if (generation != 0)
			memset(days, 0, sizeof(days));
		foreach (cell, catalog_earthquakes())
		{
			double day = (((const Earthquake *) lfirst(cell))->epoch - EPOCH_FIRST) * DAY_SLOTS;

			for (int near = -1; near <= 1; near++)
				if (day + near >= 0 && day + near < lengthof(days))
					days[(int) (day + near)] = true;
		}
		generation = plan->catalog->generation;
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

	if (map->generation != plan->catalog->generation)
	{
		if (map->generation != 0)
			memset(map->squares, 0, sizeof(map->squares));
		map->generation = plan->catalog->generation;
	}
	if ((box->east - box->west + 1) * (box->north - box->south + 1) > TILE_CACHE_BATCH)
		return true;
	for (int row = (int) (box->south + 91); row <= (int) (box->north + 91); row++)
	{
		for (int column = (int) (box->west + 181); column <= (int) (box->east + 181); column++)
		{
			uint32 *square = &map->squares[row][column];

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
			warning_raise(
				plan,
				(Warning){
					WARNING_WRONG_PLATE,
					psprintf("wrong plate: position %s is far from the plate of \"%s\"", place(point),
							 plan->members[0]->id.name),
					"A plate's model answers anywhere, and off its plate is wrong by up to several centimetres a year.",
					"Check that longitude comes first. In Latin America, MREFGEO2025 knows each place's plate."});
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

	char *detail = psprintf(
		"It had magnitude %.1f, at epoch %.4f, %.0f km from there: the ground may have moved by %.2f m.",
		earthquake->magnitude, earthquake->epoch, distance / 1000,
		earthquake_displacement(earthquake->magnitude, distance));

	if (kind == WARNING_EARTHQUAKE_DAY)
		warning_raise(
			plan,
			(Warning){
				kind,
				psprintf("an epoch is within a day of earthquake \"%s\", which moved position %s",
						 earthquake->name, place(point)),
				detail,
				"A date is its first moment in UTC, and so before an earthquake of that day. Give the time of the survey, or a day that is clearly before or after."});
	else
		warning_raise(
			plan,
			(Warning){
				kind,
				psprintf(
					"earthquake \"%s\" lies between the epochs, and %s does not hold its jump at position %s",
					earthquake->name,
					plan->model ? psprintf("model \"%s\"", plan->model->id.name) : "a velocity",
					place(point)),
				detail,
				"Use a model that holds it (table mrefgeo_components lists those of MREFGEO2025), add it with mrefgeo_add_event, or survey again. mrefgeo_uncertainty counts it in."});
}

static void
warn_of_earthquakes(const TransformPlan *plan, const Vertices *moved, const Outcome *box)
{
	double first = Min(plan->t0, plan->td);
	double last = Max(plan->t0, plan->td);
	ListCell *cell;

	foreach (cell, catalog_earthquakes())
	{
		const Earthquake *earthquake = lfirst(cell);
		double degrees = earthquake->reach * (1.01 / METRES_PER_DEGREE);

		if (earthquake->lat + degrees < box->south || earthquake->lat - degrees > box->north)
			continue;

		bool is_that_day =
			fabs(earthquake->epoch - first) < ONE_DAY || fabs(earthquake->epoch - last) < ONE_DAY;
		bool is_unheld = earthquake->epoch > first && earthquake->epoch <= last &&
						 warning_is_due(plan, WARNING_EARTHQUAKE) && !holds_throughout(plan, earthquake, box);

		for (size_t i = 0;
			 is_unheld && i < vertices_to_check(moved, box) && warning_is_due(plan, WARNING_EARTHQUAKE); i++)
			warn_of_earthquake(plan, WARNING_EARTHQUAKE, earthquake, locate(plan, moved, i));
		for (size_t i = 0;
			 is_that_day && i < vertices_to_check(moved, box) && warning_is_due(plan, WARNING_EARTHQUAKE_DAY);
			 i++)
			warn_of_earthquake(plan, WARNING_EARTHQUAKE_DAY, earthquake, locate(plan, moved, i));
	}
}

void
warn_of_doubts(const TransformPlan *plan, const Vertices *moved, const Outcome *box)
{
	if (!warnings_are_on)
		return;
	if (plan->is_doubtful)
		warn_of_epochs(plan, moved);
	if (!plan->kernel.is_watched)
		return;
	if (plan->outline && warning_is_due(plan, WARNING_WRONG_PLATE) &&
		any_square(&plate_map, plan, plan->members[0], box, is_off_the_plate))
		warn_of_plate(plan, moved, box);
	if (!any_square(&earthquake_map, plan, NULL, box, is_near_an_earthquake))
		return;

	bool may_be_unheld = plan->kernel.deformation.count == 0 ||
						 any_square(&unheld_map, plan, plan->model, box, is_near_an_unheld_earthquake);

	if ((may_be_unheld && warning_is_due(plan, WARNING_EARTHQUAKE)) ||
		(may_be_earthquake_day(plan) && warning_is_due(plan, WARNING_EARTHQUAKE_DAY)))
		warn_of_earthquakes(plan, moved, box);
}

const char *
velocity_doubt(const Catalog *catalog, Vec3 position, Vec3 velocity)
{
	Place at = place_at(geocentric_to_geodetic(position));
	double least = INFINITY;
	ListCell *cell;

	foreach (cell, model_named(catalog->models, "VEMOS")->members)
	{
		VelocitySample sample;

		if (velocity_sample(&model_named(catalog->models, lfirst(cell))->field, INTERPOLATION_IDW, &at,
							&sample))
		{
			Local apart = axes_to_local(&at.axes, vec3_subtract(velocity, sample.velocity));

			least = fmin(least, hypot(apart.east, apart.north));
		}
	}
	if (least < DOUBTFUL_VELOCITY || isinf(least))
		return NULL;
	return psprintf(
		"the three columns after X, Y and Z are read as a velocity, which is %.0f mm/yr from the model's (VEMOS)",
		least / METRES_PER_MM);
}
