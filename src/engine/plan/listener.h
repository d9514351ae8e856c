/* Who hears the doubts about a transformation. docs/warnings.md lists the kinds. */
#ifndef MREFGEO_LISTENER_H
#define MREFGEO_LISTENER_H

#include "base/host.h"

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

static inline const char *
warning_sqlstate(WarningKind kind)
{
	static const char *const STATES[WARNING_KINDS] = {"01M01", "01M02", "01M03", "01M04", "01M05",
													  "01M06", "01M07", "01M08", "01M09", "01M10"};

	return STATES[kind];
}

typedef struct Listener Listener;

struct Listener
{
	/* False if it would not be heard, so that the work of finding it can be saved. */
	bool (*is_due)(Listener *listener, WarningKind kind);
	void (*hear)(Listener *listener, WarningKind kind, const Message *warning);
	bool is_on;
};

/* The listener may be NULL. */
static inline bool
warning_is_due(Listener *listener, WarningKind kind)
{
	return listener && listener->is_on && listener->is_due(listener, kind);
}

/* For a warning that is due. The rest are its text, its hint and its detail. */
#define RAISE_WARNING(listener, kind, ...)                                                                   \
	(listener)->hear(listener, kind, &(Message){LEVEL_WARNING, warning_sqlstate(kind), .text = __VA_ARGS__})

#endif
