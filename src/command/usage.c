#include "command/usage.h"

#include "command/console.h"

/* An option and what it does, or else a line of text. */
static const char *const LINES[][2] = {
	{NULL, N_("Usage: mrefgeo transform [OPTION]... [-o OUT] FILE...")},
	{NULL, N_("       mrefgeo describe [OPTION]... FILE")},
	{NULL, N_("       mrefgeo compare [OPTION]... FILE_A FILE_B")},
	{NULL, "       mrefgeo export-proj --from FRAME --to FRAME [--td EPOCH] --model MODEL -o DIR"},
	{NULL, "       mrefgeo export-sql [--schema NAME] [-o FILE]"},
	{NULL, "       mrefgeo frames | models"},
	{NULL, ""},
	{NULL,
	 N_("transform moves the stations or features in each FILE (a file, a folder, or - for standard input).")},
	{NULL, N_("The file's own frame, epoch and velocities are used where it has them.")},
	{"--from FRAME", N_("the frame of the input, such as IGb20, or a datum, such as SAD69")},
	{"--to FRAME", N_("the frame of the output, such as SIRGAS2000")},
	{"--t0 EPOCH", N_("the epoch of the input: 2021.5, 2021-07-15, 15/07/2021 or 2021:196")},
	{"--td EPOCH", N_("the epoch of the output (default: that of a static frame, or t0)")},
	{"--model MODEL", N_("the model of motion, such as VEMOS, VEMOS2009 or MREFGEO2026 (unofficial)")},
	{"--recipe ibge", N_("to SIRGAS2000 as IBGE-PPP does, with its parameters and VEMOS2009")},
	{"--params SET",
	 N_("IERS (default), IBGE, IBGE3 (three parameters for an old datum), EPSG, or your own")},
	{"--interpolation WAY", N_("idw (default) or bilinear")},
	{"--no-reframe-velocity", N_("use the velocity as the model gives it, as IBGE-PPP does")},
	{"--outside WHAT", N_("for a station off the model: error (default), or null to leave it out")},
	{"--from-srid SRID", N_("the projection of the input, such as 31982 or EPSG:31982")},
	{"--to-srid SRID", N_("write degrees (4989), X, Y, Z (4988) or a projection (31982)")},
	{"--ignore-velocities", N_("use --model even where the file has velocities")},
	{"--overrule", N_("use --from, --t0 and --from-srid even where the file states others")},
	{NULL, ""},
	{NULL, N_("Without -o it prints a list of stations.")},
	{"-o, --output OUT", N_("the same file with new coordinates, a folder, or another format:")},
	{"", ".csv .shp .gpkg .geojson .kml .kmz .dxf .xlsx .ods .html"},
	{"--shifts", N_("add each point's shift and sigmas as columns")},
	{"--mark", N_("add geom_frame and geom_epoch as columns, so that no later run moves a row twice")},
	{"--overwrite", N_("let OUT replace an input")},
	{"--report", N_("print each station's steps; with -o NAME.html, one page for the survey")},
	{"--title, --property", N_("what that page is about")},
	{"--surveyor, --registration", N_("who signs it")},
	{"--issued DATE", N_("its date of issue")},
	{"--lang LANG", N_("en, pt or es (default: the system's)")},
	{NULL, ""},
	{NULL, N_("describe prints how a file is understood. These options overrule that:")},
	{"--columns ROLES", N_("what a table's columns hold: name,lat,lon,-,h or h=Cota")},
	{"--angles NOTATION", N_("degrees, or packed for DD.MMSSss")},
	{"--axes ORDER", N_("east_north or north_east, of columns X and Y")},
	{"--format FORMAT", N_("table, sinex, bernese, rtklib and so on")},
	{"--velocities FILE", N_("the .VEL file of a SIRGAS multi-year list")},
	{"--layer NAME", N_("one layer or sheet, not all")},
	{"--from-field NAME", N_("a layer's field that holds the frame")},
	{"--t0-field NAME", N_("a layer's field that holds the epoch or the date")},
	{NULL, ""},
	{NULL, N_("compare prints B minus A for the stations of the same name, the RMSE, and the unmatched.")},
	{NULL, N_("export-proj writes grids into DIR, and prints a PROJ pipeline that needs no database.")},
	{NULL, N_("export-sql prints the functions as a script, for a PostGIS that cannot have the extension.")},
	{NULL, N_("frames and models print the names that there are.")},
	{NULL, ""},
	{NULL, N_("No database is needed. One that has the extension adds your own frames, models and SRIDs:")},
	{"-d, --dbname NAME", N_("a database, or a connection string")},
	{"-h, --host HOST", N_("its server; libpq's PG* variables serve too")},
	{"-p, --port PORT", ""},
	{"-U, --username NAME", ""},
	{"--no-database", N_("use the built-in catalog alone")},
	{NULL, ""},
	{NULL, N_("Example:")},
	{NULL, "  mrefgeo transform --from IGb20 --t0 15/07/2025 --recipe ibge -o out.csv survey.csv"}};

const char *
usage_text(void)
{
	Bytes text = buffer_in(&memory);

	for (size_t i = 0; i < COUNT_OF(LINES); i++)
		buffer_print(&text, "%s%s\n", LINES[i][0] ? printed("  %-26s ", LINES[i][0]) : "",
					 translated(LINES[i][1], console_voice.language));
	return text.data;
}
