#include "files/move_record.h"

#include "mrefgeo.h"

#define RECORD_START "mrefgeo record: "

MoveRecord
move_record_none(void)
{
	return (MoveRecord){.epoch = NAN, .first = {NAN, NAN, 0}, .t0 = NAN};
}

static Text
value_of(Text line, const char *key)
{
	return text_before(text_after(line, key), ";");
}

static double
number_of(Text line, const char *key)
{
	return value_of(line, key).length ? strtod(printed("%.*s", EXCERPT(value_of(line, key))), NULL) : NAN;
}

MoveRecord
move_record_find(Text text)
{
	MoveRecord stamp = move_record_none();
	const char *start = text_find(text, RECORD_START "frame=");
	Text line = start ? text_before(text_between(start, text_end(text)), "\r\n\"<>") : text_of("");

	while (line.length > 0 && line.start[line.length - 1] != ';')
		line.length--;
	if (line.length == 0)
		return stamp;
	stamp.text = line;
	stamp.frame = value_of(line, "frame=");
	stamp.epoch = epoch_in_range(number_of(line, "; epoch=")) ? number_of(line, "; epoch=") : NAN;
	stamp.first = (Geodetic){number_of(line, "; first_lon="), number_of(line, "; first_lat="), 0};
	return stamp;
}

void
move_record_add(MoveRecord *stamp, const TransformPlan *plan, Vec3 moved)
{
	if (!stamp->plan)
	{
		*stamp = (MoveRecord){.epoch = plan->td, .plan = plan, .t0 = plan->t0};
		form_read(plan->target, moved, &stamp->first);
	}
	stamp->epoch = stamp->epoch == plan->td ? plan->td : NAN;
	stamp->t0 = stamp->t0 == plan->t0 && stamp->plan->from == plan->from ? plan->t0 : NAN;
	stamp->has_moved |= plan->from != plan->to || plan->t0 != plan->td;
}

static void
add_name(Bytes *out, const char *key, const char *name)
{
	buffer_add_string(out, key);
	for (const char *at = name; *at; at++)
		buffer_add_char(out,
						(char) (strchr(";\"<>&\\\r\n", *at) || (*at == '-' && at[1] == '-') ? '_' : *at));
	buffer_add_char(out, ';');
}

char *
move_record_text(const MoveRecord *made, const MoveRecord *earlier, bool is_sidecar, Pool *pool)
{
	const TransformPlan *plan = made->plan;
	Bytes out = buffer_in(pool);

	if (!plan || (!made->has_moved && earlier->text.start && is_sidecar == !isnan(earlier->first.lon) &&
				  !(fabs(earlier->first.lon - made->first.lon) > 1e-7)))
		return earlier->text.start ? pool_text(pool, earlier->text.start, earlier->text.length) : NULL;
	add_name(&out, RECORD_START "frame=", plan->to->id.name);
	if (!isnan(made->epoch))
		buffer_print(&out, " epoch=%.12g;", made->epoch);
	if (!isnan(made->t0))
	{
		add_name(&out, " from=", plan->from->id.name);
		buffer_print(&out, " t0=%.10g;", made->t0);
	}
	if (plan->model)
		add_name(&out, " model=", plan->model->id.name);
	add_name(&out, " params=", plan->params);
	if (is_sidecar)
		buffer_print(&out, " first_lon=%.8f; first_lat=%.8f;", made->first.lon, made->first.lat);
	add_name(&out, " version=", MREFGEO_VERSION);
	return out.data;
}
