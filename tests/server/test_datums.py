"""Classical datums, against ProGriD's own results and against PROJ."""
import csv
import json
import math
import random

import numpy
import psycopg2
import pyproj
import pytest
from osgeo import gdal, ogr

from harness import CHECKOUT
from samples import layer_file
from test_layers import read, srid_of

# From IBGE's service (SAD69), and from its grids through PROJ.
OFFICIAL = [("SAD69", 4618, -46.6333, -23.5505, -46.633756904, -23.550946692), ("SAD-69", 4618, -43.9345, -19.9167, -43.934928475, -19.917168628),
            ("sad 1969", 4618, -38.5014, -12.9714, -38.501803422, -12.971840971), ("EPSG:4618", 4618, -60.0217, -3.119, -60.022113022, -3.119374101),
            ("SAD69", 4291, -49.2733, -25.4284, -49.273790537, -25.428818211), ("SAD 69/96", 5527, -46.6333, -23.5505, -46.633751976, -23.550988712),
            ("CÓRREGO ALEGRE 1970/72", 4225, -46.6333, -23.5505, -46.633641246, -23.550849509),
            ("Corrego Alegre", 5524, -46.6333, -23.5505, -46.633614340, -23.550900928)]
MM = 1e-3 / 111320  # in degrees


def moved(db, x, y, srid, arguments, z=612.0):
    [row] = db.rows(f"SELECT ST_X(p), ST_Y(p), ST_Z(p), ST_SRID(p) FROM mrefgeo_transform(ST_PointZ(%s, %s, %s, %s), {arguments}) AS p", x, y, z, srid)
    return row


@pytest.mark.parametrize("datum, srid, lon, lat, new_lon, new_lat", OFFICIAL)
def test_progrids_results(any_db, datum, srid, lon, lat, new_lon, new_lat):
    assert moved(any_db, lon, lat, srid, f"'{datum}', 'SIRGAS2000', NULL") == pytest.approx((new_lon, new_lat, 612, 4674), abs=MM)
    assert any_db.value("SELECT ST_X(mrefgeo_to_sirgas2000(ST_Point(%s, %s, %s), %s, '1985-03-01'))", lon, lat, srid, datum) == pytest.approx(new_lon, abs=MM)
    assert not any_db.connection.notices


def as_geotiff(code, path):
    """The blocks as one grid again, which PROJ then interpolates."""
    blocks = [row for row in csv.DictReader((CHECKOUT / "data/datums/blocks.csv").open()) if row["code"] == str(code)]
    west, south = float(blocks[0]["west"]), float(blocks[0]["south"])
    west, south, bands = round(west * 12) / 12, round(south * 12) / 12, numpy.zeros((2, 300, 300))
    for row in blocks:
        i, j = round((float(row["west"]) - west) * 6), round((float(row["south"]) - south) * 6)
        bands[:, j:j + 17, i:i + 17] = numpy.array(row["nodes"].split(), float).reshape(4, 17, 17)[:2] / 1e5
    grid = gdal.GetDriverByName("GTiff").Create(str(path), 300, 300, 2, gdal.GDT_Float32)
    grid.SetGeoTransform((west - 1 / 12, 1 / 6, 0, south + 299.5 / 6, 0, -1 / 6))
    grid.SetProjection(pyproj.CRS(4674).to_wkt())
    grid.WriteArray(bands[:, ::-1])
    return path


@pytest.mark.parametrize("datum, code, utm", [("SAD69", 5528, 29193), ("SAD69(96)", 5529, 5533), ("Córrego Alegre 1961", 5525, 5538), ("CA7072", 5526, 22523)])
def test_a_utm_zone_against_proj_and_back(any_db, tmp_path, datum, code, utm):
    shift = pyproj.Transformer.from_pipeline(f"+proj=hgridshift +grids={as_geotiff(code, tmp_path / 'grid.tif')}")
    seeded = random.Random(code)
    for _ in range(25):
        lon, lat = seeded.uniform(-48, -42), seeded.uniform(-22.5, -12)
        given = pyproj.Proj(utm)(lon, lat)
        there = moved(any_db, *given, utm, f"'{datum}', 'SIRGAS2000', NULL")
        assert there == pytest.approx((*pyproj.Proj(31983)(*shift.transform(lon, lat)), 612, 31983), abs=1e-4)
        assert moved(any_db, *there[:2], 31983, f"'SIRGAS2000', '{datum}', NULL") == pytest.approx((*given, 612, utm), abs=1e-4)


