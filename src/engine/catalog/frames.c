#include "engine/catalog/frames.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/date.h"

#include "engine/catalog/name_key.h"
#include "postgres/tables/tables.h"
#include "geodesy/epoch.h"
#include "base/word_list.h"

static const char *const TERM_COLUMNS[SIMILARITY_TERMS] = {"tx_mm",  "ty_mm",  "tz_mm", "d_ppb",
														   "rx_mas", "ry_mas", "rz_mas"};
static const char *const RATE_COLUMNS[SIMILARITY_TERMS] = {"tx_rate", "ty_rate", "tz_rate", "d_rate",
														   "rx_rate", "ry_rate", "rz_rate"};

static void *
read_frame(Row *row)
{
	Frame *frame = palloc(sizeof(Frame));
	Datum igs_from;

	*frame = (Frame){
		.id = named_make(row_text(row, "frame"), row_text_list(row, "aliases"), row_boolean(row, "builtin")),
		.aligned_to = row_text(row, "aligned_to"),
		.ref_epoch = row_float(row, "ref_epoch"),
		.igs_from = row_datum(row, "igs_orbits_from", DATEOID, &igs_from)
						? epoch_from_days(DatumGetDateADT(igs_from))
						: NAN,
		.srid = {row_integer(row, "srid_geocentric"), row_integer(row, "srid_3d"),
				 row_integer(row, "srid_2d")}};
	return frame;
}

static Similarity
read_similarity(Row *row, const char *const columns[SIMILARITY_TERMS], double terms[SIMILARITY_TERMS])
{
	for (int term = 0; term < SIMILARITY_TERMS; term++)
		terms[term] = row_float(row, columns[term]);
	return similarity_from_published(terms);
}

