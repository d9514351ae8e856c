/* What KML and GPX share. */
#ifndef MREFGEO_XML_LAYER_H
#define MREFGEO_XML_LAYER_H

#include "files/containers/xml.h"
#include "files/features/written_vertices.h"

typedef struct XmlLayer
{
	WrittenLayer written;
	Edits edits;
	Element root;
	Text records;             /* the comments after it */
	bool has_other_folders;   /* with features, beside the one that is chosen */
	bool has_unmoved_folders; /* among those */
	Bytes values;             /* the elements that hold attributes, in this feature */
} XmlLayer;

/* An error unless the root has that name. */
XmlLayer *xml_layer_start(LayerFile *file, Text bytes, const char *root_name);

/* Whether an earlier run moved that folder alone, and it is not the one that is chosen now. */
bool xml_layer_has_other_record(const XmlLayer *layer, Text folder);

/* Takes the other folders' records into the one that is being made. False if they are not all of its frame
 * and epoch. */
bool xml_layer_join_records(XmlLayer *layer);

void xml_layer_add_attribute(XmlLayer *layer, Text name, Element value);

/* Moves what was gathered since written_begin, or removes the element and returns false. An attribute that
 * stays changed is one that the feature lacks. */
bool xml_layer_move(XmlLayer *layer, Element feature);

Bytes xml_layer_finish(XmlLayer *layer);

#endif
