#include "files/io.h"

#include <errno.h>

#include "files/containers/checksum.h"
#include "files/containers/deflate.h"
#include "report/page.h"

#define CHUNK ((size_t) 1 << 20)

const char *
system_reason(int cause)
{
	switch (cause)
	{
		case ENOENT:
			return WORD("No such file or directory");
		case EACCES:
			return WORD("Permission denied");
		case ENOSPC:
			return WORD("No space left on device");
		case EFBIG:
			return WORD("File too large");
		case EISDIR:
			return WORD("Is a directory");
		default:
			return strerror(cause);
	}
}

static long
read_part(const Job *job, const char *path, size_t offset, void *bytes, size_t size)
{
	return job->files && job->files->read ? job->files->read(job->files->context, path, offset, bytes, size)
										  : -ENOENT;
}

bool
file_exists(const Job *job, const char *path)
{
	return read_part(job, path, 0, NULL, 0) == 0;
}

bool
file_head(const Job *job, const char *path, char *head, size_t size)
{
	return file_exists(job, path) && read_part(job, path, 0, head, size) > 0;
}

Bytes
file_bytes(const Job *job, const char *path, int limit_mb)
{
	Bytes bytes = buffer_in(job->pool);

	for (long count = 1; count > 0; engine_poll(job->engine))
	{
		buffer_reserve(&bytes, CHUNK);
		count = read_part(job, path, bytes.length, bytes.data + bytes.length, CHUNK);
		if (count < 0)
			FAIL(job->host, STATE_IO, SAY("cannot read %s: %s", path, system_reason((int) -count)));
		buffer_grow(&bytes, (size_t) count);
		if (bytes.length >> 20 >= (size_t) limit_mb)
			FAIL(job->host, STATE_LIMIT, SAY("%s is over the limit of %d MB", path, limit_mb),
				 SAY("Split it, or make it a GeoPackage."));
	}
	return bytes;
}

Bytes
file_load(const Job *job, const char *path, int limit_mb)
{
	Bytes bytes = file_bytes(job, path, limit_mb);
	Bytes unpacked = buffer_in(job->pool);

	if (job->page)
		page_add_input(job->page, base_name(path), sha256_of(buffer_text(&bytes), (char[SHA256_TEXT]){""}));
	if (bytes.length <= 2 || memcmp(bytes.data, "\x1F\x8B", 2) != 0)
		return bytes;
	if (!gzip_unpack(buffer_text(&bytes), (size_t) MAX_TEXT_MB << 20, &unpacked))
		FAIL(job->host, STATE_BAD_FILE,
			 SAY("%s is damaged, cut short, or over %d MB when unpacked", path, MAX_TEXT_MB),
			 SAY("Fetch it again."));
	buffer_free(&bytes);
	return unpacked;
}

void
file_save(const Job *job, const char *path, Text bytes)
{
	Bytes packed = buffer_in(job->pool);

	if (is_gzip_name(path))
	{
		gzip_pack(bytes, &packed);
		bytes = buffer_text(&packed);
	}

	int cause = job->files && job->files->write
					? job->files->write(job->files->context, path, bytes.start, bytes.length)
					: EACCES;

	if (cause)
		FAIL(job->host, STATE_IO, SAY("cannot write %s: %s", path, system_reason(cause)));
	buffer_free(&packed);
}

const char *
file_stage(const Job *job, const char *path)
{
	const char *staged =
		job->files && job->files->stage ? job->files->stage(job->files->context, path) : NULL;

	if (!staged)
		FAIL(job->host, STATE_UNSUPPORTED, SAY("cannot write %s here", path),
			 SAY("Use the mrefgeo command or QGIS."));
	return pool_string(job->pool, staged);
}

static bool
is_stream(const char *path)
{
	return strcmp(path, "-") == 0 ||
		   (text_has_prefix(text_of(path), "/dev/") && !text_has_prefix(text_of(path), "/dev/shm/"));
}

void
sidecar_load(Job *job, const char *input)
{
	const char *path = pool_print(job->pool, "%s" SIDECAR_EXTENSION, input);

	/* A result may have been packed since. */
	if (is_gzip_name(input) && !file_exists(job, path))
		path = pool_print(job->pool, "%.*s" SIDECAR_EXTENSION, (int) (text_end(extension_of(input)) - input),
						  input);
	if (!is_stream(input) && file_exists(job, path))
		job->sidecar = history_in(job, buffer_text((Bytes[]){file_bytes(job, path, 1)}));
}

bool
sidecar_is_due(const Job *job, const char *output, bool is_needed)
{
	return job->made.plan && !is_stream(output) &&
		   (is_needed || file_exists(job, pool_print(job->pool, "%s" SIDECAR_EXTENSION, output)));
}

void
sidecar_save(Job *job, const char *output, bool is_needed)
{
	if (sidecar_is_due(job, output, is_needed))
		file_save(job, pool_print(job->pool, "%s" SIDECAR_EXTENSION, output),
				  text_of(pool_print(job->pool, "%s\n", move_record_text(&job->made, true, job->pool))));
	job->made = (Moves){0};
}

bool
record_stays_beside(const Job *job, const Moves *moves)
{
	return moves->plan && !moves->has_moved && !moves->has_new_crs && history_has_record(&job->sidecar) &&
		   moves->earlier.text.start == job->sidecar.record.text.start;
}
