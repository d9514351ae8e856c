#include "files/notation.h"

#include "text/date.h"
#include "text/number.h"

#define MAX_DECIMALS 15

/* One number within a text, from its sign to its last digit. */
typedef struct Run
{
	const char *start, *digits, *end;
} Run;

static bool
is_decimal_mark(char character)
{
	return character == '.' || character == ',';
}

/* Past any hemisphere's word, to the sign if there is one. */
static Run
whole_run(Text text)
{
	Run run = {text.start, text.start, text.start + text.length};

	while (run.digits < run.end && !is_digit(*run.digits) && !is_decimal_mark(*run.digits))
		if ((unsigned) ((*run.digits++ | 0x20) - 'a') < 26 ||
			(run.start == run.digits - 1 && *run.start == ' '))
			run.start = run.digits;
	while (run.end > run.digits && !is_digit(run.end[-1]))
		run.end--;
	return run;
}

static const char *
exponent_of(Run run)
{
	for (const char *at = run.digits; at < run.end; at++)
		if ((*at | 0x20) == 'e' || (*at | 0x20) == 'd')
			return at;
	return NULL;
}

/* The degrees, minutes and seconds, as many as it has. */
static int
angle_runs(const Mark *mark, Run runs[3])
{
	int count = 0;

	for (int part = 0; part < 3 && mark->parts[part].start; part++)
	{
		Run whole = whole_run(mark->parts[part]);

		if (mark->parts[1].start && exponent_of(whole))
		{
			runs[count++] = whole;
			continue;
		}
		for (const char *at = whole.digits; at < whole.end && count < 3; count++)
		{
			runs[count] = (Run){at == whole.digits ? whole.start : at, at, at};
			while (at < whole.end && (is_digit(*at) || is_decimal_mark(*at)))
				runs[count].end = ++at;
			while (at < whole.end && !is_digit(*at))
				at++;
		}
	}
	return count;
}

/* The run's decimal mark, or its end. In 1.234 only the value tells; NaN stands for one that has no
 * thousands. */
static const char *
point_of(Run run, double value)
{
	const char *point = run.end;
	double digits = 0;

	for (const char *at = run.digits; at < run.end; at++)
	{
		point = is_decimal_mark(*at) ? at : point;
		digits = is_digit(*at) ? 10 * digits + (*at - '0') : digits;
	}
	return run.end - point == 4 && fabs(digits - fabs(value)) < fabs(digits / 1000 - fabs(value)) ? run.end
																								  : point;
}

char
mark_decimal_mark(const Mark *mark)
{
	Run run = whole_run(mark->parts[mark->parts[2].start ? 2 : mark->parts[1].start != NULL]);
	const char *point = point_of(run, role_is_angle(mark->role) ? NAN : mark->value / mark->scale);

	return (char) (point < run.end ? *point : 0);
}

static int
decimals_for(Run run, const char *point, int least)
{
	int had = point < run.end ? (int) (run.end - point - 1) : 0;

	return had < least ? least : (had < MAX_DECIMALS ? had : MAX_DECIMALS);
}

/* A hemisphere's letter carries the sign where there is one. */
static void
add_sign(Bytes *out, Edits *edits, const Mark *mark, Run run, double value)
{
	bool had_minus = run.start < run.digits && *run.start != '+';
	bool was_negative = signbit(mark->value);

	if (was_negative == (value < 0))
		buffer_add(out, run.start, (size_t) (run.digits - run.start));
	else if (mark->hemisphere.start)
		edit(edits, mark->hemisphere, (Text){&(mark->role == ROLE_LAT ? "NS" : "EW")[value < 0], 1});
	else if (was_negative && !had_minus)
		FAIL(out->pool->host, STATE_BAD_FILE,
			 SAY("%.*s crosses into the other hemisphere, and the header names only one",
				 EXCERPT(mark->parts[0])),
			 SAY("Write the angles with signs."));
	else if (!had_minus)
		buffer_add_char(out, '-');
}

