/* Esri's shapefile (Technical Description, 1998), in a folder or in a ZIP archive. */
#include "base/word_list.h"
#include "files/containers/binary.h"
#include "files/containers/zip.h"
#include "files/features/dbf.h"
#include "files/features/labels.h"
#include "files/features/layer_formats.h"
#include "files/features/wkb.h"
#include "files/io.h"

#define HEADER_SIZE 100
#define HEADER_BOX 36
#define SHAPEFILE_CODE 9994
#define MULTIPATCH 31

typedef enum Part
{
	PART_SHP,
	PART_SHX,
	PART_DBF,
	PART_PRJ,
	PART_QPJ,
	PART_FIRST_INDEX,
	PART_FIRST_COPIED = PART_FIRST_INDEX + 3
} Part;

static const char *const EXTENSIONS[] = {".shp", ".shx",     ".dbf", ".prj", ".qpj", ".qix", ".sbn",  ".sbx",
										 ".cpg", ".cst",     ".qml", ".qmd", ".sld", ".lyr", ".lyrx", ".dbt",
										 ".fpt", ".shp.xml", ".aih", ".ain", ".idm", ".ind"};

/* A part's start is NULL if there is none. */
typedef struct Parts
{
	Text texts[COUNT_OF(EXTENSIONS)];
} Parts;

/* Where a record keeps its figures; NULL for those that it lacks. */
typedef struct Shape
{
	size_t count;
	char *box, *points, *z_range, *heights;
} Shape;

static bool
read_shape(char *at, size_t size, Shape *shape)
{
	size_t type = size >= 4 ? little_at(at, 4) : 1;
	bool has_z = type / 10 == 1 || type == MULTIPATCH;
	bool is_point = type % 10 == 1 && type != MULTIPATCH;
	uint64_t start = is_point ? 4 : (type % 10 == 8 ? 40 : 44);

	*shape = (Shape){0};
	if (type == 0 || size < start || type > MULTIPATCH)
		return type == 0;

	uint64_t count = is_point ? 1 : little_at(at + start - 4, 4);

	start += start == 44 ? (uint64_t) little_at(at + 36, 4) * (type == MULTIPATCH ? 8 : 4) : 0;

	uint64_t heights = start + 16 * count + (is_point ? 0 : 16);

	if ((has_z ? heights + 8 * count : start + 16 * count) > size)
		return false;
	*shape = (Shape){(size_t) count, is_point ? NULL : at + 4, at + start,
					 has_z && !is_point ? at + heights - 16 : NULL, has_z ? at + heights : NULL};
	return true;
}

static void
put_box(char *box, char *z_range, const double envelope[6])
{
	for (size_t i = 0; i < 4 && box && isfinite(*envelope); i++)
		double_put(box + 8 * i, false, envelope[i % 2 * 2 + i / 2]);
	for (size_t i = 0; i < 2 && z_range && isfinite(envelope[4]); i++)
		double_put(z_range + 8 * i, false, envelope[4 + i]);
}

static bool
move_shape(Features *features, const Shape *shape, double whole[6])
{
	double envelope[6] = ENVELOPE_NONE;

	for (size_t i = 0; i < shape->count; i++)
		features_add_vertex(features,
							(Vec3){double_at(shape->points + 16 * i, false),
								   double_at(shape->points + 16 * i + 8, false),
								   shape->heights ? double_at(shape->heights + 8 * i, false) : NAN});
	if (!features_move(features))
		return false;
	for (size_t i = 0; i < shape->count && i < BUFFER_COUNT(features->moved, Vec3); i++)
	{
		Vec3 moved = features_moved(features)[i];

		double_put(shape->points + 16 * i, false, moved.x);
		double_put(shape->points + 16 * i + 8, false, moved.y);
		if (shape->heights)
			double_put(shape->heights + 8 * i, false, moved.z);
		envelope_add(envelope, moved);
		envelope_add(whole, moved);
	}
	put_box(shape->box, shape->z_range, envelope);
	features_count_written(features);
	return true;
}

static _Noreturn void
fail_damaged(const LayerFile *file)
{
	FAIL(file->job->host, STATE_BAD_FILE,
		 SAY("cannot read %s: it is damaged, or its .shx is missing", file->path),
		 SAY("Fetch it again, with all of its files."));
}

/* A shape that the index lacks would be dropped. */
static void
require_whole_index(const LayerFile *file, Text shx, size_t row_count)
{
	uint64_t stated_size = GREATER(2 * whole_at(shx.start + 24, 4, true), HEADER_SIZE);
	size_t wanted = GREATER((size_t) ((stated_size - HEADER_SIZE) / 8), row_count);
	size_t count = (shx.length - HEADER_SIZE) / 8;

	if (count < wanted)
		FAIL(file->job->host, STATE_BAD_FILE,
			 SAY("cannot read %s: its .shx lists %zu of its %zu shapes", file->path, count, wanted),
			 SAY("Fetch it again, with all of its files."));
}

