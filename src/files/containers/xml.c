#include "files/containers/xml.h"

#include "text/encoding.h"

#define XML_BLANKS " \t\r\n"

typedef enum Markup
{
	MARKUP_OPEN,
	MARKUP_CLOSE,
	MARKUP_EMPTY,
	MARKUP_OTHER,
	MARKUP_NONE
} Markup;

static bool
is_blank(char character)
{
	return character && strchr(XML_BLANKS, character);
}

static const char *
end_of_tag(Text rest)
{
	for (const char *at = rest.start; at && at < text_end(rest); at += at != NULL)
	{
		if (*at == '>')
			return at + 1;
		if (*at == '"' || *at == '\'')
			at = memchr(at + 1, *at, (size_t) (text_end(rest) - at - 1));
	}
	return NULL;
}

/* The next of *rest, in *markup. One that does not end counts as none. */
static Markup
take_markup(Text *rest, Text *markup)
{
	static const char *const others[][2] = {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}, {"<!", ">"}};
	const char *start = rest->length ? memchr(rest->start, '<', rest->length) : NULL;
	Text from = start ? text_between(start, text_end(*rest)) : text_of("");
	size_t other = from.length > 1 && (start[1] == '!' || start[1] == '?') ? 0 : COUNT_OF(others);

	while (other < COUNT_OF(others) && !text_has_prefix(from, others[other][0]))
		other++;

	const char *end =
		other < COUNT_OF(others)
			? text_find((Text){start + strlen(others[other][0]), from.length - strlen(others[other][0])},
						others[other][1])
			: end_of_tag(from);

	if (!start || !end)
		return MARKUP_NONE;
	*markup = text_between(start, end + (other < COUNT_OF(others) ? strlen(others[other][1]) : 0));
	*rest = text_between(text_end(*markup), text_end(*rest));
	return other < COUNT_OF(others)
			   ? MARKUP_OTHER
			   : (start[1] == '/' ? MARKUP_CLOSE : (end[-2] == '/' ? MARKUP_EMPTY : MARKUP_OPEN));
}

static Text
local_name(Text text)
{
	Text name = {text.start, 0};

	for (const char *at = text.start;
		 at < text_end(text) && !is_blank(*at) && *at != '/' && *at != '>' && *at != '='; at++)
		name = *at == ':' ? (Text){at + 1, 0} : (Text){name.start, name.length + 1};
	return name;
}

bool
xml_take(Text *rest, Element *element)
{
	Text markup = {0};
	Markup kind = MARKUP_OTHER;

	while (kind == MARKUP_OTHER)
		kind = take_markup(rest, &markup);
	if (kind != MARKUP_OPEN && kind != MARKUP_EMPTY)
		return false;

	Text tag = {markup.start + 1, markup.length - (kind == MARKUP_EMPTY ? 3 : 2)};

	*element = (Element){markup, local_name(tag), tag, {kind == MARKUP_OPEN ? rest->start : NULL, 0}};
	for (int depth = kind == MARKUP_OPEN; depth > 0 && (kind = take_markup(rest, &markup)) != MARKUP_NONE;)
	{
		depth += (kind == MARKUP_OPEN) - (kind == MARKUP_CLOSE);
		element->content = text_between(element->content.start, markup.start);
	}
	element->whole = text_between(element->whole.start, rest->start);
	return true;
}

