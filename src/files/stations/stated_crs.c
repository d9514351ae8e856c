#include "files/stations/stated_crs.h"

#include "files/crs_match.h"
#include "text/number.h"

#define MAX_GAP 10 /* bytes between a word and its number, as in "Central (°):;-45" */
#define NEAR_ZONES 4

typedef enum Kind
{
	KIND_ZONE,
	KIND_MERIDIAN,
	KIND_CODE
} Kind;

/* A number that a word before it explains. */
typedef struct Mention
{
	Kind kind;
	Text digits;
	int number;
} Mention;

static const struct
{
	const char *word;
	Kind kind;
	bool is_plain; /* it means nothing else. A town has zones too, and MC may be a mark's name */
} WORDS[] = {{"meridiano central", KIND_MERIDIAN, true},
			 {"meridiano", KIND_MERIDIAN, true},
			 {"meridian", KIND_MERIDIAN, true},
			 {"mc", KIND_MERIDIAN, false},
			 {"fuso", KIND_ZONE, true},
			 {"huso", KIND_ZONE, true},
			 {"zona", KIND_ZONE, false},
			 {"zone", KIND_ZONE, false},
			 {"utm", KIND_ZONE, false},
			 {"epsg", KIND_CODE, true},
			 {"srid", KIND_CODE, true}};

/* Whether the digits that end here are part of a date, a scale, an ordinal or a word such as 3D. */
static bool
goes_on(const char *at, const char *end)
{
	if (at == end)
		return false;
	if (is_letter(*at))
		return !strchr("NSWOFGHJKLMPQR", *at) || (at + 1 < end && is_letter(at[1]));
	return text_has_prefix(text_between(at, end), "\u00AA") ||
		   (strchr("/:.-", *at) && at + 1 < end && is_digit(at[1]) && at[1] != '0') ||
		   (*at == '/' && at + 1 < end && is_digit(at[1]));
}

/* The whole number that comes next, unless a word or the line's end comes first. */
static bool
read_number(const char *at, const char *end, Mention *mention)
{
	const char *limit = at + LESSER(end - at, MAX_GAP);

	while (at < limit && !is_digit(*at) && !is_letter(*at) && *at != '\n' && *at != '\r')
		at++;
	mention->digits = (Text){at, 0};
	for (mention->number = 0; at < end && is_digit(*at) && mention->digits.length < 7;
		 at++, mention->digits.length++)
		mention->number = 10 * mention->number + *at - '0';
	return mention->digits.length > 0 && !goes_on(at, end);
}

static int
number_for(Kind kind, UtmZone zone)
{
	return kind == KIND_ZONE ? zone.number : abs(utm_central_meridian(zone.number));
}

/* A word that may mean something else counts only with a number that could be the zone of these points. */
static bool
is_credible(const Mention *mention, bool is_plain, UtmZone zone)
{
	int step = mention->kind == KIND_ZONE ? 1 : 6;

	if (mention->kind == KIND_CODE)
		return true;
	if (mention->kind == KIND_ZONE ? mention->number > 60 : mention->number % 6 != 3)
		return false;
	return is_plain ||
		   (zone.number && abs(mention->number - number_for(mention->kind, zone)) <= NEAR_ZONES * step);
}

/* The next in *rest, which is the end of `whole`. The zone is the one that the points are read in. */
static bool
take_mention(Text whole, UtmZone zone, Text *rest, Mention *mention)
{
	for (const char *at = rest->start, *end = text_end(whole); at < end; at++)
		for (size_t i = 0; i < COUNT_OF(WORDS) && (at == whole.start || !is_letter(at[-1])); i++)
		{
			mention->kind = WORDS[i].kind;
			if (text_has_prefix(text_between(at, end), WORDS[i].word) &&
				read_number(at + strlen(WORDS[i].word), end, mention) &&
				is_credible(mention, WORDS[i].is_plain, zone))
			{
				*rest = text_between(text_end(mention->digits), end);
				return true;
			}
		}
	return false;
}

/* A column of zones may hold either a zone's number or its meridian, and only the value tells which. */
static bool
read_zone_cell(Text cell, UtmZone zone, Mention *mention)
{
	if (!read_number(cell.start, text_end(cell), mention))
		return false;
	mention->kind = KIND_ZONE;
	if (is_credible(mention, false, zone))
		return true;
	mention->kind = KIND_MERIDIAN;
	return is_credible(mention, false, zone);
}

/* All that comes before the first row, with the header. */
static Text
title_of(const Source *source, int first_line)
{
	Cursor cursor = source->reader.start;

	while (cursor.line < first_line && cursor.at < cursor.end)
		cursor_take_line(&cursor);
	return text_between(source->reader.start.at, cursor.at);
}

static _Noreturn void
refuse(Job *job, const char *kind, Text value)
{
	FAIL(
		job->host, STATE_BAD_VALUE,
		SAY("the file states %s %.*s, but {from-srid} is %s", kind, EXCERPT(value),
			SRID_NAME(job->engine, job->goal.from_srid)),
		SAY("If the file is right, correct {from-srid}, and split a file that has several zones. If it is not, pass {overrule}."));
}

static void
check_title(const Source *source, int first_line, UtmZone zone)
{
	Job *job = source->job;
	Text title = title_of(source, first_line);
	Mention mention;

	for (Text rest = title; take_mention(title, zone, &rest, &mention);)
	{
		if (mention.kind == KIND_CODE && crs_of_code(mention.number) &&
			crs_of_code(mention.number)->method == METHOD_TMERC &&
			projections_differ(job->engine, mention.number, job->goal.from_srid))
			refuse(job, "EPSG", mention.digits);
		if (mention.kind != KIND_CODE && zone.number && mention.number != number_for(mention.kind, zone))
			refuse(job, mention.kind == KIND_ZONE ? WORD("zone") : WORD("central meridian"), mention.digits);
	}
}

