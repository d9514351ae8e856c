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
	Bytes values; /* the elements that hold attributes, in this feature */
} XmlLayer;

/* An error unless the root has that name. */
XmlLayer *xml_layer_start(LayerFile *file, Text bytes, const char *root_name);

void xml_layer_add_attribute(XmlLayer *layer, Text name, Element value);

/* Moves what was gathered since written_begin, or removes the element if it is left out. */
void xml_layer_move(XmlLayer *layer, Element feature);

Bytes xml_layer_finish(XmlLayer *layer);

#endif
