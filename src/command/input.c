#include "command/input.h"

#include <dirent.h>
#include <errno.h>
#include <sys/stat.h>
#ifdef HAVE_ZLIB
#include <zlib.h>
#endif

#include "command/options.h"

#define MAX_INPUT_MB 1000
#define CHUNK 65536

/* What comes beside the files of data. */
static const char *const COMPANIONS[] = {".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd",
										 ".qml", ".xml", ".pdf", ".vel", ".png", ".jpg", NULL};

bool
is_folder(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

const char *
base_name(const char *path)
{
	return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

Text
extension_of(const char *path)
{
	Text name = text_of(base_name(path));

	if (name.length > 3 && text_equals(text_of(name.start + name.length - 3), ".gz"))
		name.length -= 3;
	for (size_t dot = name.length; dot-- > 1;)
		if (name.start[dot] == '.')
			return (Text){name.start + dot, name.length - dot};
	return (Text){name.start + name.length, 0};
}

Text
file_stem(const char *path)
{
	return (Text){base_name(path), (size_t) (extension_of(path).start - base_name(path))};
}

static bool
is_companion(const char *name)
{
	for (const char *const *extension = COMPANIONS; *extension; extension++)
		if (text_equals(extension_of(name), *extension))
			return true;
	return false;
}

/* A PPP service gives each result in several forms, of which the summary is the one to move. */
static void
add_folder(Buffer *paths, const char *folder)
{
	struct dirent **entries;
	int count = scandir(folder, &entries, NULL, alphasort);
	size_t before = paths->length;
	bool has_summaries = false;
	Buffer skipped = {0};

	if (count < 0)
		fail(NULL, "cannot read %s: %s", folder, strerror(errno));
	for (int i = 0; i < count; i++)
		has_summaries |= text_equals(extension_of(entries[i]->d_name), ".sum");
	for (int i = 0; i < count; i++)
	{
		const char *name = entries[i]->d_name;
		const char *path = printed("%s%s%s", folder, *base_name(folder) ? "/" : "", name);

		if (is_folder(path) ? *name != '.' : has_summaries && !text_equals(extension_of(name), ".sum"))
			buffer_print(&skipped, " %s", name);
		else if (*name != '.' && !is_companion(name))
			*(char **) buffer_grow(paths, sizeof(char *)) = text_copy(text_of(path));
		free(entries[i]);
	}
	free(entries);
	if (skipped.length)
		notice(NULL, "in %s, only %s are read, not:%s", folder,
			   has_summaries ? "the .sum files" : "the files", skipped.data);
	if (paths->length == before)
		fail("Name the files themselves.", "there is no file to read in %s", folder);
	buffer_free(&skipped);
}

Paths
input_paths(void)
{
	static Buffer paths;
	bool had_folder = false;

	for (int i = 1; i < options.operand_count; i++)
	{
		had_folder |= is_folder(options.operands[i]);
		if (is_folder(options.operands[i]))
			add_folder(&paths, options.operands[i]);
		else
			*(const char **) buffer_grow(&paths, sizeof(char *)) = options.operands[i];
	}
	return (Paths){BUFFER_ITEMS(paths, const char *), BUFFER_COUNT(paths, char *), had_folder};
}

static void
check_size(const Buffer *bytes, const char *path)
{
	if (bytes->length > (size_t) MAX_INPUT_MB << 20)
		fail("Split it, or make it a GeoPackage.", "%s is over the limit of %d MB", path, MAX_INPUT_MB);
}

#ifdef HAVE_ZLIB
static Buffer
unpacked(Buffer packed, const char *path)
{
	z_stream stream = {.next_in = (Bytef *) packed.data, .avail_in = (uInt) packed.length};
	int status = inflateInit2(&stream, 16 + MAX_WBITS);
	Buffer bytes = {0};

	while (status == Z_OK)
	{
		stream.next_out = buffer_grow(&bytes, CHUNK);
		stream.avail_out = CHUNK;
		status = inflate(&stream, Z_NO_FLUSH);
		bytes.length -= stream.avail_out;
		check_size(&bytes, path);
		if (status == Z_STREAM_END && stream.avail_in > 0)
			status = inflateReset(&stream);
	}
	if (status != Z_STREAM_END)
		fail("Fetch it again.", "%s is damaged or cut short", path);
	inflateEnd(&stream);
	buffer_free(&packed);
	return bytes;
}
#endif

Buffer
input_load(const char *path)
{
	FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
	Buffer bytes = {0};

	while (file && !feof(file) && !ferror(file))
	{
		size_t count = fread(buffer_grow(&bytes, CHUNK), 1, CHUNK, file);

		bytes.length -= CHUNK - count;
		check_size(&bytes, path);
	}
	if (!file || ferror(file))
		fail(NULL, "cannot read %s: %s", path, strerror(errno));
	if (file != stdin)
		(void) fclose(file);
#ifdef HAVE_ZLIB
	if (bytes.length > 2 && memcmp(bytes.data, "\x1F\x8B", 2) == 0)
		return unpacked(bytes, path);
#endif
	return bytes;
}
