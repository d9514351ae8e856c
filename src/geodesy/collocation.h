/* Predicts one component of a velocity from the stations near a point. */
#ifndef MREFGEO_COLLOCATION_H
#define MREFGEO_COLLOCATION_H

#include <stdbool.h>
#include <stddef.h>

#include "geodesy/vec3.h"

#define MAX_NEIGHBOURS 32

typedef struct Observation
{
	Vec3 position;       /* metres */
	double value, sigma; /* m/yr */
} Observation;

/* LAPACK's dposv. */
typedef void PositiveDefiniteSolver(const char *triangle, const int *order, const int *columns,
									double *matrix, const int *matrix_rows, double *sides,
									const int *side_rows, int *info, size_t triangle_length);

typedef struct Predictor
{
	const Observation *observations;
	int count;
	double radius;                 /* metres: farther stations are ignored */
	double correlation_length;     /* metres */
	double signal_variance;        /* (m/yr)^2 */
	bool zero_mean;                /* the values are corrections, which fade to zero away from the stations */
	PositiveDefiniteSolver *solve; /* NULL for inverse distance weighting */
} Predictor;

typedef struct Prediction
{
	double value, sigma; /* m/yr */
} Prediction;

typedef enum PredictionStatus
{
	PREDICTION_OK,
	PREDICTION_NO_STATION,
	PREDICTION_SINGULAR
} PredictionStatus;

/* Sets signal_variance from the spread of the observations. */
void predictor_estimate_signal(Predictor *predictor);

/* Leaves out one observation, or none if left_out is -1. */
PredictionStatus predict(const Predictor *predictor, Vec3 position, int left_out, Prediction *prediction);

#endif
