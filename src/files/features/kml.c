/* OGC KML 2.2, with Google's tracks, alone or in a KMZ. */
#include "base/word_list.h"
#include "files/containers/zip.h"
#include "files/features/layer_formats.h"
#include "files/features/xml_layer.h"
#include "files/paths.h"

static const char *
skip_blanks(const char *at, const char *end)
{
	while (at < end && strchr(" \t\r\n", *at))
		at++;
	return at;
}

/* Blanks part the tuples and commas their figures; in a track, blanks part the figures of one. */
static void
gather_tuples(WrittenLayer *layer, Text text, bool is_track)
{
	const char *end = text_end(text);

	for (const char *at = skip_blanks(text.start, end); at < end;)
	{
		Text figures[4] = {0};
		bool goes_on = true;

		for (int i = 0; i < 4 && goes_on && at < end; i++)
		{
			figures[i] = (Text){at, 0};
			while (at < end && !strchr(", \t\r\n", *at))
				figures[i].length = (size_t) (++at - figures[i].start);
			at = skip_blanks(at, end);
			goes_on = at < end && (is_track || *at == ',');
			at = goes_on && *at == ',' ? skip_blanks(at + 1, end) : at;
		}
		written_add(layer, figures[0], figures[1], figures[2]);
	}
}

/* A viewpoint, or the area in which something is drawn. */
static bool
tell_if_view(Job *job, Element element)
{
	bool is_view = xml_is(element, "LookAt") || xml_is(element, "Camera") || xml_is(element, "Region");

	if (is_view)
		tell_of_saved_view(job, printed("%.*s", EXCERPT(element.name)));
	return is_view;
}

/* A KMZ may link its own parts, and those move. */
static bool
links_to_own_part(const LayerFile *file, Element link)
{
	return has_extension(file->path, ".kmz") && !text_find(link.whole, "://") &&
		   !text_find(link.whole, "../");
}

static void
gather(XmlLayer *layer, Element parent) /* NOLINT(misc-no-recursion): to MAX_XML_DEPTH */
{
	WrittenLayer *written = &layer->written;

	EACH_CHILD(child, parent)
	{
		if (xml_is(child, "coordinates") || xml_is(child, "coord"))
			gather_tuples(written, child.content.start ? xml_value(child) : text_of(""),
						  xml_is(child, "coord"));
		else if (xml_is(child, "altitudeMode"))
			written->features->keeps_heights |= altitude_mode_is_physical(xml_value(child));
		else if (xml_is(child, "Location"))
			written_add(written, xml_value(xml_child(child, "longitude")),
						xml_value(xml_child(child, "latitude")), (Text){0});
		else if (xml_is(child, "SimpleData") || xml_is(child, "Data"))
			xml_layer_add_attribute(layer, xml_attribute(child, "name"),
									xml_is(child, "Data") ? xml_child(child, "value") : child);
		else if (xml_is(child, "name") && xml_is(parent, "Placemark"))
			xml_layer_add_attribute(layer, child.name, child);
		else if (xml_is(child, "description") || xml_is(child, "Snippet"))
			features_add_other_field(written->features, child.name, child.content);
		else if (!tell_if_view(written->features->job, child))
			gather(layer, child);
	}
}

static Text
prefix_of(Element element)
{
	return text_between(element.tag.start, element.name.start);
}

/* Adds the text as the element's last children. */
static void
append_children(XmlLayer *layer, Element parent, const char *text)
{
	if (parent.content.start)
		edit_insert(&layer->edits, text_end(parent.content), text);
	else
		edit(&layer->edits, text_between(text_end(parent.tag), text_end(parent.whole)),
			 text_of(pool_print(layer->written.features->per_feature, ">%s</%.*s%.*s>", text,
								EXCERPT(prefix_of(parent)), EXCERPT(parent.name))));
}

/* The schema's order has a placemark's data before its geometry. */
static const char *
place_of_data(Element placemark)
{
	EACH_CHILD(child, placemark)
	if (word_is_listed(" Point LineString LinearRing Polygon MultiGeometry Model Track MultiTrack ",
					   printed("%.*s", EXCERPT(child.name))))
		return child.whole.start;
	return text_end(placemark.content);
}

/* A reader takes only the typed data of a placemark that has some, so the marking follows its kind. */
static void
add_marking(XmlLayer *layer, Element placemark)
{
	const Features *features = layer->written.features;
	Element data = xml_child(placemark, "ExtendedData");
	Element typed = xml_child(data, "SchemaData");
	const char *prefix = printed("%.*s", EXCERPT(prefix_of(placemark)));
	Bytes text = buffer_in(features->per_feature);

	EACH(const Attribute, attribute, features->attributes)
	{
		if (!attribute->changed ||
			(attribute->column.role != ROLE_GEOM_FRAME && attribute->column.role != ROLE_GEOM_EPOCH))
			continue;
		buffer_print(&text, typed.whole.start ? "<%sSimpleData name=\"%s\">" : "<%sData name=\"%s\">", prefix,
					 attribute->name);
		buffer_add_string(&text, typed.whole.start ? "" : printed("<%svalue>", prefix));
		buffer_add_markup(&text, text_of(attribute->changed));
		buffer_add_string(&text, typed.whole.start ? printed("</%sSimpleData>", prefix)
												   : printed("</%svalue></%sData>", prefix, prefix));
	}
	if (text.length == 0)
		return;
	if (data.whole.start)
		append_children(layer, typed.whole.start ? typed : data, text.data);
	else
		edit_insert(&layer->edits, place_of_data(placemark),
					pool_print(text.pool, "<%sExtendedData>%s</%sExtendedData>", prefix, text.data, prefix));
}

