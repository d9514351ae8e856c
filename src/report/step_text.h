/* The steps of one point as plain text, and the columns of figures that it is made of. */
#ifndef MREFGEO_STEP_TEXT_H
#define MREFGEO_STEP_TEXT_H

#include "report/steps.h"

void report_steps(Bytes *out, const Working *working, Language language);

/* Widths are in characters. Headings are parted by bars, and a figure that is NaN is left out. */
void report_label(Bytes *out, const char *label, int width);
void report_headings(Bytes *out, const char *headings, int width);
void report_figures(Bytes *out, const double *figures, int count, const int *decimals, int width);

#endif
