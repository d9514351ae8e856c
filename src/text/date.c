#include "text/date.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/word_list.h"

#define MAX_WORD 15

static const int DAYS_BEFORE[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};

typedef struct Scanner
{
	const char *at, *end;
} Scanner;

/* Takes the next character if it is one of these, and returns it; otherwise 0. */
static char
take(Scanner *scanner, const char *choices)
{
	if (scanner->at == scanner->end || *scanner->at == '\0' || !strchr(choices, *scanner->at))
		return 0;
	return *scanner->at++;
}

static void
skip_spaces(Scanner *scanner)
{
	while (take(scanner, " \t\r\n"))
		;
}

/* Takes the letters that follow if they are a word of the list, in any case. */
static bool
take_word(Scanner *scanner, const char *list)
{
	char word[MAX_WORD + 1];
	size_t length = 0;
	const char *at = scanner->at;

	for (; at < scanner->end && length < MAX_WORD &&
		   ((*at & 0x80) || ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z'));
		 at++)
		if (!(*at & 0x80))
			word[length++] =
				(char) (*at | 0x20); /* the c of "marco" has a cedilla, in any encoding, and drops out */
	word[length] = '\0';
	if (!word_is_listed(list, word))
		return false;
	scanner->at = at;
	return true;
}

/* 0 if there is none. */
static int
take_month(Scanner *scanner)
{
	static const char *const months[] = {" jan january janeiro ene enero ",
										 " feb february fev fevereiro febrero ",
										 " mar march maro marco marzo ",
										 " apr april abr abril ",
										 " may mai maio mayo ",
										 " jun june junho junio ",
										 " jul july julho julio ",
										 " aug august ago agosto ",
										 " sep sept september set setembro septiembre setiembre ",
										 " oct october out outubro octubre ",
										 " nov november novembro noviembre ",
										 " dec december dez dezembro dic diciembre "};

	for (int month = 0; month < 12; month++)
		if (take_word(scanner, months[month]))
			return month + 1;
	return 0;
}

/* What stands between the parts of "1st of July, 2021" and "15 de jul. de 2021". */
static void
skip_links(Scanner *scanner)
{
	while (take(scanner, " ,./-\xC2\xBA\xB0") || take_word(scanner, " de del of st nd rd th "))
		;
}

/* As in SINEX. */
static int
full_year(int year, int digits)
{
	return digits != 2 ? year : year + (year <= 50 ? 2000 : 1900);
}

/* Returns the count of digits. */
static int
take_integer(Scanner *scanner, int *value)
{
	int digits = 0;
	char digit;

	for (*value = 0; digits < 9 && (digit = take(scanner, "0123456789")); digits++)
		*value = *value * 10 + (digit - '0');
	return digits;
}

/* The whole number with the decimals that follow, rounded once, so that what was printed reads back. */
static double
take_decimals(Scanner *scanner, int whole)
{
	char number[48];
	size_t length = (size_t) snprintf(number, sizeof(number), "%d.", whole);
	char digit;

	while ((digit = take(scanner, "0123456789")))
		if (length + 1 < sizeof(number))
			number[length++] = digit;
	number[length] = '\0';
	return strtod(number, NULL);
}

static EpochStatus
take_zone(Scanner *scanner, double *seconds)
{
	int hours;
	int minutes = 0;

	skip_spaces(scanner);

	/* GPS time is seconds from UTC, in which no ground moves. */
	if (take_word(scanner, " utc gmt gps gpst "))
		skip_spaces(scanner);

	char sign = take(scanner, "+-Zz");

	if (sign != '+' && sign != '-')
		return EPOCH_OK;

	int digits = take_integer(scanner, &hours);

	if (digits == 4)
	{
		minutes = hours % 100;
		hours /= 100;
	}
	else if (digits == 0 || digits > 2 || (take(scanner, ":") && take_integer(scanner, &minutes) != 2))
		return EPOCH_BAD_SYNTAX;
	*seconds -= (sign == '+' ? 60 : -60) * (hours * 60 + minutes);
	return hours <= 15 && minutes < 60 ? EPOCH_OK : EPOCH_NO_SUCH_DATE;
}

static EpochStatus
take_time(Scanner *scanner, double *seconds)
{
	int hours;
	int minutes;
	int whole_seconds = 0;

	*seconds = 0;
	if (!take(scanner, "Tt ,"))
		return EPOCH_OK;
	skip_spaces(scanner);

	int digits = take_integer(scanner, &hours);

	if (digits == 6)
	{
		whole_seconds = hours % 100;
		minutes = hours / 100 % 100;
		hours /= 10000;
	}
	else if (!digits || !take(scanner, ":") || take_integer(scanner, &minutes) != 2 ||
			 (take(scanner, ":") && take_integer(scanner, &whole_seconds) != 2))
		return EPOCH_BAD_SYNTAX;
	if (hours > 24 || minutes > 59 || whole_seconds > 60 || (hours == 24 && minutes + whole_seconds > 0))
		return EPOCH_NO_SUCH_DATE;
	*seconds = take(scanner, ".,") ? take_decimals(scanner, whole_seconds) : whole_seconds;
	skip_spaces(scanner);
	if (hours <= 12 && take_word(scanner, " pm "))
		hours = hours % 12 + 12;
	else if (hours <= 12 && take_word(scanner, " am "))
		hours %= 12;
	*seconds += hours * 3600 + minutes * 60;
	return take_zone(scanner, seconds);
}

static EpochStatus
from_day_of_year(int year, int day, double seconds, double *epoch)
{
	if (!epoch_in_range(year))
		return EPOCH_OUT_OF_RANGE;
	if (day < 1 || day > year_length(year))
		return EPOCH_NO_SUCH_DATE;
	*epoch = epoch_from_days(year_start(year) + day - 1 + seconds / SECONDS_PER_DAY);
	return EPOCH_OK;
}

static EpochStatus
take_date(Scanner *scanner, int year, int month, int day, double *epoch)
{
	double seconds;
	EpochStatus status = take_time(scanner, &seconds);

	if (status != EPOCH_OK)
		return status;
	if (!epoch_in_range(year))
		return EPOCH_OUT_OF_RANGE;

	int leap = year_length(year) - 365;

	if (month < 1 || month > 12 || day < 1 ||
		day > DAYS_BEFORE[month] - DAYS_BEFORE[month - 1] + (month == 2 ? leap : 0))
		return EPOCH_NO_SUCH_DATE;
	return from_day_of_year(year, DAYS_BEFORE[month - 1] + (month > 2 ? leap : 0) + day, seconds, epoch);
}

/* Day, month and year in any usual order, with the month by its name. EPOCH_BAD_SYNTAX if there is no name.
 */
static EpochStatus
take_named_date(Scanner *scanner, double *epoch)
{
	int first;
	int last;
	int first_digits = take_integer(scanner, &first);

	skip_links(scanner);

	int month = take_month(scanner);

	if (!month)
		return EPOCH_BAD_SYNTAX;
	skip_links(scanner);
	if (!first_digits)
	{
		first_digits = take_integer(scanner, &first);
		skip_links(scanner);
	}

	int last_digits = take_integer(scanner, &last);

	if (!first_digits || !last_digits)
		return EPOCH_BAD_SYNTAX;
	return first_digits > 2 ? take_date(scanner, first, month, last, epoch)
							: take_date(scanner, full_year(last, last_digits), month, first, epoch);
}

static EpochStatus
take_epoch(Scanner *scanner, double *epoch)
{
	int first;
	int second;
	int third = 0;
	int first_digits = take_integer(scanner, &first);

	if (first_digits == 8)
		return take_date(scanner, first / 10000, first / 100 % 100, first % 100, epoch);

	char separator[] = {take(scanner, ".,-/:"), '\0'};

	*epoch = first;
	if (first_digits == 0)
		return EPOCH_BAD_SYNTAX;
	if (!separator[0])
		return EPOCH_OK;

	Scanner decimals = *scanner;
	int second_digits = take_integer(scanner, &second);
	bool has_third = separator[0] != ',' && take(scanner, separator);

	if (!has_third && strchr(".,", separator[0]))
	{
		*scanner = decimals;
		*epoch = take_decimals(scanner, first);
		return EPOCH_OK;
	}
	if (second_digits == 0 || (has_third && !take_integer(scanner, &third)))
		return EPOCH_BAD_SYNTAX;
	if (separator[0] == ':' && second_digits == 3)
		first = full_year(first, first_digits);
	if (separator[0] == ':' || (!has_third && second_digits == 3))
		return third > SECONDS_PER_DAY ? EPOCH_NO_SUCH_DATE : from_day_of_year(first, second, third, epoch);
	if (!has_third)
		return EPOCH_BAD_SYNTAX;
	return first_digits > 2 ? take_date(scanner, first, second, third, epoch)
							: take_date(scanner, third, second, first, epoch);
}

EpochStatus
epoch_parse(const char *text, size_t length, double *year)
{
	Scanner scanner = {text, text + length};

	skip_spaces(&scanner);
	while (scanner.end > scanner.at && scanner.end[-1] != '\0' && strchr(" \t\r\n", scanner.end[-1]))
		scanner.end--;

	Scanner start = scanner;
	EpochStatus status = take_epoch(&scanner, year);

	if (status == EPOCH_BAD_SYNTAX || (status == EPOCH_OK && scanner.at != scanner.end))
	{
		scanner = start;
		status = take_named_date(&scanner, year);
	}
	if (status != EPOCH_OK)
		return status;
	if (scanner.at != scanner.end)
		return EPOCH_BAD_SYNTAX;
	return epoch_in_range(*year) ? EPOCH_OK : EPOCH_OUT_OF_RANGE;
}

void
epoch_out_of_range(const Host *host, const char *value)
{
	FAIL(
		host, STATE_DATE_OUT_OF_RANGE,
		SAY("epoch %s is not between the years %d and %d", value, EPOCH_FIRST, EPOCH_LAST),
		SAY("Give a date, or a year of four digits such as 2021.5; not a GPS week or a Julian day. Check the order of the arguments."));
}

double
epoch_of_text(const Host *host, const char *text)
{
	double year;
	EpochStatus status = epoch_parse(text, strlen(text), &year);

	if (status == EPOCH_OUT_OF_RANGE)
		epoch_out_of_range(host, printed("\"%.*s\"", EXCERPT(text_of(text))));
	if (status == EPOCH_NO_SUCH_DATE)
		FAIL(host, STATE_DATE_OUT_OF_RANGE,
			 SAY("epoch \"%.*s\" is not a date in the calendar", EXCERPT(text_of(text))),
			 SAY_EITHER("The day comes before the month, as in 15/07/2021, whatever DateStyle says.",
						"The day comes before the month, as in 15/07/2021."));
	if (status != EPOCH_OK)
		FAIL(host, STATE_BAD_DATE, SAY("invalid epoch \"%.*s\"", EXCERPT(text_of(text))),
			 SAY("Write it as 2021.5, 2021-07-15, 15/07/2021 or 2021:196."));
	return year;
}

Moment
epoch_moment(double epoch)
{
	long long seconds = llround(epoch_to_days(epoch) * SECONDS_PER_DAY);
	int days = (int) floor((double) seconds / SECONDS_PER_DAY);
	Moment moment = {.year = (int) epoch + (days >= year_start((int) epoch + 1)),
					 .month = 1,
					 .second_of_day = (int) (seconds - days * 86400LL)};
	int leap = year_length(moment.year) - 365;

	moment.day_of_year = days - year_start(moment.year) + 1;
	while (moment.month < 12 &&
		   moment.day_of_year > DAYS_BEFORE[moment.month] + (moment.month >= 2 ? leap : 0))
		moment.month++;
	moment.day = moment.day_of_year - DAYS_BEFORE[moment.month - 1] - (moment.month > 2 ? leap : 0);
	return moment;
}
