/* Libraries that are loaded when first needed, so that neither the build nor any other use depends on them.
 */
#ifndef MREFGEO_LIBRARY_H
#define MREFGEO_LIBRARY_H

#include <stddef.h>

/* libNAME.so.N, for the newest N in the range; but one that the process has already comes first. NULL if
 * there is none. */
void *library_open(const char *name, int oldest, int newest);

/* Fills a struct of function pointers from their names, each ended by a space. Returns the first that is
 * missing, or NULL. */
const char *library_bind(void *library, const char *names, void *functions);

#define LIBRARY_NAME(Result, name, ...) #name " "
#define LIBRARY_POINTER(Result, name, ...) Result (*name)(__VA_ARGS__); /* NOLINT */

#endif
