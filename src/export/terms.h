/* A plan as a Helmert step and a sum of terms, each a field times a function of time. */
#ifndef MREFGEO_EXPORT_TERMS_H
#define MREFGEO_EXPORT_TERMS_H

#include "engine/plan/plan.h"

/* A span of the plan's motion, or a component. */
typedef struct ExportTerm
{
	int span;
	const Layer *layer;
	const Component *component;
	Component shape; /* its name, function of time and lattice */
	bool is_bilinear, gives_coverage;
} ExportTerm;

Items export_terms(const TransformPlan *plan, Pool *pool);

/* As PROJ writes it. With a td of NaN, the epoch stays. */
void export_helmert(Bytes *text, const TransformPlan *plan, double td);

/* East, north and up, which are NaN outside the model. */
Local export_sample(const TransformPlan *plan, const ExportTerm *term, Geodetic point);

#endif
