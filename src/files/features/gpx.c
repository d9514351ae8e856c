/* TopoGrafix's GPX 1.0 and 1.1. Its <ele> is over sea level, and stays. */
#include "files/features/layer_formats.h"
#include "files/features/wkb.h"
#include "files/features/xml_layer.h"

static void
walk(XmlLayer *layer, Element parent, double envelope[6]) /* NOLINT(misc-no-recursion): to MAX_XML_DEPTH */
{
	Features *features = layer->written.features;

	EACH_CHILD(point, parent)
	{
		if (!xml_attribute(point, "lat").start)
		{
			walk(layer, point, envelope);
			continue;
		}
		written_begin(&layer->written, features->count + 1);
		written_add(&layer->written, xml_attribute(point, "lon"), xml_attribute(point, "lat"), (Text){0});
		EACH_CHILD(child, point)
		if (xml_is(child, "name") || xml_is(child, "time"))
			xml_layer_add_attribute(layer, child.name, child);
		else if (xml_is(child, "desc") || xml_is(child, "cmt"))
			features_add_other_field(features, child.name, child.content);
		xml_layer_move(layer, point);
		if (features->moved.length)
			envelope_add(envelope, *features_moved(features));

		/* Garmin puts a route's shape in a point's extensions. */
		walk(layer, point, envelope);
	}
}

Bytes
gpx_move(LayerFile *file, Text bytes)
{
	XmlLayer *layer = xml_layer_start(file, bytes, "gpx");
	Element bounds = xml_child(
		xml_child(layer->root, "metadata").whole.start ? xml_child(layer->root, "metadata") : layer->root,
		"bounds");
	double envelope[6] = ENVELOPE_NONE;

	if (layer_file_is_rewritten(file))
		job_warn_of_no_marking(file->job);
	walk(layer, layer->root, envelope);
	for (int i = 0; i < 4 && bounds.whole.start && layer->written.features->made.has_moved; i++)
	{
		Text old = xml_attribute(bounds, (const char *[]){"minlon", "maxlon", "minlat", "maxlat"}[i]);

		if (old.start)
			edit_number(&layer->edits, old, written_number(&layer->written, old), envelope[i],
						written_decimals(&layer->written));
	}
	return xml_layer_finish(layer);
}
