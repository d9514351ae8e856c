/* OGC KML 2.2, with Google's tracks, alone or in a KMZ. */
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

static void
walk(XmlLayer *layer, Element parent, bool is_chosen) /* NOLINT(misc-no-recursion): likewise */
{
	Features *features = layer->written.features;
	Text name = xml_value(xml_child(parent, "name"));

	if (name.start && (xml_is(parent, "Folder") || xml_is(parent, "Document")))
		is_chosen |= layer_is_chosen(features->file, printed("%.*s", EXCERPT(name)));
	EACH_CHILD(child, parent)
	{
		if (xml_is(child, "Placemark") && is_chosen)
		{
			written_begin(&layer->written, features->count + 1);
			gather(layer, child);
			xml_layer_move(layer, child);
		}
		else if (xml_is(child, "GroundOverlay") || xml_is(child, "PhotoOverlay"))
			warn_not_moved(features->job, printed("%.*s \"%.*s\"", EXCERPT(child.name),
												  EXCERPT(xml_value(xml_child(child, "name")).start
															  ? xml_value(xml_child(child, "name"))
															  : text_of(""))));
		else if (xml_is(child, "NetworkLink") && !links_to_own_part(features->file, child))
			warn_not_moved(features->job, "NetworkLink");
		else if (!xml_is(child, "Placemark") && !tell_if_view(features->job, child))
			walk(layer, child, is_chosen);
	}
}

Bytes
kml_move(LayerFile *file, Text bytes)
{
	XmlLayer *layer = xml_layer_start(file, bytes, "kml");
	Job *job = file->job;
	bool takes_all = !job->settings.layer || text_equals(file_stem(file->path), job->settings.layer);

	file->chosen_count -= !takes_all;
	walk(layer, layer->root, takes_all);

	/* One record would speak for the folders that stayed too. */
	if (!takes_all && layer_file_is_rewritten(file))
	{
		layer->written.features->made = move_record_none();
		if (file->chosen_count > 0 && is_first_time(job, "one folder"))
			WARN(
				job->host,
				SAY("only part of the file is moved, so it gets no record, and a second run would move it again"));
	}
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