@pytest.mark.parametrize("datum, srid, frame, lon, lat, code, more", [
    ("PSAD56", 4248, "Peru96", -77.03, -12.05, 1208, ""), ("PSAD56", 4248, "SIRGAS1995", -78.5, -0.2, 3971, ""), ("PSAD56", 4248, "REGVEN", -66.9, 10.5, 1769, ""),
    ("PSAD56", 4248, "SIRGAS-Chile 2002", -70.65, -33.45, 6950, ""), ("PSAD56", 4248, "SIRGAS-Chile 2016", -70.3, -18.48, 9345, ""),
    ("PSAD56", 4248, "MARGEN", -68.15, -16.5, 1202, ""), ("Campo Inchauspe", 4221, "POSGAR 2007", -64.2, -31.4, 5350, ""),
    ("Bogotá 1975", 4218, "MAGNA-SIRGAS", -74.08, 4.6, 15728, ""), ("Bogota 1975", 4218, "MAGNA-SIRGAS", -75.57, 6.25, 15722, ""),
    ("SAD69", 4618, "POSGAR 2007", -58.4, -34.6, 1865, ""), ("SAD69", 4618, "SIRGAS2000", -57.6, -25.3, 1873, ""),
    ("SAD69", 4618, "SIRGAS2000", -67.8, -9.97, 15485, ", params => 'IBGE3'"), ("CR05", 5365, "CR-SIRGAS 2014.59", -84.08, 9.93, 9751, ", params => 'EPSG'")])
def test_the_operation_of_the_area(any_db, datum, srid, frame, lon, lat, code, more):
    wanted = pyproj.Transformer.from_pipeline(f"urn:ogc:def:coordinateOperation:EPSG::{code}").transform(lat, lon)[::-1]
    there = moved(any_db, lon, lat, srid, f"'{datum}', '{frame}', NULL{more}")
    assert there[:3] == pytest.approx((*wanted, 612), abs=MM / 10) and there[3] != srid
    assert [f"EPSG:{code}," in notice for notice in any_db.connection.notices] == [True] * (not more)
    assert moved(any_db, *there[:2], there[3], f"'{frame}', '{datum}', NULL{more}") == pytest.approx((lon, lat, 612, srid), abs=MM / 10)


def test_one_geometry_takes_one_operation(any_db):
    """Chile's second area ends at 26 S."""
    line = json.loads(any_db.value("SELECT ST_AsGeoJSON(mrefgeo_transform('SRID=4248;LINESTRING(-70 -26.001,-70 -25.999)', 'PSAD56', 'SIRGAS-Chile 2002', NULL), 12)"))
    assert math.dist(*line["coordinates"]) == pytest.approx(0.002, abs=20 * MM)


def test_the_route_goes_on(any_db):
    there = moved(any_db, -46.6333, -23.5505, 4618, "'SAD69', 'IGb20', NULL, 2025.5, 'VEMOS'")
    assert there[:3] == pytest.approx(moved(any_db, *OFFICIAL[0][4:], 4674, "'SIRGAS2000', 'IGb20', NULL, 2025.5, 'VEMOS'")[:3], abs=MM)
    assert moved(any_db, *there[:2], 4326, "'IGb20', 'SAD69', 2025.5, NULL, 'VEMOS'", there[2]) == pytest.approx((-46.6333, -23.5505, 612, 4618), abs=10 * MM, rel=1e-7)


