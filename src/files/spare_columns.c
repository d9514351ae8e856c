#include "files/spare_columns.h"

#include "base/word_list.h"
#include "text/number.h"

/* Metres. The first is wide enough for a value rounded to metres, and too narrow for an older datum. */
#define ON_SITE 1.0
#define SAME_VALUE 0.01
#define ESTIMATED_HEIGHT 0.25 /* from the measured one, under Z or an ellipsoidal height */

#define MAX_SEARCHED_NUMBERS 400

static bool
is_height(Role role)
{
	return role == ROLE_ANY_HEIGHT || role == ROLE_HEIGHT || role == ROLE_Z;
}

FrameInLabel
frame_in_label(Text label, const Frame *target)
{
	char folded[FOLDED_SIZE];

	label_fold(label, folded);
	for (char *rest = folded, *word; (word = word_next(&rest));)
		if (names_a_frame(text_of(word)) && !text_has_prefix(text_of(word), "wgs"))
			return text_has_prefix(text_of(KEY_OF(target->id.name)), word) ? LABEL_NAMES_TARGET
																		   : LABEL_NAMES_OTHER;
	return LABEL_NAMES_NONE;
}

static bool
are_named_as_pair(const Spare *a, const Spare *b)
{
	Role first = LESSER(a->mark->role, b->mark->role);

	return a->frame == b->frame && (first == ROLE_X || first == ROLE_LAT || first == ROLE_NORTH) &&
		   GREATER(a->mark->role, b->mark->role) == first + 1;
}

static void
prove(Spare *spare, Quantity quantity, double change)
{
	*spare = (Spare){spare->mark, spare->frame, true, false, quantity, change};
}

static Quantity
quantity_of(System system)
{
	return system == SYSTEM_DEGREES ? QUANTITY_DEGREES : QUANTITY_METRES;
}

static Vec3
geocentric_shift(const Site *site)
{
	return vec3_subtract(geodetic_to_geocentric(site->after), geodetic_to_geocentric(site->before));
}

static bool
prove_pair(Site *site, Spare *x, Spare *y)
{
	/* Under the target's name they may be there already, so they must be the very point that moves. */
	double reach = x->frame == LABEL_NAMES_TARGET ? SAME_VALUE : ON_SITE;

	if (x->frame == LABEL_NAMES_TARGET && site->count > 1)
		return false;

	Vec3 position = {x->mark->value, y->mark->value, 0};
	Vec3 shift;

	for (System system = 0; system < SYSTEMS; system++)
		if (site_spans(site, system, 0, position.x, reach) &&
			site_spans(site, system, 1, position.y, reach) && site_shift(site, system, position, &shift))
		{
			prove(x, quantity_of(system), shift.x);
			prove(y, quantity_of(system), shift.y);
			return true;
		}

	Vec3 geocentric = geodetic_to_geocentric(site->before);

	if (fabs(position.x - geocentric.x) > reach || fabs(position.y - geocentric.y) > reach)
		return false;
	prove(x, QUANTITY_METRES, geocentric_shift(site).x);
	prove(y, QUANTITY_METRES, geocentric_shift(site).y);
	return true;
}

static void
prove_height(const Site *site, Spare *spare)
{
	const Mark *mark = spare->mark;

	if (!site->has_z)
		return;
	if (fabs(mark->value - site->before.height) <
		(mark->role == ROLE_ANY_HEIGHT ? SAME_VALUE : ESTIMATED_HEIGHT))
		prove(spare, QUANTITY_METRES, site->after.height - site->before.height);
	else if (mark->role == ROLE_Z && fabs(mark->value - geodetic_to_geocentric(site->before).z) < ON_SITE)
		prove(spare, QUANTITY_METRES, geocentric_shift(site).z);
}

static void
prove_alone(Site *site, Spare *spare)
{
	Vec3 shift;

	for (System system = 0; system < SYSTEMS; system++)
		for (int axis = 0; axis < 2; axis++)
		{
			if (!site_spans(site, system, axis, spare->mark->value, ON_SITE))
				continue;
			spare->is_doubtful = true;
			if (site_spans(site, system, axis, spare->mark->value, SAME_VALUE) &&
				site_shift(site, system, site_point(site, system), &shift))
			{
				prove(spare, quantity_of(system), axis ? shift.y : shift.x);
				return;
			}
		}
}

static bool
lacks_partner(const Spare *spare, const Spare *spares, int count)
{
	for (int i = 0; i < count; i++)
		if (!spares[i].is_proved && are_named_as_pair(spare, &spares[i]))
			return false;
	return true;
}

