#include "report/page_parts.h"

#define PLOT_RADIUS 100

static const char *const EAST_WEST[LANGUAGES] = {"EW", "LO", "EO"};

void
html_text(const Html *html, const char *tag, Text text)
{
	buffer_print(html->out, "<%s>", tag);
	buffer_add_markup(html->out, text);
	buffer_print(html->out, "</%s>", tag);
}

void
html_say(const Html *html, const char *tag, Phrase phrase)
{
	html_text(html, tag, text_of(WORDED(phrase, html->voice)));
}

static void
add_decimal(const Html *html, double value, int decimals)
{
	buffer_add_rounded(html->out, value, decimals);
	if (html->voice.language != LANGUAGE_EN && decimals > 0)
		html->out->data[html->out->length - (size_t) decimals - 1] = ',';
}

void
html_figure(const Html *html, double value, int decimals)
{
	buffer_add_string(html->out, "<td>");
	if (!isnan(value))
		add_decimal(html, value, decimals);
	buffer_add_string(html->out, "</td>");
}

void
html_table(const Html *html, const char *headings, const Bytes *rows)
{
	buffer_add_string(html->out, "<table><thead><tr>");
	for (size_t length; *headings; headings += length + (headings[length] == '|'))
		html_text(html, "th", (Text){headings, length = strcspn(headings, "|")});
	buffer_print(html->out, "</tr></thead>\n%s</table>\n", buffer_text(rows).start);
}

/* The letters are the positive hemisphere's, then the negative one's. */
static void
add_angle(const Html *html, double degrees, const char *letters)
{
	long long parts = llround(fabs(degrees) * 3600e5);

	buffer_print(html->out, "<td>%lld&deg;%02lld&prime;%s", parts / 360000000, parts / 6000000 % 60,
				 parts % 6000000 < 1000000 ? "0" : "");
	add_decimal(html, (double) (parts % 6000000) / 1e5, 5);
	buffer_print(html->out, "&Prime; %c</td>", letters[degrees < 0]);
}

void
html_degrees(const Html *html, Geodetic place)
{
	add_angle(html, place.lat, "NS");
	add_angle(html, place.lon, EAST_WEST[html->voice.language]);
}

/* Millimetres: the least round figure that holds every shift. */
static double
ring_of(const Local *shifts, size_t count)
{
	static const double sizes[] = {1, 1.5, 2, 3, 4, 5, 7};
	double longest = 0;

	for (size_t i = 0; i < count; i++)
		longest = fmax(longest, 1000 * hypot(shifts[i].east, shifts[i].north));
	for (int power = 0;; power++)
		for (size_t i = 0; i < COUNT_OF(sizes); i++)
			if (!(sizes[i] * pow(10, power) < longest))
				return sizes[i] * pow(10, power);
}

void
html_plot(const Html *html, const Local *shifts, size_t count)
{
	double ring = ring_of(shifts, count);
	size_t start = html->out->length;

	buffer_print(
		html->out,
		"<svg viewBox=\"-120 -120 240 240\" role=\"img\"><g fill=\"none\" stroke=\"#bbb\"><circle r=\"100\"/><circle r=\"50\"/>"
		"<path d=\"M-105 0H105M0 -105V105\"/></g><g font-size=\"10\"><text x=\"-4\" y=\"-108\">N</text>"
		"<text x=\"108\" y=\"4\">%c</text><text x=\"62\" y=\"96\">",
		*EAST_WEST[html->voice.language]);
	add_decimal(html, ring, ring == 1.5);
	buffer_add_string(html->out, " mm</text></g>");
	for (size_t i = 0; i < count; i++)
	{
		long x = lround(1000 * PLOT_RADIUS * shifts[i].east / ring);
		long y = lround(-1000 * PLOT_RADIUS * shifts[i].north / ring);
		const char *arrow = printed(
			"<path d=\"M0 0L%ld %ld\" stroke=\"#4b7ba6\"/><circle cx=\"%ld\" cy=\"%ld\" r=\"2.5\" fill=\"#c2410c\"/>",
			x, y, x, y);

		if (!strstr(html->out->data + start, arrow))
			buffer_add_string(html->out, arrow);
	}
	buffer_add_string(html->out, "</svg>");
}
