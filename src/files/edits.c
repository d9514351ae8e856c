#include "files/edits.h"

#include <math.h>

#include "text/number.h"

typedef struct Edit
{
	size_t start, length;
	size_t replacement, replacement_length;
} Edit;

Edits
edits_start(Pool *pool, Text whole)
{
	Bytes empty = buffer_in(pool);

	return (Edits){whole, empty, empty, empty, empty, 0, 0, empty, empty, empty};
}

void
edits_keep_head(Edits *edits, const char *body)
{
	edits->head = edits->done = (size_t) (body - edits->whole.start);
}

static void
add_edit(Edits *edits, Text span, size_t spaces_before, Text replacement, size_t spaces_after)
{
	size_t length = spaces_before + replacement.length + spaces_after;
	size_t start = (size_t) (span.start - edits->whole.start);
	Bytes *items = start < edits->head ? &edits->early_items : &edits->items;
	Bytes *texts = start < edits->head ? &edits->early_replacements : &edits->replacements;

	/* Every row may edit the frame in a title again. */
	for (size_t i = 0; start < edits->head && span.length && i < BUFFER_COUNT(*items, Edit); i++)
		if (BUFFER_ITEMS(*items, Edit)[i].start == start && BUFFER_ITEMS(*items, Edit)[i].length)
			return;
	BUFFER_PUSH(*items, Edit, start, span.length, texts->length, length);

	char *room = memset(buffer_grow(texts, length), ' ', length);

	memcpy(room + spaces_before, replacement.start, replacement.length);
}

void
edit(Edits *edits, Text span, Text replacement)
{
	add_edit(edits, span, 0, replacement, 0);
}

/* How many of a run of spaces are left once the text has changed length. A lone space is a separator. */
static size_t
spaces_left(size_t spaces, Text span, Text replacement)
{
	return spaces + span.length > replacement.length ? spaces + span.length - replacement.length : 1;
}

void
edit_figure(Edits *edits, Text span, Text replacement)
{
	size_t spaces = 0;

	while (span.start - spaces > edits->whole.start && *(span.start - spaces - 1) == ' ')
		spaces++;
	spaces = spaces > 1 ? spaces : 0;
	add_edit(edits, (Text){span.start - spaces, span.length + spaces},
			 spaces ? spaces_left(spaces, span, replacement) : 0, replacement, 0);
}

void
edit_word(Edits *edits, Text span, Text replacement)
{
	const char *after = span.start + span.length;
	const char *end = edits->whole.start + edits->whole.length;
	size_t spaces = 0;

	while (after + spaces < end && after[spaces] == ' ')
		spaces++;

	/* Before a figure, the spaces are that figure's to take. */
	spaces = spaces > 1 && after + spaces < end && !strchr("0123456789+-", after[spaces]) ? spaces : 0;
	add_edit(edits, (Text){span.start, span.length + spaces}, 0, replacement,
			 spaces ? spaces_left(spaces, span, replacement) : 0);
}

/* At one place, what is inserted goes before what is replaced. */
static int
compare_edits(const void *a, const void *b)
{
	const Edit *first = a;
	const Edit *second = b;

	if (first->start != second->start)
		return first->start < second->start ? -1 : 1;
	if (!first->length != !second->length)
		return first->length ? 1 : -1;
	return first->replacement < second->replacement ? -1 : first->replacement > second->replacement;
}

double
edit_number(Edits *edits, Text span, double old, double value, int least_decimals)
{
	const char *point = memchr(span.start, '.', span.length);
	int had = point ? (int) (text_end(span) - point - 1) : 0;
	Number written;

	if (value == old)
		return old;
	edits->figure.length = 0;
	buffer_add_fixed(&edits->figure, value,
					 GREATER(least_decimals, LESSER(had, fabs(value) < 1000 ? 13 : 8)));
	edit(edits, span, buffer_text(&edits->figure));
	return number_parse(buffer_text(&edits->figure), &written) ? written.value : value;
}

/* Returns how far into the text it got. */
static size_t
make(const Edits *edits, Bytes *list, Bytes *texts, size_t done, Bytes *made)
{
	Edit *items = BUFFER_ITEMS(*list, Edit);
	size_t count = BUFFER_COUNT(*list, Edit);
	size_t in_order = 1;

	while (in_order < count && compare_edits(&items[in_order - 1], &items[in_order]) <= 0)
		in_order++;
	if (in_order < count)
		qsort(items, count, sizeof(Edit), compare_edits);
	for (size_t i = 0; i < count; i++)
	{
		if (items[i].start < done)
			continue;
		buffer_add(made, edits->whole.start + done, items[i].start - done);
		buffer_add(made, texts->data + items[i].replacement, items[i].replacement_length);
		done = items[i].start + items[i].length;
	}
	list->length = texts->length = 0;
	return done;
}

void
edits_settle(Edits *edits)
{
	if (!edits->made.data)
		buffer_reserve(&edits->made, edits->whole.length + edits->whole.length / 8);
	edits->done = make(edits, &edits->items, &edits->replacements, edits->done, &edits->made);
}

Bytes
edits_apply(Edits *edits)
{
	Bytes head = buffer_in(edits->made.pool);
	Bytes *made = &edits->made;
	size_t done = make(edits, &edits->early_items, &edits->early_replacements, 0, &head);

	buffer_add(&head, edits->whole.start + done, edits->head - LESSER(done, edits->head));
	edits_settle(edits);
	buffer_add(made, edits->whole.start + edits->done, edits->whole.length - edits->done);
	buffer_grow(made, head.length);
	memmove(made->data + head.length, made->data, made->length - head.length);
	memcpy(made->data, head.data, head.length);
	buffer_free(&head);
	for (Bytes **part = (Bytes *[]){&edits->items, &edits->replacements, &edits->figure, &edits->digits,
									&edits->early_items, &edits->early_replacements, NULL};
		 *part; part++)
		buffer_free(*part);
	return *made;
}
