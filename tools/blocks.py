"""A field as nested blocks of 16 by 16 cells, as src/engine/catalog/component_blocks.c reads them: a coarse grid, and finer ones where they add something."""
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Callable

import numpy as np

from background import EXTENT, is_covered
from component import Field
from earth import Array, Box

CELLS = 16
CHUNK = 1500  # places at a time, to bound memory


@dataclass
class Raster:
    field: Field
    extent: Box
    first_step: float
    last_step: float
    unit: float
    tolerance: Callable[[Array, Array], Array]  # of places and values; less than this is left to the coarser grid
    centres: list[Array]
    gives_coverage: bool = False


def doubled(grid: Array) -> Array:
    for axis in (0, 1):
        grid = np.repeat(grid, 2, axis)
        grid = (np.delete(grid, 0, axis) + np.delete(grid, -1, axis)) / 2
    return grid


def nodes_of(blocks: Array) -> Array:
    """Whether a node belongs to any of those blocks."""
    cells = np.pad(np.kron(blocks, np.ones((CELLS, CELLS), bool)), 1)
    return np.array(cells[1:, 1:] | cells[:-1, 1:] | cells[1:, :-1] | cells[:-1, :-1])


def blocks_of(raster: Raster) -> Iterator[tuple[float, float, float, Array]]:
    """Each block's step, west, south and values. A block's edge is zero unless its neighbour has the same edge, so their sum has no jump."""
    step, (west, south, east, north) = raster.first_step, raster.extent
    count = round((EXTENT[2] - EXTENT[0]) / (CELLS * step))
    active = np.array([[not raster.gives_coverage or is_covered(EXTENT[0] + i * CELLS * step, EXTENT[1] + j * CELLS * step) for i in range(count)]
                       for j in range(count)])
    covered, total = active.copy(), np.zeros((count * CELLS + 1, count * CELLS + 1, 3))
    while step >= raster.last_step:
        lon, lat = np.meshgrid(*(origin + step * np.arange(len(total)) for origin in EXTENT[:2]))
        wanted = nodes_of(active) & ~nodes_of(covered & ~active) & (lon >= west) & (lon <= east) & (lat >= south) & (lat <= north)
        places = np.column_stack([lon[wanted], lat[wanted]])
        added = np.zeros(total.shape, int)
        if len(places):
            values = np.concatenate([raster.field(places[first:first + CHUNK]) for first in range(0, len(places), CHUNK)])
            lacking = values - total[wanted]
            is_needed = (np.abs(lacking) > raster.tolerance(places, values)) | (raster.gives_coverage and step == raster.first_step)
            added[wanted] = np.rint(lacking * is_needed / raster.unit)
        if np.abs(added).max() > np.iinfo(np.int16).max:
            raise ValueError(f"{np.abs(added).max() * raster.unit} does not fit a block")
        for j, i in zip(*np.nonzero(active)):
            block = added[j * CELLS:(j + 1) * CELLS + 1, i * CELLS:(i + 1) * CELLS + 1]
            corner = np.array([lon[0, i * CELLS], lat[j * CELLS, 0]])
            active[j, i] = block.any() or any(np.abs(centre - corner - CELLS * step / 2).max() < CELLS * step / 2 + 1 for centre in raster.centres)
            if block.any():
                yield step, corner[0], corner[1], block.transpose(2, 0, 1).ravel()
        total, step = doubled(total + added * raster.unit), step / 2
        active, covered = (np.kron(blocks, np.ones((2, 2), bool)) for blocks in (active, covered))
