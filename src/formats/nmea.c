/* NMEA 0183. The altitude is over the geoid and stays, so a change of ellipsoidal height goes to the geoid's
 * separation. */
#include <stdio.h>

#include "formats/station.h"
#include "text/date.h"
#include "text/number.h"

typedef struct Sentence
{
	const char *type;
	int latitude, separation, date; /* fields, or 0; the altitude is field 9 */
} Sentence;

static const Sentence SENTENCES[] = {
	{"GGA,", 2, 11, 0}, {"GNS,", 2, 10, 0}, {"RMC,", 3, 0, 9}, {"GLL,", 1, 0, 0}};

#define ALTITUDE 9

static const Sentence *
sentence_of(Text line)
{
	for (const Sentence *sentence = SENTENCES; sentence < SENTENCES + COUNT_OF(SENTENCES); sentence++)
		if (line.length > 7 && *line.start == '$' && memcmp(line.start + 3, sentence->type, 4) == 0)
			return sentence;
	return NULL;
}

static bool
recognise(Text line, int number UNUSED)
{
	return sentence_of(line);
}

/* Gives the right checksum. Returns where the line has its own, or NULL. */
static const char *
checksum_of(Text line, char right[3])
{
	const char *star = memchr(line.start, '*', line.length);
	unsigned sum = 0;

	for (const char *at = line.start + 1; star && at < star; at++)
		sum ^= (unsigned char) *at;
	(void) snprintf(right, 3, "%02X", sum & 0xFF);
	return star && text_end(line) - star >= 3 ? star + 1 : NULL;
}

static void
mend(char *text, size_t length)
{
	char right[3];

	for (Cursor cursor = {text, text + length, 1}; cursor.at < cursor.end;)
	{
		Text line = cursor_take_line(&cursor);
		const char *own = sentence_of(line) ? checksum_of(line, right) : NULL;

		if (own && !text_equals((Text){own, 2}, right))
			memcpy(text + (own - text), right, 2);
	}
}

/* DDMM.mmm, and its hemisphere in the next field. */
static bool
take_angle(Reader *reader, Station *station, Role role, const Field *fields, double *degrees)
{
	Text text = fields[0].text;
	size_t whole = text_before(text, ".").length;
	int sign = hemisphere_sign(fields[1].text, role == ROLE_LAT);
	Number number;

	if (whole < 3 || !sign || !number_parse(text, &number) || number.value < 0 ||
		fmod(number.value, 100) >= 60)
		return reader_fail(reader, station->line, "Complete the line or remove it.",
						   "\"%.*s\" is not an angle", EXCERPT(text));
	*degrees = sign * (floor(number.value / 100) + fmod(number.value, 100) / 60);
	if (station->marks)
		station->marks->items[station->marks->count++] =
			(Mark){role,
				   true,
				   {{text.start, whole - 2}, text_between(text.start + whole - 2, text_end(text))},
				   fields[1].text,
				   *degrees,
				   .scale = 1};
	return true;
}

static double
date_of(const Sentence *sentence, const Record *record, double otherwise)
{
	Text date =
		sentence->date && sentence->date < record->count ? record->fields[sentence->date].text : text_of("");
	char iso[SHORT_TEXT];
	double epoch;

	if (date.length != 6)
		return otherwise;
	print_short(iso, "%s%.2s-%.2s-%.2s 12:00", date.start[4] >= '8' ? "19" : "20", date.start + 4,
				date.start + 2, date.start);
	return epoch_parse(iso, strlen(iso), &epoch) == EPOCH_OK ? epoch : otherwise;
}

static bool
read_fix(Reader *reader, const Sentence *sentence, const Record *record, Station *station)
{
	Geodetic point = {.height = NAN};
	double separation = sentence->separation ? number_or_nan(record, sentence->separation) : NAN;

	if (!isnan(separation + number_or_nan(record, ALTITUDE)))
	{
		point.height = number_or_nan(record, ALTITUDE) + separation;
		station_mark(station, ROLE_HEIGHT, record->fields[sentence->separation].text, separation);
	}
	station->name = record->fields[sentence->latitude == 1 && record->count > 5 ? 5 : 1].text;
	return take_angle(reader, station, ROLE_LAT, record->fields + sentence->latitude, &point.lat) &&
		   take_angle(reader, station, ROLE_LON, record->fields + sentence->latitude + 2, &point.lon) &&
		   station_place(reader, station, point);
}

/* The first date, and the best kind of sentence that the file has. */
static double
look_ahead(const Reader *reader, const Sentence **best)
{
	double epoch = NAN;
	Record record;

	*best = SENTENCES + COUNT_OF(SENTENCES);
	for (Cursor cursor = reader->start; cursor.at < cursor.end && (isnan(epoch) || *best != SENTENCES);
		 reader_poll(reader))
	{
		Text line = cursor_take_line(&cursor);
		const Sentence *sentence = sentence_of(line);

		if (!sentence)
			continue;
		*best = LESSER(*best, sentence);
		record_take(&(Cursor){line.start, text_end(line), 0}, ',', &record);
		epoch = isnan(epoch) ? date_of(sentence, &record, NAN) : epoch;
	}
	return epoch;
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	const Sentence *best;
	double epoch = look_ahead(reader, &best);
	char right[3];
	Record record;

	for (Cursor cursor = reader->start; cursor.at < cursor.end; reader_poll(reader))
	{
		Station station = station_start(sink, cursor.line);
		Text line = cursor_take_line(&cursor);
		const Sentence *sentence = sentence_of(line);
		const char *own = sentence ? checksum_of(line, right) : NULL;

		if (!sentence)
			continue;
		record_take(&(Cursor){line.start, own ? own - 1 : text_end(line), station.line}, ',', &record);
		if ((own && !text_equals((Text){own, 2}, right)) || record.count < sentence->latitude + 4)
			return reader_fail(reader, station.line, "Complete the line or remove it.",
							   "the sentence is cut short, or its checksum is wrong");
		station.epoch = epoch = date_of(sentence, &record, epoch);
		station.epoch_is_implied = station.epoch_is_a_date = true;

		/* A receiver with no fix leaves the fields empty. A list takes each fix once, and a copy must change
		 * every sentence. */
		if (record.fields[sentence->latitude].text.length > 0 && (sentence == best || sink->marks) &&
			(!read_fix(reader, sentence, &record, &station) || !station_emit(reader, sink, &station)))
			return false;
	}
	return true;
}

const StationFormat NMEA_FORMAT = {"nmea",      WORD("NMEA 0183 sentences"), false, recognise, read_stations,
								   .mend = mend};
