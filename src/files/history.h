/*
 * What a layer or a table says of an earlier run, by its record or by the columns geom_frame and geom_epoch.
 * A record is believed point by point, and checked against them all at the end, before anything is put in
 * place.
 */
#ifndef MREFGEO_HISTORY_H
#define MREFGEO_HISTORY_H

#include "files/move_record.h"
#include "formats/station.h"

typedef struct Job Job;

typedef struct History
{
	MoveRecord record;
	PointChecksum found; /* the points so far that the record should be about */
	PointChecksum added; /* a table's other points */
	bool has_marking;    /* some layer of the file has geom_frame */
	bool is_counted;     /* they were all counted beforehand */
	bool has_points;     /* it has met one */
	bool gave_origin;    /* to some point, which would otherwise be moved from elsewhere */
	bool gave_crs;       /* against the options */
	long long marked_rows, new_rows;
} History;

/* With a copy of the first record that the text holds, if any. */
History history_in(Job *job, Text text);

/* Its own, or else that of the file beside it. */
History *history_in_force(Job *job, History *own);

static inline bool
history_has_record(const History *history)
{
	return history->record.text.start;
}

/* 0 if it names no CRS. */
int32_t record_srid(Job *job, const MoveRecord *record);

/* The CRS in which to read coordinates that have no label: the record's, or else that of the options. */
int32_t history_srid(Job *job, History *history);

/* False for a row that says of itself that it was added since. */
bool history_covers(Job *job, const History *history, const Station *stated);

static inline void
history_count(History *history, Vec3 point)
{
	if (history->record.points.count > 0 && !history->is_counted)
		checksum_add(&history->found, point);
}

/* Gives the point the record's frame and epoch, where those hold. Returns its CRS, on the datum that it is
 * in. */
int32_t history_apply(Job *job, History *history, int32_t srid, Station *stated);

/* For coordinates that have no label: an error if an earlier run may have left them in another projection. */
void history_require_known_crs(Job *job, const History *history, const Station *stated);

/* Once all are counted: whether the points differ from those of the record's checksum. */
bool history_has_changed(const History *history);

/* Says what was believed. An error if the record is not about these points, or if they were moved twice. */
void history_finish(Job *job, History *history, bool has_moved);

/* For a table that could not be read in the record's CRS, or at the end. */
_Noreturn void history_refuse_crs(Job *job, const History *history);

/* For describe: whether the points are still those of the record. */
Phrase history_verdict(const History *history);

#endif
