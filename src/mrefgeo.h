/*
 * libmrefgeo moves coordinates between terrestrial reference frames and epochs. docs/library.md has an
 * example.
 *
 * A handle holds settings and caches. There is no other state: each thread may have its own. Texts are UTF-8.
 * A function that returns int gives 0, or -1 after which mrefgeo_error tells why. A text that a function
 * returns lasts until the handle's next call, and is NULL on failure.
 */
#ifndef MREFGEO_H
#define MREFGEO_H

#include <stddef.h>

#ifdef __cplusplus
extern "C"
{
#endif

#define MREFGEO_VERSION "1.3.0"

	typedef struct Mrefgeo Mrefgeo;

	enum
	{
		MREFGEO_NOTICE,
		MREFGEO_WARNING,
		MREFGEO_ERROR
	};

	/* In the language of the setting "lang". A part that it lacks is empty. */
	typedef struct MrefgeoMessage
	{
		int level;
		const char *sqlstate;
		const char *id;    /* the text's English pattern, for a program to know it by */
		const char *place; /* the file, line or feature */
		const char *text, *detail, *hint;
	} MrefgeoMessage;

	typedef void MrefgeoRowTaker(void *taker, int count, const char *const *names, const char *const *values);

	/* What the caller lends. Any member may be NULL. */
	typedef struct MrefgeoHost
	{
		void *context;

		/* "command" or "form": hints then name a setting as --model, or by its label. */
		const char *audience;

		/* As realloc, but a size of 0 frees. */
		void *(*resize)(void *context, void *block, size_t size);

		/* Called often. done and total count lines or features, or are 0. Any result but 0 cancels the call.
		 */
		int (*poll)(void *context, double done, double total);

		/* Notices and warnings. */
		void (*hear)(void *context, const MrefgeoMessage *message);

		/* Returns how many bytes it read, 0 at the end, or -errno. A file is read in order; a size of 0 asks
		 * if it is there. */
		long (*read)(void *context, const char *path, size_t offset, void *bytes, size_t size);

		/* A whole file. Returns 0 or errno. Put files in place only once the call has succeeded. */
		int (*write)(void *context, const char *path, const void *bytes, size_t size);

		/* A real path at which GDAL or SQLite may make what will become `path`. Without it, their formats are
		 * refused. */
		const char *(*stage)(void *context, const char *path);

		/*
		 * With this, the catalog is that of a database with the extension. It hands over each row as
		 * PostgreSQL prints it, and returns NULL or why it failed. Run all queries in one transaction,
		 * REPEATABLE READ and READ ONLY.
		 */
		const char *(*query)(void *context, const char *sql, MrefgeoRowTaker *take, void *taker);
	} MrefgeoHost;

	const char *mrefgeo_version(void);

	/* The host may be NULL, and is copied. Returns NULL if there is no memory. */
	Mrefgeo *mrefgeo_open(const MrefgeoHost *host);
	void mrefgeo_close(Mrefgeo *handle);

	const MrefgeoMessage *mrefgeo_error(const Mrefgeo *handle);

	/* The names are the command's options: "from", "to", "t0", "model" and so on. A switch takes "". NULL
	 * unsets. */
	int mrefgeo_set(Mrefgeo *handle, const char *name, const char *value);

	/* Finds the mistakes in the settings that any point would meet. */
	int mrefgeo_check(Mrefgeo *handle);

	/*
	 * Moves points in place. Each is 2 or 3 doubles: longitude and latitude in degrees, or as "from-srid"
	 * says, then the height in metres. With "outside" = "null", a point off the model becomes NaN. Unless
	 * `shifts` is NULL, it gets six figures a point: the shift north, east and up, then their sigmas, in
	 * metres.
	 */
	int mrefgeo_move(Mrefgeo *handle, double *coordinates, size_t count, int dimensions, double *shifts);

	/* The second of each pair less the first: north, east and up, in metres. A pair is six doubles, in
	 * "from-srid" and "to-srid"; a height may be NaN. */
	int mrefgeo_difference(Mrefgeo *handle, const double *pairs, size_t count, double *differences);

	/* A decimal year from a year or a date as people write them. */
	int mrefgeo_epoch(Mrefgeo *handle, const char *text, double *year);

	/*
	 * A layer that the caller reads and writes itself. Its CRS is a code or WKT, and its record that of an
	 * earlier run; each may be NULL, and the epoch NaN. Returns the result's CRS: "EPSG:" and a code, WKT, or
	 * "" if it stays.
	 */
	const char *mrefgeo_layer_start(Mrefgeo *handle, const char *name, const char *crs, double epoch,
									const char *record);

	/* Whether a field of that name can matter. Only those need be passed on. Any others that are passed are
	 * searched for the feature's position, which gets a warning. */
	int mrefgeo_layer_wants(Mrefgeo *handle, const char *field);

	/*
	 * Moves a feature's ISO WKB in place. Its attributes are names and values in turn; a value that changes
	 * is replaced by a text of the handle's. With "shifts" set, `shifts` gets those of its first vertex.
	 * With "mark" set, pass geom_frame and geom_epoch too, with NULL for values, if the layer lacks them.
	 * Returns 1 if it is left out. The layer goes on after a feature that fails.
	 */
	int mrefgeo_layer_move(Mrefgeo *handle, long long id, void *wkb, size_t size, const char **attributes,
						   int count, double *shifts);

	/* For a caller that reprojects a feature before or after that call: gives its WKB as it was read and as
	 * it is written, for the records' checksums. */
	int mrefgeo_layer_recount(Mrefgeo *handle, const void *read, size_t read_size, const void *written,
							  size_t written_size);

	/*
	 * Returns the record to keep with the result; its first_lon and first_lat tie it to the first point. It
	 * fails if the earlier record was believed, and is not about these features. With "report" set, it writes
	 * the page to that path.
	 */
	const char *mrefgeo_layer_finish(Mrefgeo *handle, const char *report);

	/* The record in a file or beside it, checked against the file, for mrefgeo_layer_start; or "". A
	 * GeoPackage keeps its own in the layer's metadata. */
	const char *mrefgeo_record_of(Mrefgeo *handle, const char *path);

	/* That record, with the checksum of the file as the caller has written it. Keep it in PATH.mrefgeo. */
	const char *mrefgeo_record_for(Mrefgeo *handle, const char *path, const char *record);

	/* As the command's transform. An output of NULL is a list, written as "-"; one that ends in a slash is a
	 * folder. */
	int mrefgeo_transform_files(Mrefgeo *handle, const char *const *inputs, int count, const char *output);

	/* A line for each point: name, frame, t0, td, longitude, latitude and height before and after, shifts and
	 * sigmas. Tabs part them. */
	const char *mrefgeo_preview(Mrefgeo *handle, const char *const *inputs, int count);

	/* A file's stations, unmoved, as CSV: name, frame, solution, epoch, valid from and to, vx, vy, vz, SRID,
	 * x, y and height. */
	const char *mrefgeo_read(Mrefgeo *handle, const char *path);

	/* What the commands of these names print. `what` is "frames", "models" or "params"; its columns are
	 * parted by tabs. */
	const char *mrefgeo_describe(Mrefgeo *handle, const char *path);
	const char *mrefgeo_compare(Mrefgeo *handle, const char *first, const char *second);
	const char *mrefgeo_list(Mrefgeo *handle, const char *what);
	const char *mrefgeo_export_proj(Mrefgeo *handle, const char *absolute_folder);

	/* The script for a server that cannot load C. The schema may be NULL. */
	const char *mrefgeo_export_sql(Mrefgeo *handle, const char *schema);

	/* An English text of the catalog, in the handle's language. */
	const char *mrefgeo_translate(const Mrefgeo *handle, const char *english);

#ifdef __cplusplus
}
#endif

#endif
