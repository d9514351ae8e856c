/* Autodesk's DXF, as text. Only the positions of model space move: not directions, blocks' own shapes or
 * paper space. */
#include "base/word_list.h"
#include "files/features/layer_formats.h"
#include "files/features/written_vertices.h"

#define CODE_PAPER_SPACE 67
#define CODE_NORMAL_Z 230

typedef struct Pair
{
	int code;
	Text value;
	const char *start;
} Pair;

typedef struct Kind
{
	const char *names;
	const char *positions; /* the last digit of each X's code, from 10 on */
	bool is_in_own_plane;
} Kind;

static const Kind KINDS[] = {
	{" LINE 3DFACE 3DLINE ", "0123", false},
	{" SOLID TRACE ", "0123", true},
	{" TEXT ATTRIB ATTDEF HATCH MPOLYGON ", "01", true},
	{" CIRCLE ARC INSERT LWPOLYLINE SHAPE VERTEX ", "0", true},
	{" POINT MTEXT ELLIPSE RAY XLINE LEADER IMAGE WIPEOUT MESH TOLERANCE ACAD_TABLE PDFUNDERLAY ", "0",
	 false},
	{" SPLINE MLINE ", "01", false},
	{" DIMENSION ARC_DIMENSION ", "013456", false},
	{" MULTILEADER MLEADER ", "025", false},
	{" POLYLINE SEQEND VIEWPORT BLOCK ENDBLK ", "", true}};

typedef struct Drawing
{
	WrittenLayer layer;
	Cursor cursor;
	Pair pair;
	Items pictures; /* the blocks that draw model space's dimensions, in its own coordinates */
	Vec3 shift;     /* of the last entity */
} Drawing;

static void
advance(Drawing *drawing)
{
	const Features *features = drawing->layer.features;
	Cursor *cursor = &drawing->cursor;
	const char *start = cursor->at;
	int line = cursor->line;
	Text code = cursor_take_line(cursor);
	int number = 0;

	for (size_t i = 0; i < code.length && number >= 0; i++)
		number =
			code.start[i] >= '0' && code.start[i] <= '9' && i < 4 ? 10 * number + code.start[i] - '0' : -1;
	if (code.length == 0 || number < 0 || cursor->at == cursor->end)
		FAIL(features->job->host, STATE_BAD_FILE,
			 SAY("cannot read %s: it is cut short, or is not a DXF in text", features->file->path),
			 SAY("Save it again as ASCII DXF."), .line = line);
	drawing->pair = (Pair){number, cursor_take_line(cursor), start};
}

static bool
is_at(const Drawing *drawing, const char *word)
{
	return drawing->pair.code == 0 && text_is(drawing->pair.value, word);
}

static const Kind *
kind_of(Text name)
{
	for (const Kind *kind = KINDS; kind < KINDS + COUNT_OF(KINDS); kind++)
		if (word_is_listed(kind->names, printed("%.*s", EXCERPT(name))))
			return kind;
	return NULL;
}

/* Of the entity that begins here. */
static Text
value_ahead(Drawing ahead, int code)
{
	for (advance(&ahead); ahead.pair.code != 0; advance(&ahead))
		if (ahead.pair.code == code)
			return ahead.pair.value;
	return text_of("");
}

static double
number_ahead(const Drawing *drawing, int code, double otherwise)
{
	Text value = value_ahead(*drawing, code);

	return value.length ? written_number(&drawing->layer, value) : otherwise;
}

/* The rest of a point whose X is at hand. Unused points and directions lie within a unit of the origin. */
static bool
take_point(Drawing *drawing, Text figures[3])
{
	int code = drawing->pair.code;

	figures[1] = figures[2] = (Text){0};
	for (int i = 0; i < 3 && drawing->pair.code == code + 10 * i; i++, advance(drawing))
		figures[i] = drawing->pair.value;
	return figures[1].start && (fabs(written_number(&drawing->layer, figures[0])) > 1 ||
								fabs(written_number(&drawing->layer, figures[1])) > 1);
}

static void
gather_entity(Drawing *drawing, bool is_moved)
{
	Job *job = drawing->layer.features->job;
	Text name = drawing->pair.value;
	const Kind *kind = kind_of(name);
	const char *positions = kind && is_moved ? kind->positions : "";
	bool is_hatch = text_is(name, "HATCH") || text_is(name, "MPOLYGON");
	bool is_ellipse_edge = false;
	size_t count = features_vertex_count(drawing->layer.features);
	Text figures[3];

	if (is_moved && !kind)
		warn_not_moved(job, printed("%.*s", EXCERPT(name)));
	for (advance(drawing); drawing->pair.code != 0;)
	{
		int code = drawing->pair.code;

		/* What an attribute embeds, and what an application adds, has codes of its own. */
		positions = code == 101 || code == 1001 ? "" : positions;
		is_ellipse_edge = is_hatch && code == 72 ? text_is(drawing->pair.value, "3") : is_ellipse_edge;
		if (code == 2 && is_moved && text_after(name, "DIMENSION").start)
			items_add(job->pool, &drawing->pictures,
					  pool_text(job->pool, drawing->pair.value.start, drawing->pair.value.length));
		if (code < 10 || code > 18 || !strchr(positions, '0' + code - 10) || (code == 11 && is_ellipse_edge))
			advance(drawing);
		else if (take_point(drawing, figures))
			written_add(&drawing->layer, figures[0], figures[1], figures[2]);
	}
	if (is_moved && text_is(name, "INSERT") && features_vertex_count(drawing->layer.features) == count)
		warn_not_moved(job, WORD("a block that is inserted at the origin"));
}

