/* GeoJSON: RFC 7946, and the "crs" member of 2008. */
#include "files/containers/json.h"
#include "files/features/labels.h"
#include "files/features/layer_formats.h"
#include "files/features/wkb.h"
#include "files/features/written_vertices.h"
#include "files/io.h"

static void
gather_positions(WrittenLayer *layer, Text array) /* NOLINT(misc-no-recursion): to MAX_JSON_DEPTH */
{
	Text rest = json_inside(array);
	Text items[3] = {0};

	if (!json_take(&rest, NULL, items))
		return;
	if (*items->start != '[')
	{
		for (int i = 1; i < 3 && json_take(&rest, NULL, items + i);)
			i++;
		written_add(layer, items[0], items[1],
					items[2].start && !text_is(items[2], "null") ? items[2] : (Text){0});
		return;
	}
	do
		gather_positions(layer, *items);
	while (json_take(&rest, NULL, items));
}

/* A box, and the vertices within it. */
typedef struct Boxed
{
	Text box;
	size_t first, end;
} Boxed;

static _Noreturn void
refuse_esri_json(const LayerFile *file)
{
	FAIL(file->job->host, STATE_BAD_FILE, SAY("cannot read %s: it is Esri JSON, not GeoJSON", file->path),
		 SAY("Save it as GeoJSON from a GIS."));
}

bool
geojson_has_places(const LayerFile *file)
{
	Bytes bytes = file_bytes(file->job, file->path, MAX_LAYER_MB);
	Text text = buffer_text(&bytes);
	bool has_places = text_find(text, "\"coordRefSys\"") && text_find(text, "\"place\"");

	if (text_find(text, "\"esriGeometry") && !text_find(text, "\"coordinates\""))
		refuse_esri_json(file);
	buffer_free(&bytes);
	return has_places;
}

static void
require_geojson_geometry(const Features *features, Text geometry)
{
	static const char *const esri_members[] = {"x", "points", "paths", "rings", "curvePaths", "curveRings"};

	for (size_t i = 0; i < COUNT_OF(esri_members) && !text_find(geometry, "\"coordinates\""); i++)
		if (json_member(geometry, esri_members[i]).start)
			refuse_esri_json(features->file);
}

/* Such as JSON-FG's "place", which has a CRS of its own, or a centre among the properties. */
static void
name_other_geometry(Job *job, Text key, Text value)
{
	if (strchr("{[", *value.start) && text_find(value, "\"coordinates\""))
		warn_not_moved(job, WORDED(SAY("a geometry in \"%.*s\"", EXCERPT(key)),
								   ((Voice){job->language, AUDIENCE_PROGRAM})));
}

/* Of a feature or a geometry. */
static void
gather(WrittenLayer *layer, Text object, Bytes *boxes) /* NOLINT(misc-no-recursion): likewise */
{
	Boxed boxed = {.first = features_vertex_count(layer->features)};
	Text key;
	Text value;

	for (Text rest = json_inside(object); *object.start == '{' && json_take(&rest, &key, &value);)
	{
		if (text_is(key, "coordinates"))
			gather_positions(layer, value);
		else if (text_is(key, "geometry"))
		{
			require_geojson_geometry(layer->features, value);
			gather(layer, value, boxes);
		}
		else if (text_is(key, "bbox"))
			boxed.box = value;
		else if (!text_is(key, "geometries"))
			name_other_geometry(layer->features->job, key, value);
		for (Text parts = json_inside(value), part;
			 text_is(key, "geometries") && json_take(&parts, NULL, &part);)
			gather(layer, part, boxes);
	}
	boxed.end = features_vertex_count(layer->features);
	if (boxed.box.start)
		buffer_add(boxes, &boxed, sizeof(boxed));
}

static void
rewrite_box(const WrittenLayer *layer, Text box, const double envelope[6])
{
	Text items[6];
	int count = 0;

	for (Text rest = json_inside(box); count < 6 && json_take(&rest, NULL, items + count);)
		count++;
	for (int i = 0; i < count && (count == 4 || count == 6); i++)
	{
		int axis = i % (count / 2);
		double value = envelope[2 * axis + i / (count / 2)];

		if (isfinite(value))
			edit_number(layer->edits, items[i], written_number(layer, items[i]), value,
						axis == 2 ? 4 : written_decimals(layer));
	}
}

