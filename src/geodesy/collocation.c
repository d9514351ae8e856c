#include "geodesy/collocation.h"

typedef struct Neighbours
{
	int count;
	const Observation *observation[MAX_NEIGHBOURS];
	double distance[MAX_NEIGHBOURS]; /* rising */
} Neighbours;

void
predictor_estimate_signal(Predictor *predictor)
{
	double mean = 0;
	double spread = 0;
	double noise = 0;

	for (int i = 0; i < predictor->count && !predictor->zero_mean; i++)
		mean += predictor->observations[i].value / predictor->count;
	for (int i = 0; i < predictor->count; i++)
	{
		spread += pow(predictor->observations[i].value - mean, 2) / predictor->count;
		noise += pow(predictor->observations[i].sigma, 2) / predictor->count;
	}

	/* A signal below the noise cannot be seen, so it cannot be taken for absent. */
	predictor->signal_variance = fmax(spread - noise, noise);
}

static void
find_neighbours(const Predictor *predictor, Vec3 position, int left_out, Neighbours *near)
{
	double limit = predictor->radius;

	near->count = 0;
	for (int i = 0; i < predictor->count; i++)
	{
		Vec3 offset = vec3_subtract(predictor->observations[i].position, position);

		if (vec3_dot(offset, offset) >= limit * limit || i == left_out)
			continue;

		double distance = vec3_length(offset);
		int place = near->count < MAX_NEIGHBOURS ? near->count++ : MAX_NEIGHBOURS - 1;

		for (; place > 0 && near->distance[place - 1] > distance; place--)
		{
			near->distance[place] = near->distance[place - 1];
			near->observation[place] = near->observation[place - 1];
		}
		near->distance[place] = distance;
		near->observation[place] = &predictor->observations[i];
		if (near->count == MAX_NEIGHBOURS)
			limit = near->distance[MAX_NEIGHBOURS - 1];
	}
}

/* Second-order Gauss-Markov: smooth, and positive definite for chords. */
static double
correlation(const Predictor *predictor, double distance)
{
	double reduced = distance / predictor->correlation_length;

	return (1 + reduced) * exp(-reduced);
}

/* Covariances in units of the signal's variance. */
static void
fill_covariances(const Predictor *predictor, const Neighbours *near, double *matrix, double *to_point)
{
	for (int i = 0; i < near->count; i++)
	{
		for (int j = 0; j <= i; j++)
			matrix[i * near->count + j] = matrix[j * near->count + i] = correlation(
				predictor,
				vec3_length(vec3_subtract(near->observation[i]->position, near->observation[j]->position)));
		matrix[i * near->count + i] += pow(near->observation[i]->sigma, 2) / predictor->signal_variance;
		to_point[i] = correlation(predictor, near->distance[i]);
	}
}

/* Least-squares collocation (Moritz, 1980), with the mean as its one parameter unless that is zero. */
static bool
collocation_weights(const Predictor *predictor, const Neighbours *near, double *weights)
{
	double matrix[MAX_NEIGHBOURS * MAX_NEIGHBOURS];
	double sides[2 * MAX_NEIGHBOURS];
	double *of_mean = sides + near->count;
	double signal_sum = 0;
	double mean_sum = 0;
	const int side_count = 2;
	int info;

	fill_covariances(predictor, near, matrix, sides);
	for (int i = 0; i < near->count; i++)
		of_mean[i] = 1;
	predictor->solve("L", &near->count, &side_count, matrix, &near->count, sides, &near->count, &info, 1);
	for (int i = 0; i < near->count; i++)
	{
		signal_sum += sides[i];
		mean_sum += of_mean[i];
	}
	for (int i = 0; i < near->count; i++)
		weights[i] = sides[i] + (predictor->zero_mean ? 0 : of_mean[i] * (1 - signal_sum) / mean_sum);
	return info == 0;
}

static void
inverse_distance_weights(const Neighbours *near, double *weights)
{
	double sum = 0;

	for (int i = 0; i < near->count; i++)
	{
		weights[i] = 1 / (near->distance[i] + 1e-9);
		sum += weights[i];
	}
	for (int i = 0; i < near->count; i++)
		weights[i] /= sum;
}

PredictionStatus
predict(const Predictor *predictor, Vec3 position, int left_out, Prediction *prediction)
{
	Neighbours near;
	double weights[MAX_NEIGHBOURS] = {0};
	double matrix[MAX_NEIGHBOURS * MAX_NEIGHBOURS] = {0};
	double to_point[MAX_NEIGHBOURS] = {0};
	double variance = 1;

	find_neighbours(predictor, position, left_out, &near);
	if (near.count == 0)
		return PREDICTION_NO_STATION;
	if (!predictor->solve)
		inverse_distance_weights(&near, weights);
	else if (!collocation_weights(predictor, &near, weights))
		return PREDICTION_SINGULAR;

	/* The error variance of any linear predictor: 1 - 2 w'c + w'Cw. */
	fill_covariances(predictor, &near, matrix, to_point);
	prediction->value = 0;
	for (int i = 0; i < near.count; i++)
	{
		prediction->value += weights[i] * near.observation[i]->value;
		variance -= 2 * weights[i] * to_point[i];
		for (int j = 0; j < near.count; j++)
			variance += weights[i] * weights[j] * matrix[i * near.count + j];
	}
	prediction->sigma = sqrt(fmax(variance, 0) * predictor->signal_variance);
	return PREDICTION_OK;
}
