#include "engine/plan/sad69.h"

/* NULL unless the operation is one of IBGE's for SAD69. Both datums have the same three parameters. */
static const char *
reading_of(const Operation *operation)
{
	if (!operation || strncmp(operation->from_name, "SAD69", strlen("SAD69")) != 0)
		return NULL;
	if (operation_is_grid(operation))
		return operation->from_name;
	return operation->set && strcmp(operation->set, THREE_PARAMETERS_SET) == 0 ? THREE_PARAMETERS_SET : NULL;
}

void
add_sad69_cautions(const TransformPlan *plan, const Trace *trace, Cautions *cautions)
{
	bool is_entry = reading_of(plan->entry.operation) != NULL;
	const Operation *used = is_entry ? plan->entry.operation : plan->exit.operation;
	const char *reading = reading_of(used);
	Geodetic on_datum = trace->given;
	Local sigma;

	if (!reading)
		return;
	if (!is_entry)
		form_read(plan->target, trace->result, &on_datum);

	Geodetic by_used = on_datum;

	if (!operation_apply(used, false, &by_used, &sigma))
		return;
	EACH(const Operation, other, *catalog_operations(plan->engine))
	{
		const char *other_reading = reading_of(other);
		Geodetic by_other = on_datum;

		if (!other_reading || strcmp(other_reading, reading) == 0 ||
			!operation_apply(other, false, &by_other, &sigma))
			continue;

		Local apart = geodetic_discrepancy(by_used, by_other);

		cautions_add(cautions, (Caution){CAUTION_DATUM, other_reading, {hypot(apart.east, apart.north), 0}});
	}
}
