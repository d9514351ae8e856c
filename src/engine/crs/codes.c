#include "engine/crs/codes.h"

#include <math.h>

/* By their codes. data/embed.awk makes the rows. */
static const CrsFacts CODES[] = {
#include "crs.inc"
};

static int
compare_codes(const void *code, const void *row)
{
	return *(const int32_t *) code - ((const CrsFacts *) row)->code;
}

const CrsFacts *
crs_of_code(int32_t code)
{
	return code > 0 ? bsearch(&code, CODES, COUNT_OF(CODES), sizeof(*CODES), compare_codes) : NULL;
}

int32_t
crs_current_code(int32_t code)
{
	const CrsFacts *crs = crs_of_code(code);

	return crs && crs->successor > 0 ? crs->successor : code;
}

/* Its letters and digits, without ESRI's prefixes. */
static char *
plain_name(Text name, char plain[SHORT_TEXT])
{
	size_t length = 0;

	for (size_t i = text_has_prefix(name, "D_") ? 2 : (text_has_prefix(name, "GCS_") ? 4 : 0);
		 i < name.length && length + 1 < SHORT_TEXT; i++)
		if ((name.start[i] >= '0' && name.start[i] <= '9') ||
			((name.start[i] | 0x20) >= 'a' && (name.start[i] | 0x20) <= 'z'))
			plain[length++] = (char) (name.start[i] | 0x20);
	plain[length] = '\0';
	return plain;
}

const CrsFacts *
crs_of_datum(Text name)
{
	const CrsFacts *found = NULL;
	char wanted[SHORT_TEXT];
	char known[SHORT_TEXT];

	plain_name(name, wanted);
	for (const CrsFacts *crs = CODES; crs < CODES + COUNT_OF(CODES); crs++)
		for (int i = 0; i < 4 && crs->code == crs->base && *wanted; i++)
			if (strcmp(wanted, plain_name(text_of((const char *[]){crs->name, crs->esri_name, crs->datum,
																   crs->esri_datum}[i]),
										  known)) == 0 &&
				(!found || found->successor == crs->code))
				found = crs;
	return found;
}

bool
crs_has_same_projection(const CrsFacts *a, const CrsFacts *b)
{
	for (CrsTerm term = 0; term < TERMS; term++)
		if (!isnan(a->terms[term]) != !isnan(b->terms[term]) ||
			fabs(a->terms[term] - b->terms[term]) >
				(term == TERM_X_0 || term == TERM_Y_0 || term == TERM_H_0 ? 1e-4 : 1e-9))
			return false;
	return a->method == b->method;
}

const CrsFacts *
crs_like(const CrsFacts *crs, int32_t base)
{
	const CrsFacts *found = NULL;

	for (const CrsFacts *other = CODES; other < CODES + COUNT_OF(CODES); other++)
		if (other->base == base && other->successor <= 0 && crs_has_same_projection(crs, other) &&
			(!found || found->successor < other->successor || strcmp(other->name, crs->name) == 0 ||
			 strcmp(other->esri_name, crs->name) == 0))
			found = other;
	return found;
}

char *
crs_proj_string(const CrsFacts *crs, Pool *pool)
{
	static const char *const methods[METHODS] = {"",     "longlat", "longlat", "geocent",  "tmerc",
												 "poly", "aea",     "lcc",     "col_urban"};
	static const char *const terms[TERMS] = {"lat_0", "lon_0", "k", "x_0", "y_0", "lat_1", "lat_2", "h_0"};
	const CrsFacts *datum = isnan(crs->axis) ? crs_of_code(crs->base) : crs;
	Bytes text = buffer_in(pool);

	buffer_print(&text, "+proj=%s", methods[crs->method]);
	for (CrsTerm term = 0; term < TERMS; term++)
		if (!isnan(crs->terms[term]))
			buffer_print(&text, " +%s=%.15g", terms[term], crs->terms[term]);
	buffer_print(&text, " +a=%.15g +rf=%.15g", datum->axis, datum->inverse_flattening);
	return text.data;
}

const CrsFacts *
crs_at(size_t index)
{
	return index < COUNT_OF(CODES) ? &CODES[index] : NULL;
}
