/* Where a table of stations starts: its title, its header or the layout to assume without one. */
#ifndef MREFGEO_STATION_HEADER_H
#define MREFGEO_STATION_HEADER_H

#include "formats/station_columns.h"

typedef struct TableStart
{
	Cursor rows;
	Text frame, epoch; /* as a title states them; a NULL start if none does */
	bool is_desktop_layout;
} TableStart;

/* The start of the text, without what often follows a frame's name, as in "SAD69 - Fuso 23S". */
Text frame_name_in(Text text);

/* Fills the choice's layout and first row. */
bool table_start_find(ColumnChoice *choice, TableStart *start);

#endif
