/*
 * Tells whether the tables look the same to this statement as to the last.
 *
 * A transaction that writes to them adds one random number to _mrefgeo_revisions. Two snapshots that see
 * the same numbers see the same rows. A relcache invalidation cannot tell that: it arrives after the commit
 * is visible, only when a lock is taken, and whatever the age of the receiver's snapshot.
 */
#ifndef MREFGEO_REVISIONS_H
#define MREFGEO_REVISIONS_H

#include "postgres.h"

#define REVISIONS_TABLE "_mrefgeo_revisions"

void revisions_init(void);

/* Cheap enough for every row. If it is false, call revisions_changed. */
bool revisions_same_snapshot(void);

/* Whether what was read under the previous snapshot may be wrong for this one. */
bool revisions_changed(void);

/* Before each statement that writes to the tables. */
void revisions_note_write(void);

#endif
