/* One piece of work on files or layers: its settings, resolved, and where it has got to. */
#ifndef MREFGEO_JOB_H
#define MREFGEO_JOB_H

#include "base/settings.h"
#include "engine/plan/point.h"
#include "files/history.h"
#include "mrefgeo.h"

/* The settings, resolved. */
typedef struct Goal
{
	const Frame *from, *to; /* either may be NULL */
	double t0, td;          /* NaN if not known */
	int32_t from_srid;      /* or 0 */
	int32_t to_srid;        /* or SRID_NOT_GIVEN */
} Goal;

/* The point or feature that a message is about. All zeros between them. */
typedef struct Whereabouts
{
	int line;
	const char *layer;
	long long feature;
	long long point; /* of an array, from 1 */
	Text name;
} Whereabouts;

/* The warnings of one kind about one file. */
typedef struct Heard
{
	int count;
	char last_place[SHORT_TEXT];
	Bytes further_places;
} Heard;

struct Job
{
	Listener listener; /* first, so that its functions can find the rest */
	Engine *engine;
	const Host *host;
	Pool *pool;
	const MrefgeoHost *files;
	Settings settings;
	Language language;
	Goal goal;
	bool has_output;

	const char *subject; /* the file that messages are about, where there are several */
	Whereabouts at;
	double done, total;
	Items told; /* keys of what is said once a file */
	Heard heard[WARNING_KINDS];
	bool is_ibge_at_date; /* of the point under way */

	Items plans, spellings;
	History sidecar;         /* of the record beside the input */
	Moves made;              /* the output so far */
	struct SurveyPage *page; /* which shows the warnings too; or NULL */
};

/* In zeroed memory. The files may be NULL. */
void job_start(Job *job, Engine *engine, Pool *pool, const Settings *settings, const MrefgeoHost *files);

/* Ends one input's warnings, and starts another's. The subject may be NULL. */
void job_next_file(Job *job, const char *subject);

/* True the first time for each file with that key. */
bool is_first_time(Job *job, const char *key);

/* What to put before a message; empty if nothing. */
char *job_place(const Job *job, const Message *message, Voice voice, char place[WORDED_SIZE]);

/* What the setting "mark" adds: the columns that mrefgeo_normalize writes. */
#define MARKING_COLUMNS 2
#define MARKING_FRAME "geom_frame"
#define MARKING_EPOCH "geom_epoch"
#define MARKING_EPOCH_FORMAT "%.12g"

typedef struct Origin
{
	const Frame *frame;
	double t0; /* NaN for the frame's reference epoch */
	bool is_ibge_at_date;
} Origin;

/* With its epochs set. The velocity is the point's own, or NULL. */
TransformPlan *job_plan(Job *job, Origin origin, const Vec3 *velocity);

/* Warns that the point or feature under way is left out. */
void job_leave_out(const Job *job);

/* Warns, if the setting "mark" was given, that this output has no room for its columns. */
void job_warn_of_no_marking(Job *job);

#endif
