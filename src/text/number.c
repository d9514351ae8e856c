#include "text/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/word_list.h"

#define MAX_NUMBER_LENGTH 80

typedef struct Spelling
{
	const char *text;
	char plain;
} Spelling;

/* To ASCII, with * for a degree sign. False if it is too long to be a number. */
static bool
plain_copy(Text text, char plain[MAX_NUMBER_LENGTH + 1])
{
	static const Spelling spellings[] = {
		{"\u2212", '-'},  {"\u2013", '-'},  {"\u2010", '-'},  {"\u2011", '-'},  {"\u00B0", '*'},
		{"\u00BA", '*'},  {"\u02DA", '*'},  {"\u2032", '\''}, {"\u2019", '\''}, {"\u00B4", '\''},
		{"\u2033", '"'},  {"\u201D", '"'},  {"\u02DD", '"'},  {"\u201C", '"'},  {"\u00A8", '"'},
		{"\u2018", '\''}, {"\u02B9", '\''}, {"\u02BA", '"'}};
	size_t length = 0;

	for (text = text_trim(text); text.length > 0; length++)
	{
		size_t taken = blank_length(text.start, text.start + text.length);

		if (length == MAX_NUMBER_LENGTH)
			return false;
		plain[length] = (char) (taken ? ' ' : *text.start);
		for (size_t i = 0; i < sizeof(spellings) / sizeof(*spellings) && (plain[length] & 0x80); i++)
		{
			if (text_has_prefix(text, spellings[i].text))
			{
				plain[length] = spellings[i].plain;
				taken = strlen(spellings[i].text);
			}
		}
		taken += taken == 0;
		text = (Text){text.start + taken, text.length - taken};
	}
	plain[length] = '\0';
	return true;
}

/* One to three digits, then groups of three, all after the same mark. Returns that mark, or 0. */
static char
grouping_mark(const char *whole, size_t length)
{
	size_t lead = strspn(whole, "0123456789");

	if (lead < 1 || lead > 3 || lead >= length || *whole == '0' || (length - lead) % 4 != 0)
		return 0;
	for (size_t i = lead; i < length; i++)
		if ((i - lead) % 4 == 0 ? whole[i] != whole[lead] : !is_digit(whole[i]))
			return 0;
	return whole[lead];
}

/* The place of the decimal mark among the digits and marks, or their length if there is none. */
static size_t
find_decimal_mark(const char *digits, size_t length, Number *number)
{
	size_t last = length;

	for (size_t i = 0; i < length; i++)
		if (digits[i] == '.' || digits[i] == ',')
			last = i;
	if (last == length)
		return length;
	if (memchr(digits, digits[last], last))
	{
		number->decimal_mark = digits[last] == '.' ? ',' : '.';
		return length;
	}
	if (grouping_mark(digits, length))
		number->unsure_mark = digits[last];
	else
		number->decimal_mark = digits[last];
	return last;
}

/* Most numbers: up to 15 digits and one mark, which a division rounds as strtod does. */
static bool
parse_short(Text text, Number *number)
{
	const char *end = text.start + text.length;
	const char *digits = text.start + (text.length > 0 && *text.start == '-');
	const char *mark = NULL;
	double whole = 0;
	double divisor = 1;

	if (end - digits > 16 || digits == end || !is_digit(*digits))
		return false;
	for (const char *at = digits; at < end; at++)
	{
		if (is_digit(*at))
		{
			whole = whole * 10 + (*at - '0');
			divisor *= mark ? 10 : 1;
		}
		else if (mark || (*at != '.' && *at != ','))
			return false;
		else
			mark = at;
	}
	*number = (Number){.value = (digits == text.start ? whole : -whole) / divisor};
	if (mark)
		*(end - mark == 4 && mark - digits <= 3 && *digits != '0' ? &number->unsure_mark
																  : &number->decimal_mark) = *mark;
	return whole < 1e15;
}

static bool
parse_any(Text text, Number *number)
{
	char plain[MAX_NUMBER_LENGTH + 1] = "";
	char clean[MAX_NUMBER_LENGTH + 1];
	char *end = clean;

	*number = (Number){0};
	if (!plain_copy(text, plain))
		return false;

	const char *digits = plain + (*plain == '-' || *plain == '+');
	size_t length = strspn(digits, "0123456789.,' ");
	size_t point = find_decimal_mark(digits, length, number);
	const char *exponent = digits + length;

	if ((strspn(digits, "0123456789") < point && !grouping_mark(digits, point)) ||
		(point < length && point + 1 + strspn(digits + point + 1, "0123456789") < length))
		return false;
	for (size_t i = 0; i < length; i++)
		if (is_digit(digits[i]) || i == point)
			*end++ = (char) (i == point ? '.' : digits[i]);
	if (*exponent)
	{
		if (!strchr("eEdD", *exponent))
			return false;
		*end++ = 'e';
		end = word_append(end, exponent + 1);
		number->unsure_mark = 0;
	}
	*end = '\0';
	number->value = strtod(clean, &end) * (*plain == '-' ? -1 : 1);
	return end != clean && *end == '\0' && isfinite(number->value);
}

bool
number_parse(Text text, Number *number)
{
	return parse_short(text, number) || parse_any(text, number);
}

