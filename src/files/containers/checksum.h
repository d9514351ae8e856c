/* CRC-32 (ISO 3309) and SHA-256 (FIPS 180-4). */
#ifndef MREFGEO_CHECKSUM_H
#define MREFGEO_CHECKSUM_H

#include <stdint.h>

#include "base/text.h"

#define SHA256_TEXT 65

uint32_t crc32_of(Text bytes);

/* In hexadecimal. */
char *sha256_of(Text bytes, char text[SHA256_TEXT]);

#endif