static void
rewrite_property(const WrittenLayer *layer, Text value, const char *changed)
{
	Bytes text = buffer_in(layer->features->per_feature);

	if (*value.start != '"' && !changed[strspn(changed, "-.0123456789")])
		buffer_add_string(&text, changed);
	else
		buffer_add_json(&text, text_of(changed));
	edit(layer->edits, value, buffer_text(&text));
}

static void
visit_properties(WrittenLayer *layer, Text properties, bool has_moved)
{
	Features *features = layer->features;
	Text key;
	Text value;

	for (Text rest = json_inside(properties);
		 properties.start && *properties.start == '{' && json_take(&rest, &key, &value);)
	{
		Bytes text = buffer_in(features->per_feature);

		json_add_text(&text, key);

		Attribute *attribute = features_attribute(features, buffer_text(&text));

		if (attribute && has_moved && attribute->changed)
			rewrite_property(layer, value, attribute->changed);
		else if (attribute && !has_moved && !text_is(value, "null"))
		{
			text.length = 0;
			json_add_text(&text, json_bare(value));
			attribute->value = buffer_text(&text);
		}
		else if (!attribute && !has_moved && features_want_other_fields(features))
		{
			Bytes other = buffer_in(features->per_feature);

			json_add_text(&other, json_bare(value));
			features_add_other_field(features, buffer_text(&text), buffer_text(&other));
		}
	}
}

/* Those that have a new value, or that the options add, and that this feature lacks. */
static void
add_properties(const WrittenLayer *layer, Text feature, Text properties)
{
	const Features *features = layer->features;
	Bytes text = buffer_in(features->per_feature);
	bool is_object = properties.start && *properties.start == '{';
	bool has_members = is_object && text_trim(json_inside(properties)).length > 0;

	EACH(const Attribute, attribute, features->attributes)
	{
		bool is_ours = attribute->shift >= 0 || attribute->column.role == ROLE_GEOM_FRAME ||
					   attribute->column.role == ROLE_GEOM_EPOCH;

		if (!is_ours || !(attribute->changed || (attribute->is_added && features->made.has_moved)) ||
			(is_object && json_member(properties, attribute->name).start))
			continue;
		buffer_print(&text, "%s\"%s\": ", has_members || text.length ? ", " : "", attribute->name);
		if (attribute->changed && added_field_is_text(attribute))
			buffer_add_json(&text, text_of(attribute->changed));
		else
			buffer_add_string(&text, attribute->changed ? attribute->changed : "null");
	}
	if (text.length == 0)
		return;
	if (is_object)
		edit(layer->edits, (Text){text_end(text_trim(json_inside(properties))), 0}, buffer_text(&text));
	else
		edit(layer->edits, properties.start ? properties : (Text){text_end(feature) - 1, 0},
			 text_of(
				 pool_print(text.pool, "%s{%s}", properties.start ? "" : ", \"properties\": ", text.data)));
}

static bool
move_feature(WrittenLayer *layer, Text feature, double whole[6])
{
	Features *features = layer->features;
	Text properties = json_member(feature, "properties");

	written_begin(layer, features->count);

	Bytes boxes = buffer_in(features->per_feature);

	gather(layer, feature, &boxes);
	visit_properties(layer, properties, false);
	features_add_fields(features);
	if (!written_move(layer))
		return false;
	if (!layer_file_is_rewritten(features->file))
		return true;
	visit_properties(layer, properties, true);
	if (features->attributes.count > 0 && json_member(feature, "geometry").start)
		add_properties(layer, feature, properties);
	else if (features->attributes.count > 0)
		job_warn_of_no_marking(features->job);
	for (size_t i = 0; i < features_vertex_count(features); i++)
		envelope_add(whole, features_moved(features)[i]);
	for (const Boxed *boxed = BUFFER_ITEMS(boxes, Boxed); boxes.length > 0;
		 boxes.length -= sizeof(Boxed), boxed++)
	{
		double envelope[6] = ENVELOPE_NONE;

		for (size_t i = boxed->first; i < boxed->end; i++)
			envelope_add(envelope, features_moved(features)[i]);
		if (features->made.has_moved)
			rewrite_box(layer, boxed->box, envelope);
	}
	return true;
}

