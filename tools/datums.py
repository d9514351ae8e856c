"""Writes the operations, countries and blocks of data/datums. Usage: datums.py PROJ_DB FOLDER_OF_GRIDS NATURAL_EARTH_COUNTRIES"""
import csv
import sqlite3
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr

from earth import DATA, read_table

CELLS = 16
UNITS = np.array([1e-5, 1e-5, 1e-3, 1e-3])  # arcseconds north and east, then their accuracies in metres
GRIDS = {5528: "SAD69", 5529: "SAD96", 5525: "CA61", 5526: "CA7072"}
COORDINATE_FRAME = {9607, 9636}  # methods whose rotations have the other sign
ARCSECONDS = {9101: np.degrees(3600), 9104: 1}

# In the order of choice: country, frame and operations. One that EPSG ends at WGS 84 is taken to the country's frame.
BY_AREA = [("Brazil", "SIRGAS2000", [5528, 1811]), ("", "SIRGAS2000", [5529, 5525, 5526]),
           ("Argentina", "POSGAR 2007", [5350, 1127, 1865]), ("Bolivia", "MARGEN", [1202, 1866]),
           ("Chile", "", [6949, 6950, 6951, 7448, 6968, 7449, 6970, *range(9339, 9351), *range(10135, 10139)]),
           ("Colombia", "MAGNA-SIRGAS", [*range(15714, 15730, 2), 1205, 1869]), ("Ecuador", "SIRGAS1995", [3971, 1870, 1871]),
           ("Guyana", "SIRGAS2000", [1207, 1872]), ("Paraguay", "SIRGAS2000", [1873]), ("Peru", "Peru96", [1208, 1874]),
           ("Trinidad and Tobago", "SIRGAS2000", [1875]), ("Uruguay", "SIRGAS-ROU98", [1864]), ("Venezuela", "REGVEN", [1769, 1876])]
BY_SET = {"IBGE3": [15485, 5881, 6193], "EPSG": [9751, 11044]}
NEIGHBOURS = ["Suriname", "France", "Panama"]  # which have no operation, so that none reaches into them
FRAME_OF = {row[kind]: row["frame"] for name in ("frames.csv", "added_frames.csv", "datums/datums.csv") for row in read_table(DATA / name)
            for kind in ("srid_2d", "srid_geocentric") if row.get(kind)}


def write_table(name: str, header: str, rows: Iterable[Iterable[object]]) -> None:
    with open(DATA / "datums" / name, "w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(), *rows])


def open_grid(code: int) -> tuple[gdal.Dataset, float, float, float]:
    """With its south-west node and its step."""
    grid = gdal.Open(str(Path(sys.argv[2], f"br_ibge_{GRIDS[code]}_003.tif")))
    left, step, _, top, _, _ = grid.GetGeoTransform()
    return grid, left + step / 2, top - (grid.RasterYSize - 0.5) * step, step


def block_rows() -> Iterator[list[object]]:
    for code in GRIDS:
        grid, west, south, step = open_grid(code)
        nodes = np.pad(np.rint(grid.ReadAsArray()[:, ::-1] / UNITS[:, None, None]).astype(int), ((0, 0), (0, CELLS), (0, CELLS)), mode="edge")
        for j in range(0, grid.RasterYSize - 1, CELLS):
            for i in range(0, grid.RasterXSize - 1, CELLS):
                yield [code, f"{step:.15g}", f"{west + i * step:.9g}", f"{south + j * step:.9g}", " ".join(map(str, nodes[:, j:j + CELLS + 1, i:i + CELLS + 1].ravel()))]


def terms_of(row: sqlite3.Row) -> list[str]:
    """About the Earth's centre, as a position vector: metres, arcseconds and parts in a million."""
    shift, turn, pivot = (np.array([row[prefix + axis] or 0 for axis in "xyz"], float) for prefix in "trp")
    turn *= ARCSECONDS.get(row["rotation_uom_code"], 0) * (-1 if row["method_code"] in COORDINATE_FRAME else 1)
    scale = row["scale_difference"] or 0
    shift += pivot - (1 + scale / 1e6) * (pivot + np.cross(np.radians(turn / 3600), pivot))
    return [f"{term + 0:.11g}" for term in (*shift, *turn, scale)]


def operation_row(database: sqlite3.Connection, code: int, param_set: str, country: str, frame: str) -> list[object]:
    row = database.execute(f"""
        SELECT own.*, west_lon, south_lat, east_lon, north_lat FROM {'grid_transformation' if code in GRIDS else 'helmert_transformation_table'} AS own
        JOIN usage ON (object_auth_name, object_code) = ('EPSG', own.code) AND object_table_name LIKE '%transformation'
        JOIN extent ON (extent.auth_name, extent.code) = (extent_auth_name, extent_code) WHERE own.auth_name = 'EPSG' AND own.code = ?""", [code]).fetchone()
    head = [code, row["name"], param_set, country, FRAME_OF[str(row["source_crs_code"])], frame or FRAME_OF[str(row["target_crs_code"])], row["accuracy"]]
    if code not in GRIDS:
        return [*head, *tuple(row)[-4:], "", *terms_of(row), "ft"[row["method_code"] == 1061]]
    grid, west, south, step = open_grid(code)
    edges = west, south, west + (grid.RasterXSize - 1) * step, south + (grid.RasterYSize - 1) * step, step
    return [*head, *(f"{edge:.15g}" for edge in edges), *[0] * 7, "f"]


def country_rows() -> Iterator[list[str]]:
    """Borders to about a kilometre. Coasts are moved out to sea, where a few corners do."""
    source = ogr.Open(sys.argv[3])
    region = ogr.CreateGeometryFromWkt("POLYGON((-95 -57,-25 -57,-25 14,-95 14,-95 -57))")
    names = [country for country, _, _ in BY_AREA if country] + NEIGHBOURS
    land = {feature["NAME"]: feature.GetGeometryRef().Intersection(region) for feature in source.GetLayerByName("countries") if feature["NAME"] in names}
    for name in names:
        grown = land[name].Simplify(0.02).Buffer(0.6, 2).Simplify(0.3)
        for other in set(names) - {name}:
            grown = grown.Difference(land[other].Buffer(0.15, 1).Simplify(0.05))
        whole = ogr.ForceToMultiPolygon(grown.Union(land[name].Buffer(0)))
        for part in whole:
            if part.Intersects(land[name]) and part.GetArea() > 0.3:
                simple = part.SimplifyPreserveTopology(0.01)
                corners = simple.GetGeometryRef(0).GetPoints()[1:]
                yield [name.replace("France", "French Guiana"), " ".join(f"{round(lon, 3):g} {round(lat, 3):g}" for lon, lat in corners)]


def main() -> None:
    database = sqlite3.connect(sys.argv[1])
    database.row_factory = sqlite3.Row
    rows = [operation_row(database, code, "", country, frame) for country, frame, codes in BY_AREA for code in codes]
    rows += [operation_row(database, code, name, "", "") for name, codes in BY_SET.items() for code in codes]
    write_table("operations.csv", "rank code name param_set country from_frame to_frame accuracy west south east north step tx ty tz rx ry rz scale moves_heights",
                ([rank, *row] for rank, row in enumerate(rows, 1)))
    write_table("countries.csv", "country corners", country_rows())
    write_table("blocks.csv", "code step west south nodes", block_rows())


if __name__ == "__main__":
    main()
