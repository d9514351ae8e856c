/* Raising each kind of warning at most once a statement. */
#ifndef MREFGEO_WARNINGS_H
#define MREFGEO_WARNINGS_H

#include "engine/plan/plan.h"

/* Their SQLSTATEs are 01M01 and on. */
typedef enum WarningKind
{
	WARNING_EARTHQUAKE,
	WARNING_STATIC_FRAME,
	WARNING_EPOCHS_SWAPPED,
	WARNING_WRONG_PLATE,
	WARNING_EARTHQUAKE_DAY,
	WARNING_KINDS
} WarningKind;

typedef struct Warning
{
	WarningKind kind;
	const char *message, *detail, *hint;
} Warning;

extern bool warnings_are_on; /* mrefgeo.warnings */

void warnings_init(void);

/* False if it would not be heard, so that the work of finding it can be saved. */
bool warning_is_due(const TransformPlan *plan, WarningKind kind);
void warning_raise(const TransformPlan *plan, Warning warning);

#endif
