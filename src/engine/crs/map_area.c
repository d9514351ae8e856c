#include "engine/crs/map_area.h"

/* Degrees. Surveys run a little way into the next zone. */
#define MARGIN 2.0
#define SAMPLES 8 /* each way */

static void
grow_to_hold(MapArea *area, const Form *form, const double box[4])
{
	double width = box[2] - box[0] + (box[2] < box[0] ? 360 : 0) + 2 * MARGIN;

	for (int i = 0; i < (SAMPLES + 1) * (SAMPLES + 1); i++)
	{
		int line = i / (SAMPLES + 1);
		double point[2] = {box[0] - MARGIN + width * (i % (SAMPLES + 1)) / SAMPLES,
						   box[1] - MARGIN + (box[3] - box[1] + 2 * MARGIN) * line / SAMPLES};

		point[1] = fmin(fmax(point[1], -90), 90);
		if (!form->project(form, point))
			continue;
		for (int axis = 0; axis < 2; axis++)
		{
			area->least[axis] = fmin(area->least[axis], point[axis]);
			area->most[axis] = fmax(area->most[axis], point[axis]);
		}
	}
}

MapArea
map_area(Engine *engine, int32_t srid)
{
	const Crs *crs = srid_crs(engine, srid);
	MapArea area = {{NAN, NAN}, {NAN, NAN}, false, NAN};

	if (!crs || crs->form->kind != FORM_PROJECTED)
		FAIL(engine->host, STATE_BAD_VALUE, SAY("%s is not a projection", SRID_NAME(engine, srid)),
			 SAY("Degrees and geocentric X, Y, Z need no SRID."));
	if (!isnan(crs->facts.crs.area[0]))
		grow_to_hold(&area, crs->form, crs->facts.crs.area);
	area.north_is_first = crs->facts.crs.north_is_first;
	if (!crs->projection.operation && crs->projection.mercator.origin_east == 500000)
		area.central_meridian = crs->projection.mercator.lon_origin;
	return area;
}