/* With the run's own leading zeros and marks of thousands. */
static void
add_digits(Edits *edits, Run run, const char *point, double magnitude, int decimals, char decimal_mark,
		   size_t least_width)
{
	Bytes *out = &edits->figure;
	Bytes *plain = &edits->digits;
	Text grouping = {run.digits, 0};

	while (grouping.start < point && is_digit(*grouping.start))
		grouping.start++;
	while (grouping.start + grouping.length < point && !is_digit(grouping.start[grouping.length]))
		grouping.length++;
	plain->length = 0;
	buffer_add_fixed(plain, magnitude, decimals);

	size_t width = strcspn(plain->data, ".");

	if (*run.digits == '0' && !grouping.length)
		least_width = (size_t) (point - run.digits);
	for (size_t zeros = width; zeros < least_width; zeros++)
		buffer_add_char(out, '0');
	for (size_t i = 0; i < width; i++)
	{
		if (grouping.length && i > 0 && (width - i) % 3 == 0)
			buffer_add(out, grouping.start, grouping.length);
		buffer_add_char(out, plain->data[i]);
	}
	if (decimals == 0)
		return;
	buffer_add_char(out, (char) (point < run.end ? *point : decimal_mark));
	buffer_add(out, plain->data + width + 1, (size_t) decimals);
}

/* 4.1150E+06, or 0.41150E+07 as SINEX has it. */
static void
add_scientific(Bytes *out, Run run, const char *exponent, double magnitude, int least_decimals)
{
	const char *point = point_of((Run){run.start, run.digits, exponent}, NAN);
	bool is_fraction = point == run.digits || *run.digits == '0';
	int needed = least_decimals + (magnitude > 0 ? (int) floor(log10(magnitude)) : 0) + is_fraction;
	int decimals = decimals_for((Run){run.start, run.digits, exponent}, point, needed > 2 ? needed : 2);
	const char *text = printed("%.*e", decimals - is_fraction, magnitude);
	const char *power = strchr(text, 'e');

	buffer_print(out, "%.*s%c%.*s%.*s%c%+03ld", is_fraction ? point > run.digits : 1,
				 is_fraction ? "0" : text, point < exponent ? *point : '.', is_fraction, text,
				 (int) (power - text - 2), text + 2, *exponent,
				 strtol(power + 1, NULL, 10) + (is_fraction && magnitude > 0));
}

static void
replace_run(Edits *edits, Run run, Bytes *out)
{
	edit_figure(edits, (Text){run.start, (size_t) (run.end - run.start)}, (Text){out->data, out->length});
	out->length = 0;
}

/* Degrees, minutes and seconds, rounded as a whole so that 60 carries. */
static void
split_angle(double degrees, int count, int decimals, double parts[3])
{
	double unit = pow(10, decimals < 10 ? decimals : 10);
	double rest = round(degrees * pow(60, count - 1) * unit);

	for (int part = count - 1; part > 0; part--)
	{
		double whole = part == count - 1 ? unit : 1;

		parts[part] = fmod(rest, 60 * whole) / whole;
		rest = floor(rest / (60 * whole));
	}
	parts[0] = rest;
}

static void
rewrite_sexagesimal(Bytes *out, Edits *edits, const Mark *mark, const Run *runs, int count, double value,
					char decimal_mark)
{
	int decimals = decimals_for(runs[count - 1], point_of(runs[count - 1], NAN), count == 3 ? 5 : 7);
	double parts[3] = {0};

	split_angle(fabs(value), count, decimals, parts);
	add_sign(out, edits, mark, runs[0], value);
	for (int part = 0; part < count; part++)
	{
		const char *point = point_of(runs[part], NAN);

		if (exponent_of(runs[part]))
			add_scientific(out, runs[part], exponent_of(runs[part]), parts[part],
						   part == count - 1 ? decimals : 0);
		else
			add_digits(edits, runs[part], point, parts[part], part == count - 1 ? decimals : 0, decimal_mark,
					   part ? (size_t) (point - runs[part].digits) : 0);
		replace_run(edits, runs[part], out);
	}
}

