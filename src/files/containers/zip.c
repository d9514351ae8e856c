#include "files/containers/zip.h"

#include "files/containers/binary.h"
#include "files/containers/checksum.h"
#include "files/containers/deflate.h"

#define HEADER_SIZE 30
#define ENTRY_SIZE 46
#define END_SIZE 22
#define DEFLATED 8
#define IS_ENCRYPTED 0x01
#define HAS_DESCRIPTOR 0x08
#define NAME_IS_UTF8 0x800

/* Within an entry of the directory. A member's header has the same from the version to the name's length, two
 * bytes sooner. */
enum
{
	AT_VERSION = 6,
	AT_FLAGS = 8,
	AT_METHOD = 10,
	AT_CRC = 16,
	AT_PACKED_SIZE = 20,
	AT_SIZE = 24,
	AT_NAME_LENGTH = 28,
	AT_EXTRA_LENGTH = 30,
	AT_COMMENT_LENGTH = 32,
	AT_OFFSET = 42
};

static void
require(const Zip *zip, bool is_sound)
{
	if (!is_sound)
		FAIL(zip->pool->host, STATE_BAD_FILE,
			 SAY("%s is not a ZIP archive, or is damaged or cut short", zip->path),
			 SAY("Fetch it again, or save it again."));
}

static void
require_within_limits(const Zip *zip, bool is_within)
{
	if (!is_within)
		FAIL(zip->pool->host, STATE_LIMIT,
			 SAY("%s is over the limit of %d MB or %d members", zip->path, MAX_ZIP_MB, MAX_ZIP_MEMBERS),
			 SAY("Unpack it, or split it."));
}

static ZipMember
read_member(const Zip *zip, Text bytes, Text rest)
{
	const char *entry = rest.start;

	require(zip, rest.length >= ENTRY_SIZE && memcmp(entry, "PK\1\2", 4) == 0);

	size_t length = ENTRY_SIZE + little_at(entry + AT_NAME_LENGTH, 2) +
					little_at(entry + AT_EXTRA_LENGTH, 2) + little_at(entry + AT_COMMENT_LENGTH, 2);
	uint64_t offset = little_at(entry + AT_OFFSET, 4);
	size_t size = little_at(entry + AT_PACKED_SIZE, 4);

	require_within_limits(zip, offset != UINT32_MAX && size != UINT32_MAX);
	require(zip, length <= rest.length && offset + HEADER_SIZE <= bytes.length &&
					 memcmp(bytes.start + offset, "PK\3\4", 4) == 0);

	const char *header = bytes.start + offset;
	size_t data = HEADER_SIZE + little_at(header + 26, 2) + little_at(header + 28, 2);

	require(zip, offset + data + size <= bytes.length);
	return (ZipMember){pool_text(zip->pool, entry + ENTRY_SIZE, little_at(entry + AT_NAME_LENGTH, 2)),
					   {entry, length},
					   {header, data + size},
					   .packed = {header + data, size}};
}

Zip *
zip_open(Pool *pool, const char *path, Text bytes)
{
	Zip *zip = pool_copy(pool, &(Zip){.pool = pool, .path = path}, sizeof(Zip));
	uint64_t unpacked = 0;
	uint64_t stored = 0;

	require(zip, bytes.length >= END_SIZE);

	const char *end = text_end(bytes) - END_SIZE;

	while (end > bytes.start && memcmp(end, "PK\5\6", 4) != 0)
		end--;
	require(zip, memcmp(end, "PK\5\6", 4) == 0);
	require_within_limits(zip,
						  little_at(end + 10, 2) <= MAX_ZIP_MEMBERS && little_at(end + 16, 4) != UINT32_MAX);
	require(zip, little_at(end + 16, 4) <= (size_t) (end - bytes.start));
	zip->comment = text_between(end + END_SIZE, text_end(bytes));
	for (const char *entry = bytes.start + little_at(end + 16, 4);
		 (size_t) zip->members.count < little_at(end + 10, 2);)
	{
		ZipMember member = read_member(zip, bytes, text_between(entry, end));

		require_within_limits(zip, (unpacked += little_at(entry + AT_SIZE, 4)) >> 20 < MAX_ZIP_MB);

		/* Members that overlap would be written many times over. */
		require(zip, (stored += member.stored.length) <= bytes.length);
		items_add(pool, &zip->members, pool_copy(pool, &member, sizeof(member)));
		entry += member.entry.length;
	}
	return zip;
}

ZipMember *
zip_find(const Zip *zip, const char *name)
{
	EACH(ZipMember, member, zip->members)
	if (text_equals(text_of(member->name), name) && !member->is_removed)
		return member;
	return NULL;
}

