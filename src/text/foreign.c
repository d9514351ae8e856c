#include "text/foreign.h"

#include <string.h>

#define HINT_UNPACK "Unpack it first, with gunzip or 7-Zip. The mrefgeo command reads .gz as it is."
#define HINT_SHEET                                                                                           \
	"Unpack an archive. Save a spreadsheet as CSV, or give it to the mrefgeo command as .xlsx or .ods."
#define HINT_LAYER "Give it to the mrefgeo command, with its usual extension."
#define HINT_CONVERT "Save its points as a GeoPackage or as CSV."
#define HINT_RASTER "Only points and vector layers are moved. For a raster, move its control points."

typedef struct Foreign
{
	size_t offset;
	const char *signature;
	size_t length;
	const char *what, *hint;
} Foreign;

#define AT(offset, signature) offset, signature, sizeof(signature) - 1

static const Foreign FORMATS[] = {
	{AT(0, "\x1F\x8B"), N_("the file is compressed with gzip or compress"), N_(HINT_UNPACK)},
	{AT(0, "\x1F\x9D"), N_("the file is compressed with gzip or compress"), N_(HINT_UNPACK)},
	{AT(0, "7z\xBC\xAF"), N_("this is a 7-Zip archive, not text"), N_(HINT_UNPACK)},
	{AT(0, "Rar!\x1A"), N_("this is a RAR archive, not text"), N_(HINT_UNPACK)},
	{AT(0, "PK\x03\x04"), N_("this is a spreadsheet or an archive, not text"), N_(HINT_SHEET)},
	{AT(0, "\xD0\xCF\x11\xE0"), N_("this is an old Office file, such as an .xls spreadsheet, not text"),
	 N_(HINT_SHEET)},
	{AT(0, "%PDF-"), N_("this is a PDF document, not text"), N_("Of a PPP result, give the .sum file.")},
	{AT(0, "AC10"), N_("this is a DWG drawing, not text"), N_("Save it as DXF.")},
	{AT(0, "AutoCAD Binary DXF"), N_("this is a binary DXF drawing, not text"), N_("Save it as ASCII DXF.")},
	{AT(0, "\x08\x09\xFE\x02"), N_("this is a DGN drawing, not text"), N_("Save it as DXF.")},
	{AT(0, "LASF"), N_("this is a LAS or LAZ point cloud, not text"), N_(HINT_CONVERT)},
	{AT(0, "PAR1"), N_("this is a Parquet file, not text"), N_(HINT_CONVERT)},
	{AT(0, "!table"), N_("this is a MapInfo table, not a table of stations"), N_(HINT_CONVERT)},
	{AT(0, "II*\0"), N_("this is a TIFF image, not text"), N_(HINT_RASTER)},
	{AT(0, "II+\0"), N_("this is a TIFF image, not text"), N_(HINT_RASTER)},
	{AT(0, "MM\0*"), N_("this is a TIFF image, not text"), N_(HINT_RASTER)},
	{AT(0, "\x89PNG"), N_("this is a PNG image, not text"), N_(HINT_RASTER)},
	{AT(0, "\xFF\xD8\xFF"), N_("this is a JPEG image, not text"), N_(HINT_RASTER)},
	{AT(0, "SQLite format 3"), N_("this is a GeoPackage or another SQLite database, not text"),
	 N_(HINT_LAYER)},
	{AT(0, "\0\0\x27\x0A"), N_("this is a part of a shapefile, not text"), N_(HINT_LAYER)},
	{AT(0, "fgb\x03"), N_("this is a FlatGeobuf layer, not text"), N_(HINT_CONVERT)},
	{AT(0, "<?xml"), N_("this is an XML document, such as GML, KML or GPX, not a table of stations"),
	 N_("Give KML to the mrefgeo command, with its usual extension. Save any other as a GeoPackage.")},
	{AT(60, "RINEX VERSION"), N_("this is a RINEX file, which holds observations and no result"),
	 N_("Process it first, as with IBGE-PPP, and give the .sum file.")}};

/* The first four characters of some signatures could start a station's name, which no zero byte follows. */
static bool
matches(const Foreign *format, const char *bytes, size_t size)
{
	bool is_a_word = format->length == 4 && strspn(format->signature, "ACFLPRS01") == 4;

	return size >= format->offset + format->length &&
		   memcmp(bytes + format->offset, format->signature, format->length) == 0 &&
		   (!is_a_word || memchr(bytes, '\0', size < 256 ? size : 256));
}

static bool
is_json(Text text)
{
	while (text.length > 0 && strchr(" \t\r\n", *text.start))
		text = (Text){text.start + 1, text.length - 1};
	return text_has_prefix(text, "{") && text_after(text, "\"type\"").start;
}

bool
reader_refuse_foreign(Reader *reader, const char *bytes, size_t size)
{
	size_t mark = size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;

	for (const Foreign *format = FORMATS; format < FORMATS + sizeof(FORMATS) / sizeof(*FORMATS); format++)
		if (matches(format, bytes + mark, size - mark))
			return reader_refuse(reader, 1, format->hint, phrase_from(format->what));
	return !is_json((Text){bytes + mark, size - mark < 256 ? size - mark : 256}) ||
		   reader_fail(reader, 1, HINT_LAYER, "this is JSON, such as GeoJSON, not a table of stations");
}
