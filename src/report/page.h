/* One printable page for a whole survey. */
#ifndef MREFGEO_PAGE_H
#define MREFGEO_PAGE_H

#include "base/settings.h"
#include "report/steps.h"

#define MAX_PAGE_POINTS 10000

typedef struct SurveyPage SurveyPage;

SurveyPage *page_start(Pool *pool, Language language);

typedef struct PagePoint
{
	Text name;
	const Working *working;
	bool has_own_sigmas;
	bool is_in_degrees, ends_in_degrees; /* in the files, though its plan may have it as X, Y, Z */
	const Geodetic *ibge;                /* IBGE-PPP's own position at 2000.4, or NULL */
} PagePoint;

void page_add_point(SurveyPage *page, const PagePoint *point);

void page_add_input(SurveyPage *page, const char *name, const char *checksum);
void page_add_warning(SurveyPage *page, const char *place, const Message *warning);

/* The settings give its title, the property, the surveyor and the date of issue. */
Bytes page_finish(SurveyPage *page, const Settings *settings);

#endif
