"""A GeoPackage's keys, views and validity. The right places come from SQL, and validity from GDAL's validator."""
import sqlite3

import pyproj
import pytest
from osgeo import ogr
from osgeo_utils.samples import validate_gpkg

from test_layers import MOVE, make, moved, read

POINTS = ["POINT (500000 8000000)", "POINT (500100 8000070)", "POINT (500200 8000140)"]
FROM_SAD69 = "transform --from SAD69 --to SIRGAS2000".split()


@pytest.mark.parametrize("names", [["ROWID"], ["rowid", "_rowid_", "oid"]])
def test_a_field_named_like_sqlites_own_key(mrefgeo, shared_db, names):
    given = make(mrefgeo.folder / "in.gpkg", POINTS, {name: (ogr.OFTInteger, [15, 15, 7]) for name in names}, kind=ogr.wkbPoint)
    mrefgeo.ok(*MOVE, "-o", "out.gpkg", given)
    assert read(mrefgeo.folder / "out.gpkg") == [(fid, fields, moved(shared_db, wkb)) for fid, fields, wkb in read(given)]
    boxes = sqlite3.connect(mrefgeo.folder / "out.gpkg").execute("SELECT minx FROM rtree_layer0_geom ORDER BY id").fetchall()
    assert [west for [west] in boxes] == pytest.approx([500000, 500100, 500200], abs=1)


VIEWS = {  # its query, and whether its geometry is that of layer0
    "direct": ("SELECT fid, geom FROM layer0", True),
    "nested": ("SELECT fid, geom FROM direct", True),
    "worked_out": ('SELECT fid, ST_Centroid(geom) AS geom FROM "LAYER0"', True),
    "joined": ("SELECT b.fid, b.geom, a.nome FROM layer0 AS a JOIN layer1 AS b USING (fid)", False),
    "layer0_namesake": ("SELECT fid, geom, 'layer0' AS note FROM layer1 /* not layer0 */", False),
    "layer0_worked_out": ("SELECT fid, ST_Centroid(geom) AS geom, 'layer0' AS note FROM layer1", False),
    "both": ("SELECT fid, geom FROM layer1 UNION ALL SELECT fid, geom FROM layer0", False)}


def with_views(path):
    for _ in range(2):
        make(path, POINTS, srid=29192, kind=ogr.wkbPoint)
    with sqlite3.connect(path) as database:
        for name, (query, _) in VIEWS.items():
            database.executescript(f"""CREATE VIEW {name} AS {query};
                INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id) VALUES ('{name}', 'features', '{name}', 29192);
                INSERT INTO gpkg_geometry_columns VALUES ('{name}', 'geom', 'POINT', 29192, 0, 0)""")
    return path


def test_only_the_views_of_a_moved_layer_are_relabelled(mrefgeo):
    given = with_views(mrefgeo.folder / "in.gpkg")
    labels = "SELECT table_name, srs_id FROM gpkg_geometry_columns JOIN gpkg_contents USING (table_name, srs_id)"
    mrefgeo.ok(*FROM_SAD69, "--layer", "layer0", "-o", "one.gpkg", given)
    assert dict(sqlite3.connect(mrefgeo.folder / "one.gpkg").execute(labels)) == {
        "layer0": 31982, "layer1": 29192, **{name: 31982 if follows else 29192 for name, (_, follows) in VIEWS.items()}}
    assert mrefgeo.last.stderr.count("keeps its label") == 1 and 'view "both"' in mrefgeo.last.stderr
    for rest in [given], ["--layer", "layer1", "one.gpkg"]:
        mrefgeo.ok(*FROM_SAD69, "-o", "all.gpkg", *rest)
        assert [srid for _, srid in sqlite3.connect(mrefgeo.folder / "all.gpkg").execute(labels)] == [31982] * 9 and "WARNING" not in mrefgeo.last.stderr


@pytest.mark.parametrize("more", [[], ["--to-srid", 4989], ["--to", "ITRF2014", "--to-srid", 9000], ["--to", "ITRF2020", "--td", 2020, "--shifts"],
                                  ["--to-srid", pyproj.CRS("+proj=tmerc +lon_0=-51 +x_0=150000 +ellps=GRS80").to_wkt()]])
def test_the_result_is_as_valid_as_the_input(mrefgeo, more):
    given = make(mrefgeo.folder / "in.gpkg", [*POINTS, None], kind=ogr.wkbPoint)
    mrefgeo.ok(*MOVE, *more, "-o", "out.gpkg", given)
    for path in given, mrefgeo.folder / "out.gpkg":
        assert validate_gpkg.check(str(path), abort_at_first_error=False) == []


def test_a_project_that_keeps_the_old_crs_is_named(mrefgeo):
    given = make(mrefgeo.folder / "in.gpkg", POINTS, srid=29192)
    sqlite3.connect(given).executescript("CREATE TABLE qgis_projects (name TEXT PRIMARY KEY, content BLOB); INSERT INTO qgis_projects VALUES ('cidade', '')")
    mrefgeo.ok(*FROM_SAD69, "-o", "out.gpkg", given)
    assert 'QGIS project "cidade"' in mrefgeo.last.stderr
