/* What both reports say. */
#ifndef MREFGEO_SENTENCES_H
#define MREFGEO_SENTENCES_H

#include "mrefgeo.h"
#include "report/steps.h"

#define SAY_METHOD SAY("mrefgeo %s. Method: Oliveira and Carvalho (2022). Ellipsoid GRS80.", MREFGEO_VERSION)
#define SAY_NOT_REFRAMED SAY("Used as the model gives it.")
#define TERM_HEADINGS "Tx (mm)|Ty (mm)|Tz (mm)|D (ppb)|Rx (mas)|Ry (mas)|Rz (mas)"

typedef void SentenceSink(void *context, Phrase sentence);

/* An error unless it is one of ours. */
Language report_language(const Host *host, const char *lang);

/* With one to five decimals. It lasts until the block ends. */
#define EPOCH_TEXT(epoch) epoch_text(epoch, (char[SHORT_TEXT]){""})
char *epoch_text(double epoch, char text[SHORT_TEXT]);

Phrase caution_sentence(const Caution *caution);

/* Each has no id where there is nothing to say. */
Phrase source_sentence(const char *source);
Phrase unofficial_sentence(const TransformPlan *plan);

Phrase interpolation_sentence(const TransformPlan *plan, const TraceSpan *span);
void tell_of_link(const TransformPlan *plan, const Link *link, SentenceSink *tell, void *context);
void tell_of_leg(const TransformPlan *plan, const Leg *leg, SentenceSink *tell, void *context);

#endif
