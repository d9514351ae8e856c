#include "files/containers/deflate.h"

#include "files/containers/binary.h"
#include "files/containers/checksum.h"

#define MAX_BITS 15
#define LITERALS 288
#define DISTANCES 32
#define END_OF_BLOCK 256
#define WINDOW 32768
#define LONGEST_MATCH 258
#define HASH_BITS 15

typedef struct Bits
{
	const char *at, *end;
	uint64_t held;
	int count;
	bool is_cut;
	Bytes *out;
} Bits;

/* A canonical code: how many symbols have each length, and the symbols in order. */
typedef struct Code
{
	uint16_t counts[MAX_BITS + 1], symbols[LITERALS];
} Code;

static unsigned
take_bits(Bits *bits, int count)
{
	for (; bits->count < count; bits->count += 8)
	{
		bits->is_cut |= bits->at == bits->end;
		bits->held |= (uint64_t) (bits->is_cut ? 0 : (unsigned char) *bits->at++) << bits->count;
	}

	unsigned value = (unsigned) bits->held & ((1U << count) - 1);

	bits->held >>= count;
	bits->count -= count;
	return value;
}

static void
code_of(Code *code, const uint8_t *lengths, int count)
{
	int next = 0;

	for (int length = 1; length <= MAX_BITS; length++)
	{
		int first = next;

		for (int symbol = 0; symbol < count; symbol++)
			if (lengths[symbol] == length)
				code->symbols[next++] = (uint16_t) symbol;
		code->counts[length] = (uint16_t) (next - first);
	}
}

/* -1 if the bits are no code. */
static int
take_symbol(Bits *bits, const Code *code)
{
	for (int length = 1, value = 0, index = 0; length <= MAX_BITS; length++)
	{
		value = 2 * value + (int) take_bits(bits, 1);
		if (value < code->counts[length])
			return code->symbols[index + value];
		index += code->counts[length];
		value -= code->counts[length];
	}
	return -1;
}

static int
fixed_length(int symbol)
{
	return symbol < 144 ? 8 : (symbol < 256 ? 9 : (symbol < 280 ? 7 : 8));
}

/* Lengths and distances come in groups of 4 or 2 symbols, each with one more extra bit than the last. */
static int
extra_bits(int symbol, int group)
{
	return GREATER(symbol / group - 1, 0);
}

static size_t
first_of(int symbol, int group)
{
	return symbol < group ? (size_t) symbol : (size_t) (group + symbol % group) << extra_bits(symbol, group);
}

static bool
take_codes(Bits *bits, bool is_fixed, Code *literals, Code *distances)
{
	static const uint8_t order[] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
	uint8_t lengths[LITERALS + DISTANCES] = {0};
	int literal_count = is_fixed ? LITERALS : 257 + (int) take_bits(bits, 5);
	int total = literal_count + (is_fixed ? DISTANCES : 1 + (int) take_bits(bits, 5));

	for (int i = 0, count = is_fixed ? 0 : 4 + (int) take_bits(bits, 4); i < count; i++)
		lengths[order[i]] = (uint8_t) take_bits(bits, 3);
	code_of(literals, lengths, sizeof(order));
	for (int i = 0; i < total;)
	{
		int symbol = is_fixed ? (i < LITERALS ? fixed_length(i) : 5) : take_symbol(bits, literals);
		int repeats = symbol < 16 ? 1
								  : (symbol == 18 ? 11 + (int) take_bits(bits, 7)
												  : 3 + (int) take_bits(bits, symbol - 14));

		if (symbol < 0 || i + repeats > total || (symbol == 16 && i == 0))
			return false;
		memset(lengths + i, symbol < 16 ? symbol : (symbol == 16 ? lengths[i - 1] : 0), (size_t) repeats);
		i += repeats;
	}
	code_of(literals, lengths, literal_count);
	code_of(distances, lengths + literal_count, total - literal_count);
	return true;
}

static bool
take_coded(Bits *bits, bool is_fixed, size_t limit)
{
	Bytes *out = bits->out;
	Code literals;
	Code distances;

	if (!take_codes(bits, is_fixed, &literals, &distances))
		return false;
	for (int symbol; (symbol = take_symbol(bits, &literals)) != END_OF_BLOCK;)
	{
		if (symbol < 0 || symbol > 285 || bits->is_cut || out->length > limit)
			return false;
		if (symbol < END_OF_BLOCK)
		{
			buffer_add_char(out, (char) symbol);
			continue;
		}

		size_t length = symbol == 285
							? LONGEST_MATCH
							: 3 + first_of(symbol - 257, 4) + take_bits(bits, extra_bits(symbol - 257, 4));
		int far = take_symbol(bits, &distances);
		size_t distance =
			far < 0 || far > 29 ? SIZE_MAX : 1 + first_of(far, 2) + take_bits(bits, extra_bits(far, 2));

		if (distance > out->length)
			return false;
		for (char *to = buffer_grow(out, length); length-- > 0; to++)
			*to = *(to - distance);
	}
	return true;
}

