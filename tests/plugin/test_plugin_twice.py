"""The plugin never moves a result twice, and changes only coordinates. It shares its records with the command."""
import shutil

import pytest
from osgeo import ogr

import test_layers
from harness import run
from samples import EAST, NORTH, TOUCHING, layer_file
from test_disagreement import TITLE
from test_layers import make, read, srid_of
from test_plugin import MOVE, qgis
from test_second_runs import GNSS, HEADER, ROWS, points_of

__all__ = ["qgis"]
pytestmark = pytest.mark.qgis
OWN_CRS = "PROJ:+proj=ob_tran +o_proj=eqc +o_lat_p=80 +lon_0=-50 +ellps=GRS80 +type=crs"


def move(qgis, source, name, algorithm="transform", **more):
    qgis.output = qgis.folder / name
    return qgis(algorithm, **{"FILE" if algorithm == "import" else "INPUT": qgis.folder / source, **MOVE, **more})


def add_point(path):
    dataset = ogr.Open(str(path), 1)
    feature = ogr.Feature(dataset.GetLayer().GetLayerDefn())
    feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT Z ({EAST} {NORTH} 612.345)"))
    dataset.GetLayer().CreateFeature(feature)


def same_points(a, b):
    return sum(points_of(a), ()) == pytest.approx(sum(points_of(b), ()), abs=1e-9, rel=1e-14)


@pytest.mark.parametrize("extension", ["gpkg", "geojson", "kml"])
def test_records_pass_between_the_plugin_and_the_command(qgis, mrefgeo, extension):
    move(qgis, layer_file(qgis.folder / "a.gpkg", count=3, lote=1), f"1.{extension}")
    mrefgeo.ok(*test_layers.MOVE, "-o", f"2.{extension}", f"1.{extension}")
    assert "not moved again" in move(qgis, f"2.{extension}", "3.geojson") and same_points(qgis.output, qgis.folder / f"1.{extension}")


@pytest.mark.parametrize("name, more", [("1.shp", {}), ("1.gpkg", {"TO_CRS": OWN_CRS})])
def test_an_added_feature_is_refused(qgis, name, more):
    move(qgis, layer_file(qgis.folder / "a.gpkg", count=3, lote=1), name, **more)
    move(qgis, name, "2.gpkg")
    assert points_of(qgis.output) == points_of(qgis.folder / name)
    add_point(qgis.folder / name)
    assert "has gone from 3 to 4" in move(qgis, name, "3.gpkg", status=1)


@pytest.mark.parametrize("has_library", [True, False])
def test_with_marks_only_a_new_feature_moves(qgis, has_library):
    more = {"SHIFTS": "true"} if has_library else {"CONNECTION": "geo"}
    if not has_library:
        shutil.rmtree(qgis.folder / "profiles/default/python/plugins/mrefgeo/lib")
    move(qgis, layer_file(qgis.folder / "a.gpkg", lote=1), "1.gpkg", MARK="true", **more)
    run("ogr2ogr", qgis.folder / "2.shp", qgis.folder / "1.gpkg")
    add_point(qgis.folder / "2.shp")
    move(qgis, "2.shp", "3.gpkg", MARK="true", **more)
    [(_, fields, wkb)] = read(qgis.folder / "1.gpkg")
    assert [row[1:] for row in read(qgis.output)] == [(fields, wkb), ({**fields, "lote": None}, wkb)] and fields["geom_frame"] == "SIRGAS2000"


def test_with_no_library_a_record_stops_the_run(qgis):
    shutil.rmtree(qgis.folder / "profiles/default/python/plugins/mrefgeo/lib")
    move(qgis, layer_file(qgis.folder / "a.gpkg"), "1.shp", CONNECTION="geo")
    assert "is in SIRGAS2000, not IGb20" in move(qgis, "1.shp", "2.shp", CONNECTION="geo", status=1)


def test_an_imported_file_keeps_to_its_title_and_its_record(qgis, mrefgeo):
    (qgis.folder / "a.csv").write_text("\n".join([*TITLE, HEADER, *ROWS]))
    assert "says that it is in SIRGAS2000" in move(qgis, "a.csv", "1.gpkg", "import", TO_FRAME="SIRGAS2000", CRS="EPSG:31983", status=1)
    mrefgeo.ok(*GNSS, "--overrule", "--to-srid", 31982, "-o", "1.csv", "a.csv")
    mrefgeo.ok(*GNSS, "-o", "1.gpkg", "--to-srid", 31982, "1.csv")
    move(qgis, "1.csv", "2.gpkg", "import", TO_FRAME="SIRGAS2000", CRS="EPSG:31983")
    assert srid_of(qgis.output) == 31982 and same_points(qgis.output, qgis.folder / "1.gpkg")


def test_fields_and_polygons_that_need_a_warning(qgis):
    fields = {name: (ogr.OFTReal, value) for name, value in {"longitud": 250000.0, "CXm": 250000.0, "CYm": 7500000.0}.items()}
    log = move(qgis, make(qgis.folder / "a.gpkg", TOUCHING, fields, 31983, ogr.wkbPolygon), "1.gpkg")
    assert "are not after the move: 2." in log and "the old position is also written in" in log
    assert [row[1] for row in read(qgis.output)] == [row[1] for row in read(qgis.folder / "a.gpkg")]