/* The index tells where the records are: an edited file has dead ones between them. */
static void
move_records(Features *features, Parts *parts, Dbf *dbf)
{
	Text shp = parts->texts[PART_SHP];
	Text shx = parts->texts[PART_SHX];
	Bytes shapes = buffer_in(features->job->pool);
	Bytes index = buffer_in(features->job->pool);
	double whole[6] = ENVELOPE_NONE;

	if (shp.length < HEADER_SIZE || shx.length < HEADER_SIZE ||
		whole_at(shp.start, 4, true) != SHAPEFILE_CODE)
		fail_damaged(features->file);
	require_whole_index(features->file, shx, dbf->count);
	buffer_add(&shapes, shp.start, HEADER_SIZE);
	buffer_add(&index, shp.start, HEADER_SIZE);
	features->job->total = floor((double) (shx.length - HEADER_SIZE) / 8);
	for (size_t record = 0; HEADER_SIZE + 8 * (record + 1) <= shx.length; record++)
	{
		uint64_t offset = 2 * whole_at(shx.start + HEADER_SIZE + 8 * record, 4, true);
		uint64_t size = 2 * whole_at(shx.start + HEADER_SIZE + 8 * record + 4, 4, true);
		size_t start = shapes.length;
		Shape shape;

		if (offset < HEADER_SIZE || offset + 8 + size > shp.length ||
			start + size > 2 * (uint64_t) shp.length)
			fail_damaged(features->file);
		buffer_add(&shapes, shp.start + offset, (size_t) (8 + size));
		if (!read_shape(shapes.data + start + 8, (size_t) size, &shape))
			fail_damaged(features->file);
		features_begin(features, (long long) record);
		dbf_read_record(dbf, record);

		bool is_kept = dbf_is_deleted(dbf, record) || move_shape(features, &shape, whole);

		if (layer_file_is_rewritten(features->file))
			dbf_note_changes(dbf, record, is_kept);
		if (!is_kept)
		{
			shapes.length = start;
			continue;
		}
		whole_put(buffer_grow(&index, 8), 8, true, (uint64_t) start / 2 << 32 | size / 2);
		whole_put(shapes.data + start, 4, true, (index.length - HEADER_SIZE) / 8);
	}
	for (Bytes **each = (Bytes *[]){&shapes, &index, NULL}; *each; each++)
	{
		whole_put((*each)->data + 24, 4, true, (*each)->length / 2);
		put_box((*each)->data + HEADER_BOX, (*each)->data + HEADER_BOX + 32, whole);
	}
	parts->texts[PART_SHP] = buffer_text(&shapes);
	parts->texts[PART_SHX] = buffer_text(&index);
}

static void
warn_of_old_metadata(const Job *job, const Parts *parts)
{
	for (size_t part = PART_FIRST_COPIED; part < COUNT_OF(EXTENSIONS); part++)
		if (parts->texts[part].start && word_is_listed(" .qmd .shp.xml .lyr .lyrx ", EXTENSIONS[part]))
			WARN(job->host,
				 SAY("the %s file is copied as it is, and may still name the old CRS", EXTENSIONS[part]),
				 SAY("Bring it up to date in the GIS that made it."));
}

/* A shapefile may lack its table, and the fields that the options add need one. */
static Text
table_of(const Job *job, const Parts *parts)
{
	size_t index_size = parts->texts[PART_SHX].length;

	if (parts->texts[PART_DBF].length > 0)
		return parts->texts[PART_DBF];
	if (index_size > HEADER_SIZE && (job->settings.adds_marks || job->settings.adds_shifts))
		return dbf_blank(job->pool, (index_size - HEADER_SIZE) / 8);
	return text_of("");
}

/* Returns its record, or NULL. */
static const char *
move_parts(LayerFile *file, const char *name, Parts *parts, History history)
{
	Job *job = file->job;
	Text *texts = parts->texts;
	Text prj = text_trim(texts[PART_PRJ].start ? texts[PART_PRJ] : text_of(""));
	Features *features = features_start(file, name, pool_text(job->pool, prj.start, prj.length), history);
	Dbf *dbf = dbf_open(features, file->path, table_of(job, parts));

	features->has_sidecar = true;
	move_records(features, parts, dbf);
	if (layer_file_is_rewritten(file))
	{
		Text attributes = dbf_write(dbf, job->pool);
		Label label = label_of_result(features);

		texts[PART_DBF] = attributes.start ? attributes : texts[PART_DBF];
		if (label.is_changed)
		{
			texts[PART_PRJ] = text_of(label_wkt(job, &label, WKT_ESRI));
			texts[PART_QPJ] = (Text){0};
			warn_of_old_metadata(job, parts);
		}

		/* A GIS makes a spatial index again when it needs one. */
		for (int part = PART_FIRST_INDEX; part < PART_FIRST_COPIED; part++)
			texts[part] = (Text){0};
	}
	return features_finish(features);
}

