/* Moved stations as text, with what it takes to make a layer of them. */
#ifndef MREFGEO_RESULT_TABLE_H
#define MREFGEO_RESULT_TABLE_H

#include "files/stations/source.h"

typedef struct RowPlace
{
	int line; /* of the table's text */
	int srid; /* of the vertex, if that is projected; else 0 */
	bool has_z;
	Vec3 vertex;
	Geodetic degrees;
} RowPlace;

typedef struct ResultTable
{
	Bytes text; /* UTF-8 */
	char delimiter;
	int header_line;
	Bytes places;
	bool states_origin; /* every row tells its new frame and epoch */
	bool keeps_layout;  /* of its input, so the same options read it */

	/* The caller sets these. */
	bool has_places;
	bool keeps_lines; /* it is a sheet, whose rows stay where they are */
} ResultTable;

static inline ResultTable
result_table_start(Pool *pool, bool has_places)
{
	return (ResultTable){.text = buffer_in(pool), .places = buffer_in(pool), .has_places = has_places};
}

static inline void
result_table_place(ResultTable *table, int line, const Point *point, Geodetic degrees)
{
	if (table->has_places)
		BUFFER_PUSH(table->places, RowPlace, line,
					point->moved_kind == FORM_PROJECTED ? point->moved_srid : 0, point->has_z, point->moved,
					degrees);
}

static inline PointDetail
result_table_detail(const ResultTable *table, bool adds_shifts)
{
	return adds_shifts ? DETAIL_SIGMAS : (table->has_places ? DETAIL_PLACES : DETAIL_BARE);
}

#endif
