"""Two properties of every format, on seeded random files and options. GDAL and openpyxl read the results."""
import csv
import random
import zipfile

import openpyxl
import pyproj
import pytest
from osgeo import gdal, ogr, osr

from samples import EAST, NORTH, dxf_text

TABLES = "csv txt xlsx ods".split()
LAYERS = "shp zip gpkg geojson kml kmz gpx dxf".split()
WRITABLE = "csv xlsx ods shp gpkg geojson kml kmz dxf".split()

# The options of a move, and the input's CRS in UTM and in degrees.
MOVES = [("--from IGb20 --t0 2025.5 --to SIRGAS2000 --model VEMOS", 31983, 4674), ("--from SAD69 --to SIRGAS2000", 29193, 4618),
         ("--from SIRGAS2000 --t0 2025.5 --to SIRGAS2000 --model VEMOS", 31983, 4674), ("--from SIRGAS2000 --to SAD69", 31983, 4674),
         ("--from IGb14 --t0 2021.2 --to ITRF2020 --td 2026 --model VEMOS", 32723, 4326), ("--from IGb08 --t0 2012.7 --to ITRF2020", 32723, 4326)]

# Each is, or looks like, something that we or a format treat in a special way.
NAMES = """longitud LONG_KM lat x y z e n h este norte altura cota ROWID oid fid id geom epoca frame datum data zona fuso srid
           shift_x sigma vel nota P&D wkt area""".split()
# In a table these are what they say, and the reader takes them so.
READ_IN_TABLES = set("longitud LONG_KM lat x y z e n este norte h altura epoca data zona fuso wkt geom".split())
TEXTS = ["RN 2045", "São João", "a<b & c", "1987", "007", "lote 12, quadra 3", 'o "Marco"']


def random_fields(chance, is_table):
    names = chance.sample([name for name in NAMES if not (is_table and name in READ_IN_TABLES)], 5)
    return {name: chance.choice([lambda: chance.choice(TEXTS), lambda: round(chance.uniform(2, 400), 2), lambda: 300000.5]) for name in names}


def random_ring(chance, corner):
    return [(corner[0] + east, corner[1] + north) for east, north in [(0, 0), (0, chance.uniform(9, 90)), (chance.uniform(9, 90), 0), (0, 0)]]


def write_table(path, rows):
    if path.suffix in (".csv", ".txt"):
        with open(path, "w", newline="") as file:
            csv.writer(file, delimiter=";" if path.suffix == ".csv" else "\t").writerows(rows)
        return
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path.with_suffix(".xlsx"))
    if path.suffix == ".ods":
        gdal.VectorTranslate(str(path), str(path.with_suffix(".xlsx")), format="ODS")


def write_layer(path, srid, shapes, fields):
    target = path.with_suffix(".shp") if path.suffix == ".zip" else path
    driver = {".shp": "ESRI Shapefile", ".gpkg": "GPKG", ".geojson": "GeoJSON", ".kml": "LIBKML", ".kmz": "LIBKML"}[target.suffix]
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(srid)
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    dataset = ogr.GetDriverByName(driver).CreateDataSource(str(target))
    layer = dataset.CreateLayer(path.stem, crs, shapes[0].GetGeometryType(), ["FID=key", "GEOMETRY_NAME=shape"] if driver == "GPKG" else [])
    rows = [{name.replace("&", "") if driver == "LIBKML" else name: make() for name, make in fields.items()} for _ in shapes]
    for name, value in rows[0].items():
        layer.CreateField(ogr.FieldDefn(name, ogr.OFTString if isinstance(value, str) else ogr.OFTReal))
    for shape, row in zip(shapes, rows):
        feature = ogr.Feature(layer.GetLayerDefn())
        for name, value in row.items():
            feature.SetField(name, value)
        feature.SetGeometry(shape)
        layer.CreateFeature(feature)
    del layer, dataset
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w") as archive:
            for part in path.parent.glob(path.stem + ".[sdp][hbr][pxfj]"):
                archive.write(part, part.name)


