/* Who hears the doubts about a transformation. docs/warnings.md lists the kinds. */
#ifndef MREFGEO_LISTENER_H
#define MREFGEO_LISTENER_H

#include "base/host.h"

/* Their SQLSTATEs are 01M01 and on. */
typedef enum WarningKind
{
	WARNING_EARTHQUAKE,
	WARNING_STATIC_FRAME,
	WARNING_EPOCHS_SWAPPED,
	WARNING_WRONG_PLATE,
	WARNING_EARTHQUAKE_DAY,
	WARNING_FALSE_LABEL,
	WARNING_ROUGH_DATUM,
	WARNING_SINKING,
	WARNING_NO_TARGET_EPOCH,
	WARNING_AREA_EDGE,
	WARNING_KINDS
} WarningKind;

typedef struct Listener Listener;

struct Listener
{
	/* False if it would not be heard, so that the work of finding it can be saved. */
	bool (*is_due)(Listener *listener, WarningKind kind);
	void (*hear)(Listener *listener, WarningKind kind, const Message *warning);
	bool is_on;
};

#endif
