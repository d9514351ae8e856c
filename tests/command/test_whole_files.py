"""Each format comes back with only its coordinates, label and record changed. The right places come from SQL and PROJ."""
import functools
import re
import sqlite3
import zipfile

import openpyxl
import pyproj
import pytest
from osgeo import gdal, ogr

import samples
from harness import FIELD_FILES
from samples import EAST, HEIGHT, LAT, LON, NORTH, layer_file
from test_layers import MOVE, read, srid_of

NUMBER = r"-?\d+\.?\d*"


@pytest.fixture
def right(shared_db):
    """The sample point after the move, in any CRS."""
    def place(crs="EPSG:4674", at=(LON, LAT), to="SIRGAS2000"):
        lon, lat, height = shared_db.rows("SELECT ST_X(p), ST_Y(p), ST_Z(p) FROM mrefgeo_transform(ST_PointZ(%s, %s, %s, 4326), 'IGb20', %s, 2025.5, NULL, 'VEMOS') AS p",
                                          *at, HEIGHT, to)[0]
        return (*((lon, lat) if crs == "EPSG:4674" else pyproj.Proj(crs)(lon, lat)), height)
    return place


@pytest.fixture
def folder(mrefgeo):
    samples.write_all(mrefgeo.folder)
    return mrefgeo.folder


def first_point(path):
    return ogr.CreateGeometryFromWkb(read(path)[0][2]).GetPoint()


def changed_numbers(before, after):
    after = re.sub(r'\n<!-- mrefgeo[^>]*>|,\n"mrefgeo": "[^"]*"|999\nmrefgeo.*\n', "", after)
    assert re.sub(NUMBER, "0", before) == re.sub(NUMBER, "0", after)
    return [float(new) for old, new in zip(re.findall(NUMBER, before), re.findall(NUMBER, after)) if old != new]


@pytest.mark.parametrize("name, axes", [("a.kml", [0, 1, 2, 0, 1]), ("a.gpx", [1, 0]), ("a.geojson", [1, 0, 1, 2])])
def test_only_the_figures_of_a_text_change(mrefgeo, folder, right, name, axes):
    mrefgeo.ok(*MOVE, "-o", "out/", name)
    assert ("GroundOverlay" in mrefgeo.last.stderr) == (name == "a.kml")
    assert changed_numbers((folder / name).read_text(), (folder / "out" / name).read_text()) == [
        pytest.approx(right()[axis], abs=1e-4 if axis == 2 else 2e-9) for axis in axes]


@pytest.mark.parametrize("name", "a.shp a.zip a.kml a.kmz a.gpx a.geojson a.dxf a.xlsx a.ods".split())
def test_each_format_is_described(mrefgeo, folder, name):
    assert re.search(r"^(features: [1-9]|column 2 .*latitude)", mrefgeo.ok("describe", name), re.M)


def test_a_drawing(mrefgeo, folder, right):
    mrefgeo.ok(*MOVE, "--from-srid", "EPSG:31983", "-o", "out.dxf", "a.dxf")
    east, north, _ = right("EPSG:31983")
    assert changed_numbers(samples.DXF, (folder / "out.dxf").read_text()) == pytest.approx([east, north] * 2 + [-east, north] + [east, north] * 2, abs=1e-3)


def test_a_second_run_moves_nothing(mrefgeo, folder):
    names = samples.write_all(folder) + [layer_file(folder / "a.gpkg").name]
    mrefgeo.ok(*MOVE, "-o", "once/", *names)
    mrefgeo.ok(*MOVE, "-o", "twice/", "once")
    assert read(folder / "once/a.gpkg") == read(folder / "twice/a.gpkg") != read(folder / "a.gpkg")
    for name in names[:-1]:
        assert (folder / "twice" / name).read_bytes() == (folder / "once" / name).read_bytes() != (folder / name).read_bytes(), name


