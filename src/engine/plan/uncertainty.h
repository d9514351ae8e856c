/* How far to trust a traced result. docs/accuracy.md gives the reason for each figure. */
#ifndef MREFGEO_UNCERTAINTY_H
#define MREFGEO_UNCERTAINTY_H

#include "engine/plan/trace.h"

typedef enum CautionKind
{
	CAUTION_EARTHQUAKE, /* figures: magnitude, km from the hypocentre */
	CAUTION_YEARS,      /* the first and last year observed */
	CAUTION_CORNERS,    /* the corners present */
	CAUTION_NODES,      /* mm/yr between two corners */
	CAUTION_MODELS,     /* mm/yr from the VEMOS timeline */
	CAUTION_SINKING,    /* mm/yr, and the zone's radius in km */
	CAUTION_DATUM       /* metres from the result by another reading of SAD69 */
} CautionKind;

typedef struct Caution
{
	CautionKind kind;
	const char *subject; /* the name of an earthquake, a model, a datum or a set of parameters */
	double figures[2];
} Caution;

#define MAX_CAUTIONS 64

/* The user sets count to 0. */
typedef struct Cautions
{
	int count;
	Caution items[MAX_CAUTIONS];
} Cautions;

typedef struct InputSigmas
{
	Local position;  /* metres */
	double velocity; /* m/yr on each axis, of the user's own velocity; NaN if not given */
} InputSigmas;

/* One sigma, in metres. Adds to *cautions. */
Local trace_uncertainty(const TransformPlan *plan, const Trace *trace, const InputSigmas *input,
						Cautions *cautions);

/* Unless the list has one of that kind about that subject. */
void cautions_add(Cautions *cautions, Caution caution);

const char *caution_code(const Caution *caution);

/* As SQL returns it, which is data, and so in English. */
char *caution_text(const Caution *caution, char text[SHORT_TEXT]);

#endif
