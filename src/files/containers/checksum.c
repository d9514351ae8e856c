#include "files/containers/checksum.h"

#include <math.h>
#include <stdio.h>

#define BLOCK 64

uint32_t
crc32_of(Text bytes)
{
	uint32_t table[256];
	uint32_t crc = UINT32_MAX;

	for (uint32_t byte = 0; byte < 256; byte++)
	{
		table[byte] = byte;
		for (int bit = 0; bit < 8; bit++)
			table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0xEDB88320 : 0);
	}
	for (size_t i = 0; i < bytes.length; i++)
		crc = crc >> 8 ^ table[(crc ^ (unsigned char) bytes.start[i]) & 0xFF];
	return ~crc;
}

static uint32_t
turned(uint32_t word, int bits)
{
	return word >> bits | word << (32 - bits);
}

static void
digest_block(uint32_t state[8], const uint32_t rounds[BLOCK], const unsigned char *block)
{
	uint32_t words[BLOCK];
	uint32_t v[8];

	memcpy(v, state, sizeof(v));
	for (int i = 0; i < BLOCK; i++, block += i <= 16 ? 4 : 0)
	{
		words[i] = i < 16 ? (uint32_t) block[0] << 24 | (uint32_t) block[1] << 16 | (uint32_t) block[2] << 8 |
								block[3]
						  : words[i - 16] +
								(turned(words[i - 15], 7) ^ turned(words[i - 15], 18) ^ words[i - 15] >> 3) +
								words[i - 7] +
								(turned(words[i - 2], 17) ^ turned(words[i - 2], 19) ^ words[i - 2] >> 10);

		uint32_t first = v[7] + (turned(v[4], 6) ^ turned(v[4], 11) ^ turned(v[4], 25)) +
						 ((v[4] & v[5]) ^ (~v[4] & v[6])) + rounds[i] + words[i];
		uint32_t second = (turned(v[0], 2) ^ turned(v[0], 13) ^ turned(v[0], 22)) +
						  ((v[0] & v[1]) ^ (v[0] & v[2]) ^ (v[1] & v[2]));

		memmove(v + 1, v, 7 * sizeof(*v));
		v[4] += first;
		v[0] = first + second;
	}
	for (int i = 0; i < 8; i++)
		state[i] += v[i];
}

static uint32_t
fraction_bits(double value)
{
	return (uint32_t) ldexp(value - floor(value), 32);
}

char *
sha256_of(Text bytes, char text[SHA256_TEXT])
{
	uint32_t state[8];
	uint32_t rounds[BLOCK];
	unsigned char tail[2 * BLOCK] = {0};
	size_t rest = bytes.length % BLOCK;
	size_t tail_size = rest + 9 > BLOCK ? 2 * BLOCK : BLOCK;

	/* The constants are the roots of the first primes. */
	for (int number = 2, count = 0, factor; count < BLOCK; number++)
	{
		for (factor = 2; number % factor != 0;)
			factor++;
		if (factor == number && count < 8)
			state[count] = fraction_bits(sqrt(number));
		if (factor == number)
			rounds[count++] = fraction_bits(cbrt(number));
	}
	for (size_t done = 0; done + BLOCK <= bytes.length; done += BLOCK)
		digest_block(state, rounds, (const unsigned char *) bytes.start + done);
	memcpy(tail, text_end(bytes) - rest, rest);
	tail[rest] = 0x80;
	for (size_t i = 0; i < 8; i++)
		tail[tail_size - 1 - i] = (unsigned char) (((uint64_t) bytes.length * 8) >> 8 * i & 0xFF);
	for (size_t done = 0; done < tail_size; done += BLOCK)
		digest_block(state, rounds, tail + done);
	for (size_t i = 0; i < 8; i++)
		(void) snprintf(text + 8 * i, 9, "%08x", (unsigned) state[i]);
	return text;
}
