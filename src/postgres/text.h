/* Between the engine's UTF-8 and the server's encoding. */
#ifndef MREFGEO_POSTGRES_TEXT_H
#define MREFGEO_POSTGRES_TEXT_H

#include "postgres.h"

#include "fmgr.h"

/* A letter that the server's encoding lacks loses its accent, so that no message fails over one. */
char *string_for_server(const char *utf8);
text *text_for_server(const char *utf8);

char *string_for_engine(const char *string);

/* NULL for NULL. */
char *call_text(FunctionCallInfo fcinfo, int position);

#endif