void
stated_crs_require_agreement(const Source *source, const Station *station, int32_t srid,
							 bool *has_checked_title)
{
	Job *job = source->job;
	bool is_first = !*has_checked_title;

	/* The title of a result is about the rows that were there, and we wrote it. */
	*has_checked_title = true;
	if (!station->is_projected || !job->goal.from_srid || job->settings.overrules || station->is_recorded ||
		(!is_first && !station->zone.length))
		return;

	UtmZone zone = utm_zone_of_srid(job->engine, srid);
	Mention mention;

	if (station->zone.length && read_zone_cell(station->zone, zone, &mention) &&
		mention.number != number_for(mention.kind, zone))
		refuse(job, WORD("zone"), station->zone);
	if (is_first && station->marking == MARKING_NONE && srid == source->srid)
		check_title(source, station->line, zone);
}

typedef struct Change
{
	Job *job;
	Edits *edits;
	int32_t code; /* of the result, or 0 */
	int32_t old_srid;
	bool is_reprojected;
	UtmZone old_zone, zone;
} Change;

static Change
change_of(Edits *edits, const Source *source, const Row *row)
{
	Engine *engine = source->job->engine;
	int32_t srid = (changes_projection(row) ? row->converted : row->point)->moved_srid;

	return (Change){source->job,
					edits,
					code_in_frame(engine, srid, row->plan->to),
					row->point->srid,
					projections_differ(engine, row->point->srid, srid),
					utm_zone_of_srid(engine, row->point->srid),
					utm_zone_of_srid(engine, srid)};
}

static void
warn_of_stale(const Change *change, Text value)
{
	if (is_first_time(change->job, "stale zone"))
		WARN(change->job->host,
			 SAY("\"%.*s\" names the old projection, and the new one has no such name to put there",
				 EXCERPT(value)),
			 SAY("Correct it in the result."));
}

static bool
changes_hemisphere(const Change *change)
{
	return change->zone.number && change->old_zone.number &&
		   change->zone.is_south != change->old_zone.is_south;
}

static void
rewrite_mention(const Change *change, Text whole, const Mention *mention)
{
	const char *letter = text_end(mention->digits);
	int number = change->code;

	if (mention->kind == KIND_CODE ? mention->number != change->old_srid : !change->is_reprojected)
		return;
	if (mention->kind != KIND_CODE)
		number = change->zone.number && mention->number == number_for(mention->kind, change->old_zone)
					 ? number_for(mention->kind, change->zone)
					 : 0;
	if (number == 0)
		warn_of_stale(change, mention->digits);
	else if (number != mention->number)
		edit(change->edits, mention->digits, text_of(printed("%d", number)));

	/* As in 23S or 23 S. */
	letter += letter < text_end(whole) && *letter == ' ';
	if (mention->kind == KIND_ZONE && changes_hemisphere(change) && letter < text_end(whole) &&
		is_letter(*letter) && (letter + 1 == text_end(whole) || !is_letter(letter[1])))
		edit(change->edits, (Text){letter, 1}, text_of(change->zone.is_south ? "S" : "N"));
}

static void
rewrite_mentions(const Change *change, Text text)
{
	Mention mention;

	for (Text rest = text; take_mention(text, change->old_zone, &rest, &mention);)
		rewrite_mention(change, text, &mention);
}

static void
rewrite_hemisphere(const Change *change, Text title)
{
	static const char *const words[][3] = {{"hemisf\u00E9rio", "Norte", "Sul"},
										   {"hemisferio", "Norte", "Sur"},
										   {"hemisphere", "North", "South"}};

	for (size_t i = 0; i < COUNT_OF(words); i++)
	{
		Text rest = text_after(title, words[i][0]);

		while (rest.length > 0 && strchr(" :=;,|\t\"", *rest.start))
			rest = (Text){rest.start + 1, rest.length - 1};

		Text value = rest.start ? text_before(rest, " ;,|\t\"\r\n") : text_of("");

		if (hemisphere_sign(value, true))
			edit(change->edits, value, text_of(words[i][1 + change->zone.is_south]));
	}
}

void
stated_crs_rewrite_title(Edits *edits, const Source *source, const Row *row)
{
	if (!row->station->is_projected)
		return;

	Change change = change_of(edits, source, row);
	Text title = title_of(source, row->line);

	if (plan_stays(row->plan) && !change.is_reprojected)
		return;
	rewrite_mentions(&change, title);
	if (changes_hemisphere(&change))
		rewrite_hemisphere(&change, title);
}

void
stated_crs_rewrite_cells(Edits *edits, const Source *source, const Row *row)
{
	const Marks *marks = row->station->marks;

	for (int i = 0; i < marks->cell_count && row->station->is_projected; i++)
	{
		const Column *column = &source->layout.columns[i];
		Text cell = marks->cells[i];
		Mention mention = {.kind = KIND_CODE};

		if (!(column->labelled == ROLE_ZONE && changes_projection(row)) && !(column->senses & SENSE_CRS))
			continue;

		Change change = change_of(edits, source, row);

		if (plan_stays(row->plan) && !change.is_reprojected)
			return;

		/* The column's name explains a bare number. */
		if (column->labelled == ROLE_ZONE ? read_zone_cell(cell, change.old_zone, &mention)
										  : read_number(cell.start, text_end(cell), &mention))
			rewrite_mention(&change, cell, &mention);
		else
			rewrite_mentions(&change, cell);
	}
}
