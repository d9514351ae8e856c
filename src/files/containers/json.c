#include "files/containers/json.h"

#include "text/encoding.h"

static bool
is_filler(char character)
{
	return (unsigned char) character <= ' ' || character == ',' || character == ':';
}

/* Of the value at the start of the text, or NULL if it does not end. */
static const char *
end_of_value(Text text, int *deepest)
{
	const char *at = text.start;
	const char *end = text_end(text);

	for (int depth = 0; at < end; at++)
	{
		if (*at == '"')
			for (at++; at < end && *at != '"'; at++)
				at += *at == '\\' && at + 1 < end;
		else if (*at == '[' || *at == '{')
			*deepest = ++depth > *deepest ? depth : *deepest;
		else if (*at == ']' || *at == '}')
			depth--;
		if (at == end || depth < 0)
			return NULL;
		if (depth == 0 && (*at == '"' || *at == ']' || *at == '}' || at + 1 == end || is_filler(at[1])))
			return at + 1;
	}
	return NULL;
}

static bool
take_value(Text *rest, Text *value, int *deepest)
{
	while (rest->length > 0 && is_filler(*rest->start))
		*rest = (Text){rest->start + 1, rest->length - 1};

	const char *end = rest->length ? end_of_value(*rest, deepest) : NULL;

	if (!end)
		return false;
	*value = text_between(rest->start, end);
	*rest = text_between(end, text_end(*rest));
	return true;
}

Text
json_root(const Host *host, const char *path, Text document)
{
	size_t mark = text_has_prefix(document, "\xEF\xBB\xBF") ? 3 : 0;
	Text rest = {document.start + mark, document.length - mark};
	Text root = {0};
	int deepest = 0;
	bool is_whole = take_value(&rest, &root, &deepest) && *root.start == '{' &&
					!take_value(&rest, &(Text){0}, &deepest) && rest.length == 0;

	if (deepest > MAX_JSON_DEPTH)
		FAIL(host, STATE_LIMIT, SAY("%s is nested more than %d deep", path, MAX_JSON_DEPTH),
			 SAY("Open it in the program that made it, and save it again."));
	if (!is_whole)
		FAIL(host, STATE_BAD_FILE, SAY("%s is not one GeoJSON object, or is cut short", path),
			 SAY("Fetch it again, or save it again."));
	return root;
}

Text
json_inside(Text value)
{
	return value.length >= 2 && (*value.start == '[' || *value.start == '{')
			   ? (Text){value.start + 1, value.length - 2}
			   : text_of("");
}

bool
json_take(Text *rest, Text *key, Text *value)
{
	if (key && take_value(rest, key, &(int){0}))
		*key = json_bare(*key);
	return take_value(rest, value, &(int){0});
}

Text
json_member(Text object, const char *key)
{
	for (Text rest = json_inside(object), name = {0}, value; json_take(&rest, &name, &value);)
		if (text_is(name, key))
			return value;
	return (Text){NULL, 0};
}

Text
json_bare(Text value)
{
	return value.length >= 2 && *value.start == '"' ? (Text){value.start + 1, value.length - 2} : value;
}

void
json_add_text(Bytes *out, Text bare)
{
	buffer_grow(out, 0);
	for (size_t i = 0; i < bare.length; i++)
	{
		if (bare.start[i] != '\\' || i + 1 == bare.length)
			buffer_add_char(out, bare.start[i]);
		else if (bare.start[++i] != 'u' || i + 4 >= bare.length)
			buffer_add_char(out, (char) (strchr("bfnrt", bare.start[i]) ? ' ' : bare.start[i]));
		else
		{
			unsigned long code = strtoul(printed("%.4s", bare.start + i + 1), NULL, 16);

			buffer_add_code(out, code > 0 && code < 0xD800 ? code : '?');
			i += 4;
		}
	}
}
