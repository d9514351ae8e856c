/* Autodesk's DXF, as text. Only the positions of model space move: not directions, blocks' own shapes or
 * paper space. */
#include "base/word_list.h"
#include "files/features/layer_formats.h"
#include "files/features/wkb.h"
#include "files/features/written_vertices.h"
#include "text/number.h"

#define CODE_TEXT 1
#define CODE_PAPER_SPACE 67
#define CODE_EMBEDDED 101
#define CODE_NORMAL_Z 230
#define CODE_APPLICATION 1001
#define CODE_WORLD_POSITION 1011

#define NEARBY_METRES 1000
#define NEARBY_DEGREES 0.01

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
	Bytes attached; /* X and Y, as texts, of the positions that go with the entity under way */
	Bytes taken;    /* where the X of each position that was moved starts */
	double extent[6];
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
note_taken(Drawing *drawing, Text x)
{
	buffer_add(&drawing->taken, &x.start, sizeof(x.start));
}

static double
nearby_distance(double coordinate)
{
	return fabs(coordinate) > MAX_LONGITUDE ? NEARBY_METRES : NEARBY_DEGREES;
}

/* The code of the position in what an entity embeds: an attribute's MTEXT, or the columns of an MTEXT. */
static int
embedded_position_code(Text name)
{
	return text_is(name, "MTEXT") ? 11 : 10;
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
	int attached_code = -1;
	size_t count = features_vertex_count(drawing->layer.features);
	Text figures[3];

	if (is_moved && !kind)
		warn_not_moved(job, printed("%.*s", EXCERPT(name)));
	for (advance(drawing); drawing->pair.code != 0;)
	{
		int code = drawing->pair.code;

		/* What an attribute embeds, and what an application adds, has codes of its own. */
		if (code == CODE_EMBEDDED || code == CODE_APPLICATION)
		{
			positions = "";
			attached_code = code == CODE_EMBEDDED ? embedded_position_code(name) : CODE_WORLD_POSITION;
		}
		is_ellipse_edge = is_hatch && code == 72 ? text_is(drawing->pair.value, "3") : is_ellipse_edge;
		if (code == 2 && is_moved && text_after(name, "DIMENSION").start)
			items_add(job->pool, &drawing->pictures,
					  pool_text(job->pool, drawing->pair.value.start, drawing->pair.value.length));
		if (code == CODE_TEXT)
			features_add_other_field(drawing->layer.features, name, drawing->pair.value);
		if (code == attached_code)
		{
			if (take_point(drawing, figures))
				buffer_add(&drawing->attached, figures, 2 * sizeof(Text));
		}
		else if (code < 10 || code > 18 || !strchr(positions, '0' + code - 10) ||
				 (code == 11 && is_ellipse_edge))
			advance(drawing);
		else if (take_point(drawing, figures))
		{
			written_add(&drawing->layer, figures[0], figures[1], figures[2]);
			note_taken(drawing, figures[0]);
		}
	}
	if (is_moved && text_is(name, "INSERT") && features_vertex_count(drawing->layer.features) == count)
		warn_not_moved(job, WORD("a block that is inserted at the origin"));
}

static void
shift_position(Drawing *drawing, const Text position[2], Vec3 shift)
{
	for (int axis = 0; axis < 2; axis++)
	{
		double old = written_number(&drawing->layer, position[axis]);

		edit_number(drawing->layer.edits, position[axis], old, old + (axis ? shift.y : shift.x),
					written_decimals(&drawing->layer));
	}
	note_taken(drawing, position[0]);
}

/* It takes the shift of the nearest vertex. One that is far from all of them may be any kind of number. */
static void
move_attached(Drawing *drawing, const Text position[2])
{
	const Features *features = drawing->layer.features;
	const Vec3 *given = BUFFER_ITEMS(features->given, Vec3);
	double x = written_number(&drawing->layer, position[0]);
	double y = written_number(&drawing->layer, position[1]);
	size_t nearest = 0;

	for (size_t i = 1; i < features_vertex_count(features); i++)
		if (hypot(given[i].x - x, given[i].y - y) < hypot(given[nearest].x - x, given[nearest].y - y))
			nearest = i;
	if (hypot(given[nearest].x - x, given[nearest].y - y) < nearby_distance(given->y))
		shift_position(drawing, position, vec3_subtract(features_moved(features)[nearest], given[nearest]));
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
	drawing->attached.length = 0;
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
	{
		edit(layer->edits, text_between(start, drawing->pair.start), text_of(""));
		return;
	}
	if (features->moved.length == 0)
		return;
	drawing->shift = vec3_subtract(*features_moved(features), *BUFFER_ITEMS(features->given, Vec3));
	for (size_t i = 0; i < features_vertex_count(features); i++)
		envelope_add(drawing->extent, BUFFER_ITEMS(features->given, Vec3)[i]);
	for (size_t i = 0; i < BUFFER_COUNT(drawing->attached, Text); i += 2)
		move_attached(drawing, BUFFER_ITEMS(drawing->attached, Text) + i);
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

	drawing->layer.features->is_secondary = true;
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
		if (is_extent && take_point(drawing, figures))
			shift_position(drawing, figures, drawing->shift);
	}
}

