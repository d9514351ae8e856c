#include "engine/catalog/frames.h"

#include <stdio.h>

#include "engine/catalog/name_key.h"
#include "geodesy/epoch.h"
#include "base/word_list.h"

static const char *const TERM_COLUMNS[SIMILARITY_TERMS] = {"tx_mm",  "ty_mm",  "tz_mm", "d_ppb",
														   "rx_mas", "ry_mas", "rz_mas"};
static const char *const RATE_COLUMNS[SIMILARITY_TERMS] = {"tx_rate", "ty_rate", "tz_rate", "d_rate",
														   "rx_rate", "ry_rate", "rz_rate"};

static void *
read_frame(const CatalogRow *row, Pool *pool)
{
	Frame *frame = pool_allocate(pool, sizeof(Frame));

	*frame = (Frame){.id = named_read(row, "frame", pool),
					 .aligned_to = row_text(row, "aligned_to", pool),
					 .ref_epoch = row_float(row, "ref_epoch"),
					 .igs_from = row->number(row, "igs_orbits_from", COLUMN_DATE),
					 .srid = {row_integer(row, "srid_geocentric"), row_integer(row, "srid_3d"),
							  row_integer(row, "srid_2d")}};
	return frame;
}

static void *
read_datum(const CatalogRow *row, Pool *pool)
{
	Frame datum = {
		.id = named_make(pool, row_text(row, "frame", pool), row_text_list(row, "aliases", pool), true),
		.gives_way = true,
		.is_datum = true,
		.ref_epoch = row_float(row, "ref_epoch"),
		.igs_from = NAN,
		.srid[SRID_2D] = row_integer(row, "srid_2d")};

	return pool_copy(pool, &datum, sizeof(datum));
}

static Similarity
read_similarity(const CatalogRow *row, const char *const columns[SIMILARITY_TERMS],
				double terms[SIMILARITY_TERMS])
{
	for (int term = 0; term < SIMILARITY_TERMS; term++)
		terms[term] = row_float(row, columns[term]);
	return similarity_from_published(terms);
}

static void *
read_parameters(const CatalogRow *row, Pool *pool)
{
	Parameters *parameters = pool_allocate(pool, sizeof(Parameters));
	Helmert *helmert = &parameters->helmert;

	*parameters = (Parameters){
		.set = named_make(pool, row_text(row, "param_set", pool), (Items){0}, row_boolean(row, "builtin")),
		.from_name = row_text(row, "from_frame", pool),
		.to_name = row_text(row, "to_frame", pool),
		.published_epoch = row_float(row, "ref_epoch"),
		.convention = row_text(row, "convention", pool),
		.source = row_text(row, "source", pool),
		.sigma = row_float(row, "sigma_mm") * METRES_PER_MM,
		.sigma_rate = row_float(row, "sigma_rate") * METRES_PER_MM};
	helmert->value = read_similarity(row, TERM_COLUMNS, parameters->published);
	helmert->rate = read_similarity(row, RATE_COLUMNS, parameters->published_rates);
	helmert->ref_epoch = isnan(parameters->published_epoch) ? 2000 : parameters->published_epoch;
	if (strcmp(parameters->convention, "coordinate_frame") == 0)
	{
		helmert->value.rotation = vec3_scale(helmert->value.rotation, -1);
		helmert->rate.rotation = vec3_scale(helmert->rate.rotation, -1);
	}
	return parameters;
}

static void *
read_itrf_sigmas(const CatalogRow *row, Pool *pool)
{
	ItrfSigmas *sigmas = pool_allocate(pool, sizeof(ItrfSigmas));
	double terms[SIMILARITY_TERMS];

	*sigmas = (ItrfSigmas){row_integer(row, "step"), row_text(row, "older", pool),
						   row_float(row, "ref_epoch"), read_similarity(row, TERM_COLUMNS, terms)};
	return sigmas;
}

/* So that no result depends on the order of rows on disk. IGS20 comes before IGc20, which shares its codes.
 */
static int
compare_frames(const void *a, const void *b)
{
	const Frame *first = *(const Frame *const *) a;
	const Frame *second = *(const Frame *const *) b;

	int order = (!first->id.builtin + 2 * first->gives_way) - (!second->id.builtin + 2 * second->gives_way);

	return order ? order : strcmp(first->id.name, second->id.name);
}

static bool
is_iers_row(const Parameters *row)
{
	return row->from && row->to && strcmp(row->set.name, IERS_SET) == 0;
}

