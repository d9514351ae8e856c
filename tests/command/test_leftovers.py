"""Every position moves or is named, and users' text stays text. The right shifts come from SQL."""
import csv
import json
import re
import xml.etree.ElementTree

import openpyxl
import pytest
from osgeo import ogr

from samples import EAST, HEIGHT, LAT, LON, NORTH, TOUCHING, dxf_text, kml_text, layer_file
from test_layers import MOVE, make, moved, read

IN_UTM = [*MOVE, "--from-srid", 31983]
POINT = {"type": "Point", "coordinates": [LON, LAT]}


def write(mrefgeo, name, text):
    (mrefgeo.folder / name).write_text(text)
    return name


def refusal(mrefgeo, name, output="out/"):
    assert mrefgeo(*MOVE, "-o", output, name).returncode == 1 and not (mrefgeo.folder / output).exists()
    return mrefgeo.last.stderr


@pytest.mark.parametrize("geometry", [{"x": EAST, "y": NORTH}, {"rings": [[[EAST, NORTH]]]}, {"paths": []}])
def test_esri_json_is_refused_by_name(mrefgeo, geometry):
    assert "Esri JSON" in refusal(mrefgeo, write(mrefgeo, "a.json", json.dumps({"features": [{"attributes": {}, "geometry": geometry}]})))


@pytest.mark.parametrize("name, text", [("a.geojson", '{"type": "FeatureCollection", "features": []}'),
                                        ("a.geojson", json.dumps({"type": "Feature", "geometry": None, "place": POINT})),
                                        ("a.kml", kml_text("<GroundOverlay/>")), ("a.gpx", "<gpx/>"), ("a.dxf", dxf_text("0 LINE 67 1 10 210 20 297"))])
def test_a_file_with_nothing_to_move_is_refused(mrefgeo, name, text):
    assert "no position that can be moved" in refusal(mrefgeo, write(mrefgeo, name, text))


@pytest.mark.parametrize("more, named", [({"place": POINT}, "place"), ({"properties": {"centre": POINT}}, "properties")])
def test_a_second_geometry_in_geojson_is_named(mrefgeo, more, named):
    mrefgeo.ok(*MOVE, "-o", "out/", write(mrefgeo, "a.geojson", json.dumps({"type": "Feature", "geometry": POINT, **more})))
    assert f'not moved: a geometry in "{named}"' in mrefgeo.last.stderr


def test_and_in_a_change_of_format(mrefgeo):
    mrefgeo.ok(*MOVE, "-o", "a.gpkg", write(mrefgeo, "a.json", json.dumps({"type": "Feature", "geometry": POINT, "coordRefSys": "OGC:CRS84", "place": POINT})))
    assert 'loses the second geometry in "place"' in mrefgeo.last.stderr
    assert "Esri JSON" in refusal(mrefgeo, write(mrefgeo, "b.json", '{"geometryType": "esriGeometryPoint", "features": []}'), "b.gpkg")