@pytest.mark.parametrize("x, y, srid, arguments, state, words", [
    (-67.8, -9.97, 4618, "'SAD69', 'SIRGAS2000', NULL", "22003", "params => 'IBGE3'"), (-46, -23, 4674, "'SAD69', 'SIRGAS2000', NULL", "22023", "4618.* with ST_SetSRID"),
    (3e5, 74e5, 29193, "'IGb20', 'SIRGAS2000', 2000.4", "22023", "on SAD69"), (3e5, 74e5, 22523, "'SAD69', 'SIRGAS2000', NULL", "22023", "29193"),
    (-46, -23, 4618, "'SAD69', 'SIRGAS2000', NULL, to_srid => 29193", "22023", "31983"), (-46, -23, 0, "'Córrego Alegre', 'SIRGAS2000', NULL", "22023", "ambiguous"),
    (-46, -23, 4674, "'SIRGAS2000', 'SAD69', NULL, 2025", "22023", "epochs"), (2, 48, 4248, "'PSAD56', 'Peru96', NULL", "22003", "no published operation"),
    (-77, -12, 4248, "'PSAD56', 'SIRGAS2000', NULL", "22004", "velocity is needed"), (-58, -34, 4326, "'POSGAR 94', 'POSGAR 2007', NULL", "22023", "IGN"),
    (-46, -23, 4326, "'IGb20', 'SIRGAS2000', 2000.4, params => 'EPSG'", "22023", "no row"), (2, 48, 4230, "'PSAD56', 'Peru96', NULL", "22023", "ellipsoid")])
def test_refusals(any_db, x, y, srid, arguments, state, words):
    with pytest.raises(psycopg2.Error, match=words) as raised:
        moved(any_db, x, y, srid, arguments)
    assert raised.value.pgcode == state


def test_the_report_and_the_sigmas(shared_db):
    report = shared_db.value("SELECT mrefgeo_report(ST_Point(333000, 7395000, 29193), 'SAD69', 'SIRGAS2000', NULL)")
    assert "EPSG:5528" in report and "SRID 31983" in report
    sigma = "SELECT sigma_north FROM mrefgeo_uncertainty(ST_Point({}), {}, NULL)"
    assert 0.01 < shared_db.value(sigma.format("-46.6333, -23.5505, 4618", "'SAD69', 'SIRGAS2000'")) < 1
    assert shared_db.value(sigma.format("-77.03, -12.05, 4248", "'PSAD56', 'Peru96'")) == pytest.approx(16)


def test_a_datum_is_only_an_end_and_gives_way(db):
    with pytest.raises(psycopg2.Error, match="classical datum"):
        db.rows("INSERT INTO mrefgeo_frames (frame, aligned_to) VALUES ('Obra', 'SAD69')")
    db.rows("INSERT INTO mrefgeo_frames (frame, aligned_to, ref_epoch) VALUES ('sad 69', 'ITRF2000', 2000.4)")
    assert moved(db, -46, -23, 4326, "'SAD69', 'SIRGAS2000', NULL") == (-46, -23, 612, 4326)


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp"])
def test_a_layer_names_its_datum_and_gets_a_true_label(mrefgeo, name):
    layer_file(mrefgeo.folder / name, "EPSG:29193", "POINT (%r %r)" % pyproj.Proj(29193)(*OFFICIAL[0][2:4]))
    mrefgeo.ok("transform", "--to", "SIRGAS2000", "-o", f"once-{name}", name)
    mrefgeo.ok("transform", "--from", "SAD69", "--to", "SIRGAS2000", "-o", f"twice-{name}", f"once-{name}")
    for path in mrefgeo.folder / f"once-{name}", mrefgeo.folder / f"twice-{name}":
        assert srid_of(path) == 31983
        assert ogr.CreateGeometryFromWkb(read(path)[0][2]).GetPoint_2D() == pytest.approx(pyproj.Proj(31983)(*OFFICIAL[0][4:]), abs=1e-3)


@pytest.mark.parametrize("head, given, wanted, more", [
    ("lon,lat", OFFICIAL[0][2:4], OFFICIAL[0][4:], []), ("E,N", pyproj.Proj(29193)(*OFFICIAL[0][2:4]), pyproj.Proj(31983)(*OFFICIAL[0][4:]), ["--from-srid", 29193])])
def test_a_table_with_heights(mrefgeo, head, given, wanted, more):
    (mrefgeo.folder / "a.csv").write_text(f"name,{head},h\nA,{given[0]:.9f},{given[1]:.9f},612.345\n")
    for source, result in ("a.csv", "b.csv"), ("b.csv", "c.csv"):
        mrefgeo.ok("transform", "--from", "SAD69", "--to", "SIRGAS2000", *more, "-o", result, source)
        row = [line for line in (mrefgeo.folder / result).read_text().splitlines() if line.startswith("A,")][0].split(",")
        assert list(map(float, row[1:4])) == pytest.approx([*wanted, 612.345], abs=1e-3 if more else MM)
