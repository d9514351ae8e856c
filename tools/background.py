"""The motion between earthquakes: plates and VEMOS as the prior, a lasting velocity, and slow departures from it."""
import functools
from typing import Any, Callable

import numpy as np

import locking
import vemos
from component import Component, Field, Roughness
from earth import Array
from ground import Ground, ground

EXTENT = (-120.0, -60.0, -24.0, 36.0)

# The stations span the inner windows. The outer two have no grid, only a sigma.
# The last week falls just outside them, so that the rate at the end of the years is the lasting one.
# A window also takes up the offset between two tables, which is no rate of the ground.
WINDOW_EDGES = ["", "2000-01-01", "2005-01-01", "2010-02-28", "2014-01-01", "2017-03-01", "2021-06-01", "2025-07-02", ""]


def is_covered(west: float, south: float) -> bool:
    """Of a block of 8 degrees. Far ocean is left out, so that a Brazilian point with its axes swapped is refused."""
    return not ((west >= -48 and (south < -36 or south >= 12)) or (west >= -40 and south >= 4) or (west < -88 and south < -36))


def lasting_patterns(grids: list[vemos.Grid], places: Array) -> Array:
    """The grids' median in the deforming belt. Band by band, the stations may lean towards one grid."""
    here = ground(places)
    middle, cover, ways = vemos.departures(grids, places, here.rigid[:, :2])
    trust = (here.belt * cover)[:, None]
    widening = 0.3 * (1 - trust) * here.widening[:, :2]
    leanings = [0.3 * np.exp(-((places[:, 1:] - lat) / 7) ** 2) * trust * way for lat in range(-54, 35, 8) for way in ways]
    flat = np.stack([here.rigid[:, :2] + trust * middle + widening, widening] + leanings + locking.patterns(places), axis=2)
    return np.pad(flat, ((0, 0), (0, 1), (0, 0)))


def sized(rate: float, size: Callable[[Ground], Any]) -> Field:
    return lambda places: np.array(rate * size(ground(places)))


def components(earthquakes: list[Component]) -> list[Component]:
    def anywhere(here: Ground) -> Array:
        return np.ones_like(here.belt)

    lasting = [Roughness("plate, 1500 km", 1500, sized(0.0004, anywhere)),
               Roughness("plate, 300 km", 300, sized(0.0002, anywhere)),
               Roughness("north, 600 km", 600, sized(0.001, lambda here: here.north)),
               Roughness("belt, 300 km", 300, sized(0.001, lambda here: here.belt)),
               Roughness("belt, 80 km", 80, sized(0.001, lambda here: here.belt)),
               Roughness("margin, 200 km", 200, sized(0.003, lambda here: here.margin)),
               Roughness("margin, 50 km", 50, sized(0.002, lambda here: here.margin)),
               Roughness("between plates", 100, sized(0.3, lambda here: here.between_plates))]
    passing = [Roughness("passing, continent", 6000, sized(0.0003, anywhere)),
               Roughness("passing, plate", 1500, sized(0.0004, anywhere)),
               Roughness("passing, belt", 400, sized(0.0007, lambda here: here.belt)),
               Roughness("passing, margin", 150, sized(0.002, lambda here: here.margin))]
    patterns = functools.partial(lasting_patterns, [vemos.Grid(name, earthquakes) for name in vemos.GRIDS])
    credit = "SIRGAS stations; MIDAS rates"
    heights = sized(1, lambda here: np.maximum(here.belt, here.north))  # on the stable plate, left-out stations gain nothing from them
    return [Component("velocity", "velocity", EXTENT, 0.25, lasting, patterns, heights=heights, source=credit + "; ITRF2020 plates and VEMOS as the prior")] + [
        Component("velocity" + f" from {start[:4]}" * bool(start) + f" to {end[:4]}" * bool(end), "velocity", EXTENT, 0.5, passing,
                  start=start, end=end, heights=heights, source=credit)
        for start, end in zip(WINDOW_EDGES, WINDOW_EDGES[1:])]
