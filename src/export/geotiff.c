#include "export/geotiff.h"

#include <stdint.h>

#define BANDS 3

typedef enum TagType
{
	TYPE_TEXT = 2,
	TYPE_SHORT = 3,
	TYPE_LONG = 4,
	TYPE_DOUBLE = 12
} TagType;

typedef struct Tag
{
	uint16_t number, type;
	uint32_t count;
	union
	{
		uint32_t offset;
		char bytes[4];
	} value;
} Tag;

/* A value of over four bytes goes into the file, and the tag gets its offset. */
static Tag
tag_of(GeoTiff *file, uint16_t number, TagType type, size_t count, const void *values)
{
	size_t size = count * (type == TYPE_DOUBLE ? 8 : (type == TYPE_LONG ? 4 : (type == TYPE_SHORT ? 2 : 1)));
	Tag tag = {number, (uint16_t) type, (uint32_t) count, {0}};

	if (size <= sizeof(tag.value))
	{
		memcpy(tag.value.bytes, values, size);
		return tag;
	}
	tag.value.offset = (uint32_t) file->bytes.length;
	buffer_add(&file->bytes, values, size);
	buffer_add(&file->bytes, "", size % 2);
	return tag;
}

static Tag
short_tag(GeoTiff *file, uint16_t number, uint16_t value)
{
	return tag_of(file, number, TYPE_SHORT, 1, &value);
}

static Tag
long_tag(GeoTiff *file, uint16_t number, size_t value)
{
	return tag_of(file, number, TYPE_LONG, 1, &(uint32_t){(uint32_t) value});
}

static const char *
metadata(Pool *pool, int number, int parent)
{
	static const char *const bands[BANDS] = {"east_offset", "north_offset", "vertical_offset"};
	const char *text = pool_print(
		pool,
		"<GDALMetadata><Item name=\"TYPE\">DEFORMATION_MODEL</Item><Item name=\"grid_name\">%d</Item>%s",
		number, number ? printed("<Item name=\"parent_grid_name\">%d</Item>", parent) : "");

	for (int band = 0; band < BANDS; band++)
		text = pool_print(pool,
						  "%s<Item name=\"DESCRIPTION\" sample=\"%d\" role=\"description\">%s</Item>"
						  "<Item name=\"UNITTYPE\" sample=\"%d\" role=\"unittype\">metre</Item>",
						  text, band, bands[band], band);
	return pool_print(pool, "%s</GDALMetadata>", text);
}

int
geotiff_add(GeoTiff *file, const Lattice *lattice, const Local *values, int parent)
{
	/* Geographic, a node at each pixel's centre, in degrees. */
	static const uint16_t keys[] = {1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 2, 2048, 0, 1, 4326};

	if (file->count == 0)
	{
		buffer_add(&file->bytes,
				   __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "II*\0\0\0\0\0" : "MM\0*\0\0\0\0", 8);
		file->link = 4;
	}

	size_t pixels = file->bytes.length;

	for (int row = lattice->rows - 1; row >= 0; row--)
	{
		const Local *node = values + (ptrdiff_t) row * lattice->columns;

		for (int column = 0; column < lattice->columns; column++, node++)
			buffer_add(&file->bytes,
					   (const char *) (float[]){(float) node->east, (float) node->north, (float) node->up},
					   BANDS * sizeof(float));
	}

	size_t size = file->bytes.length - pixels;
	const char *about = metadata(file->bytes.pool, file->count, parent);
	Tag tags[] = {long_tag(file, 256, (size_t) lattice->columns),
				  long_tag(file, 257, (size_t) lattice->rows),
				  tag_of(file, 258, TYPE_SHORT, BANDS, (uint16_t[]){32, 32, 32}), /* bits */
				  short_tag(file, 259, 1),                                        /* not compressed */
				  short_tag(file, 262, 1),                                        /* grey */
				  long_tag(file, 273, pixels),
				  short_tag(file, 277, BANDS),
				  long_tag(file, 278, (size_t) lattice->rows), /* in one strip */
				  long_tag(file, 279, size),
				  short_tag(file, 284, 1),                                      /* a node's bands together */
				  tag_of(file, 338, TYPE_SHORT, BANDS - 1, (uint16_t[]){0, 0}), /* none is an alpha */
				  tag_of(file, 339, TYPE_SHORT, BANDS, (uint16_t[]){3, 3, 3}),  /* floats */
				  tag_of(file, 33550, TYPE_DOUBLE, 3, (double[]){lattice->lon_step, lattice->lat_step, 0}),
				  tag_of(file, 33922, TYPE_DOUBLE, 6,
						 (double[]){0, 0, 0, lattice->west,
									lattice->south + (lattice->rows - 1) * lattice->lat_step, 0}),
				  tag_of(file, 34735, TYPE_SHORT, sizeof(keys) / sizeof(*keys), keys),
				  tag_of(file, 42112, TYPE_TEXT, strlen(about) + 1, about)};

	memcpy(file->bytes.data + file->link, &(uint32_t){(uint32_t) file->bytes.length}, sizeof(uint32_t));
	buffer_add(&file->bytes, (const char *) &(uint16_t){sizeof(tags) / sizeof(*tags)}, sizeof(uint16_t));
	buffer_add(&file->bytes, (const char *) tags, sizeof(tags));
	file->link = file->bytes.length;
	buffer_add(&file->bytes, "\0\0\0", sizeof(uint32_t));
	return file->count++;
}
