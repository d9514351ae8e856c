/* XML's elements and where they stand, so that a document can be edited in place. No entity is expanded or
 * followed. */
#ifndef MREFGEO_XML_H
#define MREFGEO_XML_H

#include "base/buffer.h"

#define MAX_XML_DEPTH 200

typedef struct Element
{
	Text whole;   /* its start is NULL if there is no element */
	Text name;    /* without its prefix */
	Text tag;     /* from the name to before the bracket */
	Text content; /* its start is NULL if the element closes itself */
} Element;

/* Checks the whole document, so that the other functions need not, and returns its root. */
Element xml_root(const Host *host, const char *path, Text document);

/* The next element of *rest, which is some element's content. */
bool xml_take(Text *rest, Element *element);

#define EACH_CHILD(child, parent)                                                                            \
	for (Element child, child##_rest = (parent); xml_take(&child##_rest.content, &(child));)

/* The first of that name. */
Element xml_child(Element parent, const char *name);

/* By its name without a prefix, as written. Its start is NULL if there is none. */
Text xml_attribute(Element element, const char *name);

/* The same, from the blank before it to its closing quote. */
Text xml_whole_attribute(Element element, const char *name);

/* Without blanks or a CDATA section around it. */
Text xml_value(Element element);

/* Adds the text, without its tags and with its five entities and numbered characters read. */
void xml_add_text(Bytes *out, Text content);

static inline bool
xml_is(Element element, const char *name)
{
	return text_is(element.name, name);
}

#endif
