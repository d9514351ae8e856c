"""Writes data/crs.csv from the EPSG dataset in PROJ's database. Usage: epsg.py PROJINFO PROJ_DB"""
import csv
import json
import pathlib
import re
import sqlite3
import subprocess
import sys
from typing import Any

DATA = pathlib.Path(__file__).resolve().parents[1] / "data"
COLUMNS = ("srid base successor name esri_name method lat_0 lon_0 scale x_0 y_0 lat_1 lat_2 h_0 west south east north north_is_first "
           "datum esri_datum ellipsoid axis inverse_flattening").split()
METHODS = {9807: "tmerc", 9818: "poly", 9822: "aea", 9802: "lcc", 1052: "col_urban"}
TERMS = {8801: "lat_0", 8821: "lat_0", 8802: "lon_0", 8822: "lon_0", 8805: "scale", 8806: "x_0", 8826: "x_0", 8807: "y_0", 8827: "y_0",
         8823: "lat_1", 8824: "lat_2", 1039: "h_0"}

# WGS 84, and the classical datums of the region.
MORE_BASES = [4326, 4618, 4291, 5527, 5524, 4225, 4248, 4221, 4218, 4694]

# What version 13.102 of the dataset deprecates, which no PROJ holds yet. -1 has no successor.
SUCCESSORS = {4291: 4618, 10783: 10176, 10784: 10177, 10785: 10178, 10779: 9988, 10780: 9989, 10781: 9990, 8947: -1, 8948: -1, 8949: -1, 8950: -1, 8951: -1}

# Codes that are newer than any PROJ, by those of SIRGAS-Chile 2021 with the same definitions.
CHILE_2025 = {20039: 11471, 20040: 11472, 20041: 11473, 20042: 11474, 20048: 11475, 20049: 11476}


def described(code: int, style: str) -> str:
    return subprocess.run([sys.argv[1], "-q", "--single-line", "-o", style, f"EPSG:{code}"], capture_output=True, text=True).stdout


def row_of(code: int, base: int, is_deprecated: bool) -> dict[str, Any]:
    """Empty if we do not have its method or its units."""
    crs = json.loads(described(code, "PROJJSON"))
    axes = crs["coordinate_system"]["axis"]
    esri = re.findall(r'"([^"]*)"', described(code, "WKT1_ESRI"))
    row = {"srid": code, "base": base, "successor": SUCCESSORS.get(code, -is_deprecated), "name": crs["name"], "esri_name": esri[0] if esri else crs["name"],
           "north_is_first": int(axes[0]["direction"] == "north"), "method": "geocent" if axes[0]["direction"] == "geocentricX" else "longlat" + "3d" * (len(axes) == 3)}
    box = crs.get("bbox") or crs.get("usages", [{}])[0].get("bbox", {})
    row.update({side.split("_")[0]: value for side, value in box.items()})
    if code == base:
        datum = crs.get("datum") or crs["datum_ensemble"]
        row.update(datum=datum["name"].replace(" ensemble", ""), esri_datum=esri[1], ellipsoid=datum["ellipsoid"]["name"],
                   axis=datum["ellipsoid"]["semi_major_axis"], inverse_flattening=datum["ellipsoid"]["inverse_flattening"])
    if "conversion" in crs:
        row["method"] = METHODS.get(crs["conversion"]["method"]["id"]["code"])
        if not row["method"] or any(axis["unit"] != "metre" or axis["direction"] not in ("north", "east") for axis in axes):
            return {}
        row.update({TERMS[term["id"]["code"]]: f"{term['value']:.15g}" for term in crs["conversion"]["parameters"]})
    return row


def main() -> None:
    database = sqlite3.connect(sys.argv[2])
    frames = [row for name in ("frames.csv", "added_frames.csv") for row in csv.DictReader((DATA / name).open()) if row["srid_2d"]]
    rows = []
    for base in {int(frame["srid_2d"]) for frame in frames} | {10781, 10785, *MORE_BASES}:
        found = database.execute("""
            SELECT own.code, own.deprecated FROM geodetic_crs AS own JOIN geodetic_crs AS base USING (auth_name, datum_code)
            WHERE auth_name = 'EPSG' AND base.code = :base AND (own.code = :base OR own.type <> 'geographic 2D' AND own.name = base.name AND NOT own.deprecated)
            UNION SELECT code, deprecated FROM projected_crs WHERE auth_name = 'EPSG' AND geodetic_crs_code = :base
                AND (:base <> 4326 OR name GLOB 'WGS 84 / UTM zone *') AND NOT (deprecated AND :base <> 4291)""", {"base": base})
        rows += [row_of(int(code), base, bool(is_deprecated)) for code, is_deprecated in found]
    rows += [{**row, **{key: str(row[key]).replace("2021", "2025") for key in ("name", "esri_name", "datum", "esri_datum") if key in row},
              "srid": CHILE_2025[row["srid"]], "base": 11473} for row in rows if row.get("srid") in CHILE_2025]
    with (DATA / "crs.csv").open("w") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(sorted(filter(None, rows), key=lambda row: int(row["srid"])))


if __name__ == "__main__":
    main()
