/* Builds a tile of a timeline from those of its members. */
#include "engine/catalog/models.h"

#include "engine/catalog/tile_cache.h"

static void
put(NodeFigures figures, Vec3 vector)
{
	memcpy(figures, &vector, sizeof(vector));
}

static const void *
load_tile(const TileSource *source, int32 column, int32 row)
{
	const Timeline *timeline = (const Timeline *) source;
	Size size =
		sizeof(TimelineTile) + sizeof(NodeFigures) * TILE_NODES * TILE_NODES * (Size) (1 + timeline->count);
	TimelineTile *tile = palloc0(size);

	tile->whole_cells = PG_UINT64_MAX;
	for (int member = 0; member < timeline->count && tile->whole_cells; member++)
	{
		const GridTile *grid = tile_find(&timeline->members[member]->tiles, column, row);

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
				tile->whole_cells &= ~(UINT64CONST(1) << cell);
		}
	}

	const void *kept = tile_cache_add(source, column, row, tile->whole_cells ? tile : NULL, size);

	pfree(tile);
	return kept;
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

	*timeline = (Timeline){.tiles = {tile_cache_slots(), load_tile}, .count = count};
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
