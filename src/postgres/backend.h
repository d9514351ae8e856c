/* The server as the engine's host. */
#ifndef MREFGEO_POSTGRES_BACKEND_H
#define MREFGEO_POSTGRES_BACKEND_H

#include "postgres.h"

#include "engine/engine.h"

extern const Host BACKEND;

/* Every SQL call starts here, and only here can the catalog change. function is the one being called. */
Engine *backend_engine(Oid function);
void backend_use_cpu_path(CpuPath path);

/* In the current memory context, which frees it. */
Pool *backend_pool(void);

/* By lc_messages. */
Voice backend_voice(void);

/* The place may be empty. */
void backend_report(const Message *message, Voice voice, const char *place);

/* While it is set, this hears for the backend. */
extern void (*backend_listener)(const Message *message);

#endif