Element
xml_root(const Host *host, const char *path, Text document)
{
	Text open[MAX_XML_DEPTH];
	Text markup = {0};
	Element root = {0};
	int depth = 0;
	Markup kind;

	for (Text rest = document; depth >= 0 && (kind = take_markup(&rest, &markup)) != MARKUP_NONE;)
	{
		if (kind == MARKUP_OTHER && text_has_prefix(markup, "<!DOCTYPE") &&
			memchr(markup.start, '[', markup.length))
			FAIL(host, STATE_UNSUPPORTED, SAY("%s declares entities of its own, which are not read", path),
				 SAY("Open it in the program that made it, and save it again."));
		if (kind == MARKUP_OPEN && depth == MAX_XML_DEPTH)
			FAIL(host, STATE_LIMIT, SAY("%s is nested more than %d deep", path, MAX_XML_DEPTH),
				 SAY("Open it in the program that made it, and save it again."));
		if (kind == MARKUP_OPEN)
			open[depth++] = local_name((Text){markup.start + 1, markup.length - 1});
		if (kind == MARKUP_CLOSE && --depth >= 0)
		{
			Text name = local_name((Text){markup.start + 2, markup.length - 2});

			depth =
				name.length == open[depth].length && memcmp(name.start, open[depth].start, name.length) == 0
					? depth
					: -1;
		}
	}
	if (depth != 0 || !xml_take(&document, &root))
		FAIL(host, STATE_BAD_FILE, SAY("%s is not well-formed XML, or is cut short", path),
			 SAY("Fetch it again, or save it again."));
	return root;
}

Element
xml_child(Element parent, const char *name)
{
	EACH_CHILD(child, parent)
	if (xml_is(child, name))
		return child;
	return (Element){0};
}

/* Returns the whole attribute. */
static Text
find_attribute(Element element, const char *name, Text *value)
{
	for (const char *at = element.name.start, *end = at ? text_end(element.tag) : NULL; at && at < end;)
	{
		while (at < end && !is_blank(*at))
			at++;

		const char *start = at;

		while (at < end && is_blank(*at))
			at++;

		Text found = local_name(text_between(at, end));

		while (at < end && *at != '"' && *at != '\'')
			at++;

		const char *close = at < end ? memchr(at + 1, *at, (size_t) (end - at - 1)) : NULL;

		if (close && text_is(found, name))
		{
			*value = text_between(at + 1, close);
			return text_between(start, close + 1);
		}
		at = close;
	}
	return *value = (Text){NULL, 0};
}

Text
xml_attribute(Element element, const char *name)
{
	Text value;

	find_attribute(element, name, &value);
	return value;
}

Text
xml_whole_attribute(Element element, const char *name)
{
	return find_attribute(element, name, &(Text){0});
}

static Text
without_blanks(Text text)
{
	while (text.length > 0 && is_blank(*text.start))
		text = (Text){text.start + 1, text.length - 1};
	while (text.length > 0 && is_blank(text.start[text.length - 1]))
		text.length--;
	return text;
}

Text
xml_value(Element element)
{
	Text value = without_blanks(element.content);

	return text_has_prefix(value, "<![CDATA[") && value.length >= 12
			   ? without_blanks((Text){value.start + 9, value.length - 12})
			   : value;
}

/* Returns its length. */
static size_t
add_entity(Bytes *out, Text rest)
{
	static const char *const names[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"};
	const char *end = memchr(rest.start, ';', LESSER(rest.length, 12));
	bool is_hex = text_has_prefix(rest, "&#x");
	unsigned long code =
		end && rest.start[1] == '#' ? strtoul(rest.start + 2 + is_hex, NULL, is_hex ? 16 : 10) : 0;

	for (size_t i = 0; i < COUNT_OF(names); i++)
		code = text_has_prefix(rest, names[i]) ? (unsigned long) "&<>\"'"[i] : code;
	buffer_add_code(out, code > 0 && code < 0xD800 ? code : '&');
	return code > 0 && end ? (size_t) (end + 1 - rest.start) : 1;
}

void
xml_add_text(Bytes *out, Text content)
{
	buffer_grow(out, 0);
	for (Text markup; content.length > 0;)
	{
		size_t taken = 1;

		if (*content.start == '<' && take_markup(&content, &markup) != MARKUP_NONE)
			continue;
		if (*content.start == '&')
			taken = add_entity(out, content);
		else
			buffer_add_char(out, *content.start);
		content = (Text){content.start + taken, content.length - taken};
	}
}
