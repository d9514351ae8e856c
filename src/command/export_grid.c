#include "command/export_grid.h"

#include "postgres/batch_layout.h"

#define FINE_CELLS 8
#define MAX_DEPTH 4
#define MAX_NODES 2e7
#define MAX_GRIDS 20000
#define PLACES_A_CALL 65536

/* Degrees: a field that jumps at a cell's edge is read on the cell's own side. */
#define INSET 1e-8

static const double CHECKED[] = {0.02, 0.5, 0.98};
#define CHECKS 9

static Local *
sample(const ExportField *field, const Buffer *places)
{
	size_t count = places->length / (2 * sizeof(double));
	Local *values = allocate(count * sizeof(Local));
	Query query = field->query;

	for (size_t first = 0; first < count; first += PLACES_A_CALL)
	{
		size_t taken = count - first < PLACES_A_CALL ? count - first : PLACES_A_CALL;

		query.values[0] = places->data + first * 2 * sizeof(double);
		query.binary_lengths[0] = taken * 2 * sizeof(double);

		PGresult *result = server_run(&query);
		const char *answer = PQgetvalue(result, 0, 0);

		if ((size_t) PQgetlength(result, 0, 0) != taken * 3 * sizeof(double))
			fail("Run it again.", "the model changed while it was exported");
		for (size_t i = 0; i < taken; i++)
		{
			double value[3];

			figures_take(&answer, value, 3);
			values[first + i] = (Local){-value[0], -value[1], -value[2]};
		}
		PQclear(result);
	}
	return values;
}

static void
add_place(Buffer *places, const Lattice *lattice, double column, double row)
{
	double lon =
		fmin(fmax(column * lattice->lon_step, INSET), (lattice->columns - 1) * lattice->lon_step - INSET);
	double lat = fmin(fmax(row * lattice->lat_step, INSET), (lattice->rows - 1) * lattice->lat_step - INSET);
	char *at = buffer_grow(places, 2 * sizeof(double));

	figures_put(&at, (double[]){lattice->west + lon, lattice->south + lat}, 2);
}

static Local *
sample_nodes(const ExportField *field, const Lattice *lattice)
{
	Buffer places = {0};

	for (int row = 0; row < lattice->rows; row++)
		for (int column = 0; column < lattice->columns; column++)
			add_place(&places, lattice, column, row);

	Local *values = sample(field, &places);

	buffer_free(&places);
	return values;
}

static Local *
sample_checks(const ExportField *field, const Lattice *lattice, int row)
{
	Buffer places = {0};

	for (int column = 0; column + 1 < lattice->columns; column++)
		for (int check = 0; check < CHECKS; check++)
			add_place(&places, lattice, column + CHECKED[check % 3], row + CHECKED[check / 3]);

	Local *values = sample(field, &places);

	buffer_free(&places);
	return values;
}

static bool
cell_fits(const Local *south_west, int columns, const Local *checks, double tolerance)
{
	for (int check = 0; check < CHECKS; check++)
	{
		double x = CHECKED[check % 3];
		double y = CHECKED[check / 3];
		Vec3 miss = {checks[check].east, checks[check].north, checks[check].up};
		bool is_void = false;

		for (int corner = 0; corner < 4; corner++)
		{
			Local node = south_west[corner % 2 + corner / 2 * columns];

			is_void |= isnan(node.east);
			miss = vec3_subtract(miss, vec3_scale((Vec3){node.east, node.north, node.up},
												  (corner % 2 ? x : 1 - x) * (corner / 2 ? y : 1 - y)));
		}
		if (is_void != isnan(checks[check].east) || vec3_length(miss) > tolerance)
			return false;
	}
	return true;
}

static void
add_grid(GeoTiff *file, const ExportField *field, Lattice lattice, int parent,
		 int depth) /* NOLINT(misc-no-recursion): to MAX_DEPTH */
{
	Local *nodes = sample_nodes(field, &lattice);
	int number = geotiff_add(file, &lattice, nodes, parent);

	if (file->count > MAX_GRIDS)
		fail("Export a model whose members share one lattice.", "\"%s\" needs over %d grids", field->name,
			 MAX_GRIDS);
	for (int row = 0; row + 1 < lattice.rows && depth < MAX_DEPTH && isfinite(field->tolerance); row++)
	{
		Local *checks = sample_checks(field, &lattice, row);

		for (int column = 0; column + 1 < lattice.columns; column++)
			if (!cell_fits(nodes + (ptrdiff_t) row * lattice.columns + column, lattice.columns,
						   checks + (ptrdiff_t) column * CHECKS, field->tolerance))
				add_grid(file, field,
						 (Lattice){lattice.west + column * lattice.lon_step,
								   lattice.south + row * lattice.lat_step, lattice.lon_step / FINE_CELLS,
								   lattice.lat_step / FINE_CELLS, FINE_CELLS + 1, FINE_CELLS + 1},
						 number, depth + 1);
		free(checks);
	}
	free(nodes);
}

Buffer
export_grid(const ExportField *field)
{
	GeoTiff file = {0};

	if ((double) field->lattice.columns * field->lattice.rows > MAX_NODES)
		fail("Export a model with a smaller extent or a longer step.", "\"%s\" has over %.0f nodes",
			 field->name, MAX_NODES);
	add_grid(&file, field, field->lattice, 0, 0);
	return file.bytes;
}
