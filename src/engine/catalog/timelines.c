/* Builds a tile of a timeline from those of its members. */
#include "engine/catalog/models.h"

#include "engine/engine.h"

static void
put(NodeFigures figures, Vec3 vector)
{
	memcpy(figures, &vector, sizeof(vector));
}

static const void *
load_tile(const TileSource *source, int32_t column, int32_t row)
{
	const Timeline *timeline = (const Timeline *) source;
	size_t size =
		sizeof(TimelineTile) + sizeof(NodeFigures) * TILE_NODES * TILE_NODES * (size_t) (1 + timeline->count);
	const GridTile *grids[MAX_SPANS] = {0};

	/* First, since loading them takes the scratch memory. */
	for (int member = 0; member < timeline->count && (member == 0 || grids[member - 1]); member++)
		grids[member] = tile_find(&timeline->members[member]->tiles, column, row);

	TimelineTile *tile = pool_allocate(engine_scratch(engine_of(source)), size);

	tile->whole_cells = UINT64_MAX;
	for (int member = 0; member < timeline->count && tile->whole_cells; member++)
	{
		const GridTile *grid = grids[member];

		for (int node = 0; grid && node < TILE_NODES * TILE_NODES; node++)
		{
			NodeFigures *figures = tile->figures + (ptrdiff_t) node * (1 + timeline->count);

			put(figures[0], grid->nodes[node].position);
			put(figures[1 + member], grid->nodes[node].velocity);
		}
		for (int cell = 0; cell < TILE_CELLS * TILE_CELLS; cell++)
		{
			const GridNode *corner =
				grid ? &grid->nodes[cell / TILE_CELLS * TILE_NODES + cell % TILE_CELLS] : NULL;

			if (!corner || corner[0].present * corner[1].present * corner[TILE_NODES].present *
								   corner[TILE_NODES + 1].present ==
							   0)
				tile->whole_cells &= ~(UINT64_C(1) << cell);
		}
	}

	return tile_cache_add(source, column, row, tile->whole_cells ? tile : NULL, size);
}

static bool
is_same_axis(GridAxis a, GridAxis b)
{
	return a.origin == b.origin && a.step == b.step;
}

const Timeline *
model_timeline(const Model *model, const Model *const *members, int count)
{
	Timeline *timeline = &((Model *) model)->timeline;

	*timeline = (Timeline){.tiles = {model->field.tiles.slots, load_tile}, .count = count};
	for (int i = 0; i < count; i++)
	{
		const VelocityField *field = &members[i]->field;

		if (field->is_plate || !is_same_axis(field->lon, members[0]->field.lon) ||
			!is_same_axis(field->lat, members[0]->field.lat))
			return NULL;
		timeline->members[i] = field;
	}
	return timeline;
}
