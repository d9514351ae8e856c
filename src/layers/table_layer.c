#include "layers/table_layer.h"

#include "text/number.h"
#include "text/table.h"

/* The rows of a table that go to the output, in turn. */
typedef struct Rows
{
	const ResultTable *table;
	bool takes_all;
	Cursor cursor;
	const RowPlace *place;
	size_t places_taken;
} Rows;

static Rows
rows_of(const ResultTable *table, bool takes_all)
{
	return (Rows){table, takes_all, .cursor = {table->text.data, table->text.data + table->text.length, 1}};
}

static void
take_record(Rows *rows, int line, Record *record)
{
	while (rows->cursor.line < line && rows->cursor.at < rows->cursor.end)
		cursor_take_line(&rows->cursor);
	record_take(&rows->cursor, rows->table->delimiter, record);
	if (record->fault)
		FAIL(rows->table->text.pool->host, STATE_BAD_FILE,
			 SAY("line %d cannot be split into columns: %s", record->line, record->fault),
			 SAY("Write a text file instead."));
}

static bool
next_row(Rows *rows, Record *record)
{
	if (rows->takes_all ? rows->cursor.at == rows->cursor.end
						: rows->places_taken == BUFFER_COUNT(rows->table->places, RowPlace))
		return false;
	rows->place = rows->takes_all ? NULL : &BUFFER_ITEMS(rows->table->places, RowPlace)[rows->places_taken++];
	take_record(rows, rows->place ? rows->place->line : 0, record);
	return true;
}

/* A code such as 007, or a long key, stays text. So does what may have marks of thousands. */
static bool
is_plain_number(Text text, bool is_coordinate, Number *number)
{
	return number_parse(text, number) && (is_coordinate || number->unsure_mark != ',' || number->value < 1) &&
		   (number->decimal_mark || number->unsure_mark ||
			(text.length < 10 && (*text.start != '0' || text.length == 1)));
}

typedef struct Columns
{
	int count;
	unsigned types[MAX_FIELDS];
	int targets[MAX_FIELDS];
	bool is_coordinate[MAX_FIELDS];
} Columns;

static void
find_types(Rows rows, const Record *header, Columns *columns)
{
	Record record;
	Number number;

	columns->count = header->count;
	for (int i = 0; i < MAX_FIELDS; i++)
	{
		Role role = i < header->count ? label_read(header->fields[i].text).role : ROLE_NONE;

		columns->is_coordinate[i] = role >= ROLE_ORTHOMETRIC;
		columns->types[i] = role == ROLE_NAME || role == ROLE_CODE ? FIELD_STRING : FIELD_INTEGER;
	}
	while (next_row(&rows, &record))
	{
		columns->count =
			record_filled_count(&record) > columns->count ? record_filled_count(&record) : columns->count;
		for (int i = 0; i < record.count; i++)
		{
			unsigned *type = &columns->types[i];

			if (record.fields[i].text.length == 0 || (*type != FIELD_INTEGER && *type != FIELD_REAL))
				continue;
			if (!is_plain_number(record.fields[i].text, columns->is_coordinate[i], &number))
				*type = FIELD_STRING;
			else if (number.decimal_mark || number.unsure_mark || number.value != floor(number.value))
				*type = FIELD_REAL;
		}
	}
}

static Vec3
vertex_at(const RowPlace *place, bool is_projected)
{
	Vec3 at =
		is_projected ? place->vertex : (Vec3){place->degrees.lon, place->degrees.lat, place->degrees.height};

	return (Vec3){at.x, at.y, place->has_z ? at.z : 0};
}

static Handle
point_at(const RowPlace *place, bool is_projected)
{
	Handle point = gdal.OGR_G_CreateGeometry(SHAPE_POINT);
	Vec3 at = vertex_at(place, is_projected);

	if (place->has_z)
		gdal.OGR_G_SetPoint(point, 0, at.x, at.y, at.z);
	else
		gdal.OGR_G_SetPoint_2D(point, 0, at.x, at.y);
	return point;
}

static Handle
create_layer(const ResultTable *table, Dataset *output, const char *name, const Record *header,
			 bool *is_projected)
{
	const RowPlace *first = table->places.length ? BUFFER_ITEMS(table->places, RowPlace) : &(RowPlace){0};
	Job *job = output->job;
	bool has_crs = !output->format->is_spreadsheet;
	Items labels = {0};

	for (int i = 0; i < header->count; i++)
		items_add(job->pool, &labels, field_unquoted(job->pool, &header->fields[i]).start);
	*is_projected = first->srid && !output->format->is_in_degrees;
	for (size_t i = 0; i < BUFFER_COUNT(table->places, RowPlace); i++)
		*is_projected &= first[i].srid == first->srid;

	Label label = output->format->is_in_degrees || !has_crs
					  ? (Label){SRID_DEGREES, true, NAN, NULL, {0}}
					  : label_of_srid(job, *is_projected ? first->srid : SRID_DEGREES);
	Handle layer = dataset_add_layer(output, name, has_crs ? crs_of_label(job, &label, NULL) : NULL,
									 SHAPE_POINT | (first->has_z ? SHAPE_HAS_Z : 0), NULL, labels);

	if (has_crs)
		job->made.srid = *is_projected ? first->srid : SRID_DEGREES;
	job->made.points = (PointChecksum){0};
	for (size_t i = 0; i < BUFFER_COUNT(table->places, RowPlace); i++)
		checksum_add(&job->made.points, vertex_at(&first[i], *is_projected));
	layer_keep_record(output, layer, move_record_text(&job->made, false, job->pool));
	return layer;
}

void
table_write(const ResultTable *table, Dataset *output, const char *name)
{
	Pool *pool = pool_within(output->job->pool);
	Handle *held = gdal_hold(output->job->pool, NULL, gdal.OGR_F_Destroy);
	bool takes_all = !table->has_places;
	Rows rows = rows_of(table, takes_all);
	Record record = {0};
	Columns columns;
	Number number;
	bool is_projected;

	take_record(&rows, takes_all ? 1 : table->header_line, &record);

	Handle layer = create_layer(table, output, name, &record, &is_projected);

	find_types(rows, &record, &columns);
	for (int i = 0; i < columns.count; i++)
		columns.targets[i] = layer_add_field(output, layer,
											 i < record.count && record.fields[i].text.length
												 ? field_unquoted(pool, &record.fields[i]).start
												 : printed("Field%d", i + 1),
											 columns.types[i], NULL);
	while (next_row(&rows, &record))
	{
		Handle feature = *held = gdal.OGR_F_Create(gdal.OGR_L_GetLayerDefn(layer));

		for (int i = 0; i < record.count && i < columns.count; i++)
		{
			if (record.fields[i].text.length == 0 || columns.targets[i] < 0)
				continue;
			if (columns.types[i] == FIELD_REAL && number_parse(record.fields[i].text, &number))
				gdal.OGR_F_SetFieldDouble(feature, columns.targets[i], number.value);
			else
				gdal.OGR_F_SetFieldString(
					feature, columns.targets[i],
					dataset_safe_text(output, pool, field_unquoted(pool, &record.fields[i]).start));
		}
		if (!output->format->is_spreadsheet)
			gdal.OGR_F_SetGeometryDirectly(feature, point_at(rows.place, is_projected));
		gdal_require_written(gdal.OGR_L_CreateFeature(layer, feature) == 0, output->path);
		gdal.OGR_F_Destroy(feature);
		*held = NULL;
		pool_clear(pool);
	}
}
