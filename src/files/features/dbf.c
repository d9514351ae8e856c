#include "files/features/dbf.h"

#include "files/containers/binary.h"

#define ENTRY_SIZE 32
#define NAME_SIZE 11
#define MAX_WIDTH 254

typedef struct DbfField
{
	char entry[ENTRY_SIZE]; /* name, type, width at 16 and decimals at 17 */
	size_t offset, old_width, width;
	Attribute *attribute;
} DbfField;

typedef struct Change
{
	size_t record;
	const DbfField *field;
	const char *value;
} Change;

static bool
is_numeric(const DbfField *field)
{
	return field->entry[NAME_SIZE] == 'N' || field->entry[NAME_SIZE] == 'F';
}

static void
add_fields(Dbf *dbf)
{
	Items added = features_add_fields(dbf->features);

	EACH(Attribute, attribute, added)
	{
		DbfField made = {.entry = {[NAME_SIZE] = 'N', [17] = 4}, .width = 12, .attribute = attribute};

		if (added_field_is_text(attribute))
			made = (DbfField){.entry = {[NAME_SIZE] = 'C'}, .width = 32, .attribute = attribute};
		memcpy(made.entry, attribute->name, strlen(attribute->name));
		items_add(dbf->features->pool, &dbf->fields, pool_copy(dbf->features->pool, &made, sizeof(made)));
	}
}

Text
dbf_blank(Pool *pool, size_t count)
{
	Bytes out = buffer_in(pool);

	memset(buffer_grow(&out, ENTRY_SIZE), 0, ENTRY_SIZE);
	out.data[0] = 3; /* dBASE III */
	whole_put(out.data + 4, 4, false, count);
	whole_put(out.data + 8, 2, false, ENTRY_SIZE + 1);
	whole_put(out.data + 10, 2, false, 1);
	buffer_add_char(&out, '\r');
	memset(buffer_grow(&out, count), ' ', count);
	return buffer_text(&out);
}

Dbf *
dbf_open(Features *features, const char *path, Text bytes)
{
	Pool *pool = features->pool;
	Dbf *dbf = pool_allocate(pool, sizeof(Dbf));
	size_t offset = 1;

	*dbf = (Dbf){features, bytes, .changes = buffer_in(pool)};
	if (bytes.length == 0)
		return dbf;
	if (bytes.length > ENTRY_SIZE)
	{
		dbf->count = little_at(bytes.start + 4, 4);
		dbf->header_size = little_at(bytes.start + 8, 2);
		dbf->record_size = little_at(bytes.start + 10, 2);
	}
	for (size_t at = ENTRY_SIZE;
		 at + ENTRY_SIZE <= LESSER(dbf->header_size, bytes.length) && bytes.start[at] != '\r';
		 at += ENTRY_SIZE)
	{
		size_t width = (unsigned char) bytes.start[at + 16];
		DbfField field = {
			"", offset, width, width,
			features_attribute(features, (Text){bytes.start + at, strnlen(bytes.start + at, NAME_SIZE)})};

		memcpy(field.entry, bytes.start + at, ENTRY_SIZE);
		items_add(pool, &dbf->fields, pool_copy(pool, &field, sizeof(field)));
		offset += width;
	}
	if (offset > dbf->record_size || dbf->header_size <= ENTRY_SIZE || dbf->header_size > bytes.length ||
		dbf->count > (bytes.length - dbf->header_size) / dbf->record_size)
		FAIL(features->job->host, STATE_BAD_FILE,
			 SAY("cannot read %s: its .dbf is damaged or cut short", path), SAY("Fetch it again."));
	dbf->own_field_count = (size_t) dbf->fields.count;
	dbf->is_removed = pool_allocate(pool, dbf->count + 1);
	if (layer_file_is_rewritten(features->file))
		add_fields(dbf);
	return dbf;
}

static const char *
record_at(const Dbf *dbf, size_t index)
{
	return dbf->bytes.start + dbf->header_size + index * dbf->record_size;
}

bool
dbf_is_deleted(const Dbf *dbf, size_t index)
{
	return index < dbf->count && *record_at(dbf, index) == '*';
}

