/* A workbook's sheets of stations. Each is read as a table in CSV, and what changes there goes back to its
 * cells. */
#ifndef MREFGEO_SHEETS_H
#define MREFGEO_SHEETS_H

#include "files/features/features.h"
#include "files/sheets/workbook.h"
#include "files/stations/result_table.h"

/* By its extension. */
bool is_workbook_name(const char *path);
Workbook *workbook_load(Job *job, const char *path);

bool workbook_has_formulas(const Workbook *workbook);
Items workbook_sheet_names(const Workbook *workbook);

/* One line for each row. A guard keeps a spreadsheet from running a text such as =1+1. */
Bytes sheet_as_csv(const Sheet *sheet, bool guards_formulas);

/* NULL unless it is chosen and holds stations. */
Source *sheet_open(LayerFile *file, const Workbook *workbook, const Sheet *sheet);

/* An error if no sheet did. */
void sheets_require_stations(LayerFile *file, int count);

Bytes workbook_move(LayerFile *file, Workbook *workbook);

#endif