Text
zip_content(const Zip *zip, const ZipMember *member)
{
	if (member->changed.start)
		return member->changed;

	const char *entry = member->entry.start;
	size_t method = little_at(entry + AT_METHOD, 2);
	Bytes content = buffer_in(zip->pool);

	if ((little_at(entry + AT_FLAGS, 2) & IS_ENCRYPTED) || (method != 0 && method != DEFLATED))
		FAIL(zip->pool->host, STATE_UNSUPPORTED,
			 SAY("%s has a password, or is packed in a way that we do not know", zip->path),
			 SAY("Unpack it, or save it again without a password."));
	if (method == 0)
		buffer_add_text(&content, member->packed);
	require(zip, (method == 0 ||
				  inflate_bytes((Text[]){member->packed}, little_at(entry + AT_SIZE, 4), &content)) &&
					 crc32_of(buffer_text(&content)) == little_at(entry + AT_CRC, 4));
	return buffer_text(&content);
}

void
zip_put(Zip *zip, const char *name, Text content)
{
	if (!zip_find(zip, name))
		items_add(
			zip->pool, &zip->members,
			pool_copy(zip->pool, &(ZipMember){.name = pool_string(zip->pool, name)}, sizeof(ZipMember)));
	zip_find(zip, name)->changed = content;
}

/* A new member is as old as the first, and names its files as that does. */
static void
add_entry(const Zip *zip, const ZipMember *member, Bytes *directory)
{
	if (member->entry.length)
	{
		buffer_add_text(directory, member->entry);
		return;
	}

	char *entry = memcpy(buffer_grow(directory, ENTRY_SIZE),
						 ((const ZipMember *) zip->members.items[0])->entry.start, ENTRY_SIZE);

	memset(entry + AT_NAME_LENGTH, 0, ENTRY_SIZE - AT_NAME_LENGTH);
	whole_put(entry + 4, 2, false, 20);
	whole_put(entry + AT_NAME_LENGTH, 2, false, strlen(member->name));
	buffer_add_string(directory, member->name);
}

static void
add_changed(const ZipMember *member, char *entry, Bytes *out)
{
	Bytes packed = buffer_in(out->pool);

	deflate_bytes(member->changed, &packed);
	whole_put(entry + AT_VERSION, 2, false, 20);
	whole_put(entry + AT_FLAGS, 2, false, little_at(entry + AT_FLAGS, 2) & NAME_IS_UTF8);
	whole_put(entry + AT_METHOD, 2, false, DEFLATED);
	whole_put(entry + AT_CRC, 4, false, crc32_of(member->changed));
	whole_put(entry + AT_PACKED_SIZE, 4, false, packed.length);
	whole_put(entry + AT_SIZE, 4, false, member->changed.length);
	buffer_add(out, "PK\3\4", 4);
	buffer_add(out, entry + AT_VERSION, AT_EXTRA_LENGTH - AT_VERSION);
	buffer_add_little(out, 2, 0);
	buffer_add(out, entry + ENTRY_SIZE, little_at(entry + AT_NAME_LENGTH, 2));
	buffer_add_text(out, buffer_text(&packed));
	buffer_free(&packed);
}

static void
add_copy(const ZipMember *member, const char *entry, Bytes *out)
{
	buffer_add_text(out, member->stored);
	if (little_at(member->stored.start + AT_FLAGS - 2, 2) & HAS_DESCRIPTOR)
	{
		buffer_add(out, "PK\7\10", 4);
		buffer_add(out, entry + AT_CRC, AT_NAME_LENGTH - AT_CRC);
	}
}

Bytes
zip_write(const Zip *zip)
{
	Bytes out = buffer_in(zip->pool);
	Bytes directory = buffer_in(zip->pool);
	size_t count = 0;

	EACH(const ZipMember, member, zip->members)
	{
		size_t start = directory.length;

		if (member->is_removed)
			continue;
		add_entry(zip, member, &directory);
		whole_put(directory.data + start + AT_OFFSET, 4, false, out.length);
		if (member->changed.start)
			add_changed(member, directory.data + start, &out);
		else
			add_copy(member, directory.data + start, &out);
		count++;
	}

	size_t offset = out.length;

	require_within_limits(zip, (uint64_t) offset >> 32 == 0);
	buffer_add_text(&out, buffer_text(&directory));
	buffer_add(&out, "PK\5\6\0\0\0\0", 8);
	buffer_add_little(&out, 4, count << 16 | count);
	buffer_add_little(&out, 4, directory.length);
	buffer_add_little(&out, 4, offset);
	buffer_add_little(&out, 2, zip->comment.length);
	buffer_add_text(&out, zip->comment);
	return out;
}