void
spares_prove(Site *site, Spare *spares, int count)
{
	site_locate(site);
	for (Spare *spare = spares; spare < spares + count; spare++)
		spare->frame = frame_in_label(spare->mark->label, site->plan->to);

	/* Neighbours come first, since a file may have several pairs. Either of a pair may be the northing. */
	for (int apart = 1; apart < count; apart++)
		for (Spare *a = spares, *b = a + apart; b < spares + count; a++, b++)
			if (!a->is_proved && !b->is_proved && a->frame != LABEL_NAMES_OTHER && are_named_as_pair(a, b) &&
				!prove_pair(site, a, b))
				prove_pair(site, b, a);
	for (Spare *spare = spares; spare < spares + count; spare++)
	{
		if (spare->is_proved || spare->mark->value == 0 || spare->frame == LABEL_NAMES_OTHER)
			continue;
		if (is_height(spare->mark->role))
			prove_height(site, spare);
		else if (!lacks_partner(spare, spares, count))
			spare->is_doubtful = true;
		else if (site->count == 1)
			prove_alone(site, spare);
	}
}

typedef struct FoundNumber
{
	const OtherField *field;
	double value;
	bool may_be_angle; /* it is precise enough not to be one by chance */
	bool lacks_sign;   /* in degrees and minutes, where a letter may give it */
} FoundNumber;

typedef struct FoundNumbers
{
	int count;
	FoundNumber items[MAX_SEARCHED_NUMBERS];
} FoundNumbers;

/* The next run of digits and marks in *rest. A comma parts two numbers if it cannot be within one. */
static bool
take_number(Text *rest, double *value, int *decimals)
{
	const char *end = text_end(*rest);
	const char *start = rest->start;
	Number number = {0};

	while (start < end && !is_digit(*start))
		start++;

	const char *at = start;

	while (at < end && (is_digit(*at) || ((*at == '.' || *at == ',') && at + 1 < end && is_digit(at[1]))))
		at++;
	if (start == end)
		return false;
	if (!number_parse(text_between(start, at), &number))
	{
		at = text_end(text_before(text_between(start, at), ","));
		number_parse(text_between(start, at), &number);
	}
	for (*decimals = 0; at - *decimals > start && is_digit(at[-*decimals - 1]);)
		++*decimals;
	*decimals = at - *decimals > start ? *decimals : 0;
	*value = start > rest->start && start[-1] == '-' ? -number.value : number.value;
	*rest = text_between(at, end);
	return true;
}

static void
find_numbers(const OtherField *field, FoundNumbers *found)
{
	double last[2] = {NAN, NAN};
	double value;
	int decimals;

	for (Text rest = field->value;
		 found->count + 2 <= MAX_SEARCHED_NUMBERS && take_number(&rest, &value, &decimals);)
	{
		if (decimals >= 4 || fabs(value) > MAX_LONGITUDE)
			found->items[found->count++] = (FoundNumber){field, value, decimals >= 4, false};
		if (fabs(last[0]) <= 180 && last[0] == floor(last[0]) && last[1] >= 0 && last[1] < 60 && value >= 0 &&
			value < 60 && decimals > 0)
			found->items[found->count++] =
				(FoundNumber){field, fabs(last[0]) + last[1] / 60 + value / 3600, true, true};
		last[0] = last[1];
		last[1] = value;
	}
}

static const FoundNumber *
number_on_axis(Site *site, System system, int axis, const FoundNumbers *found, const FoundNumber *other)
{
	for (const FoundNumber *number = found->items; number < found->items + found->count; number++)
	{
		bool may_be_negative = system == SYSTEM_DEGREES && (number->lacks_sign || site->count == 1);

		if (number != other && (system != SYSTEM_DEGREES || number->may_be_angle) &&
			(site_spans(site, system, axis, number->value, ON_SITE) ||
			 (may_be_negative && site_spans(site, system, axis, -number->value, ON_SITE))))
			return number;
	}
	return NULL;
}

void
warn_of_stale_fields(Job *job, Site *site, const OtherField *fields, size_t count)
{
	FoundNumbers found;

	found.count = 0;
	for (size_t i = 0; i < count && job->has_output; i++)
		find_numbers(&fields[i], &found);
	for (System system = 0; system < SYSTEMS && found.count >= 2; system++)
	{
		const FoundNumber *x = number_on_axis(site, system, 0, &found, NULL);
		const FoundNumber *y = x ? number_on_axis(site, system, 1, &found, x) : NULL;

		if (!y)
			continue;

		const char *names = x->field == y->field ? printed("\"%.*s\"", EXCERPT(x->field->name))
												 : printed("\"%.*s\", \"%.*s\"", EXCERPT(x->field->name),
														   EXCERPT(y->field->name));

		if (is_first_time(job, names))
			WARN(
				job->host, SAY("the old position is also written in %s, and stays as it is there", names),
				SAY("Work it out again from the new coordinates. A pair of fields named x and y, or lat and lon, follows by itself."));
		return;
	}
}
