#include "geodesy/transverse_mercator.h"

#include "geodesy/ellipsoid.h"

/* 7600 km from the central meridian, where the series is still good to 0.1 mm. */
#define MAX_ETA 1.2

/* Row j holds the factors of n^(j+1), n^(j+2) and so on. */
static const double ALPHA[KRUEGER_ORDER][KRUEGER_ORDER] = {
	{1. / 2, -2. / 3, 5. / 16, 41. / 180, -127. / 288, 7891. / 37800},
	{13. / 48, -3. / 5, 557. / 1440, 281. / 630, -1983433. / 1935360},
	{61. / 240, -103. / 140, 15061. / 26880, 167603. / 181440},
	{49561. / 161280, -179. / 168, 6601661. / 7257600},
	{34729. / 80640, -3418889. / 1995840},
	{212378941. / 319334400}};
static const double BETA[KRUEGER_ORDER][KRUEGER_ORDER] = {
	{1. / 2, -2. / 3, 37. / 96, -1. / 360, -81. / 512, 96199. / 604800},
	{1. / 48, 1. / 15, -437. / 1440, 46. / 105, -1118711. / 3870720},
	{17. / 480, -37. / 840, -209. / 4480, 5569. / 90720},
	{4397. / 161280, -11. / 504, -830251. / 7257600},
	{4583. / 161280, -108847. / 3991680},
	{20648693. / 638668800}};

/* Adds sign times the sum of factor[j] sin(2 (j + 1) z) to z = xi + i eta, by Clenshaw's recurrence. */
static void
add_series(const double factor[KRUEGER_ORDER], double sign, double *xi, double *eta)
{
	double sine = sin(2 * *xi);
	double cosine = cos(2 * *xi);
	double growth = exp(2 * *eta);
	double sinh_eta = (growth - 1 / growth) / 2;
	double cosh_eta = (growth + 1 / growth) / 2;
	double step[2] = {2 * cosine * cosh_eta, -2 * sine * sinh_eta};
	double last[2] = {0, 0};
	double before[2] = {0, 0};

	for (int j = KRUEGER_ORDER - 1; j >= 0; j--)
	{
		double real = step[0] * last[0] - step[1] * last[1] - before[0] + factor[j];
		double imaginary = step[0] * last[1] + step[1] * last[0] - before[1];

		before[0] = last[0];
		before[1] = last[1];
		last[0] = real;
		last[1] = imaginary;
	}
	*xi += sign * (sine * cosh_eta * last[0] - cosine * sinh_eta * last[1]);
	*eta += sign * (sine * cosh_eta * last[1] + cosine * sinh_eta * last[0]);
}

/* Tangent of the conformal latitude from that of the geodetic one. */
static double
conformal_tangent(double eccentricity, double tangent)
{
	double secant = sqrt(1 + tangent * tangent);
	double sigma = sinh(eccentricity * atanh(eccentricity * tangent / secant));

	return tangent * sqrt(1 + sigma * sigma) - sigma * secant;
}

void
transverse_mercator_init(TransverseMercator *projection, const TransverseMercatorDefinition *definition)
{
	double n = definition->flattening / (2 - definition->flattening);
	double n2 = n * n;

	*projection = (TransverseMercator){
		.eccentricity = sqrt(definition->flattening * (2 - definition->flattening)),
		.lon_origin = definition->lon_origin,
		.radius = definition->scale * GRS80_A / (1 + n) * (1 + n2 * (1. / 4 + n2 * (1. / 64 + n2 / 256)))};
	for (int j = 0; j < KRUEGER_ORDER; j++)
	{
		for (int k = KRUEGER_ORDER - 1 - j; k >= 0; k--)
		{
			projection->alpha[j] += ALPHA[j][k] * pow(n, j + k + 1);
			projection->beta[j] += BETA[j][k] * pow(n, j + k + 1);
		}
	}

	double origin[2] = {definition->lon_origin, definition->lat_origin};

	transverse_mercator_forward(projection, origin);
	projection->origin_east = definition->false_easting;
	projection->origin_north = definition->false_northing - origin[1];
}

bool
transverse_mercator_forward(const TransverseMercator *projection, double point[2])
{
	double lon = longitude_wrap(point[0] - projection->lon_origin) * TO_RADIANS;
	double tangent = conformal_tangent(projection->eccentricity, tan(point[1] * TO_RADIANS));
	double cos_lon = cos(lon);
	double xi = atan2(tangent, cos_lon);
	double eta = asinh(sin(lon) / sqrt(tangent * tangent + cos_lon * cos_lon));

	if (!(fabs(eta) <= MAX_ETA))
		return false;
	add_series(projection->alpha, 1, &xi, &eta);
	point[0] = projection->origin_east + projection->radius * eta;
	point[1] = projection->origin_north + projection->radius * xi;
	return true;
}

bool
transverse_mercator_inverse(const TransverseMercator *projection, double point[2])
{
	double eta = (point[0] - projection->origin_east) / projection->radius;
	double xi = (point[1] - projection->origin_north) / projection->radius;
	double polar_ratio = 1 - projection->eccentricity * projection->eccentricity;

	/* The map goes on past the pole, but only just: farther on, a northing is a blunder. */
	if (!(fabs(eta) <= MAX_ETA && fabs(xi) <= M_PI / 2 + 0.01))
		return false;
	add_series(projection->beta, -1, &xi, &eta);

	double sinh_eta = sinh(eta);
	double cos_xi = cos(xi);
	double wanted = sin(xi) / sqrt(sinh_eta * sinh_eta + cos_xi * cos_xi);
	double tangent = wanted / polar_ratio;

	/* Newton's method (eqs. 19 to 21). */
	for (int round = 0; round < 2; round++)
	{
		double reached = conformal_tangent(projection->eccentricity, tangent);

		tangent += (wanted - reached) * (1 + polar_ratio * tangent * tangent) /
				   (polar_ratio * sqrt((1 + reached * reached) * (1 + tangent * tangent)));
	}
	point[0] = longitude_wrap(projection->lon_origin + atan2(sinh_eta, cos_xi) * TO_DEGREES);
	point[1] = atan(tangent) * TO_DEGREES;
	return true;
}

int
utm_zone_of(double lon)
{
	return ((int) floor((lon + 180) / 6) + 60) % 60 + 1;
}
