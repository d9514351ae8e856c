#include "engine/crs/map_area.h"

#include "engine/crs/projection.h"
#include "engine/crs/spatial_ref.h"
#include "engine/crs/srid.h"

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
map_area(const Catalog *catalog, int32 srid)
{
	const Form *form = srid_form(catalog, srid, false);
	MapArea area = {{NAN, NAN}, {NAN, NAN}, false, NAN};
	SpatialRef ref;

	if (form->kind != FORM_PROJECTED || !spatial_ref_read(srid, &ref))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("SRID %d is not a projection", srid),
				errhint("Degrees and geocentric X, Y, Z need no SRID."));

	const Projection *projection = (const Projection *) form;

	spatial_ref_find_area(&ref);
	if (!isnan(ref.area[0]))
		grow_to_hold(&area, form, ref.area);
	area.north_is_first = ref.north_is_first;
	if (!projection->operation && projection->mercator.origin_east == 500000)
		area.central_meridian = projection->mercator.lon_origin;
	return area;
}
