/* The page's elements. Every text is escaped here. */
#ifndef MREFGEO_PAGE_PARTS_H
#define MREFGEO_PAGE_PARTS_H

#include "base/buffer.h"
#include "geodesy/ellipsoid.h"

typedef struct Html
{
	Bytes *out;
	Voice voice;
} Html;

void html_text(const Html *html, const char *tag, Text text);
void html_say(const Html *html, const char *tag, Phrase phrase);

/* A cell, with the language's decimal mark. NaN leaves it empty. */
void html_figure(const Html *html, double value, int decimals);

/* Headings are parted by bars. */
void html_table(const Html *html, const char *headings, const Bytes *rows);

/* Two cells: latitude and longitude, in degrees, minutes and seconds. */
void html_degrees(const Html *html, Geodetic place);

/* Each shift as an arrow from the centre, north up. */
void html_plot(const Html *html, const Local *shifts, size_t count);

#endif
