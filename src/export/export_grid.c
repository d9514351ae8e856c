#include "export/export_grid.h"

#define FINE_CELLS 8
#define MAX_DEPTH 4
#define MAX_NODES 2e7
#define MAX_GRIDS 20000

/* Degrees: a field that jumps at a cell's edge is read on the cell's own side. */
#define INSET 1e-8

static const double CHECKED[] = {0.02, 0.5, 0.98};
#define CHECKS 9

static Local
sample(const ExportField *field, const Lattice *lattice, double column, double row)
{
	double lon =
		fmin(fmax(column * lattice->lon_step, INSET), (lattice->columns - 1) * lattice->lon_step - INSET);
	double lat = fmin(fmax(row * lattice->lat_step, INSET), (lattice->rows - 1) * lattice->lat_step - INSET);
	Local value =
		export_sample(field->plan, field->term, (Geodetic){lattice->west + lon, lattice->south + lat, 0});

	return (Local){-value.east, -value.north, -value.up};
}

static Local *
sample_nodes(const ExportField *field, const Lattice *lattice)
{
	Local *values =
		pool_allocate(field->pool, sizeof(Local) * (size_t) lattice->columns * (size_t) lattice->rows);
	Local *next = values;

	for (int row = 0; row < lattice->rows; row++, engine_poll(field->plan->engine))
		for (int column = 0; column < lattice->columns; column++)
			*next++ = sample(field, lattice, column, row);
	return values;
}

static bool
cell_fits(const ExportField *field, const Lattice *lattice, const Local *nodes, int column, int row)
{
	for (int check = 0; check < CHECKS; check++)
	{
		double x = CHECKED[check % 3];
		double y = CHECKED[check / 3];
		Local value = sample(field, lattice, column + x, row + y);
		Vec3 miss = {value.east, value.north, value.up};
		bool is_void = false;

		for (int corner = 0; corner < 4; corner++)
		{
			Local node = nodes[(ptrdiff_t) (row + corner / 2) * lattice->columns + column + corner % 2];

			is_void |= isnan(node.east);
			miss = vec3_subtract(miss, vec3_scale((Vec3){node.east, node.north, node.up},
												  (corner % 2 ? x : 1 - x) * (corner / 2 ? y : 1 - y)));
		}
		if (is_void == !isnan(value.east) || vec3_length(miss) > field->tolerance)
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
		FAIL(field->pool->host, STATE_LIMIT,
			 SAY("\"%s\" needs over %d grids", field->term->shape.name, MAX_GRIDS),
			 SAY("Export a model whose members share one lattice."));
	for (int row = 0; row + 1 < lattice.rows && depth < MAX_DEPTH && isfinite(field->tolerance); row++)
	{
		engine_poll(field->plan->engine);

		for (int column = 0; column + 1 < lattice.columns; column++)
			if (!cell_fits(field, &lattice, nodes, column, row))
				add_grid(file, field,
						 (Lattice){lattice.west + column * lattice.lon_step,
								   lattice.south + row * lattice.lat_step, lattice.lon_step / FINE_CELLS,
								   lattice.lat_step / FINE_CELLS, FINE_CELLS + 1, FINE_CELLS + 1},
						 number, depth + 1);
	}
	pool_free(field->pool, nodes);
}

Bytes
export_grid(const ExportField *field)
{
	GeoTiff file = {.bytes = buffer_in(field->pool)};

	if ((double) field->lattice.columns * field->lattice.rows > MAX_NODES)
		FAIL(field->pool->host, STATE_LIMIT,
			 SAY("\"%s\" has over %.0f nodes", field->term->shape.name, MAX_NODES),
			 SAY("Export a model with a smaller extent or a longer step."));
	add_grid(&file, field, field->lattice, 0, 0);
	return file.bytes;
}