/* Hangs a frame on the tree if its alignment or an IERS row reaches a frame that is on it already. */
static bool
attach_frame(const FrameCatalog *catalog, Frame *frame)
{

	if (frame->aligned_to)
	{
		const Frame *parent = named_find(catalog->frames, frame->aligned_to);

		frame->family = parent ? parent->family : NULL;
		return frame->family != NULL;
	}
	EACH(const Parameters, row, catalog->parameters)
	{
		const Frame *other = row->to == frame ? row->from : row->to;

		/* A user's row never moves a built-in frame. */
		if ((row->to == frame || row->from == frame) && is_iers_row(row) &&
			row->set.builtin == frame->id.builtin && other->family && other->family->ties_to_hub < MAX_TIES)
		{
			frame->family = frame;
			frame->tie = row;
			frame->ties_to_hub = other->family->ties_to_hub + 1;
			return true;
		}
	}
	return false;
}

static void
grow_tree(const FrameCatalog *catalog)
{

	for (bool grew = true; grew;)
	{
		grew = false;
		EACH(Frame, frame, catalog->frames)
		{
			catalog->host->poll(catalog->host);
			if (strcmp(frame->id.name, HUB_FRAME) == 0 && !frame->family)
			{
				frame->family = frame;
				grew = true;
			}
			grew |= !frame->family && attach_frame(catalog, frame);
		}
	}
	EACH(const Parameters, row, catalog->parameters)
	{
		if (is_iers_row(row) && row->from->family && row->to->family && row->from->tie != row &&
			row->to->tie != row)
		{
			((Frame *) row->from)->second_tie = row->from->id.builtin ? NULL : row;
			((Frame *) row->to)->second_tie = row->to->id.builtin ? NULL : row;
		}
	}
}

void
frames_load(FrameCatalog *catalog, Tables *tables, Pool *pool)
{
	*catalog = (FrameCatalog){.host = pool->host};

	catalog->frames = table_read(tables, "mrefgeo_frames", pool, read_frame);
	catalog->parameters = table_read(tables, "mrefgeo_parameters", pool, read_parameters);
	catalog->itrf_sigmas = table_read(tables, "mrefgeo_itrf_sigmas", pool, read_itrf_sigmas);

	Items added = added_names(tables, "mrefgeo_frames", pool);

	EACH(Frame, frame, catalog->frames)
	{
		frame->gives_way = frame->id.builtin && named_find(added, frame->id.name);
	}
	Items datums = table_read(tables, "_mrefgeo_datums", pool, read_datum);

	EACH(const Frame, datum, datums)
	items_add(pool, &catalog->frames, datum);
	items_sort(&catalog->frames, compare_frames);
	EACH(const Frame, frame, catalog->frames)
	{
		if (isnan(frame->igs_from))
			continue;

		Items *orbits = &catalog->igs_frames;
		int place = igs_frames_until(catalog, nextafter(frame->igs_from, 0));

		items_add(pool, orbits, frame);
		memmove(orbits->items + place + 1, orbits->items + place,
				sizeof(void *) * (size_t) (orbits->count - 1 - place));
		orbits->items[place] = (void *) frame;
	}
	EACH(Parameters, row, catalog->parameters)
	{
		catalog->host->poll(catalog->host);
		row->from = named_find(catalog->frames, row->from_name);
		row->to = named_find(catalog->frames, row->to_name);
	}
	grow_tree(catalog);
}

SridKind
frame_srid_kind(const Frame *frame, int32_t srid)
{
	SridKind kind = SRID_GEOCENTRIC;

	while (kind < SRID_KINDS && (srid == 0 || frame->srid[kind] != srid))
		kind++;
	return kind;
}

const Frame *
frame_with_srid(const FrameCatalog *catalog, int32_t srid, bool builtin_only, SridKind *kind)
{

	EACH(const Frame, frame, catalog->frames)
	{
		*kind = frame_srid_kind(frame, srid);
		if (*kind != SRID_KINDS && (!builtin_only || frame->id.builtin))
			return frame;
	}
	return NULL;
}

