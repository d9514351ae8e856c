#include "text/label.h"

#include <math.h>
#include <string.h>

#include "base/word_list.h"

/* Whole names, in lower case, without accents, spaces or punctuation. The first is the role's name in a
 * message. */
static const char *const ROLE_NAMES[ROLE_COUNT] = {
	[ROLE_NAME] =
		" station stations estacao estacoes estacion estaciones name nome nombre vertice vertex ponto punto point marco site sitio"
		" stationname sitename pointname nomeestacao nombreestacion nomeponto nombrepunto nomevertice nombrevertice ",
	[ROLE_CODE] = " id code codigo sigla label stationid siteid pointid ",
	[ROLE_FRAME] = " frame referencial referenceframe marcoreferencia ",
	[ROLE_EPOCH] = " epoch epoca ",

	/* mrefgeo_normalize names these after the geometry's column, and a shapefile cuts the names short. */
	[ROLE_GEOM_FRAME] =
		" geomframe geomf geometryframe wkbgeometryframe geometriaframe shapeframe geogframe ",
	[ROLE_GEOM_EPOCH] =
		" geomepoch geome geometryepoch wkbgeometryepoch geometriaepoch shapeepoch geogepoch ",
	[ROLE_DATUM] = " datum ",
	[ROLE_DATE] = " date ",
	[ROLE_ZONE] = " zone ",
	[ROLE_WKT] = " wkt ",
	[ROLE_ANGLE_PART] = " ",
	[ROLE_ORTHOMETRIC] =
		" orthometric altitudeortometrica alturaortometrica altitudortometrica orthometricheight heightorthometric hortometrica altitudenormal cota ",
	[ROLE_ANY_HEIGHT] = " h alt altitude altitud altura height elev elevation elevacao elevacion ",
	[ROLE_X] = " x coordx coordenadax xcoord ",
	[ROLE_Y] = " y coordy coordenaday ycoord ",
	[ROLE_Z] = " z coordz coordenadaz zcoord ",
	[ROLE_LAT] = " latitude latitud lat ",
	[ROLE_LON] = " longitude longitud lon long lng ",
	[ROLE_HEIGHT] =
		" ellipsoidalheight heightellipsoidal ellipsoidheight ellheight altitudeelipsoidal alturaelipsoidal altitudelipsoidal"
		" altelipsoidal helipsoidal altitudegeometrica alturageometrica altgeometrica altitudeelipsoidica ",
	[ROLE_VX] = " vx velx xvel velocityx velocidadex velocidadx ",
	[ROLE_VY] = " vy vely yvel velocityy velocidadey velocidady ",
	[ROLE_VZ] = " vz velz zvel velocityz velocidadez velocidadz ",
	[ROLE_V_NORTH] =
		" vnorth vn vnorte veln velnorth velnorte vns vlat velocitynorth northvelocity velocidadenorte velocidadnorte ",
	[ROLE_V_EAST] =
		" veast ve veste vleste vele veleast veleste velleste vwe vew vlon vlong velocityeast eastvelocity velocidadeleste velocidadeste ",
	[ROLE_V_UP] = " vup vu vh velu velup vvertical velocityup velocidadevertical velocidadvertical ",
	[ROLE_NORTH] = " north n norte northing ns utmn nutm coordn coordenadan ",
	[ROLE_EAST] = " east e este leste easting we ew utme eutm coorde coordenadae ",
	[ROLE_UP] = " up u vertical ",
	[ROLE_SIGMA_NORTH] = " sigmanorth sn svn sigman sigmavn sign sigvn sigmanorte slat siglat sigmalat ",
	[ROLE_SIGMA_EAST] =
		" sigmaeast se sve sigmae sigmave sige sigve sigmaeste sigmaleste slon slong siglon siglong sigmalon sigmalong ",
	[ROLE_SIGMA_UP] = " sigmaup su svu sigmau sigmavu sigu sigvu "};

static const char LINKS[] = " de da do del la of the ";
static const char QUALIFIERS[] =
	" elipsoidal ellipsoidal elipsoidica geometrica ortometrica orthometric normal ";
static const char PLAIN_UNITS[] =
	" m metro metros meter meters metre metres a an ano anos y yr year per por deg degree degrees grau graus grado grados"
	" dec decimal decimais decimales dd dms gms ecef ";

/* What a word of a unit multiplies by, or NaN. The name of a frame counts as 1. */
static double
unit_scale(const char *word)
{
	Text text = {word, strlen(word)};

	if (word_is_listed(" mm cm km ", word))
		return *word == 'm' ? 1e-3 : (*word == 'c' ? 1e-2 : 1e3);
	if (word_is_listed(PLAIN_UNITS, word) || text_has_prefix(text, "sirgas") ||
		text_has_prefix(text, "itrf") || text_has_prefix(text, "igs") || text_has_prefix(text, "igb") ||
		text_has_prefix(text, "wgs") || strspn(word, "0123456789") > 1)
		return 1;
	return NAN;
}

static Role
role_named(const char *key)
{
	for (Role role = ROLE_NAME; role < ROLE_COUNT; role++)
		if (word_is_listed(ROLE_NAMES[role], key))
			return role;
	return ROLE_NONE;
}

