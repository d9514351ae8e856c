/* DEFLATE (RFC 1951) and gzip (RFC 1952). No zlib is packaged for WebAssembly, and every platform must write
 * the same bytes. */
#ifndef MREFGEO_DEFLATE_H
#define MREFGEO_DEFLATE_H

#include "base/buffer.h"

/* Each adds to the buffer. Those that unpack are false if the bytes are damaged, or would make it longer than
 * the limit. */
bool inflate_bytes(Text *packed, size_t limit, Bytes *out); /* leaves *packed at what follows */
void deflate_bytes(Text bytes, Bytes *out);
bool gzip_unpack(Text packed, size_t limit, Bytes *out);
void gzip_pack(Text bytes, Bytes *out);

#endif