/* With the vertices or attributes that follow it. */
static void
move_entity(Drawing *drawing)
{
	WrittenLayer *layer = &drawing->layer;
	Features *features = layer->features;
	const char *start = drawing->pair.start;
	const Kind *kind = kind_of(drawing->pair.value);
	bool is_moved = number_ahead(drawing, CODE_PAPER_SPACE, 0) == 0;
	double normal = kind && kind->is_in_own_plane ? number_ahead(drawing, CODE_NORMAL_Z, 1) : 1;

	if (is_moved && fabs(normal) < 1 - 1e-9)
	{
		warn_not_moved(features->job, WORD("an entity in a tilted plane"));
		is_moved = false;
	}
	written_begin(layer, features->count);
	layer->is_mirrored = features->keeps_heights = normal < 0;
	do
	{
		/* A block's attribute has a plane of its own. */
		bool is_apart =
			is_at(drawing, "ATTRIB") && (number_ahead(drawing, CODE_NORMAL_Z, 1) < 0) != layer->is_mirrored;

		if (is_apart)
			break;
		gather_entity(drawing, is_moved);
	} while (is_at(drawing, "VERTEX") || is_at(drawing, "ATTRIB") || is_at(drawing, "SEQEND"));
	if (!is_moved)
		return;
	if (!written_move(layer))
		edit(layer->edits, text_between(start, drawing->pair.start), text_of(""));
	else if (features->moved.length)
		drawing->shift = vec3_subtract(*features_moved(features), *BUFFER_ITEMS(features->given, Vec3));
}

static bool
find_section(Drawing *drawing, Cursor start, const char *name)
{
	drawing->cursor = start;
	for (advance(drawing); !is_at(drawing, "EOF"); advance(drawing))
	{
		if (!is_at(drawing, "SECTION"))
			continue;
		advance(drawing);
		if (text_is(drawing->pair.value, name))
		{
			advance(drawing);
			return true;
		}
	}
	return false;
}

static void
move_pictures(Drawing *drawing)
{
	bool is_picture = false;

	while (!is_at(drawing, "ENDSEC"))
	{
		if (is_at(drawing, "BLOCK"))
		{
			Text name = value_ahead(*drawing, 2);

			is_picture = false;
			EACH(const char, picture, drawing->pictures)
			is_picture |= text_equals(name, picture);
		}
		if (is_picture)
			move_entity(drawing);
		else
			advance(drawing);
	}
}

static void
move_extents(Drawing *drawing)
{
	Text figures[3];

	while (drawing->pair.code != 0)
	{
		bool is_extent = text_is(drawing->pair.value, "$EXTMIN") || text_is(drawing->pair.value, "$EXTMAX");

		advance(drawing);
		for (int i = 0; i < 2 && is_extent && (i > 0 || take_point(drawing, figures)); i++)
		{
			double old = written_number(&drawing->layer, figures[i]);

			edit_number(drawing->layer.edits, figures[i], old,
						old + (i ? drawing->shift.y : drawing->shift.x), written_decimals(&drawing->layer));
		}
	}
}

Bytes
dxf_move(LayerFile *file, Text bytes)
{
	Edits edits = edits_start(file->job->pool, bytes);
	Features *features = features_start(file, "entities", NULL);
	Drawing drawing = {.layer = written_start(features, &edits)};
	Cursor start = {bytes.start + (text_has_prefix(bytes, "\xEF\xBB\xBF") ? 3 : 0), text_end(bytes), 1};
	const char *line_end = text_find((Text){bytes.start, LESSER(bytes.length, 20)}, "\r\n") ? "\r\n" : "\n";

	layer_is_chosen(file, "entities");
	features->stamp = move_record_find((Text){bytes.start, LESSER(bytes.length, 1000)});
	for (bool has_entities = find_section(&drawing, start, "ENTITIES");
		 has_entities && !is_at(&drawing, "ENDSEC");)
		move_entity(&drawing);
	if (layer_file_is_rewritten(file) && drawing.pictures.count && find_section(&drawing, start, "BLOCKS"))
		move_pictures(&drawing);
	if (layer_file_is_rewritten(file) && find_section(&drawing, start, "HEADER"))
		move_extents(&drawing);
	written_finish(&drawing.layer, start.at, printed("999%s", line_end), line_end);
	return edits_apply(&edits);
}
