#include "files/features/written_vertices.h"

#include "files/io.h"
#include "text/number.h"

WrittenLayer
written_start(Features *features, Edits *edits, Text record)
{
	return (WrittenLayer){features, edits, record, buffer_in(features->pool), false};
}

void
written_begin(WrittenLayer *layer, long long id)
{
	features_begin(layer->features, id);
	layer->spans.length = 0;
	layer->is_mirrored = false;
}

double
written_number(const WrittenLayer *layer, Text text)
{
	const Features *features = layer->features;
	Number number;

	if (!text.start || memchr(text.start, ',', text.length) || !number_parse(text, &number))
		FAIL(features->job->host, STATE_BAD_FILE,
			 SAY("layer %s, feature %lld: \"%.*s\" is not a coordinate", features->name, features->id,
				 EXCERPT(text.start ? text : text_of(""))),
			 SAY("Save the file again from the program that made it."));
	return number.value;
}

void
written_add(WrittenLayer *layer, Text x, Text y, Text z)
{
	buffer_add(&layer->spans, (Text[]){x, y, z}, 3 * sizeof(Text));
	features_add_vertex(layer->features,
						(Vec3){(layer->is_mirrored ? -1 : 1) * written_number(layer, x),
							   written_number(layer, y), z.start ? written_number(layer, z) : NAN});
}

int
written_decimals(const WrittenLayer *layer)
{
	const TransformPlan *plan = layer->features->made.plan;

	return plan && plan->target->kind == FORM_GEOGRAPHIC ? 9 : 4;
}

bool
written_move(WrittenLayer *layer)
{
	Features *features = layer->features;
	double sign = layer->is_mirrored ? -1 : 1;

	if (!features_move(features))
		return false;

	int decimals = written_decimals(layer);

	for (size_t i = 0; layer_file_is_rewritten(features->file) && i < features_vertex_count(features); i++)
	{
		const Text *spans = BUFFER_ITEMS(layer->spans, Text) + 3 * i;
		Vec3 given = BUFFER_ITEMS(features->given, Vec3)[i];
		Vec3 *moved = BUFFER_ITEMS(features->moved, Vec3) + i;

		moved->x = sign * edit_number(layer->edits, spans[0], sign * given.x, sign * moved->x, decimals);
		moved->y = edit_number(layer->edits, spans[1], given.y, moved->y, decimals);
		if (spans[2].start)
			moved->z = edit_number(layer->edits, spans[2], given.z, moved->z, 4);
	}
	features_count_written(features);
	return true;
}

void
written_finish(WrittenLayer *layer, const char *place, const char *before, const char *after)
{
	Job *job = layer->features->job;
	Text earlier = layer->record;
	bool stays_beside = record_stays_beside(job, &layer->features->made);
	const char *record = features_finish(layer->features);

	if (record && earlier.start)
		edit(layer->edits, earlier, text_of(record));
	else if (record && !stays_beside)
		edit_insert(layer->edits, place, pool_print(job->pool, "%s%s%s", before, record, after));
}
