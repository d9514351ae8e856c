/* A handle's insides, and the guard that every public function runs its work under. */
#ifndef MREFGEO_HANDLE_H
#define MREFGEO_HANDLE_H

#ifndef __wasm__
#include <setjmp.h>
#endif

#include "engine/catalog/remote.h"
#include "files/features/features.h"

typedef struct WordedMessage
{
	MrefgeoMessage message;
	char place[WORDED_SIZE], text[WORDED_SIZE], detail[WORDED_SIZE], hint[WORDED_SIZE];
} WordedMessage;

struct Mrefgeo
{
	Host host; /* first, so that its functions can find the rest */
	MrefgeoHost lender;
	Voice voice;
	Pool lasting, work; /* the second is the job's */
	Settings settings;
	Tables builtin;
	RemoteTables remote;
	Engine *engine;
	Job *job;                                   /* or NULL */
	Features *layer;                            /* between mrefgeo_layer_start and its finish */
	PointChecksum found_before, written_before; /* its last feature: see mrefgeo_layer_recount */
	WordedMessage error;
#ifndef __wasm__
	jmp_buf way_out;
#endif
};

/* False if it ended in an error, after which there is no job, unless a layer is under way. */
typedef void Work(Mrefgeo *handle, void *call);
bool handle_run(Mrefgeo *handle, Work *work, void *call);

/* Ends any job before it. */
Job *handle_new_job(Mrefgeo *handle);
void handle_end_job(Mrefgeo *handle);

/* Releases all that the job held, but for a copy of the text. */
const char *handle_answer(Mrefgeo *handle, Text text);

#endif
