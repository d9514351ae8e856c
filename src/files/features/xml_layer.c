#include "files/features/xml_layer.h"

#include "files/features/layer_formats.h"

typedef struct Value
{
	Attribute *attribute;
	Text span;
} Value;

static MoveRecord
take_record(Text *rest)
{
	MoveRecord record = move_record_find(*rest);

	if (record.text.start)
		*rest = text_between(text_end(record.text), text_end(*rest));
	return record;
}

/* That of the whole file, or of the folder that is chosen. Its start is NULL if there is neither. */
static Text
record_in_force(Job *job, Text records)
{
	const char *folder = job->settings.layer;

	for (MoveRecord record; (record = take_record(&records)).text.start;)
		if (!record.part.start || (folder && move_record_is_of_part(&record, text_of(folder), job->pool)))
			return record.text;
	return (Text){0};
}

bool
xml_layer_has_other_record(const XmlLayer *layer, Text folder)
{
	Text records = layer->records;

	for (MoveRecord record; (record = take_record(&records)).text.start;)
		if (record.text.start != layer->written.record.start &&
			move_record_is_of_part(&record, folder, layer->written.features->per_feature))
			return true;
	return false;
}

bool
xml_layer_join_records(XmlLayer *layer)
{
	Moves *made = &layer->written.features->made;
	Text rest = layer->records;

	for (MoveRecord record; (record = take_record(&rest)).text.start;)
		if (!made->has_moved || !text_is(record.frame, made->plan->to->id.name) ||
			!(fabs(record.epoch - made->epoch) < ONE_DAY))
			return false;
	rest = layer->records;
	for (MoveRecord record; (record = take_record(&rest)).text.start;)
		if (record.text.start != layer->written.record.start)
		{
			checksum_merge(&made->points, record.points);
			edit(&layer->edits, record.text, text_of(""));
		}

	/* Each folder had its own. */
	made->from = NULL;
	made->t0 = NAN;
	return true;
}

XmlLayer *
xml_layer_start(LayerFile *file, Text bytes, const char *root_name)
{
	Job *job = file->job;
	XmlLayer *layer = pool_allocate(job->pool, sizeof(XmlLayer));

	layer->root = xml_root(job->host, file->path, bytes);
	if (!xml_is(layer->root, root_name))
		FAIL(job->host, STATE_BAD_FILE,
			 SAY("cannot read %s: its root is <%.*s>, not <%s>", file->path, EXCERPT(layer->root.name),
				 root_name),
			 SAY("Save the file again from the program that made it."));
	if (job->settings.to_srid && layer_file_is_rewritten(file) &&
		srid_form(job->engine, job->goal.to_srid, false)->kind != FORM_GEOGRAPHIC)
		WARN(job->host, SAY("this format holds only degrees, so {to-srid} is not used"),
			 SAY("Write a .gpkg instead."));
	layer->edits = edits_start(job->pool, bytes);
	layer->records = text_between(text_end(layer->root.whole), text_end(bytes));

	Text record = record_in_force(job, layer->records);

	layer->written =
		written_start(features_start_in_degrees(file, only_layer_name(file), history_in(job, record)),
					  &layer->edits, record);
	layer->values = buffer_in(job->pool);
	return layer;
}

void
xml_layer_add_attribute(XmlLayer *layer, Text name, Element value)
{
	Features *features = layer->written.features;
	Attribute *attribute = name.start && value.content.start ? features_attribute(features, name) : NULL;
	Bytes text = buffer_in(features->per_feature);

	if (!attribute && name.start)
		features_add_other_field(features, name, value.content);
	if (!attribute)
		return;
	xml_add_text(&text, xml_value(value));
	attribute->value = buffer_text(&text);
	BUFFER_PUSH(layer->values, Value, attribute, xml_value(value));
}

bool
xml_layer_move(XmlLayer *layer, Element feature)
{
	bool is_kept = written_move(&layer->written);

	if (!is_kept)
		edit(&layer->edits, feature.whole, text_of(""));
	for (const Value *value = BUFFER_ITEMS(layer->values, Value); layer->values.length > 0;
		 layer->values.length -= sizeof(Value), value++)
	{
		Bytes text = buffer_in(layer->written.features->per_feature);

		if (!value->attribute->changed)
			continue;
		buffer_add_markup(&text, text_of(value->attribute->changed));
		edit(&layer->edits, value->span, buffer_text(&text));
		value->attribute->changed = NULL;
	}
	return is_kept;
}

Bytes
xml_layer_finish(XmlLayer *layer)
{
	written_finish(&layer->written, text_end(layer->root.whole), "\n<!-- ", " -->");
	return edits_apply(&layer->edits);
}
