/* What the formats of station files share. docs/files.md says what each accepts. */
#ifndef MREFGEO_STATION_H
#define MREFGEO_STATION_H

#include "geodesy/ellipsoid.h"
#include "text/header.h"

#define MAX_STATION_HEIGHT 12e3 /* metres, either way */
#define MAX_MARKS 24
#define SIGMAS_IN_95 1.96 /* PPP services give 95% */

#define HINT_PROJECTED "UTM needs its code as {from-srid}, such as 31982."
#define HINT_OVERRULE "Say what the columns hold with {columns}, as in 'name,lat,lon,h' or 'h=Cota'."

/* Where the text states a figure, a frame or an epoch, for whoever writes the file again. */
typedef struct Mark
{
	Role role;
	bool is_used;  /* if not, it is only labelled so, as UTM beside degrees */
	Text parts[3]; /* more than one for an angle in several columns */
	Text hemisphere;
	double value; /* degrees, metres or m/yr */
	double scale; /* of the written unit */
	bool is_packed, has_whole_seconds;
	Text label; /* of its column or field, if it has one */
} Mark;

typedef struct Marks
{
	const Layout *layout;   /* of a table, while it is read; NULL in other formats */
	Text cells[MAX_FIELDS]; /* of a table's row, column by column */
	int cell_count;         /* a row may end before the last column */
	int count;
	Mark items[MAX_MARKS];
} Marks;

/* The columns geom_frame and geom_epoch, which --mark and mrefgeo_normalize write. */
typedef enum Marking
{
	MARKING_NONE,  /* the table has no such columns */
	MARKING_EMPTY, /* the row is new */
	MARKING_FILLED /* its frame and epoch come from them */
} Marking;

typedef struct Station
{
	int line;
	Text name, frame, solution, zone; /* start is NULL where the file has none */
	bool has_height;
	bool is_projected;
	int srid;      /* of the projection, if the file tells; else 0 */
	Vec3 position; /* east, north and height if projected; else geocentric, or without a height in degrees */
	Vec3 velocity; /* m/yr; NaN where the file has none */
	double epoch;  /* likewise */
	double valid_from, valid_to; /* of its solution, likewise */

	Vec3 degrees; /* as the file has them, with a height or 0 */
	Marking marking;
	bool is_in_degrees;       /* in the file */
	bool frame_is_implied;    /* by a title or a datum, and not stated row by row */
	bool epoch_is_implied;    /* by a title or the date of the survey, likewise */
	bool frame_is_of_row;     /* it is implied by a column of datums */
	bool gives_way;           /* what is implied comes from a layer's field that the user did not name */
	bool epoch_is_a_date;     /* of the survey, which is no epoch of a static frame */
	bool velocity_is_assumed; /* no header names it */
	bool is_ibge_at_date;     /* IBGE-PPP's SIRGAS2000 at the date of the survey */
	bool is_recorded;         /* its frame and epoch come from an earlier run, by its record or its marking */
	Local sigma;              /* metres, one standard deviation; zeros where the file has none */

	Marks *marks; /* NULL unless the sink wants them */
} Station;

/* Where a projection is meant to be used. */
typedef struct MapArea
{
	double least[2], most[2]; /* easting and northing; NaN if unknown */
	bool north_is_first;      /* by its authority */
	double central_meridian;  /* degrees, if it is UTM; else NaN */
} MapArea;

/* What the user knows better. Each text may be NULL. */
typedef struct ReadOptions
{
	const MapArea *area; /* NULL unless eastings and northings have a known projection */
	const char *format, *columns, *angles, *axes;
	const Reader *twin; /* an opened file of velocities, or NULL */
} ReadOptions;

typedef struct StationSink
{
	void (*add)(void *context, const Station *station);
	void *context;
	ReadOptions options;
	Marks *marks; /* room for one station's, or NULL */
} StationSink;

typedef struct StationFormat
{
	const char *name, *title;
	bool is_report; /* of a processing: it cannot be written again with other coordinates */
	bool (*recognise)(Text line, int number); /* from one of the first lines, trimmed */
	bool (*read)(Reader *reader, StationSink *sink);
	void (*mend)(char *text, size_t length); /* once its figures were rewritten; or NULL */
	bool (*confirm)(Cursor rest);            /* from the lines after the one that it recognised; or NULL */
} StationFormat;

/* Its three coordinates as the file has them. */
static inline Vec3
station_as_written(const Station *station)
{
	return station->is_in_degrees ? station->degrees : station->position;
}

Station station_start(const StationSink *sink, int line);
void station_mark(const Station *station, Role role, Text text, double value);

/* Each of these parses, marks, and on failure sets the reader's error. */
bool station_take_number(Reader *reader, Station *station, Role role, Text text, double *value);
bool station_take_angle(Reader *reader, Station *station, Role role, Text text, double *degrees);
bool station_take_epoch(Reader *reader, Station *station, Text text);
bool station_take_xyz(Reader *reader, Station *station, const Record *record, int first, int stride);

/* A height of NaN leaves it in degrees. */
bool station_place(Reader *reader, Station *station, Geodetic point);

bool station_check(Reader *reader, const Station *station);

/* Of UTM on WGS 84, from such as 22S or 18 N; 0 if the text is no zone. */
int utm_srid_of(Text zone);

/* From sigmas of X, Y and Z that are taken as independent, once it has its position. */
void station_set_xyz_sigmas(Station *station, Vec3 sigmas);

/* Checks it and hands it over. */
bool station_emit(Reader *reader, StationSink *sink, const Station *station);

/* The first of a line's words, from `from` on, that is a number with decimals; or their count. */
int first_decimal_word(const Record *record, int from);

/* The words from 1 to before `end`, without a DOMES number. */
Text numbered_station_name(const Record *record, int end);

bool has_more_lines(Cursor rest);
double number_or_nan(const Record *record, int field);

void words_of_line(Text line, int number, Record *record);

#endif