void
dbf_read_record(Dbf *dbf, size_t index)
{
	EACH(const DbfField, field, dbf->fields)
	{
		if (index >= dbf->count || !(field->attribute || features_want_other_fields(dbf->features)) ||
			field->old_width == 0)
			continue;

		const char *start = record_at(dbf, index) + field->offset;
		Text value = text_trim((Text){start, strnlen(start, field->old_width)});
		Bytes text = buffer_in(dbf->features->per_feature);

		if (field->entry[NAME_SIZE] == 'D' && value.length == 8)
			value = text_is(value, "00000000") ? text_of("")
											   : text_of(pool_print(text.pool, "%.4s-%.2s-%.2s", value.start,
																	value.start + 4, value.start + 6));
		if (utf8_span(value) < value.length)
			value = encoding_read(ENCODING_WINDOWS_1252, value, &text) ? buffer_text(&text) : text_of("");
		if (field->attribute)
			field->attribute->value = value.length && *value.start != '*' ? value : (Text){0};
		else
			features_add_other_field(dbf->features, (Text){field->entry, strnlen(field->entry, NAME_SIZE)},
									 value);
	}
}

void
dbf_note_changes(Dbf *dbf, size_t index, bool is_kept)
{
	if (index >= dbf->count)
		return;
	dbf->is_removed[index] = !is_kept;
	if (!is_kept)
		BUFFER_PUSH(dbf->changes, Change, index, NULL, NULL);
	EACH(DbfField, field, dbf->fields)
	{
		const char *value = is_kept && field->attribute ? field->attribute->changed : NULL;

		if (!value)
			continue;
		value = pool_string(dbf->features->pool, field->entry[NAME_SIZE] == 'D' && strlen(value) >= 10
													 ? printed("%.4s%.2s%.2s", value, value + 5, value + 8)
													 : value);
		field->width = LESSER(MAX_WIDTH, GREATER(field->width, strlen(value)));
		if (is_numeric(field) && strchr(value, '.'))
			field->entry[17] = (char) GREATER((size_t) field->entry[17], strlen(strchr(value, '.')) - 1);
		BUFFER_PUSH(dbf->changes, Change, index, field, value);
	}
}

static void
add_value(Bytes *out, const DbfField *field, Text value)
{
	char *room = memset(buffer_grow(out, field->width), ' ', field->width);

	value.length = LESSER(value.length, field->width);
	memcpy(room + (is_numeric(field) ? field->width - value.length : 0), value.start, value.length);
}

Text
dbf_write(const Dbf *dbf, Pool *pool)
{
	const Change *change = BUFFER_ITEMS(dbf->changes, Change);
	const Change *end = change + BUFFER_COUNT(dbf->changes, Change);
	Bytes out = buffer_in(pool);
	size_t record_size = 1;
	size_t count = 0;

	if (change == end)
		return (Text){0};
	buffer_add(&out, dbf->bytes.start, ENTRY_SIZE);
	EACH(DbfField, field, dbf->fields)
	{
		field->entry[16] = (char) field->width;
		buffer_add(&out, field->entry, ENTRY_SIZE);
		record_size += field->width;
	}
	buffer_add_text(
		&out, text_between(dbf->bytes.start + ENTRY_SIZE * (1 + dbf->own_field_count), record_at(dbf, 0)));
	whole_put(out.data + 8, 2, false, out.length);
	whole_put(out.data + 10, 2, false, record_size);
	for (size_t index = 0; index < dbf->count; index++)
	{
		if (dbf->is_removed[index])
		{
			change++;
			continue;
		}
		count++;
		buffer_add_char(&out, *record_at(dbf, index));
		EACH(const DbfField, field, dbf->fields)
		add_value(&out, field,
				  change < end && change->record == index && change->field == field
					  ? text_of(change++->value)
					  : (Text){record_at(dbf, index) + field->offset, field->old_width});
	}
	whole_put(out.data + 4, 4, false, count);
	buffer_add_text(&out, text_between(record_at(dbf, dbf->count), text_end(dbf->bytes)));
	return buffer_text(&out);
}