static _Noreturn void
unknown_frame_error(const FrameCatalog *catalog, const char *name, const char *key)
{
	const char *meant = named_misspelt(catalog->frames, name);
	char namesakes[PHRASE_TEXT] = "";
	int count = 0;

	EACH(const Frame, frame, catalog->frames)
	{
		if (strlen(key) >= 3 && strncmp(frame->id.keys.items[0], key, strlen(key)) == 0 && count < 20)
			(void) snprintf(namesakes + strlen(namesakes), sizeof(namesakes) - strlen(namesakes), "%s%s",
							count++ ? ", " : "", frame->id.name);
	}
	FAIL(
		catalog->host, STATE_BAD_VALUE, SAY("unknown frame \"%s\"", QUOTED(name)),
		count > 1 ? SAY("Several different frames start so; name one in full: %s.", namesakes)
		: meant   ? SAY_EITHER("The nearest known name is \"%s\". Table mrefgeo_frames lists them all.",
							   "The nearest known name is \"%s\". mrefgeo frames lists them all.", meant)
		: name_key_epsg_code(key)
			? SAY_EITHER(
				  "Table mrefgeo_frames lists the frames and their codes. A projection's code names no frame.",
				  "mrefgeo frames lists the frames and their codes. A projection's code names no frame.")
			: SAY_EITHER(
				  "Table mrefgeo_frames lists the frames, and takes your own. A frame with a similar name is a different one.",
				  "mrefgeo frames lists the frames. A frame with a similar name is a different one."));
}

/* Without the accents and marks that old maps put in a datum's name. */
static char *
plain_spelling(const char *key, char plain[KEY_SIZE])
{
	static const char *const accents[][2] = {{"á", "a"}, {"Á", "a"},     {"ó", "o"},
											 {"Ó", "o"}, {"\u0301", ""}, {"/", ""},
											 {".", ""},  {",", ""},      {"\u2013", ""}};

	for (char *end = plain; (*end = *key); end += strlen(end))
	{
		size_t i = 0;

		while (i < COUNT_OF(accents) && strncmp(key, accents[i][0], strlen(accents[i][0])) != 0)
			i++;
		end[1] = '\0';
		if (i < COUNT_OF(accents))
			*end = *accents[i][1];
		key += i < COUNT_OF(accents) ? strlen(accents[i][0]) : 1;
	}
	return plain;
}

const Frame *
frame_find(const FrameCatalog *catalog, const char *name)
{
	const char *key = KEY_OF(name);
	int code = name_key_epsg_code(key);
	SridKind kind;
	const Frame *frame =
		code ? frame_with_srid(catalog, code, false, &kind) : named_find(catalog->frames, name);
	const Frame *datum =
		frame ? NULL : named_find(catalog->frames, plain_spelling(key, (char[KEY_SIZE]){""}));

	return datum && datum->is_datum ? datum : frame;
}

const Frame *
frame_refusing_datums(const FrameCatalog *catalog, const char *name)
{
	const Frame *frame = frame_named(catalog, name);

	if (frame->is_datum)
		FAIL(catalog->host, STATE_BAD_VALUE, SAY("\"%s\" is a classical datum, not a frame", name),
			 SAY("Here it must be a frame, such as SIRGAS2000. Only a transformation's ends can be datums."));
	return frame;
}

const Frame *
frame_named(const FrameCatalog *catalog, const char *name)
{
	const char *key = KEY_OF(name);
	int code = name_key_epsg_code(key);
	const Frame *frame = frame_find(catalog, name);

	if (strcmp(key, "wgs84") == 0 || strcmp(key, "wgs1984") == 0 || code == 4326 || code == 4978 ||
		code == 4979)
		FAIL(catalog->host, STATE_BAD_VALUE, SAY("frame \"%s\" is ambiguous", QUOTED(name)),
			 .detail = SAY("WGS84 is a family of frames, two metres wide."),
			 .hint = SAY_EITHER(
				 "Name one, such as 'WGS84(G2296)', or the frame of the orbits: mrefgeo_igs_frame(date).",
				 "Name one, such as WGS84(G2296), or the frame of the orbits, such as IGb20."));
	if (frame)
		return frame;
	if (word_is_listed(" posgar94 posgar1994 ", key) || code == 4694)
		FAIL(
			catalog->host, STATE_BAD_VALUE, SAY("POSGAR 94 has no published tie to the ITRF"),
			SAY("Convert it to POSGAR 2007 with the tool of Argentina's IGN. If a metre will do, name POSGAR 2007 in its place."));
	if (word_is_listed(" sad69 corregoalegre psad56 campoinchauspe bogota1975 ",
					   plain_spelling(key, (char[KEY_SIZE]){""})))
		FAIL(catalog->host, STATE_BAD_VALUE, SAY("\"%s\" is a classical datum, not a frame", name),
			 SAY("The extension holds it from version 1.2.0. Run ALTER EXTENSION mrefgeo UPDATE."));
	if (word_is_listed(" nad27 ocotepeque lacanoa yacare aratu chua ",
					   plain_spelling(key, (char[KEY_SIZE]){""})))
		FAIL(catalog->host, STATE_BAD_VALUE, SAY("\"%s\" is a classical datum that we do not hold", name),
			 HINT_OTHER_DATUM);
	unknown_frame_error(catalog, name, key);
}
