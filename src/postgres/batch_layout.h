/* What the command and the server pass each other in bulk: rows of float8, in network byte order. */
#ifndef MREFGEO_BATCH_LAYOUT_H
#define MREFGEO_BATCH_LAYOUT_H

#include <stdint.h>
#include <string.h>

/* A row to move: position, velocity, t0. NaN stands for NULL. */
#define BATCH_INPUT_FIGURES 7

/* The answer starts with the result's SRID and FormKind. Each level adds to the rows of the one before. */
typedef enum BatchDetail
{
	DETAIL_BARE,   /* position (NaN outside the model), velocity, td */
	DETAIL_PLACES, /* longitude, latitude and height, before and after */
	DETAIL_SIGMAS  /* east, north, up */
} BatchDetail;

#define BATCH_HEAD_FIGURES 2
#define BATCH_OUTPUT_FIGURES(detail) ((detail) == DETAIL_BARE ? 7 : ((detail) == DETAIL_PLACES ? 13 : 16))

/* The context of an error or a warning. */
#define BATCH_CONTEXT "mrefgeo batch row "

/* Of each kind, in a batch. */
#define BATCH_MAX_WARNINGS 200

static inline uint64_t
network_order(uint64_t bits)
{
	return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? __builtin_bswap64(bits) : bits;
}

static inline void
figures_put(char **at, const double *figures, int count)
{
	for (int i = 0; i < count; i++, *at += sizeof(double))
	{
		uint64_t bits;

		memcpy(&bits, &figures[i], sizeof(bits));
		bits = network_order(bits);
		memcpy(*at, &bits, sizeof(bits));
	}
}

static inline void
figures_take(const char **at, double *figures, int count)
{
	for (int i = 0; i < count; i++, *at += sizeof(double))
	{
		uint64_t bits;

		memcpy(&bits, *at, sizeof(bits));
		bits = network_order(bits);
		memcpy(&figures[i], &bits, sizeof(bits));
	}
}

#endif