static void
move_collection(WrittenLayer *layer, Text root, Text array)
{
	double whole[6] = ENVELOPE_NONE;
	const char *last_end = array.start + 1;
	bool has_kept = false;
	Text feature;

	for (Text rest = json_inside(array); json_take(&rest, NULL, &feature); last_end = text_end(feature))
	{
		bool is_kept = move_feature(layer, feature, whole);

		if (!is_kept || (!has_kept && last_end > array.start + 1))
			edit(layer->edits, text_between(last_end, is_kept ? feature.start : text_end(feature)),
				 text_of(""));
		has_kept |= is_kept;
	}
	for (Text rest = json_inside(root), key, value; json_take(&rest, &key, &value);)
		if (value.start != array.start)
			name_other_geometry(layer->features->job, key, value);
	if (json_member(root, "bbox").start && layer->features->made.has_moved)
		rewrite_box(layer, json_member(root, "bbox"), whole);
}

/* From such as urn:ogc:def:crs:EPSG::31982. The part after a comma is a vertical CRS. */
static const char *
crs_named(Pool *pool, Text name, Text *code)
{
	Text first = text_after(name, ",crs:").start ? text_before(text_after(name, ",crs:"), ",") : name;
	const char *digits = text_end(first);

	while (digits > first.start && digits[-1] >= '0' && digits[-1] <= '9')
		digits--;
	*code = text_after(first, "EPSG").start ? text_between(digits, text_end(first)) : (Text){0};
	return text_after(first, "CRS84").start ? "4326"
											: pool_text(pool, code->start ? code->start : name.start,
														code->start ? code->length : name.length);
}

static void
relabel(const WrittenLayer *layer, Text root, Text crs, Text code)
{
	const Features *features = layer->features;
	Job *job = features->job;
	Label label = label_of_result(features);

	/* With no member, the standard says degrees, and readers follow it. */
	if (!label.is_changed || (!crs.start && !job->settings.to_srid && !job->settings.from_srid))
		return;
	if (label.srid < 0)
		FAIL(job->host, STATE_UNSUPPORTED, SAY("GeoJSON cannot name a CRS that has no code"),
			 SAY("Write a .gpkg instead."));

	const char *member = printed(
		"{ \"type\": \"name\", \"properties\": { \"name\": \"urn:ogc:def:crs:EPSG::%d\" } }", label.srid);

	if (code.start)
		edit(layer->edits, code, text_of(printed("%d", label.srid)));
	else
		edit(layer->edits, crs.start ? crs : (Text){root.start + 1, 0},
			 text_of(crs.start ? member : printed("\"crs\": %s, ", member)));
}

Bytes
geojson_move(LayerFile *file, Text bytes)
{
	Job *job = file->job;
	Text root = json_root(job->host, file->path, bytes);
	Text array = json_member(root, "features");
	Text crs = json_member(root, "crs");
	Text crs_name = json_member(json_member(crs, "properties"), "name");
	Text name = json_bare(json_member(root, "name"));
	Text code = {0};
	Edits edits = edits_start(job->pool, bytes);
	const char *layer_name = name.length ? pool_text(job->pool, name.start, name.length)
										 : printed("%.*s", EXCERPT(file_stem(file->path)));

	if (*root.start != '{' ||
		!(array.start || json_member(root, "geometry").start || json_member(root, "coordinates").start ||
		  json_member(root, "geometries").start))
		FAIL(job->host, STATE_BAD_FILE, SAY("cannot read %s: it is JSON, but not GeoJSON", file->path),
			 SAY("Save it as GeoJSON from a GIS."));
	if (!layer_is_chosen(file, layer_name))
		layer_file_require_layers(file);

	Text member = json_member(root, "mrefgeo");
	Text record = member.start ? move_record_find(member).text : member;
	Features *features = features_start(file, layer_name,
										crs_name.start ? crs_named(job->pool, json_bare(crs_name), &code)
													   : (job->goal.from_srid ? NULL : "4326"),
										history_in(job, record));
	WrittenLayer layer = written_start(features, &edits, record);

	features_look_for_marking(features, bytes);
	if (crs_name.start && text_after(crs_name, ",crs:").start)
		features->own.vertical = crs_name;
	if (array.start)
		move_collection(&layer, root, array);
	else if (!move_feature(&layer, root, (double[]) ENVELOPE_NONE))
		FAIL(job->host, STATE_BAD_VALUE, SAY("nothing is left to write"));
	if (layer_file_is_rewritten(file))
		relabel(&layer, root, crs, code);
	written_finish(&layer, text_end(text_trim(json_inside(root))), ",\n\"mrefgeo\": \"", "\"");
	return edits_apply(&edits);
}