bool
angle_unpack(double packed, bool has_whole_seconds, double *degrees)
{
	/* Rounded, lest 30 minutes be 29.999... */
	double digits = round(fabs(packed) * (has_whole_seconds ? 1e8 : 1e12)) / 1e8;
	double minutes = fmod(floor(digits / 100), 100);
	double seconds = fmod(digits, 100);

	*degrees = copysign(floor(digits / 1e4) + minutes / 60 + seconds / 3600, packed);
	return minutes < 60 && seconds < 60;
}

int
wkt_point_ordinates(Text wkt, Text ordinates[3])
{
	Text type = text_after(text_before(wkt, "("), "POINT");
	Text rest = text_after(wkt, "(");
	int count = 0;

	if (!type.start || !rest.start || memchr(rest.start, ',', rest.length))
		return 0;
	rest = text_before(text_has_prefix(rest, "(") ? text_after(rest, "(") : rest, ")");
	for (; rest.length > 0 && count < (text_equals(type, "M") ? 2 : 3); count++)
	{
		ordinates[count] = text_before(rest, " ");
		rest = text_trim((Text){rest.start + ordinates[count].length, rest.length - ordinates[count].length});
	}
	return count >= 2 ? count : 0;
}

int
hemisphere_sign(Text text, bool is_latitude)
{
	char word[8] = "";

	if (text.length == 0 || !is_letter(*text.start))
		return 0;
	for (size_t i = 0; i < text.length && text.length < sizeof(word); i++)
		word[i] = (char) (text.start[i] | 0x20);
	if (word_is_listed(is_latitude ? " n north norte " : " e l east este leste ", word))
		return 1;
	return word_is_listed(is_latitude ? " s south sul sur " : " w o west oeste ", word) ? -1 : 0;
}

static const char *
take_hemisphere(const char *at, bool is_latitude, int *sign)
{
	size_t letters = 0;

	while (is_letter(at[letters]))
		letters++;
	*sign = hemisphere_sign((Text){at, letters}, is_latitude);
	return *sign ? at + letters + strspn(at + letters, " ") : at;
}

/* Degrees, minutes or seconds, with their sign. Returns what follows, or NULL. */
static const char *
take_angle_part(const char *at, int part, bool *is_lettered, Number *number)
{
	static const char *const signs[] = {"*:dg", "':m", "\"'"};
	size_t length = strspn(at, "0123456789.,");

	if (strspn(at, "0123456789") > 3 || !number_parse((Text){at, length}, number) ||
		number->value > (part == 0 ? 999 : 60))
		return NULL;
	at += length;
	at += strspn(at, " ");
	if (*at && strchr(signs[part], *at))
	{
		*is_lettered = *at == 'm';
		at += part == 2 ? strspn(at, signs[part]) : 1;
	}
	else if (part == 2 && *is_lettered && *at == 's')
		at++;
	return at + strspn(at, " ");
}

bool
angle_parse(Text text, bool is_latitude, Number *degrees)
{
	char plain[MAX_NUMBER_LENGTH + 1];
	int hemisphere;
	bool is_lettered = false;
	double unit = 1;

	if (number_parse(text, degrees))
	{
		degrees->decimal_mark = (char) (degrees->decimal_mark | degrees->unsure_mark);
		degrees->unsure_mark = 0;
		return true;
	}
	if (!plain_copy(text, plain))
		return false;

	const char *at = take_hemisphere(plain, is_latitude, &hemisphere);
	bool is_negative = *at == '-';

	*degrees = (Number){0};
	at += *at == '-' || *at == '+';
	if (!is_digit(*at))
		return false;

	/* Only the last part may have decimals. */
	for (int part = 0; part < 3 && is_digit(*at) && !degrees->decimal_mark; part++)
	{
		Number number;

		at = take_angle_part(at, part, &is_lettered, &number);
		if (!at)
			return false;
		degrees->value += number.value / unit;
		degrees->decimal_mark = (char) (number.decimal_mark | number.unsure_mark);
		unit *= 60;
	}
	if (!hemisphere)
		at = take_hemisphere(at, is_latitude, &hemisphere);
	if (is_negative || hemisphere < 0)
		degrees->value = -degrees->value;
	return *at == '\0' && !(is_negative && hemisphere > 0);
}

bool
angle_is_one_number(Text text)
{
	Number number;
	int numbers = 0;

	for (size_t i = 0; i < text.length; i++)
		numbers += is_digit(text.start[i]) &&
				   (i == 0 ||
					!(is_digit(text.start[i - 1]) || text.start[i - 1] == '.' || text.start[i - 1] == ','));
	return numbers == 1 || (numbers == 2 && number_parse(text, &number));
}

Text
angle_hemisphere(Text text, bool is_latitude)
{
	size_t head = 0;
	size_t tail = 0;

	while (head < text.length && is_letter(text.start[head]))
		head++;
	while (tail < text.length && is_letter(text.start[text.length - 1 - tail]))
		tail++;

	Text word = head ? (Text){text.start, head} : (Text){text.start + text.length - tail, tail};
	bool is_unit = !head && tail == 1 && *word.start == 's' && memchr(text.start, 'm', text.length);

	return word.length && !is_unit && hemisphere_sign(word, is_latitude) ? word : (Text){NULL, 0};
}
