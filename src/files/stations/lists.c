#include "files/stations/lists.h"

#include <float.h>

#include "files/crs_match.h"
#include "text/station_name.h"

#define DEGREE_DECIMALS 10
#define METRE_DECIMALS 5

typedef struct Listing
{
	Writer writer; /* first, so that its callback can find the rest */
	Job *job;
	ResultTable *table;
	Bytes rows;
	int lines;
	Point first;
	bool has_velocities;
} Listing;

void
buffer_add_station_name(Bytes *out, Text name)
{
	buffer_reserve(out, 2 * name.length + 3);
	name = station_name_write(name, out->data + out->length + 1);
	memmove(out->data + out->length, name.start, name.length);
	buffer_grow(out, name.length);
}

/* 1.0.0 rounded all but X, Y and Z as a numeric. */
static void
add_figure(Bytes *out, char separator, double value, int decimals, bool is_as_numeric)
{
	buffer_add_char(out, separator);
	(is_as_numeric ? buffer_add_rounded : buffer_add_fixed)(out, value, decimals);
}

static void
add_position(Bytes *out, char separator, FormKind kind, Vec3 vertex, bool has_z)
{
	bool is_degrees = kind == FORM_GEOGRAPHIC;

	add_figure(out, separator, is_degrees ? vertex.y : vertex.x,
			   is_degrees ? DEGREE_DECIMALS : METRE_DECIMALS, kind != FORM_GEOCENTRIC);
	add_figure(out, separator, is_degrees ? vertex.x : vertex.y,
			   is_degrees ? DEGREE_DECIMALS : METRE_DECIMALS, kind != FORM_GEOCENTRIC);
	if (has_z)
		add_figure(out, separator, vertex.z, METRE_DECIMALS, kind != FORM_GEOCENTRIC);
}

/* Our layouts have no column for the zone. A layer takes such points in degrees, and a list is only looked
 * at. */
static void
tell_of_mixed_projections(const Listing *list, const Point *point)
{
	Job *job = list->job;
	Phrase text = SAY("it is in %s, but the first point is in %s", SRID_NAME(job->engine, point->moved_srid),
					  SRID_NAME(job->engine, list->first.moved_srid));
	Phrase hint = SAY("Pass {to-srid}, so that all end in one CRS.");

	if (list->table && !list->table->has_places)
		FAIL(job->host, STATE_BAD_VALUE, text, hint);
	if (is_first_time(job, "mixed projections"))
		WARN(job->host, text, hint);
}

static void
note_form(Listing *list, const Point *point, FormKind kind)
{
	if (list->lines == 0)
	{
		list->first = *point;
		list->first.moved_kind = kind;
	}
	else if (kind != list->first.moved_kind || point->has_z != list->first.has_z)
		FAIL(
			list->job->host, STATE_BAD_VALUE,
			SAY("its coordinates are not of the same kind as the earlier points'"),
			SAY("Name a folder as the output, to get each file back. If only their CRSs differ, you can pass {to-srid}."));
	else if (kind == FORM_PROJECTED &&
			 projections_differ(list->job->engine, point->moved_srid, list->first.moved_srid))
		tell_of_mixed_projections(list, point);
	list->has_velocities |= point->has_velocity;
	list->lines++;
}

static void
add_listed(Writer *writer, const Source *source __attribute__((unused)), const Row *row)
{
	Listing *list = (Listing *) writer;
	const Point *point = row->point;

	note_form(list, point, point->moved_kind);
	buffer_add_station_name(&list->rows, row->name);
	add_position(&list->rows, ' ', point->moved_kind, point->moved, point->has_z);
	for (int axis = 0; axis < 3 && point->has_velocity; axis++)
		add_figure(
			&list->rows, ' ',
			(double[]){point->moved_velocity.x, point->moved_velocity.y, point->moved_velocity.z}[axis],
			METRE_DECIMALS, point->moved_kind != FORM_GEOCENTRIC);
	buffer_add_char(&list->rows, '\n');
}

Writer *
listing_start(Job *job)
{
	return pool_copy(job->pool,
					 &(Listing){{add_listed, DETAIL_BARE, false}, job, .rows = buffer_in(job->pool)},
					 sizeof(Listing));
}

Bytes
listing_finish(Writer *writer)
{
	static const char *const labels[] = {
		[FORM_GEOCENTRIC] = "X Y Z", [FORM_GEOGRAPHIC] = "Latitude Longitude", [FORM_PROJECTED] = "E N"};
	Listing *list = (Listing *) writer;
	FormKind kind = list->first.moved_kind;
	Bytes text = buffer_in(list->job->pool);

	buffer_print(&text, "Estacao %s%s%s\n", labels[kind],
				 kind != FORM_GEOCENTRIC && list->first.has_z ? " h" : "",
				 list->has_velocities ? " Vx Vy Vz" : "");
	buffer_add(&text, list->rows.data, list->rows.length);
	buffer_free(&list->rows);
	return text;
}