def random_file(chance, path, move):
    """Returns the options that move it."""
    options, utm, degrees = move
    is_table = path.suffix[1:] in TABLES
    is_projected = path.suffix == ".dxf" or (path.suffix not in (".kml", ".kmz", ".gpx") and chance.random() < 0.6)
    place = (lambda *at: tuple(round(value, 3) for value in at)) if is_projected else (
        lambda *at: tuple(round(value, 9) for value in pyproj.Proj(f"EPSG:{utm}")(*at, inverse=True)))
    corners = [(EAST + chance.uniform(-900, 900), NORTH + chance.uniform(-900, 900)) for _ in range(chance.randint(1, 4))]
    fields = random_fields(chance, is_table)
    if is_table:
        header = ["vertice", *(["Easting", "Northing"] if is_projected else ["Longitude", "Latitude"]), "ellipsoidal height", *fields]
        write_table(path, [header, *([f"V{i}", *place(*at), 612.34, *(make() for make in fields.values())] for i, at in enumerate(corners))])
    elif path.suffix == ".gpx":
        path.write_text("<gpx>" + "".join('<wpt lon="%r" lat="%r"><name>P</name></wpt>' % place(*at) for at in corners) + "</gpx>")
    elif path.suffix == ".dxf":
        entities = "0 LINE 8 0 10 %r 20 %r 11 %r 21 %r 0 CIRCLE 8 0 10 %r 20 %r 40 3"
        path.write_text(dxf_text(" ".join(entities % (*place(*at), EAST, NORTH, *place(*at)) for at in corners)))
    else:
        form = chance.choice(["POINT Z ({0} 612.34)", "LINESTRING ({0}, {1}, {2})", "POLYGON (({0}, {1}, {2}, {3}))"])
        shapes = [ogr.CreateGeometryFromWkt(form.format(*("%r %r" % place(*at) for at in random_ring(chance, corner)))) for corner in corners]
        write_layer(path, utm if is_projected else 4326 if path.suffix in (".kml", ".kmz") else degrees, shapes, fields)
    needs_srid = is_projected and (is_table or path.suffix == ".dxf" or chance.random() < 0.3)
    return ["transform", *options.split(), *["--from-srid", utm] * needs_srid]


def contents(path):
    """Each row's fields, and its geometry or None."""
    if path.suffix in (".csv", ".txt"):
        text = path.read_text()
        return [(row, None) for row in csv.DictReader(text.splitlines(), delimiter=next(mark for mark in "\t;," if mark in text.splitlines()[0]))]
    dataset = gdal.OpenEx(f"/vsizip/{path}" if path.suffix == ".zip" else str(path), gdal.OF_VECTOR)
    return [(feature.items(), feature.GetGeometryRef() and feature.GetGeometryRef().ExportToIsoWkt()) for index in range(dataset.GetLayerCount())
            for feature in dataset.GetLayer(index)]


def random_options(chance, move):
    to_srids = [29192, 4618] if move[0].endswith("SAD69") else [31982, 5880, 4674, 32722]
    return [word for words, share in [(["--to-srid", chance.choice(to_srids)], 0.5), (["--shifts"], 0.3), (["--mark"], 0.3), (["--overrule"], 0.15),
                                      (["--outside", "null"], 0.2)] if chance.random() < share for word in words]


def check_second_run(mrefgeo, extension, seed):
    """Returns whether it went through."""
    chance = random.Random(f"{extension} {seed}")
    move = chance.choice(MOVES)
    given = mrefgeo.folder / f"in{seed}.{extension}"
    command = random_file(chance, given, move) + random_options(chance, move)
    kind = chance.choice([extension] * 6 + WRITABLE)
    first, second = (mrefgeo.folder / f"{name}{seed}" for name in ("first", "second"))
    first.mkdir()
    mrefgeo.ok(*command, "-o", first if kind == extension else first / f"out.{kind}", given)
    [once] = first.glob(f"*.{kind}")
    if mrefgeo(*command, "-o", f"{second}/", once).returncode:
        assert mrefgeo.last.returncode == 1 and not second.exists(), command
        return False
    assert contents(second / once.name) == contents(once), command
    return True


def check_other_fields(mrefgeo, extension, seed):
    chance = random.Random(f"fields {extension} {seed}")
    given = mrefgeo.folder / f"in{seed}.{extension}"
    command = random_file(chance, given, chance.choice(MOVES[:2] + MOVES[3:]))
    result = mrefgeo.folder / (f"out/{given.name}" if extension in TABLES + ["dxf", "gpx"] or chance.random() < 0.6 else f"out{seed}.gpkg")
    mrefgeo.ok(*command, "-o", "out/" if result.parent.name == "out" else result, given)
    for (old, old_shape), (new, new_shape) in zip(contents(given), contents(result), strict=True):
        places = {"Easting", "Northing", "Longitude", "Latitude", "ellipsoidal height"}
        assert {name: new[name] for name in old.keys() - places} == {name: old[name] for name in old.keys() - places}, command
        assert (old, old_shape) != (new, new_shape), command


@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 40), marks=pytest.mark.sweep)], ids=["few", "many"])
@pytest.mark.parametrize("extension", TABLES + LAYERS)
def test_a_second_run_changes_nothing_or_refuses(mrefgeo, extension, seeds):
    went_through = [check_second_run(mrefgeo, extension, seed) for seed in seeds]
    assert sum(went_through) >= len(seeds) / 4


@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 40), marks=pytest.mark.sweep)], ids=["few", "many"])
@pytest.mark.parametrize("extension", TABLES + LAYERS)
def test_all_that_is_not_a_position_comes_back_equal(mrefgeo, extension, seeds):
    for seed in seeds:
        check_other_fields(mrefgeo, extension, seed)