static void
add_marking_to_schema(XmlLayer *layer, Element schema)
{
	const char *prefix = printed("%.*s", EXCERPT(prefix_of(schema)));

	if (!text_find(schema.whole, MARKING_FRAME))
		append_children(layer, schema,
						printed("<%sSimpleField name=\"" MARKING_FRAME
								"\" type=\"string\"/><%sSimpleField name=\"" MARKING_EPOCH
								"\" type=\"double\"/>",
								prefix, prefix));
}

/* The folders that an element is in. */
typedef struct Scope
{
	bool is_chosen;
	Text moved_folder; /* one that an earlier run moved alone; its start is NULL if there is none */
} Scope;

static bool
has_whole_record(Features *features)
{
	const History *history = history_in_force(features->job, &features->history);

	return history_has_record(history) && !history->record.part.start;
}

static void
visit_placemark(XmlLayer *layer, Element placemark, Scope scope)
{
	Features *features = layer->written.features;

	layer->has_other_folders |= !scope.is_chosen;
	layer->has_unmoved_folders |= !scope.is_chosen && !scope.moved_folder.start;
	if (!scope.is_chosen && !has_whole_record(features))
		return;
	if (scope.is_chosen && scope.moved_folder.start && !features->file->description)
		FAIL(
			features->job->host, STATE_NOT_READY,
			SAY("folder \"%.*s\" was already moved on its own", EXCERPT(scope.moved_folder)),
			SAY("Name with {layer} a folder that holds no moved one, or start again from the original file."));
	written_begin(&layer->written, features->count + 1);
	gather(layer, placemark);
	if (!scope.is_chosen)
	{
		features_pass_over(features);
		layer->values.length = 0;
		return;
	}
	features_add_fields(features);
	if (xml_layer_move(layer, placemark))
		add_marking(layer, placemark);
}

static void
walk(XmlLayer *layer, Element parent, Scope scope) /* NOLINT(misc-no-recursion): likewise */
{
	Features *features = layer->written.features;
	Text name = xml_value(xml_child(parent, "name"));

	if (name.start && (xml_is(parent, "Folder") || xml_is(parent, "Document")))
	{
		scope.is_chosen |= layer_is_chosen(features->file, printed("%.*s", EXCERPT(name)));
		scope.moved_folder = xml_layer_has_other_record(layer, name) ? name : scope.moved_folder;
	}
	EACH_CHILD(child, parent)
	{
		if (xml_is(child, "Placemark"))
			visit_placemark(layer, child, scope);
		else if (xml_is(child, "Schema") && features->job->settings.adds_marks)
			add_marking_to_schema(layer, child);
		else if (xml_is(child, "GroundOverlay") || xml_is(child, "PhotoOverlay"))
			warn_not_moved(features->job, printed("%.*s \"%.*s\"", EXCERPT(child.name),
												  EXCERPT(xml_value(xml_child(child, "name")).start
															  ? xml_value(xml_child(child, "name"))
															  : text_of(""))));
		else if (xml_is(child, "NetworkLink") && !links_to_own_part(features->file, child))
			warn_not_moved(features->job, "NetworkLink");
		else if (!tell_if_view(features->job, child))
			walk(layer, child, scope);
	}
}

/* A folder that is moved alone gets a record of its own, which cannot stand beside one of the whole file. */
static void
record_one_folder(XmlLayer *layer)
{
	Features *features = layer->written.features;
	Job *job = features->job;

	if (!has_whole_record(features))
	{
		if (layer->has_unmoved_folders || !xml_layer_join_records(layer))
			features->made.part = job->settings.layer;
		return;
	}
	if (features->made.has_moved)
		FAIL(job->host, STATE_NOT_READY,
			 SAY("the file's record is about all its folders, so one cannot be moved alone"),
			 SAY("Leave {layer} out."));

	/* The record stays as it is. */
	features->made.plan = NULL;
}

Bytes
kml_move(LayerFile *file, Text bytes)
{
	XmlLayer *layer = xml_layer_start(file, bytes, "kml");
	Job *job = file->job;
	bool takes_all = !job->settings.layer || text_equals(file_stem(file->path), job->settings.layer);

	file->chosen_count -= !takes_all;
	features_look_for_marking(layer->written.features, bytes);
	walk(layer, layer->root, (Scope){.is_chosen = takes_all});
	if (layer->has_other_folders && layer_file_is_rewritten(file))
		record_one_folder(layer);
	return xml_layer_finish(layer);
}

Bytes
kmz_move(LayerFile *file, Text bytes)
{
	Zip *zip = zip_open(file->job->pool, file->path, bytes);

	EACH(ZipMember, member, zip->members)
	if (has_extension(member->name, ".kml"))
		member->changed = buffer_text((Bytes[]){kml_move(file, zip_content(zip, member))});
	return layer_file_is_rewritten(file) ? zip_write(zip) : buffer_in(zip->pool);
}
