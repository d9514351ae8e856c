/* Numbers within bytes, which may be unaligned. */
#ifndef MREFGEO_BINARY_H
#define MREFGEO_BINARY_H

#include <stdint.h>

#include "base/buffer.h"

static inline uint64_t
whole_at(const char *bytes, int size, bool is_big_endian)
{
	uint64_t value = 0;

#pragma GCC unroll 8
	for (int i = 0; i < size; i++)
		value |= (uint64_t) (unsigned char) bytes[is_big_endian ? size - 1 - i : i] << 8 * i;
	return value;
}

static inline void
whole_put(char *bytes, int size, bool is_big_endian, uint64_t value)
{
#pragma GCC unroll 8
	for (int i = 0; i < size; i++)
		bytes[is_big_endian ? size - 1 - i : i] = (char) (value >> 8 * i & 0xFF);
}

static inline size_t
little_at(const char *bytes, int size)
{
	return (size_t) whole_at(bytes, size, false);
}

static inline void
buffer_add_little(Bytes *buffer, int size, uint64_t value)
{
	whole_put(buffer_grow(buffer, (size_t) size), size, false, value);
}

static inline double
double_at(const char *bytes, bool is_big_endian)
{
	uint64_t bits;
	double value;

	memcpy(&bits, bytes, sizeof(bits));
	bits = is_big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__) ? bits : __builtin_bswap64(bits);
	memcpy(&value, &bits, sizeof(value));
	return value;
}

static inline void
double_put(char *bytes, bool is_big_endian, double value)
{
	uint64_t bits;

	memcpy(&bits, &value, sizeof(bits));
	bits = is_big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__) ? bits : __builtin_bswap64(bits);
	memcpy(bytes, &bits, sizeof(bits));
}

#endif
