/* What a column holds, from the words of its name in English, Portuguese or Spanish. */
#ifndef MREFGEO_LABEL_H
#define MREFGEO_LABEL_H

#include "text/senses.h"

/* Triples are in a row, and the numbers come last. */
typedef enum Role
{
	ROLE_NONE,
	ROLE_NAME,
	ROLE_CODE, /* a name, if there is no better */
	ROLE_FRAME,
	ROLE_EPOCH,
	ROLE_GEOM_FRAME, /* where an earlier run left the row */
	ROLE_GEOM_EPOCH,
	ROLE_DATUM, /* a frame, if its values name one */
	ROLE_DATE,  /* of the survey: the epoch, unless the frame is static */
	ROLE_ZONE,
	ROLE_WKT,
	ROLE_ANGLE_PART, /* the minutes or seconds of an angle before it */
	ROLE_ORTHOMETRIC,
	ROLE_ANY_HEIGHT, /* ellipsoidal, if there is no better */
	ROLE_X,
	ROLE_Y,
	ROLE_Z,
	ROLE_LAT,
	ROLE_LON,
	ROLE_HEIGHT,
	ROLE_VX,
	ROLE_VY,
	ROLE_VZ,
	ROLE_V_NORTH,
	ROLE_V_EAST,
	ROLE_V_UP,
	ROLE_NORTH, /* a velocity in a grid; in a table of stations, UTM */
	ROLE_EAST,
	ROLE_UP,
	ROLE_SIGMA_NORTH,
	ROLE_SIGMA_EAST,
	ROLE_SIGMA_UP,
	ROLE_COUNT
} Role;

/* How sure a role is. Of two columns in one role, the surer keeps it. */
typedef enum Match
{
	MATCH_WORDS,
	MATCH_NAME,
	MATCH_GIVEN
} Match;

typedef struct Column
{
	Role role;
	Role labelled; /* the role that its name says, whether or not it is used */
	Match match;
	Senses senses;
	double scale; /* to metres or m/yr; NaN if the unit is not understood */
	Text label;
	int parts; /* of an angle: the columns of minutes and seconds after it */
} Column;

Column label_read(Text label);

/* One word for a role, which label_read takes back. */
Text role_name(Role role);

static inline bool
role_is_angle(Role role)
{
	return role == ROLE_LAT || role == ROLE_LON;
}

#endif
