#include "text/senses.h"

#include <string.h>

#include "base/word_list.h"

static const struct
{
	Senses sense;
	const char *words;
} VOCABULARY[] = {
	{SENSE_LAT, " lat latitude latitud latitudes phi "},
	{SENSE_LON, " lon long lng longitude longitud longitudes lambda "},
	{SENSE_NORTH, " n north norte northing northings "},
	{SENSE_EAST, " e l east este leste easting eastings "},
	{SENSE_SOUTH, " s south sul sur "},
	{SENSE_WEST, " w o west oeste "},
	{SENSE_X, " x "},
	{SENSE_Y, " y "},
	{SENSE_Z, " z "},
	{SENSE_HEIGHT,
	 " h ht hgt hght height alt altitude altitud altura ele elev elevation elevacao elevacion cota hae "},
	{SENSE_ELLIPSOIDAL,
	 " el ell elip ellip elips ellips elipsoide ellipsoid elipsoidal ellipsoidal elipsoidica elipsoidico"
	 " geo geom geometrica geometric geodesica geodetica hae "},
	{SENSE_ORTHOMETRIC,
	 " ort orth orto ortho ortom ortometrica orthometric nor normal msl amsl snm msnm snmm nmm nivel sea "},
	{SENSE_DEGREES, " d g dd gg gr deg degree degrees grau graus grado grados "},
	{SENSE_MINUTES, " m mm mn min mins minute minutes minuto minutos "},
	{SENSE_SECONDS, " s ss sec secs seg segs second seconds segundo segundos "},
	{SENSE_DMS, " dms gms sexagesimal sexagesimais sexagesimales packed "},
	{SENSE_HEMISPHERE, " hem hemi hemisphere hemisferio ns ew we lo eo "},
	{SENSE_DATE, " date data fecha dt datetime timestamp gpst utc start begin inicio "},
	{SENSE_YEAR, " year ano anio doy dia day week semana "},
	{SENSE_EPOCH, " epoch epoca "},
	{SENSE_DATUM, " datum frame referencial referencia sgr "},
	{SENSE_CRS, " crs cs src srs srid epsg sistema system projection projecao proyeccion "},
	{SENSE_ZONE, " zone zona fuso huso mc meridiano meridian "},
	{SENSE_NAME, " name nome nombre station estacao estacion point pt ponto punto vertice vertex marco id "},
	{SENSE_WKT, " wkt geom geometry geometria "},
	{SENSE_VELOCITY, " vel veloc velocity velocidade velocidad "},
	{SENSE_FEET, " ft feet foot pe pes pies usft rad radians radianos radianes gon "},
	{SENSE_OTHER,
	 " sigma sig sd std stdev dev deviation desvio desv desviacion dp rms rmse error erro err precision precisao prec"
	 " accuracy qlty quality incerteza incertidumbre delta diff dif diferenca diferencia shift offset residual base baseline"
	 " antenna antena ant instrument instrumento inst baston bastao baliza prisma pole rod target scale escala factor fator"
	 " geoid geoide geoidal undulation ondulacao ondulacion separation units cov corr "},
	{SENSE_NEUTRAL,
	 " de da do del la of the in em en cm km metro metros meter meters metre metres dec decimal decimais decimales"
	 " coord coords coordinate coordinates coordenada coordenadas utm ecef gk grid map plana planas geocentric geocentrica"
	 " cartesian cartesiana geodetic geodesico geografica geographic global local gps gnss pos position posicao posicion"
	 " final central reference ref survey surveyed levantamento levantamiento medicao medicion measured obs observation"
	 " observacao observacion rastreio coleta averaging time hora sobre above level mar "}};

