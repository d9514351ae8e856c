/* What moves a mark, but is in no model: the seasons, its own noise, and ground that sinks. */
#ifndef MREFGEO_MONUMENTS_H
#define MREFGEO_MONUMENTS_H

#include "engine/engine.h"

#define SINKING_SIDEWAYS 0.03 /* of the rate, as a sigma on each level axis */

/* In metres, over that many years either way. docs/accuracy.md has the measurements. */
Local monument_sigma(Geodetic point, double years);

/* The rate in m/yr by which the ground may sink there, or 0. *zone is then the zone that says so. */
double sinking_rate(Engine *engine, Geodetic point, const SinkingZone **zone);

/* Whether a zone comes within that many metres. */
bool is_near_sinking(Engine *engine, Geodetic point, double margin);

#endif