static char *
part_path(Pool *pool, const char *shp, size_t part, bool is_upper)
{
	size_t stem = (size_t) (extension_of(shp).start - shp);
	char *path = pool_print(pool, "%.*s%s", (int) stem, shp, EXTENSIONS[part]);

	for (char *at = path + stem; is_upper && *at; at++)
		*at = (char) (*at >= 'a' ? *at - 'a' + 'A' : *at);
	return part == PART_SHP ? pool_string(pool, shp) : path;
}

static bool
is_upper(const char *shp)
{
	return text_is(extension_of(shp), ".SHP");
}

/* In capitals or not; NULL if the file lacks that part. */
static const char *
existing_part(const LayerFile *file, size_t part)
{
	for (int i = 0; i < 2; i++)
	{
		const char *path = part_path(file->job->pool, file->path, part, is_upper(file->path) != i);

		if (file_exists(file->job, path))
			return path;
	}
	return NULL;
}

void
shapefile_require_whole(const LayerFile *file)
{
	const char *shx = existing_part(file, PART_SHX);
	const char *dbf = existing_part(file, PART_DBF);
	Bytes index = shx ? file_bytes(file->job, shx, MAX_LAYER_MB) : buffer_in(file->job->pool);
	char head[8] = "";

	if (dbf)
		file_head(file->job, dbf, head, sizeof(head));
	if (index.length >= HEADER_SIZE)
		require_whole_index(file, buffer_text(&index), little_at(head + 4, 4));
	buffer_free(&index);
}

void
shapefile_move(LayerFile *file, const char *output)
{
	Job *job = file->job;
	const char *name = printed("%.*s", EXCERPT(file_stem(file->path)));
	Parts parts = {0};

	parts.texts[PART_SHP] = buffer_text((Bytes[]){file_load(job, file->path, MAX_LAYER_MB)});
	for (size_t part = PART_SHX; part < COUNT_OF(EXTENSIONS); part++)
	{
		const char *path = existing_part(file, part);

		if (path)
			parts.texts[part] = buffer_text((Bytes[]){file_bytes(job, path, MAX_LAYER_MB)});
	}
	if (layer_is_chosen(file, name))
		move_parts(file, name, &parts, history_in(job, text_of("")));
	layer_file_finish(file);
	for (size_t part = 0; output && part < COUNT_OF(EXTENSIONS); part++)
		if (parts.texts[part].start)
			file_save(job, part_path(job->pool, output, part, is_upper(output)), parts.texts[part]);
}

static void
move_zipped(LayerFile *file, Zip *zip, const char *shp, const char *name)
{
	Job *job = file->job;
	const char *sidecar_name = pool_print(job->pool, "%s" SIDECAR_EXTENSION, shp);
	const ZipMember *sidecar = zip_find(zip, sidecar_name);
	Parts parts = {0};

	for (size_t part = 0; part < PART_FIRST_INDEX; part++)
	{
		const ZipMember *member = zip_find(zip, part_path(job->pool, shp, part, false));

		parts.texts[part] = member ? zip_content(zip, member) : (Text){0};
	}

	Parts old = parts;
	const char *record =
		move_parts(file, name, &parts, history_in(job, sidecar ? zip_content(zip, sidecar) : text_of("")));

	for (size_t part = 0; part < PART_FIRST_COPIED; part++)
	{
		const char *path = part_path(job->pool, shp, part, is_upper(shp));

		if (parts.texts[part].start != old.texts[part].start && parts.texts[part].start)
			zip_put(zip, path, parts.texts[part]);
		else if (!parts.texts[part].start && zip_find(zip, path))
			zip_find(zip, path)->is_removed = true;
	}
	if (record)
		zip_put(zip, sidecar_name, text_of(pool_print(job->pool, "%s\n", record)));
}

Bytes
zipped_shapefiles_move(LayerFile *file, Text bytes)
{
	Zip *zip = zip_open(file->job->pool, file->path, bytes);

	for (int i = 0; i < zip->members.count; i++)
	{
		const char *path = ((const ZipMember *) zip->members.items[i])->name;
		const char *name = printed("%.*s", EXCERPT(file_stem(path)));

		/* macOS leaves such notes beside each file. */
		if (text_has_prefix(text_of(name), "._"))
			continue;
		if (has_extension(path, ".shp") && layer_is_chosen(file, name))
			move_zipped(file, zip, path, name);
		else if (word_is_listed(" .gpkg .geojson .kml .kmz .gpx .dxf .dwg .tif .csv .xlsx .gdbtable ",
								printed("%.*s", EXCERPT(extension_of(path)))))
			warn_not_moved(file->job, path);
	}
	if (file->names.length == 0 && !file->census)
		FAIL(file->job->host, STATE_BAD_FILE, SAY("%s is a ZIP archive with no shapefile", file->path),
			 SAY("Unpack it, and name the files within."));
	return layer_file_is_rewritten(file) ? zip_write(zip) : buffer_in(zip->pool);
}