void
rewrite_figure(Edits *edits, const Mark *mark, Quantity quantity, double change, char decimal_mark)
{
	/* To a micrometre or less, so that a long figure does not show the last bit of this platform's sines. */
	static const double steps[] = {
		[QUANTITY_METRES] = 1e6, [QUANTITY_DEGREES] = 1e11, [QUANTITY_VELOCITY] = 1e9};
	double value = mark->value + nearbyint(change * steps[quantity]) / steps[quantity];
	Bytes *out = &edits->figure;
	Run runs[3];
	bool is_angle = quantity == QUANTITY_DEGREES;

	out->length = 0;

	if (is_angle && (mark->parts[1].start || !angle_is_one_number(mark->parts[0])))
	{
		int count = angle_runs(mark, runs);

		rewrite_sexagesimal(out, edits, mark, runs, count, value, decimal_mark);
		return;
	}

	Run run = whole_run(mark->parts[0]);
	const char *exponent = exponent_of(run);
	const char *point = point_of(run, is_angle ? NAN : mark->value / mark->scale);
	double magnitude = fabs(value / mark->scale);
	int least = is_angle ? 9 - 4 * mark->has_whole_seconds : (quantity == QUANTITY_METRES ? 3 : 4);

	if (!is_angle && mark->scale != 1)
		least = (int) fmax(least + ceil(log10(fabs(mark->scale)) - 1e-9), 0);

	/* A figure that is given three decimals could come to read as thousands. */
	int decimals = decimals_for(run, point, least + (least == 3 && run.end - point < 4));

	if (mark->is_packed)
	{
		double parts[3];

		split_angle(magnitude, 3, decimals - 4 * !mark->has_whole_seconds, parts);
		magnitude = (parts[0] * 1e4 + parts[1] * 100 + parts[2]) / (mark->has_whole_seconds ? 1 : 1e4);
	}
	add_sign(out, edits, mark, run, value);
	if (exponent)
		add_scientific(out, run, exponent, magnitude, least);
	else
		add_digits(edits, run, point, magnitude, decimals, decimal_mark, 0);
	replace_run(edits, run, out);
}

static const char *
decimal_year_like(Text old, double epoch, char decimal_mark, char text[SHORT_TEXT])
{
	Run run = whole_run(old);
	const char *point = point_of(run, NAN);
	size_t least = 5 + (size_t) decimals_for(run, point, 1);

	print_short(text, "%.6f", epoch);
	for (size_t length = strlen(text); length > least && text[length - 1] == '0';)
		text[--length] = '\0';
	text[4] = (char) (point < run.end ? *point : decimal_mark);
	return text;
}

const char *
epoch_like(Text old, double epoch, char decimal_mark, char text[SHORT_TEXT])
{
	size_t lead = 0;
	Number number;
	Moment moment = epoch_moment(epoch);
	int second = moment.second_of_day;

	while (lead < old.length && is_digit(old.start[lead]))
		lead++;
	if (old.length == 0 || (lead == 4 && number_parse(old, &number)))
		return decimal_year_like(old, epoch, decimal_mark, text);

	int year = moment.year;
	char separator = (char) (lead < old.length && strchr("-/.:", old.start[lead]) ? old.start[lead] : '-');
	const char *time = memchr(old.start, ':', old.length)
						   ? printed("%c%02d:%02d:%02d", old.length > 10 && old.start[10] == 'T' ? 'T' : ' ',
									 second / 3600, second / 60 % 60, second % 60)
						   : "";

	if (separator == ':')
		return print_short(text, "%0*d:%03d:%05d", (int) lead, lead == 2 ? year % 100 : year,
						   moment.day_of_year, second);
	if (lead == 8)
		return print_short(text, "%d%02d%02d%s", year, moment.month, moment.day, time);
	if (lead == 1 || lead == 2)
		return print_short(text, "%02d%c%02d%c%d%s", moment.day, separator, moment.month, separator, year,
						   time);
	return print_short(text, "%d%c%02d%c%02d%s", year, separator, moment.month, separator, moment.day, time);
}
