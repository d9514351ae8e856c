#include "formats/station_file.h"

#include <string.h>

/* How far down a file may say what it is. */
#define SIGNATURE_LINES 80

/* A row for each format. The last takes whatever the others do not recognise. */
#define EACH_FORMAT(row)                                                                                     \
	row(SINEX_FORMAT) row(BERNESE_FORMAT) row(PPP_TRACK_FORMAT) row(IBGE_SUMMARY_FORMAT)                     \
		row(IBGE_RESULT_FORMAT) row(CSRS_SUMMARY_FORMAT) row(RTKLIB_FORMAT) row(SIRGAS_MULTIYEAR_FORMAT)     \
			row(SIRGAS_OFFICIAL_FORMAT) row(OPUS_FORMAT) row(AUSPOS_FORMAT) row(CSRS_TRACK_FORMAT)           \
				row(DJI_FORMAT) row(NMEA_FORMAT) row(ODM_FORMAT) row(TABLE_FORMAT)
#define DECLARED(format) extern const StationFormat format;
#define LISTED(format) &(format),

EACH_FORMAT(DECLARED)

static const StationFormat *const FORMATS[] = {EACH_FORMAT(LISTED) NULL};

static const StationFormat *
format_named(Reader *reader, Text name)
{
	for (const StationFormat *const *format = FORMATS; *format; format++)
		if (text_equals(name, (*format)->name))
			return *format;
	reader_fail(
		reader, 0,
		"Use table, bernese, sinex, ibge-sum, ibge-txt, csrs-sum, ppp-pos, csrs-csv, opus, auspos, rtklib, nmea, dji-mrk, odm, sirgas-multiyear or sirgas-official.",
		"unknown format \"%.*s\"", EXCERPT(name));
	return NULL;
}

/* A format higher in the table wins, wherever its line is: IBGE's .pos has the title of its .sum. */
const StationFormat *
station_file_format(Reader *reader, const ReadOptions *options)
{
	const StationFormat *const *format = FORMATS;

	if (options->format)
		return format_named(reader, (Text){options->format, strlen(options->format)});
	for (; (*format)->recognise; format++)
	{
		/* Whoever names the columns of a file that can be read as a table means it to be. */
		if (options->columns && (*format)->confirm)
			continue;
		for (Cursor cursor = reader->start; cursor.at < cursor.end && cursor.line <= SIGNATURE_LINES;)
		{
			int number = cursor.line;
			Text line = cursor_take_line(&cursor);

			if ((*format)->recognise(line, number) && (!(*format)->confirm || (*format)->confirm(cursor)))
				return *format;

			/* What follows may be the inside of a quoted name. */
			if (text_has_prefix(line, "\""))
				break;
		}
	}
	return *format;
}

bool
station_file_read(Reader *reader, StationSink *sink)
{
	const ReadOptions *options = &sink->options;
	const StationFormat *format = station_file_format(reader, options);

	if (!format)
		return false;
	if (format != &TABLE_FORMAT && (options->columns || options->angles || options->axes))
		return reader_fail(reader, 0, "Leave them out, or pass {format=table}.",
						   "columns, angles and axes are for tables, and the format is %s", format->name);
	if (format != &SIRGAS_MULTIYEAR_FORMAT && options->twin)
		return reader_fail(reader, 0, "Leave it out.",
						   "a file of velocities goes with a multi-year list, and the format is %s",
						   format->name);
	reader_fact(reader, SAY("format"), "%s: %s", format->name, format->title);
	reader_fact(reader, SAY("encoding"), "%s", ENCODING_NAMES[reader->encoding]);
	return format->read(reader, sink);
}
