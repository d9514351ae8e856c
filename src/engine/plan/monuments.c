#include "engine/plan/monuments.h"

#include "geodesy/outline.h"

#define LEVEL_NOISE 0.0025 /* metres, between two surveys */
#define VERTICAL_NOISE 0.010
#define GROWTH_YEARS 0.25 /* over which two surveys become independent */

/* The yearly rise and fall under the weight of water is greatest in the Amazon. */
#define LEAST_SEASON 0.004
#define AMAZON_SEASON 0.016
#define AMAZON_RADIUS 1550e3
#define AMAZON_LON (-59.0)
#define AMAZON_LAT (-7.0)

static double
squared_distance(Geodetic point, double lon, double lat, double narrowing)
{
	double east = longitude_wrap(point.lon - lon) * narrowing;

	return (east * east + (point.lat - lat) * (point.lat - lat)) * (METRES_PER_DEGREE * METRES_PER_DEGREE);
}

Local
monument_sigma(Geodetic point, double years)
{
	double growth = fmin(fabs(years) / GROWTH_YEARS, 1);
	double season = LEAST_SEASON + AMAZON_SEASON * exp(-squared_distance(point, AMAZON_LON, AMAZON_LAT, 1) /
													   (AMAZON_RADIUS * AMAZON_RADIUS));

	return (Local){growth * LEVEL_NOISE, growth * LEVEL_NOISE,
				   growth * sqrt(VERTICAL_NOISE * VERTICAL_NOISE + season * season)};
}

static double
distance_to(const SinkingZone *zone, Geodetic point)
{
	return sqrt(squared_distance(point, zone->lon, zone->lat, zone->narrowing));
}

/* The whole rate out to half the radius, and none at the radius. */
double
sinking_rate(Engine *engine, Geodetic point, const SinkingZone **zone)
{
	double most = 0;

	EACH(const SinkingZone, own, *catalog_sinking_zones(engine))
	{
		if (fabs(own->lat - point.lat) * METRES_PER_DEGREE >= own->radius)
			continue;

		double part = fmin(fmax(2 - 2 * distance_to(own, point) / own->radius, 0), 1);
		double rate = own->rate * part * part * (3 - 2 * part);

		*zone = rate > most ? own : *zone;
		most = fmax(most, rate);
	}
	return most;
}

bool
is_near_sinking(Engine *engine, Geodetic point, double margin)
{
	EACH(const SinkingZone, zone, *catalog_sinking_zones(engine))
	if (distance_to(zone, point) < zone->radius + margin)
		return true;
	return false;
}