@pytest.mark.parametrize("output", ["out.shp", "out.gpkg"])
@pytest.mark.parametrize("mends_header", [False, True])
def test_a_shapefile_with_a_short_index_is_refused(mrefgeo, output, mends_header):
    index = layer_file(mrefgeo.folder / "a.shp", count=3, lote=1).with_suffix(".shx")
    short = index.read_bytes()[:-8]
    index.write_bytes(short[:24] + (len(short) // 2).to_bytes(4, "big") + short[28:] if mends_header else short)
    assert "2 of its 3 shapes" in refusal(mrefgeo, "a.shp", output)


def test_metadata_that_may_name_the_old_crs_is_named(mrefgeo):
    layer_file(mrefgeo.folder / "a.shp", "EPSG:32723").with_suffix(".qmd").write_text("<qgis/>")
    mrefgeo.ok(*MOVE, "-o", "b.shp", "a.shp")
    assert "the .qmd file is copied as it is" in mrefgeo.last.stderr


def test_what_goes_with_an_entity_moves_and_the_rest_is_named(mrefgeo, shared_db):
    here = f"{EAST} {{}} {NORTH}".format
    drawing = dxf_text(f"""0 POINT 10 {here(20)} 1001 TOPO 1011 {here(1021)} 1011 25.5 1021 40.5
        0 INSERT 2 MARCO 10 {here(20)} 0 ATTRIB 10 {here(20)} 101 Embedded 10 {here(20)} 11 1 21 0 0 SEQEND
        0 MTEXT 10 {here(20)} 101 Embedded 10 1 20 0 11 {here(21)} 0 VIEWPORT 67 1 10 100 20 100 12 {here(22)}""",
                       f"0 SECTION 2 TABLES 0 VPORT 12 {here(22)} 0 UCS 10 {here(20)} 0 ENDSEC 0 SECTION 2 OBJECTS 0 GEODATA 10 0 20 0 0 ENDSEC")
    mrefgeo.ok(*IN_UTM, "-o", "out.dxf", write(mrefgeo, "a.dxf", drawing))
    _, north = ogr.CreateGeometryFromWkb(moved(shared_db, ogr.CreateGeometryFromWkt(f"POINT ({EAST} {NORTH})").ExportToWkb(), 31983)).GetPoint_2D()
    result = (mrefgeo.folder / "out.dxf").read_text()
    assert list(map(float, re.findall(r"^7508\d+\.\d+", result, re.M))) == pytest.approx([north] * 7 + [NORTH] * 3, abs=1e-4, rel=0) and "\n25.5\n" in result
    assert re.findall("not moved: (.*)", mrefgeo.last.stderr) == ["VIEWPORT", "UCS", "GEODATA"] and "such as VPORT" in mrefgeo.last.stderr


@pytest.mark.parametrize("output", ["out.kml", "out.gpkg"])
@pytest.mark.parametrize("mode", ["absolute", "relativeToGround"])
def test_an_altitude_over_the_sea_or_the_ground_stays(mrefgeo, output, mode):
    place = f"<Placemark><Point><altitudeMode>{mode}</altitudeMode><coordinates>{LON},{LAT},{HEIGHT}</coordinates></Point></Placemark>"
    mrefgeo.ok(*MOVE, "-o", output, write(mrefgeo, "a.kml", kml_text(place)))
    _, lat, height = ogr.CreateGeometryFromWkb(read(mrefgeo.folder / output)[0][2]).GetPoint()
    assert height == HEIGHT and lat != LAT


def test_a_column_that_is_taken_for_a_height_is_named(mrefgeo):
    name = write(mrefgeo, "a.csv", f"V1;{EAST};{NORTH};125.4301;Cerca\n")
    assert "125.4301" not in mrefgeo.ok(*IN_UTM, "-o", "-", name) and "column 4 is taken as an ellipsoidal height" in mrefgeo.last.stderr
    [hinted] = re.findall("as in '(.*)'", mrefgeo.last.stderr)
    assert "125.4301" in mrefgeo.ok(*IN_UTM, "--columns", hinted, "-o", "-", name) and mrefgeo.last.stderr == ""


@pytest.mark.parametrize("source", ["a.csv", "a.gpkg"])
def test_any_name_of_a_column_makes_valid_kml(mrefgeo, source):
    write(mrefgeo, "a.csv", f'nome,lat,lon,P&D,"a<""b"">"\nM01,{LAT},{LON},a<b,x]]>y&\n')
    mrefgeo.ok(*MOVE, "-o", "a.gpkg", "a.csv")
    mrefgeo.ok(*MOVE, "-o", "out.kml", source)
    values = {node.get("name"): node.text for node in xml.etree.ElementTree.parse(mrefgeo.folder / "out.kml").iterfind(".//{*}SimpleData")}
    assert (values["P&D"], values['a<"b">']) == ("a<b", "x]] >y&") and "it gets a space" in mrefgeo.last.stderr


@pytest.mark.parametrize("source", ["a.gpkg", "a.xlsx"])
def test_text_does_not_become_a_formula_in_csv(mrefgeo, source):
    texts = {"=name": "=1+1", "b": "@SUM(1)", "c": "-2+3", "d": "-12.5", "e": "-"}
    layer_file(mrefgeo.folder / "a.gpkg", **texts)
    book = openpyxl.Workbook()
    for row in ["lat", "lon", *texts], [LAT, LON, *texts.values()]:
        book.active.append(row)
        for cell in book.active[book.active.max_row][2:]:
            cell.data_type = "s"
    book.save(mrefgeo.folder / "a.xlsx")
    mrefgeo.ok(*MOVE, "-o", "out.csv", source)
    header, row = csv.reader((mrefgeo.folder / "out.csv").read_text().splitlines())
    assert (header[-5], row[-5:]) == ("'=name", ["'=1+1", "'@SUM(1)", "'-2+3", "-12.5", "-"])


def test_polygons_that_become_invalid_are_counted(mrefgeo):
    bow_tie = f"POLYGON (({EAST} {NORTH}, {EAST + 9} {NORTH + 9}, {EAST + 9} {NORTH}, {EAST} {NORTH + 9}, {EAST} {NORTH}))"
    mrefgeo.ok(*MOVE, "-o", "out.geojson", make(mrefgeo.folder / "a.gpkg", [*TOUCHING, bow_tie], srid=31983))
    broken = [not ogr.CreateGeometryFromWkb(wkb).IsValid() for _, _, wkb in read(mrefgeo.folder / "out.geojson")[:4]]
    assert sum(broken) == 2 and "are not after the move: 2\n" in mrefgeo.last.stderr and "GDAL" not in mrefgeo.last.stderr