static Column
read_whole_name(Text label)
{
	char folded[FOLDED_SIZE];
	char key[FOLDED_SIZE] = "";
	char *key_end = key;
	bool in_unit = false;
	double scale = 1;

	label_fold(label, folded);
	for (char *rest = folded, *word; (word = word_next(&rest));)
	{
		/* The brackets of v(lat) hold no unit. Without any, as in vx_mm_yr, it starts once the name is whole.
		 */
		in_unit |= (*word == '(' && !word_is_listed(" v s sig sigma ", key)) ||
				   (role_named(key) != ROLE_NONE && strcmp(word, "y") != 0 && !isnan(unit_scale(word)));
		if (*word == '(' || word_is_listed(LINKS, word))
			continue;
		if (in_unit && !word_is_listed(QUALIFIERS, word))
			scale *= unit_scale(word);
		else
			key_end = word_append(key_end, word);
	}
	return (Column){.role = role_named(key), .match = MATCH_NAME, .scale = scale, .label = label};
}

static double
length_unit(Text label)
{
	char folded[FOLDED_SIZE];

	label_fold(label, folded);
	for (char *rest = folded, *word; (word = word_next(&rest));)
		if (word_is_listed(" mm cm km ", word))
			return unit_scale(word);
	return 1;
}

static Role
axis_role(Senses senses)
{
	Senses compass = senses & (SENSE_NORTH | SENSE_EAST);
	Senses axis = senses & (SENSE_X | SENSE_Y | SENSE_Z);

	if (compass)
		return compass == SENSE_NORTH ? ROLE_NORTH : (compass == SENSE_EAST ? ROLE_EAST : ROLE_NONE);
	if (axis == SENSE_Z)
		return ROLE_Z;
	return axis == SENSE_X ? ROLE_X : (axis == SENSE_Y ? ROLE_Y : ROLE_NONE);
}

/* A word that we do not know may change anything, except beside a word that can hardly mean two things. */
static Role
role_of_senses(Senses senses)
{
	Senses angle = senses & (SENSE_LAT | SENSE_LON);

	if (senses & (SENSE_OTHER | SENSE_VELOCITY))
		return ROLE_NONE;
	if (angle)
		return angle == SENSE_LAT ? ROLE_LAT : (angle == SENSE_LON ? ROLE_LON : ROLE_NONE);
	if ((senses & (SENSE_HEIGHT | SENSE_Z)) && (senses & (SENSE_ORTHOMETRIC | SENSE_ELLIPSOIDAL)))
		return senses & SENSE_ORTHOMETRIC ? ROLE_ORTHOMETRIC : ROLE_HEIGHT;
	if (senses & SENSE_UNKNOWN)
		return ROLE_NONE;
	if ((senses & SENSE_HEIGHT) && !(senses & SENSE_Z))
		return ROLE_ANY_HEIGHT;
	if (senses & (SENSE_EPOCH | SENSE_DATE))
		return ROLE_DATE;
	if (senses & (SENSE_DATUM | SENSE_ZONE))
		return senses & SENSE_DATUM ? ROLE_DATUM : ROLE_ZONE;
	return (senses & ~(SENSE_ELLIPSOIDAL | SENSE_NEUTRAL)) == SENSE_WKT ? ROLE_WKT : axis_role(senses);
}

Column
label_read(Text label)
{
	Column column = read_whole_name(label);

	column.senses = label_senses(label);

	/* Metashape's estimates, which follow the measured position. */
	if (label.length == 5 && text_equals((Text){label.start + 1, 4}, "_est") && *label.start >= 'X' &&
		*label.start <= 'Z')
		return (Column){.labelled = ROLE_X + (Role) (*label.start - 'X'), .scale = 1, .label = label};

	/* Short for "number". */
	if (column.senses == (SENSE_NORTH | SENSE_DEGREES))
		return (Column){
			.match = column.match, .senses = column.senses, .scale = column.scale, .label = column.label};
	if (column.role == ROLE_NONE ||
		(column.role >= ROLE_ANY_HEIGHT && column.scale != 1 && !(column.senses & SENSE_UNKNOWN) &&
		 role_of_senses(column.senses) != ROLE_NONE &&
		 (isnan(column.scale) || (role_is_angle(column.role) && (column.senses & SENSE_DMS)))))
	{
		column.role = role_of_senses(column.senses);
		column.match = MATCH_WORDS;
		column.scale =
			column.senses & SENSE_FEET ? NAN : (role_is_angle(column.role) ? 1 : length_unit(label));
	}
	else if (column.role >= ROLE_ANY_HEIGHT && isnan(column.scale) && (column.senses & SENSE_OTHER))
		column.role = ROLE_NONE;
	else if (column.role >= ROLE_DATUM && column.role <= ROLE_WKT)
		column.match = MATCH_WORDS;
	column.labelled = column.role;
	return column;
}

Text
role_name(Role role)
{
	return role == ROLE_NONE ? (Text){"", 0}
							 : (Text){ROLE_NAMES[role] + 1, strcspn(ROLE_NAMES[role] + 1, " ")};
}