def test_a_record_that_outlasts_its_file_is_not_believed(mrefgeo, folder):
    mrefgeo.ok(*MOVE, "-o", "b.shp", "a.shp")
    (folder / "b.shp.mrefgeo").rename(folder / "a.shp.mrefgeo")
    assert mrefgeo(*MOVE, "-o", "c.shp", "a.shp").returncode == 1 and "If none is, pass --overrule" in mrefgeo.last.stderr
    mrefgeo.ok(*MOVE, "--overrule", "-o", "c.shp", "a.shp")
    assert "sets aside the record" in mrefgeo.last.stderr and first_point(folder / "c.shp") == first_point(folder / "b.shp")


@pytest.mark.parametrize("name, changed", [("a.kmz", {"doc.kml"}), ("a.zip", {"a.shp", "a.shx", "a.dbf", "a.shp.mrefgeo"}), ("a.ods", {"content.xml"}),
                                           ("a.xlsx", {"xl/worksheets/sheet1.xml"})])
def test_an_archive_keeps_its_other_parts(mrefgeo, folder, name, changed):
    mrefgeo.ok(*MOVE, "-o", "out/", name)
    before, after = ({member: archive.read(member) for member in archive.namelist()} for archive in map(zipfile.ZipFile, (folder / name, folder / "out" / name)))
    assert {member for member in {*before, *after} if before.get(member) != after.get(member)} - {"xl/workbook.xml"} == changed


def test_a_workbook(mrefgeo, folder, right):
    mrefgeo.ok(*MOVE, "--shifts", "-o", "out.xlsx", "a.xlsx")
    assert 'sheet "Sheet" is moved' in mrefgeo.last.stderr and '"contas" is left' in mrefgeo.last.stderr
    book = openpyxl.load_workbook(folder / "out.xlsx")
    name, lat, lon, height, formula, north = (cell.value for cell in book.active[2][:6])
    assert (name, formula, book.active["B2"].number_format, book["contas"].sheet_state) == ("007", "=D2*2", "0.000000000", "hidden")
    assert (lon, lat) == pytest.approx(right()[:2], abs=2e-9) and height == pytest.approx(right()[2], abs=1e-3) and north == pytest.approx(-0.32, abs=0.02)


def test_a_geopackage(mrefgeo, right):
    given = layer_file(mrefgeo.folder / "a.gpkg", count=5000, N=NORTH, datum="Imbituba")
    gdal.GetDriverByName("GPKG").Create(str(given), 8, 8, 1, options=["RASTER_TABLE=ortho", "APPEND_SUBDATASET=YES"]).SetGeoTransform([0, 1, 0, 8, 0, -1])
    with sqlite3.connect(given) as database:
        database.executescript("""CREATE TABLE log (id); CREATE VIEW some AS SELECT fid FROM lotes; CREATE INDEX by_datum ON lotes (datum);
                                  CREATE TRIGGER noted AFTER UPDATE ON lotes BEGIN INSERT INTO log VALUES (1); END""")
    mrefgeo.ok(*MOVE, "-o", "out.gpkg", given)
    assert '"ortho"' in mrefgeo.last.stderr
    before, after = sqlite3.connect(given), sqlite3.connect(mrefgeo.folder / "out.gpkg")
    for name, sql in before.execute("SELECT name, sql FROM sqlite_master"):
        assert after.execute("SELECT sql FROM sqlite_master WHERE name = ?", [name]).fetchone() == (sql,)
        if (sql or "").startswith("CREATE TABLE") and not re.match("lotes|rtree_lotes_geom_node|gpkg_(contents|metadata|extensions)", name):
            assert after.execute(f'SELECT * FROM "{name}"').fetchall() == before.execute(f'SELECT * FROM "{name}"').fetchall(), name
    assert after.execute("SELECT rtreecheck('rtree_lotes_geom')").fetchone() == ("ok",)
    features = read(mrefgeo.folder / "out.gpkg")
    for (fid, _, wkb), (_, west, east, south, north) in zip(features, after.execute("SELECT * FROM rtree_lotes_geom ORDER BY id"), strict=True):
        x, y, _ = ogr.CreateGeometryFromWkb(wkb).GetPoint()
        assert west <= x <= east and south <= y <= north, fid
    assert features[0][1] == {"N": pytest.approx(right("EPSG:31983")[1], abs=1e-3), "datum": "Imbituba"}


