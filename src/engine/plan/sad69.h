/*
 * Brazil has three readings of SAD69: the classical network, its adjustment of 1996, and points surveyed by
 * satellite, which take IBGE's three parameters. They are metres apart, and a map seldom says which it used.
 */
#ifndef MREFGEO_SAD69_H
#define MREFGEO_SAD69_H

#include "engine/plan/uncertainty.h"

/* If the plan uses one reading, adds a caution for each other one that covers the traced vertex. */
void add_sad69_cautions(const TransformPlan *plan, const Trace *trace, Cautions *cautions);

#endif