static int
compare_places(const void *a, const void *b)
{
	const char *first = *(const char *const *) a;
	const char *second = *(const char *const *) b;

	return first < second ? -1 : first > second;
}

/* Takes the point at hand. True if it lies on or near the drawing, and was not moved. */
static bool
take_leftover(Drawing *drawing)
{
	const double *extent = drawing->extent;
	double margin = fmax(nearby_distance(extent[3]), fmax(extent[1] - extent[0], extent[3] - extent[2]));
	Pair first = drawing->pair;
	Number x;
	Number y;

	advance(drawing);
	return drawing->pair.code == first.code + 10 && number_parse(first.value, &x) &&
		   number_parse(drawing->pair.value, &y) && x.value > extent[0] - margin &&
		   x.value < extent[1] + margin && y.value > extent[2] - margin && y.value < extent[3] + margin &&
		   fabs(x.value) + fabs(y.value) > 2 &&
		   !bsearch(&first.value.start, drawing->taken.data, BUFFER_COUNT(drawing->taken, char *),
					sizeof(char *), compare_places);
}

/* A drawing has more kinds of object than we know, so whatever still holds a place on it is named. */
static void
name_leftovers(Drawing *drawing, Cursor start)
{
	Job *job = drawing->layer.features->job;
	char owner[SHORT_TEXT] = "";
	bool is_in_block = false;

	qsort(drawing->taken.data, BUFFER_COUNT(drawing->taken, char *), sizeof(char *), compare_places);
	drawing->cursor = start;
	for (advance(drawing); !is_at(drawing, "EOF");)
	{
		int code = drawing->pair.code;

		is_in_block &= !is_at(drawing, "ENDBLK");
		if (is_at(drawing, "BLOCK"))
			print_short(owner, "BLOCK %.*s", EXCERPT(value_ahead(*drawing, 2)));
		else if (!is_in_block && (code == 0 || code == 9))
			print_short(owner, "%.*s", EXCERPT(drawing->pair.value));
		is_in_block |= is_at(drawing, "BLOCK");
		if (is_at(drawing, "GEODATA"))
			warn_not_moved(job, owner);
		if (!(code >= 10 && code <= 18) && code != 110 && code != 1010 && code != CODE_WORLD_POSITION)
			advance(drawing);
		else if (!take_leftover(drawing))
			continue;
		else if (word_is_listed(" VPORT VIEW LAYOUT $VIEWCTR $LIMMIN $LIMMAX ", owner))
			tell_of_saved_view(job, owner);
		else
			warn_not_moved(job, code < CODE_APPLICATION ? owner : printed("XDATA (%s)", owner));
	}
}

Bytes
dxf_move(LayerFile *file, Text bytes)
{
	Edits edits = edits_start(file->job->pool, bytes);
	Text record = move_record_find((Text){bytes.start, LESSER(bytes.length, 1000)}).text;
	Features *features = features_start(file, "entities", NULL, history_in(file->job, record));
	Drawing drawing = {.layer = written_start(features, &edits, record),
					   .attached = buffer_in(features->pool),
					   .taken = buffer_in(features->pool),
					   .extent = ENVELOPE_NONE};
	Cursor start = {bytes.start + (text_has_prefix(bytes, "\xEF\xBB\xBF") ? 3 : 0), text_end(bytes), 1};
	const char *line_end = text_find((Text){bytes.start, LESSER(bytes.length, 20)}, "\r\n") ? "\r\n" : "\n";

	layer_is_chosen(file, "entities");
	if (layer_file_is_rewritten(file))
		job_warn_of_no_marking(file->job);
	for (bool has_entities = find_section(&drawing, start, "ENTITIES");
		 has_entities && !is_at(&drawing, "ENDSEC");)
		move_entity(&drawing);
	if (layer_file_is_rewritten(file) && drawing.pictures.count && find_section(&drawing, start, "BLOCKS"))
		move_pictures(&drawing);
	if (layer_file_is_rewritten(file) && find_section(&drawing, start, "HEADER"))
		move_extents(&drawing);
	if (layer_file_is_rewritten(file) && features->made.has_moved)
		name_leftovers(&drawing, start);
	written_finish(&drawing.layer, start.at, printed("999%s", line_end), line_end);
	return edits_apply(&edits);
}
