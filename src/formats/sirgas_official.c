/* The official lists of SIRGAS95 and SIRGAS2000: a line of X, Y, Z and the same in DMS, then a line of
 * sigmas. */
#include "formats/station.h"

#include "text/number.h"

#define DMS_WORDS 4

static bool
recognise(Text line, int number __attribute__((unused)))
{
	return text_has_prefix(text_after(text_has_prefix(line, "CODE ") ? line : (Text){NULL, 0}, "CODE"),
						   "COUNTRY ") &&
		   text_after(line, "X [m]").start;
}

/* Such as "SIRGAS2000: ITRF2000, epoch 2000.4". */
static bool
read_title(Reader *reader, Text title, Station *station)
{
	Text epoch = text_after(title, "epoch");

	if (!title.start)
		return true;
	station->frame = text_before(title, ":,");
	station_mark(station, ROLE_FRAME, epoch.start ? text_before(title, ",") : station->frame, NAN);
	return !epoch.start || station_take_epoch(reader, station, epoch);
}

static bool
holds_sigmas(const Record *record)
{
	Number number;

	return text_has_prefix(record->fields[0].text, "sigma") ||
		   (first_decimal_word(record, 0) == 0 && number_parse(record->fields[0].text, &number) &&
			fabs(number.value) < 10);
}

static bool
read_row(Reader *reader, const Record *record, Station *station)
{
	int first = first_decimal_word(record, 1);
	int angles = first + 3;
	double unused;

	station->line = record->line;
	station->name = record->fields[0].text;
	return station_take_xyz(reader, station, record, first, 1) &&
		   (record->count != angles + 2 * DMS_WORDS + 1 ||
			(station_take_angle(reader, station, ROLE_LAT, record_span(record, angles, DMS_WORDS), &unused) &&
			 station_take_angle(reader, station, ROLE_LON, record_span(record, angles + DMS_WORDS, DMS_WORDS),
								&unused) &&
			 station_take_number(reader, station, ROLE_HEIGHT, record->fields[record->count - 1].text,
								 &unused)));
}

static bool
read_stations(Reader *reader, StationSink *sink)
{
	Text title = {NULL, 0};
	int title_line = 0;
	bool is_past_header = false;
	Record record;

	for (Cursor cursor = reader->start; cursor.at < cursor.end;)
	{
		int number = cursor.line;
		Text line = cursor_take_line(&cursor);
		Station station = station_start(sink, title_line);

		reader_poll(reader);
		words_of_line(line, number, &record);
		if (!is_past_header && !title.start && names_a_frame(line))
		{
			title = line;
			title_line = number;
		}
		if (recognise(line, 0))
			is_past_header = true;
		else if (is_past_header && record.count > 0 && !text_has_prefix(line, "---") &&
				 !holds_sigmas(&record) &&
				 (!read_title(reader, title, &station) || !read_row(reader, &record, &station) ||
				  !station_emit(reader, sink, &station)))
			return false;
	}
	return is_past_header ||
		   reader_fail(reader, 1, "Check the format.", "there is no header CODE COUNTRY X [m]");
}

const StationFormat SIRGAS_OFFICIAL_FORMAT = {
	"sirgas-official", WORD("SIRGAS official list"), false, recognise, read_stations, .mend = NULL};