@pytest.mark.parametrize("crs, at", [("+proj=tmerc +lon_0=-60 +k=0.999995 +x_0=400000 +y_0=5000000 +ellps=GRS80", (-60.02, -3.1)), ("EPSG:5880", (LON, LAT)),
                                     ("+proj=aea +lat_0=-12 +lon_0=-54 +lat_1=-2 +lat_2=-22 +ellps=GRS80", (LON, LAT)), ("EPSG:6249", (-76.53, 3.44))])
@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
def test_a_layer_moves_in_its_own_crs(mrefgeo, right, crs, at, name):
    to = "MAGNA-SIRGAS" if at[1] > 0 else "SIRGAS2000"
    layer_file(mrefgeo.folder / name, crs, "POINT Z (%r %r %r)" % (*pyproj.Proj(crs)(*at), HEIGHT))
    mrefgeo.ok(*MOVE, "--to", to, "-o", "out/", name)
    assert first_point(mrefgeo.folder / "out" / name) == pytest.approx(right(crs, at, to), abs=1e-4)


def test_an_srid_that_overrules_the_label_warns(mrefgeo, folder):
    mrefgeo.ok(*MOVE, "--from-srid", 31982, "--overrule", "-o", "out.shp", "a.shp")
    assert "wrong place" in mrefgeo.last.stderr


@pytest.mark.parametrize("more", [{"crs": "EPSG:31983+3855"}, {"wkt": f"POINT Z ({EAST} {NORTH} 0)"}, {"alt_ortometrica": HEIGHT}, {"crs": "EPSG:32723+5773"}])
def test_a_height_that_is_not_ellipsoidal_stays(mrefgeo, right, more):
    given = layer_file(mrefgeo.folder / "a.gpkg", **more)
    mrefgeo.ok(*MOVE, "-o", "out.gpkg", given)
    assert first_point(mrefgeo.folder / "out.gpkg") == pytest.approx((*right("EPSG:31983")[:2], first_point(given)[2]), abs=1e-3)
    dataset = ogr.Open(str(mrefgeo.folder / "out.gpkg"))
    assert dataset.GetLayer().GetSpatialRef().IsCompound() == ("crs" in more) and "SIRGAS 2000" in dataset.GetLayer().GetSpatialRef().GetName()


@pytest.mark.parametrize("name, output", [("a.gpkg", "b.gpkg"), ("a.shp", "b.shp"), ("a.shp", "b.gpkg"), ("a.fgb", "b.gpkg"), ("a.gdb", "b.shp")])
def test_the_label_names_the_target(mrefgeo, name, output):
    layer_file(mrefgeo.folder / name, "EPSG:22175", "POINT (5673800 6147500)")
    mrefgeo.ok("transform", "--to", "POSGAR 2007", "--model", "VEMOS", "-o", output, name)
    assert srid_of(mrefgeo.folder / output) == 5347 and "POSGAR" not in mrefgeo.last.stderr


