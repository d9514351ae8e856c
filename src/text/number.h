/* Numbers and angles as people write them. */
#ifndef MREFGEO_NUMBER_H
#define MREFGEO_NUMBER_H

#include "text/reader.h"

typedef struct Number
{
	double value;      /* with a lone mark taken as the decimal one */
	char decimal_mark; /* '.' or ',' if the text shows which is in use, or 0 */
	char unsure_mark;  /* in such as 1.234: the mark that may be one of thousands, or 0 */
} Number;

/* With a decimal point or comma, thousands marks, an exponent, or a typographic minus. */
bool number_parse(Text text, Number *number);

static inline Text
without_metres(Text text)
{
	return text.length > 1 && text.start[text.length - 1] == 'm'
			   ? text_trim((Text){text.start, text.length - 1})
			   : text;
}

/* Decimal degrees, or degrees, minutes and seconds, with a sign or a hemisphere. Does not check the range. */
bool angle_parse(Text text, bool is_latitude, Number *degrees);

bool angle_is_one_number(Text text);

/* The word within an angle that names its hemisphere. Its start is NULL if there is none. */
Text angle_hemisphere(Text text, bool is_latitude);

/* DD.MMSSss, or DDMMSS.ss if it has whole seconds. False if its minutes or seconds reach 60. */
bool angle_unpack(double packed, bool has_whole_seconds, double *degrees);

/* Returns 2 or 3, or 0 if the text is no single point. */
int wkt_point_ordinates(Text wkt, Text ordinates[3]);

/* 1 for north or east, -1 for south or west, in English, Portuguese or Spanish; otherwise 0. */
int hemisphere_sign(Text text, bool is_latitude);

#endif