static bool
take_stored(Bits *bits)
{
	take_bits(bits, bits->count);

	size_t length = take_bits(bits, 16);

	if ((length ^ take_bits(bits, 16)) != 0xFFFF || length > (size_t) (bits->end - bits->at))
		return false;
	buffer_add(bits->out, bits->at, length);
	bits->at += length;
	return true;
}

bool
inflate_bytes(Text *packed, size_t limit, Bytes *out)
{
	Bits bits = {packed->start, text_end(*packed), .out = out};

	buffer_grow(out, 0);
	for (bool is_last = false; !is_last; out->pool->host->poll(out->pool->host))
	{
		is_last = take_bits(&bits, 1);

		unsigned kind = take_bits(&bits, 2);

		if (kind == 3 || !(kind == 0 ? take_stored(&bits) : take_coded(&bits, kind == 1, limit)) ||
			bits.is_cut || out->length > limit)
			return false;
	}
	*packed = text_between(bits.at, bits.end);
	return true;
}

static void
put_bits(Bits *bits, size_t value, int count)
{
	bits->held |= (uint64_t) value << bits->count;
	for (bits->count += count; bits->count >= 8; bits->count -= 8, bits->held >>= 8)
		buffer_add_char(bits->out, (char) (bits->held & 0xFF));
}

/* A code goes first bit first. */
static void
put_code(Bits *bits, int code, int length)
{
	size_t reversed = 0;

	for (int i = 0; i < length; i++)
		reversed = reversed << 1 | ((size_t) code >> i & 1);
	put_bits(bits, reversed, length);
}

static void
put_symbol(Bits *bits, int symbol)
{
	put_code(bits, symbol + (symbol < 144 ? 48 : (symbol < 256 ? 256 : (symbol < 280 ? -256 : -88))),
			 fixed_length(symbol));
}

static void
put_match(Bits *bits, size_t length, size_t distance)
{
	int symbol = 0;
	int far = 0;

	while (symbol < 27 && first_of(symbol + 1, 4) <= length - 3)
		symbol++;
	while (first_of(far + 1, 2) <= distance - 1)
		far++;
	put_symbol(bits, 257 + symbol);
	put_bits(bits, length - 3 - first_of(symbol, 4), extra_bits(symbol, 4));
	put_code(bits, far, 5);
	put_bits(bits, distance - 1 - first_of(far, 2), extra_bits(far, 2));
}

/* One block in the fixed code, with the latest match for each four bytes. */
void
deflate_bytes(Text bytes, Bytes *out)
{
	size_t *latest = pool_allocate(out->pool, sizeof(size_t) << HASH_BITS);
	Bits bits = {.out = out};

	put_bits(&bits, 3, 3);
	for (size_t at = 0, length; at < bytes.length; at += length)
	{
		size_t *slot =
			at + 4 <= bytes.length
				? &latest[(uint32_t) little_at(bytes.start + at, 4) * 0x9E3779B1U >> (32 - HASH_BITS)]
				: &(size_t){at};

		for (length = 0; at > *slot && at - *slot <= WINDOW && length < LONGEST_MATCH - 1 &&
						 at + length < bytes.length &&
						 bytes.start[*slot + length] == bytes.start[at + length];)
			length++;
		if (length >= 4)
			put_match(&bits, length, at - *slot);
		else
			put_symbol(&bits, (unsigned char) bytes.start[at]);
		length = length >= 4 ? length : 1;
		*slot = at;
	}
	put_symbol(&bits, END_OF_BLOCK);
	put_bits(&bits, 0, 7);
	pool_free(out->pool, latest);
}

/* Its length, or 0 if it is cut. */
static size_t
gzip_header(Text member)
{
	size_t length = 10;

	if (member.length < 18 || memcmp(member.start, "\x1F\x8B\x08", 3) != 0)
		return 0;

	int flags = (unsigned char) member.start[3];

	length += flags & 4 ? 2 + little_at(member.start + length, 2) : 0;
	for (int flag = 8; flag <= 16 && length < member.length; flag *= 2)
		length += flags & flag ? strnlen(member.start + length, member.length - length) + 1 : 0;
	length += (size_t) (flags & 2);
	return length < member.length ? length : 0;
}

bool
gzip_unpack(Text packed, size_t limit, Bytes *out)
{
	while (packed.length > 0)
	{
		size_t header = gzip_header(packed);
		size_t start = out->length;

		packed = (Text){packed.start + header, packed.length - header};
		if (!header || !inflate_bytes(&packed, limit, out) || packed.length < 8 ||
			little_at(packed.start, 4) != crc32_of((Text){out->data + start, out->length - start}))
			return false;
		packed = (Text){packed.start + 8, packed.length - 8};
	}
	return true;
}

void
gzip_pack(Text bytes, Bytes *out)
{
	buffer_add(out, "\x1F\x8B\x08\0\0\0\0\0\0\xFF", 10);
	deflate_bytes(bytes, out);
	buffer_add_little(out, 4, crc32_of(bytes));
	buffer_add_little(out, 4, bytes.length);
}