static void *
read_parameters(Row *row)
{
	Parameters *parameters = palloc(sizeof(Parameters));
	Helmert *helmert = &parameters->helmert;

	*parameters =
		(Parameters){.set = named_make(row_text(row, "param_set"), NIL, row_boolean(row, "builtin")),
					 .from_name = row_text(row, "from_frame"),
					 .to_name = row_text(row, "to_frame"),
					 .published_epoch = row_float(row, "ref_epoch"),
					 .convention = row_text(row, "convention"),
					 .source = row_text(row, "source"),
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
read_itrf_sigmas(Row *row)
{
	ItrfSigmas *sigmas = palloc(sizeof(ItrfSigmas));
	double terms[SIMILARITY_TERMS];

	*sigmas = (ItrfSigmas){row_integer(row, "step"), row_text(row, "older"), row_float(row, "ref_epoch"),
						   read_similarity(row, TERM_COLUMNS, terms)};
	return sigmas;
}

/* So that no result depends on the order of rows on disk. IGS20 comes before IGc20, which shares its codes.
 */
static int
compare_frames(const ListCell *a, const ListCell *b)
{
	const Frame *first = lfirst(a);
	const Frame *second = lfirst(b);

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
	ListCell *cell;

	if (frame->aligned_to)
	{
		const Frame *parent = named_find(catalog->frames, frame->aligned_to);

		frame->family = parent ? parent->family : NULL;
		return frame->family != NULL;
	}
	foreach (cell, catalog->parameters)
	{
		const Parameters *row = lfirst(cell);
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
	ListCell *cell;

	for (bool grew = true; grew;)
	{
		grew = false;
		foreach (cell, catalog->frames)
		{
			Frame *frame = lfirst(cell);

			CHECK_FOR_INTERRUPTS();
			if (strcmp(frame->id.name, HUB_FRAME) == 0 && !frame->family)
			{
				frame->family = frame;
				grew = true;
			}
			grew |= !frame->family && attach_frame(catalog, frame);
		}
	}
	foreach (cell, catalog->parameters)
	{
		const Parameters *row = lfirst(cell);

		if (is_iers_row(row) && row->from->family && row->to->family && row->from->tie != row &&
			row->to->tie != row)
		{
			((Frame *) row->from)->second_tie = row->from->id.builtin ? NULL : row;
			((Frame *) row->to)->second_tie = row->to->id.builtin ? NULL : row;
		}
	}
}

void
frames_load(FrameCatalog *catalog)
{
	ListCell *cell;

	catalog->frames = table_read("mrefgeo_frames", read_frame);
	catalog->parameters = table_read("mrefgeo_parameters", read_parameters);
	catalog->itrf_sigmas = table_read("mrefgeo_itrf_sigmas", read_itrf_sigmas);

	List *added = added_names("mrefgeo_frames");

	foreach (cell, catalog->frames)
	{
		Frame *frame = lfirst(cell);

		frame->gives_way = frame->id.builtin && named_find(added, frame->id.name);
	}
	list_sort(catalog->frames, compare_frames);
	catalog->igs_frames = NIL;
	foreach (cell, catalog->frames)
	{
		double from = ((const Frame *) lfirst(cell))->igs_from;

		if (!isnan(from))
			catalog->igs_frames = list_insert_nth(
				catalog->igs_frames, igs_frames_until(catalog, nextafter(from, 0)), lfirst(cell));
	}
	foreach (cell, catalog->parameters)
	{
		Parameters *row = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		row->from = named_find(catalog->frames, row->from_name);
		row->to = named_find(catalog->frames, row->to_name);
	}
	grow_tree(catalog);
}

SridKind
frame_srid_kind(const Frame *frame, int32 srid)
{
	SridKind kind = SRID_GEOCENTRIC;

	while (kind < SRID_KINDS && (srid == 0 || frame->srid[kind] != srid))
		kind++;
	return kind;
}

const Frame *
frame_with_srid(const FrameCatalog *catalog, int32 srid, bool builtin_only, SridKind *kind)
{
	ListCell *cell;

	foreach (cell, catalog->frames)
	{
		*kind = frame_srid_kind(lfirst(cell), srid);
		if (*kind != SRID_KINDS && (!builtin_only || ((const Frame *) lfirst(cell))->id.builtin))
			return lfirst(cell);
	}
	return NULL;
}

static __attribute__((noreturn)) void
unknown_frame_error(const FrameCatalog *catalog, const char *name, const char *key)
{
	const char *meant = named_misspelt(catalog->frames, name);
	const char *namesakes = "";
	int count = 0;
	ListCell *cell;

	foreach (cell, catalog->frames)
	{
		const Frame *frame = lfirst(cell);

		if (strlen(key) >= 3 && strncmp(linitial(frame->id.keys), key, strlen(key)) == 0 && count < 20)
			namesakes = psprintf("%s%s%s", namesakes, count++ ? ", " : "", frame->id.name);
	}
	ereport(
		ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		errmsg("unknown frame \"%s\"", name_for_message(name)),
		count > 1 ? errhint("Several different frames start so; name one in full: %s.", namesakes)
		: meant   ? errhint("The nearest known name is \"%s\". Table mrefgeo_frames lists them all.", meant)
		: name_key_epsg_code(key)
			? errhint(
				  "Table mrefgeo_frames lists the frames and their codes. A projection's code names no frame.")
			: errhint(
				  "Table mrefgeo_frames lists the frames, and takes your own. A frame with a similar name is a different one."));
}

const Frame *
frame_find(const FrameCatalog *catalog, const char *name)
{
	int code = name_key_epsg_code(name_key_of(name));
	SridKind kind;

	return code ? frame_with_srid(catalog, code, false, &kind) : named_find(catalog->frames, name);
}

const Frame *
frame_named(const FrameCatalog *catalog, const char *name)
{
	char *key = name_key_of(name);
	int code = name_key_epsg_code(key);
	const Frame *frame = frame_find(catalog, name);

	if (strcmp(key, "wgs84") == 0 || strcmp(key, "wgs1984") == 0 || code == 4326 || code == 4978 ||
		code == 4979)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("frame \"%s\" is ambiguous", name_for_message(name)),
			errdetail("WGS84 is a family of frames, two metres wide."),
			errhint(
				"Name one, such as 'WGS84(G2296)', or the frame of the orbits: mrefgeo_igs_frame(date)."));
	if (frame)
		return frame;
	if (word_is_listed(
			" sad69 sad1969 corregoalegre córregoalegre psad56 campoinchauspe nad27 bogota1975 ocotepeque lacanoa yacare ",
			key))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("\"%s\" is a classical datum, not a frame", name),
				errhint("Bring the geometry to SIRGAS2000 with ST_Transform first."));
	unknown_frame_error(catalog, name, key);
}