void
label_fold(Text label, char folded[FOLDED_SIZE])
{
	static const char latin_letters[] = "aaaaaaaceeeeiiiidnooooo ouuuuy  "; /* U+00C0 on, and U+00E0 on */
	const unsigned char *at = (const unsigned char *) label.start;
	const unsigned char *end = at + (label.length <= MAX_LABEL ? label.length : 0);

	for (; at < end; at++)
	{
		if (*at == 0xC3 && at + 1 < end)
			*folded++ = latin_letters[*++at & 0x1F];
		else if (*at == 0xCC && at + 1 < end)
			at++; /* a combining accent */
		else if (*at == 0xCF && at + 1 < end && at[1] == 0x83)
			folded = word_append(folded, "sig"); /* sigma; its second byte becomes a space */
		else if (*at == '(' || *at == '[')
			folded = word_append(folded, " ( ");
		else if ((*at >= '0' && *at <= '9') || ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z'))
			*folded++ = (char) (*at | 0x20);
		else
			*folded++ = ' ';
	}
	*folded = '\0';
}

bool
names_a_frame(Text text)
{
	static const char *const starts[] = {"itrf",   "igs",       "igb",     "igc",          "wgs",
										 "sirgas", "posgar",    "magna",   "margen",       "regven",
										 "cr05",   "cr-sirgas", "peru96",  "rgna",         "sad",
										 "psad",   "nad",       "corrego", "c\u00F3rrego", "campo inch"};

	for (size_t i = 0; i < sizeof(starts) / sizeof(*starts); i++)
		if (text_has_prefix(text, starts[i]))
			return true;
	return false;
}

static Senses
listed_senses(const char *word)
{
	Senses senses = 0;

	for (size_t i = 0; i < sizeof(VOCABULARY) / sizeof(*VOCABULARY); i++)
		if (word_is_listed(VOCABULARY[i].words, word))
			senses |= VOCABULARY[i].sense;
	return senses;
}

static Senses
word_senses(char *word)
{
	Senses senses = listed_senses(word);
	size_t length = strlen(word);

	if (senses)
		return senses;
	if (strstr(word, "mmss"))
		return SENSE_DMS;
	if (*word == '(' || strspn(word, "0123456789") > 1 ||
		(length > 3 && names_a_frame((Text){word, length}) && strpbrk(word, "0123456789")) ||
		word_is_listed(" wgs sirgas ", word))
		return SENSE_NEUTRAL;
	for (size_t cut = 1; cut < length && length > 3 && length < 24; cut++)
	{
		Senses tail = listed_senses(word + cut);
		char kept = word[cut];

		word[cut] = '\0';
		senses = tail ? listed_senses(word) : 0;
		word[cut] = kept;

		/* DLAT is a difference, and SLAT a sigma. */
		if (senses && (cut > 1 || strchr("hxyzne", *word)))
			return senses | tail;
		if (senses && strchr("ds", *word))
			return SENSE_OTHER;
	}
	return SENSE_UNKNOWN;
}

static Senses
sign_senses(Text label)
{
	Senses senses = 0;

	for (size_t i = 0; i < label.length; i++)
	{
		Text rest = {label.start + i, label.length - i};

		if (text_has_prefix(rest, "\u00B0") || text_has_prefix(rest, "\u00BA"))
			senses |= SENSE_DEGREES;
		else if (text_has_prefix(rest, "''") || text_has_prefix(rest, "\"") ||
				 text_has_prefix(rest, "\u2033"))
		{
			senses |= SENSE_SECONDS;
			i++;
		}
		else if (text_has_prefix(rest, "'") || text_has_prefix(rest, "\u2032") ||
				 text_has_prefix(rest, "\u00B4"))
			senses |= SENSE_MINUTES;
	}
	return senses;
}

Senses
label_senses(Text label)
{
	const Senses all_parts = SENSE_DEGREES | SENSE_MINUTES | SENSE_SECONDS;
	char folded[FOLDED_SIZE];

	if (label.length > MAX_LABEL)
		return SENSE_UNKNOWN;

	Senses senses = sign_senses(label);

	label_fold(label, folded);
	for (char *rest = folded, *word; (word = word_next(&rest));)
		senses |= word_senses(word);
	return (senses & all_parts) == all_parts || (senses & SENSE_DMS)
			   ? (senses | SENSE_DMS) & ~(all_parts | (senses & SENSE_SECONDS ? SENSE_SOUTH : 0))
			   : senses;
}
