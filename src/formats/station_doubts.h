/* What a table's reader tells of how it understood the table, and of what it doubts. */
#ifndef MREFGEO_STATION_DOUBTS_H
#define MREFGEO_STATION_DOUBTS_H

#include "formats/station.h"
#include "text/table.h"

/* Rows that show a tell, and the first of them. */
typedef struct Tell
{
	int count, line;
	Text value;
} Tell;

typedef struct Doubts
{
	int rows;
	Tell whole_degrees, totals, outside_area, other_zone, unread_date, static_date, unread_datum, no_height;
} Doubts;

static inline void
tell(Tell *doubt, int line, Text value)
{
	if (doubt->count++ == 0)
		*doubt = (Tell){1, line, value};
}

bool area_holds(const MapArea *area, double east, double north);

void doubts_add_row(Doubts *doubts, const MapArea *area, const TableRow *row);
void doubts_report(const Reader *reader, const Layout *layout, const Doubts *doubts);

/* A fact for each column, and a warning for each unused one that could change the answer. */
void columns_report(const Reader *reader, const Layout *layout, const Field *first_row);

#endif