def test_coordinate_epochs_are_written_and_read(mrefgeo):
    given = layer_file(mrefgeo.folder / "a.gpkg", "EPSG:4674", f"POINT ({LON} {LAT})")
    mrefgeo.ok("transform", "--to", "ITRF2014", "--td", 2015.5, "--model", "VEMOS", "-o", "b.gpkg", given)
    dataset = ogr.Open(str(mrefgeo.folder / "b.gpkg"))
    assert (srid_of(mrefgeo.folder / "b.gpkg"), dataset.GetLayer().GetSpatialRef().GetCoordinateEpoch()) == (9000, 2015.5)
    layer_file(mrefgeo.folder / "c.gpkg", "EPSG:9000", "POINT (%r %r)" % first_point(mrefgeo.folder / "b.gpkg")[:2], 2015.5)
    mrefgeo.ok("transform", "--to", "SIRGAS2000", "--model", "VEMOS", "-o", "d.gpkg", "c.gpkg")
    assert first_point(mrefgeo.folder / "d.gpkg")[:2] == pytest.approx((LON, LAT), abs=1e-9)


def test_labels_that_mislead(mrefgeo, folder, db):
    mrefgeo.ok(*MOVE, "--to", "ITRF2020", "-o", "b.shp", "a.shp")
    assert "names another frame" in mrefgeo.last.stderr
    (folder / "b.csv").write_text("name,lat,lon\nBOGT,4.64,-74.08\n")
    mrefgeo.ok(*MOVE, "--to", "MAGNA-SIRGAS", "--to-srid", 9377, "b.csv")
    assert "34 cm" in mrefgeo.last.stderr
    assert db.value("SELECT ST_SRID(mrefgeo_transform(ST_Point(5673800, 6147500, 22175), 'POSGAR 98', 'POSGAR 2007', NULL, NULL, 'VEMOS'))") == 22175
    assert "Pass 5347" in db.connection.notices[-1]


def test_a_change_of_format_warns_once_of_each_loss(mrefgeo):
    mrefgeo.ok(*MOVE, "-o", "b.geojson", layer_file(mrefgeo.folder / "a.gpkg", wkt=f"CIRCULARSTRING M ({EAST} {NORTH} 1,{EAST + 5} {NORTH + 5} 2,{EAST + 10} {NORTH} 3)"))
    assert re.findall("loses (.*)", mrefgeo.last.stderr) == ["curves, which become lines", "the M values"]


@pytest.mark.parametrize("name", "auspos.txt opus.txt csrs_track.csv dji.MRK rover.nmea odm_gcp.txt odm_geo.txt zone_and_footer.csv".split())
def test_files_from_the_field(mrefgeo, shared_db, right, name):
    apart = "SELECT (mrefgeo_discrepancy(geom, ST_PointZ(%s, %s, %s, 4326))).spatial FROM mrefgeo_read_file(%s)"
    given = (FIELD_FILES / name).read_bytes()
    mrefgeo.ok(*MOVE, "--overrule", "-o", name, FIELD_FILES / name)
    made = (mrefgeo.folder / name).read_bytes()
    assert shared_db.value(apart, LON, LAT, HEIGHT, given) < 0.001 and shared_db.value(apart, *right(), made) < 0.002
    assert name in ("opus.txt", "auspos.txt") or re.sub(rb"[0-9A-F]+", b"0", made) == re.sub(rb"[0-9A-F]+", b"0", given)
    for sentence, checksum in re.findall(rb"\$(.*)\*(..)", made):
        assert functools.reduce(int.__xor__, sentence) == int(checksum, 16)


@pytest.mark.parametrize("name, content, words", [
    ("a.kml", "<kml>" * 300, "nested"), ("a.geojson", "[" * 300, "nested"), ("a.kml", '<!DOCTYPE kml [<!ENTITY a SYSTEM "a.gpx">]><kml>&a;</kml>', "entities"),
    ("a.kml", samples.KML[:-20], "cut short"), ("a.dxf", samples.DXF[:-30], "cut short"), ("a.xlsx", "PK", "damaged")])
def test_a_bad_document_is_refused(mrefgeo, name, content, words):
    (mrefgeo.folder / name).write_text(content)
    assert mrefgeo(*MOVE, "--from-srid", 31983, "-o", "out/", name).returncode == 1 and words in mrefgeo.last.stderr and not (mrefgeo.folder / "out").exists()
