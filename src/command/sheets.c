#include "command/sheets.h"

#include "text/table.h"

#define DEGREES_SRID 4326

/* GDAL makes up names where the first row is no header. */
static bool
has_header(Handle sheet)
{
	for (int i = 0; i < layer_field_count(sheet); i++)
		if (strcmp(gdal.OGR_Fld_GetNameRef(layer_field(sheet, i)), printed("Field%d", i + 1)) != 0)
			return true;
	return false;
}

Buffer
sheet_as_csv(const Dataset *dataset, Handle sheet)
{
	int count = layer_field_count(sheet);
	Buffer csv = {0};

	buffer_grow(&csv, 0);
	for (int i = 0; i < count && has_header(sheet); i++)
	{
		buffer_add_csv(&csv, text_of(gdal.OGR_Fld_GetNameRef(layer_field(sheet, i))));
		buffer_add_char(&csv, i + 1 < count ? ',' : '\n');
	}
	gdal.OGR_L_ResetReading(sheet);
	for (Handle row; (row = layer_next(dataset, sheet)); gdal.OGR_F_Destroy(row))
	{
		for (int i = 0; i < count; i++)
		{
			buffer_add_csv(&csv, text_of(gdal.OGR_F_GetFieldAsString(row, i)));
			buffer_add_char(&csv, i + 1 < count ? ',' : '\n');
		}
	}
	return csv;
}

bool
csv_has_coordinates(const Buffer *csv)
{
	for (Cursor cursor = {csv->data, csv->data + csv->length, 1}; cursor.at < cursor.end;
		 cursor_take_line(&cursor))
	{
		Layout layout;

		if (line_survey(cursor).coordinates >= 2 || header_take(&(Cursor){cursor.at, cursor.end, 1}, &layout))
			return true;
	}
	return false;
}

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
		fail("Write a text file instead.", "line %d cannot be split into columns: %s", record->line,
			 record->fault);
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

static const char *
cell_text(const Field *field)
{
	static Buffer text;

	text.length = 0;
	buffer_grow(&text, 0);
	for (size_t i = 0; i < field->text.length; i += 1 + (field->is_quoted && field->text.start[i] == '"'))
		buffer_add_char(&text, field->text.start[i]);
	return text.data;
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
find_types(Rows rows, const Record *header, Handle like, Columns *columns)
{
	Record record;
	Number number;

	columns->count = header->count;
	for (int i = 0; i < MAX_FIELDS; i++)
	{
		Role role = i < header->count ? label_read(header->fields[i].text).role : ROLE_NONE;

		columns->is_coordinate[i] = role >= ROLE_ORTHOMETRIC;
		columns->types[i] = like && i < layer_field_count(like)
								? gdal.OGR_Fld_GetType(layer_field(like, i))
								: (role == ROLE_NAME || role == ROLE_CODE ? FIELD_STRING : FIELD_INTEGER);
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
				*type = like && *type == FIELD_REAL ? FIELD_REAL : FIELD_STRING;
			else if (number.decimal_mark || number.unsure_mark || number.value != floor(number.value))
				*type = FIELD_REAL;
		}
	}
}

static Handle
point_at(const RowPlace *place, bool is_projected)
{
	Handle point = gdal.OGR_G_CreateGeometry(SHAPE_POINT);
	Vec3 at =
		is_projected ? place->vertex : (Vec3){place->degrees.lon, place->degrees.lat, place->degrees.height};

	if (place->has_z)
		gdal.OGR_G_SetPoint(point, 0, at.x, at.y, at.z);
	else
		gdal.OGR_G_SetPoint_2D(point, 0, at.x, at.y);
	return point;
}

static Handle
create_layer(const ResultTable *table, Dataset *output, const char *name, bool *is_projected)
{
	const RowPlace *first = table->places.length ? BUFFER_ITEMS(table->places, RowPlace) : &(RowPlace){0};
	int degrees =
		goal.to->degrees_srid && !output->format->is_in_degrees ? goal.to->degrees_srid : DEGREES_SRID;

	*is_projected = first->srid && !output->format->is_in_degrees;

	Handle crs = output->format->is_spreadsheet ? NULL : crs_of_srid(*is_projected ? first->srid : degrees);
	Handle layer = dataset_add_layer(output, name, crs, SHAPE_POINT | (first->has_z ? SHAPE_HAS_Z : 0), NULL);

	if (crs)
		gdal.OSRRelease(crs);
	return layer;
}

void
table_write(const ResultTable *table, Dataset *output, const char *name, Handle like)
{
	bool takes_all = like && output->format->is_spreadsheet;
	Rows rows = rows_of(table, takes_all);
	Record record = {0};
	Columns columns;
	Number number;
	bool is_projected;
	Handle layer = create_layer(table, output, name, &is_projected);

	if (!takes_all || has_header(like))
		take_record(&rows, takes_all ? 1 : table->header_line, &record);
	find_types(rows, &record, like && has_header(like) ? like : (takes_all ? like : NULL), &columns);
	for (int i = 0; i < columns.count; i++)
		columns.targets[i] =
			layer_add_field(output, layer,
							i < record.count && record.fields[i].text.length ? cell_text(&record.fields[i])
																			 : printed("Field%d", i + 1),
							columns.types[i], NULL);
	while (next_row(&rows, &record))
	{
		Handle feature = gdal.OGR_F_Create(gdal.OGR_L_GetLayerDefn(layer));

		for (int i = 0; i < record.count && i < columns.count; i++)
		{
			if (record.fields[i].text.length == 0 || columns.targets[i] < 0)
				continue;
			if (columns.types[i] == FIELD_REAL && number_parse(record.fields[i].text, &number))
				gdal.OGR_F_SetFieldDouble(feature, columns.targets[i], number.value);
			else
				gdal.OGR_F_SetFieldString(feature, columns.targets[i], cell_text(&record.fields[i]));
		}
		if (!output->format->is_spreadsheet)
			gdal.OGR_F_SetGeometryDirectly(feature, point_at(rows.place, is_projected));
		layer_write(output, layer, feature);
	}
}