/* X, Y and Z become degrees, unless the settings ask for them. The velocity is last, as it may be missing. */
static void
add_csv(Writer *writer, const Source *source __attribute__((unused)), const Row *row)
{
	Listing *list = (Listing *) writer;
	Bytes *out = &list->rows;
	const Point *point = row->point;
	bool keeps_form = list->job->settings.to_srid || point->moved_kind != FORM_GEOCENTRIC;
	FormKind kind = keeps_form ? point->moved_kind : FORM_GEOGRAPHIC;
	double shifts[SHIFT_COLUMNS];

	note_form(list, point, kind);
	result_table_place(list->table, list->lines + 1, point, point->after);
	for (size_t i = 0; i < row->name.length; i++)
		list->lines += row->name.start[i] == '\n';
	buffer_add_station_name(out, row->name);
	add_position(out, ',', kind,
				 keeps_form ? point->moved : (Vec3){point->after.lon, point->after.lat, point->after.height},
				 point->has_z);
	buffer_add_char(out, ',');
	buffer_add_csv(out, text_of(list->job->goal.to->id.name));
	buffer_print(out, ",%.10g", point->td);
	point_shifts(point, shifts);
	for (int i = 0; list->job->settings.adds_shifts && i < SHIFT_COLUMNS; i++)
		buffer_add_string(out, isnan(shifts[i]) ? "," : printed(",%.4f", shifts[i]));
	if (list->job->settings.adds_marks)
	{
		buffer_add_char(out, ',');
		buffer_add_csv(out, text_of(row->plan->to->id.name));
		buffer_print(out, "," MARKING_EPOCH_FORMAT, point->td);
	}
	if (point->has_velocity)
		buffer_print(out, ",%.5f,%.5f,%.5f", point->moved_velocity.x, point->moved_velocity.y,
					 point->moved_velocity.z);
	buffer_add_char(out, '\n');
}

Writer *
csv_start(Job *job, ResultTable *table)
{
	table->states_origin = true;
	return pool_copy(job->pool,
					 &(Listing){{add_csv, job->settings.adds_shifts ? DETAIL_SIGMAS : DETAIL_PLACES, false},
								job,
								table,
								.rows = buffer_in(job->pool)},
					 sizeof(Listing));
}

void
csv_finish(Writer *writer)
{
	static const char *const labels[] = {
		[FORM_GEOCENTRIC] = "X,Y,Z", [FORM_GEOGRAPHIC] = "latitude,longitude", [FORM_PROJECTED] = "E,N"};
	Listing *list = (Listing *) writer;
	Bytes *text = &list->table->text;
	FormKind kind = list->first.moved_kind;

	buffer_print(text, "station,%s%s,frame,epoch", labels[kind],
				 kind != FORM_GEOCENTRIC && list->first.has_z ? ",h" : "");
	for (int i = 0; list->job->settings.adds_shifts && i < SHIFT_COLUMNS; i++)
		buffer_print(text, ",%s", SHIFT_NAMES[i]);
	if (list->job->settings.adds_marks)
		buffer_add_string(text, "," MARKING_FRAME "," MARKING_EPOCH);
	buffer_add_string(text, list->has_velocities ? ",vx,vy,vz\n" : "\n");
	buffer_add(text, list->rows.data, list->rows.length);
	list->table->delimiter = ',';
	list->table->header_line = 1;
	buffer_free(&list->rows);
}

static void
add_preview(Writer *writer, const Source *source UNUSED, const Row *row)
{
	Bytes *out = &((Listing *) writer)->rows;
	const Point *point = row->point;
	double up = point->has_z ? 1 : NAN;
	double figures[8 + SHIFT_COLUMNS] = {point->t0,
										 point->td,
										 point->before.lon,
										 point->before.lat,
										 up * point->before.height,
										 point->after.lon,
										 point->after.lat,
										 up * point->after.height};

	point_shifts(point, figures + 8);
	for (size_t i = 0; i < row->name.length; i++)
		buffer_add_char(out, (char) (strchr("\t\r\n", row->name.start[i]) ? ' ' : row->name.start[i]));
	buffer_print(out, "\t%s", point->from->id.name);
	for (size_t i = 0; i < COUNT_OF(figures); i++)
	{
		buffer_add_char(out, '\t');
		if (!isnan(figures[i]))
			buffer_add_fixed(out, figures[i], i == 2 || i == 3 || i == 5 || i == 6 ? 9 : 4);
	}
	buffer_add_char(out, '\n');
}

Writer *
preview_start(Job *job)
{
	return pool_copy(job->pool,
					 &(Listing){{add_preview, DETAIL_SIGMAS, false}, job, .rows = buffer_in(job->pool)},
					 sizeof(Listing));
}

Bytes
preview_finish(Writer *writer)
{
	return ((Listing *) writer)->rows;
}
