"""Only what is proved to be a coordinate changes. The right places come from SQL, and from PROJ for other zones."""
import pyproj
import pytest
from osgeo import ogr

from samples import EAST, HEIGHT, LAT, LON, NORTH, kml_text, layer_file
from test_layers import MOVE, read

FROM_SAD69 = "transform --from SAD69 --to SIRGAS2000".split()
RIVER = f"LINESTRING ({EAST} {NORTH}, {EAST + 300000} {NORTH + 50000})"
PARCEL = f"POLYGON (({EAST} {NORTH}, {EAST + 20} {NORTH}, {EAST + 20} {NORTH + 30}, {EAST} {NORTH + 30}, {EAST} {NORTH}))"
ROUTES = [("a.shp", "b.shp"), ("a.gpkg", "b.gpkg"), ("a.shp", "b.gpkg")]


def fields_after(mrefgeo, command, route=ROUTES[1], crs="EPSG:31983", wkt=f"POINT ({EAST} {NORTH})", **fields):
    mrefgeo.ok(*command, "-o", route[1], layer_file(mrefgeo.folder / route[0], crs, wkt, **fields))
    return read(mrefgeo.folder / route[1])[0][1]


def from_sad69(db, east, north):
    return db.rows("SELECT ST_X(p), ST_Y(p) FROM mrefgeo_transform(ST_Point(%s, %s, 29193), 'SAD69', 'SIRGAS2000', NULL) AS p", east, north)[0]


@pytest.mark.parametrize("route", ROUTES)
def test_a_length_is_no_coordinate(mrefgeo, route):
    lengths = {"longitud": 300000.0, "LONG_KM": 300.0, "e": 400000.0, "h": 12.0}
    assert fields_after(mrefgeo, FROM_SAD69, route, "EPSG:29193", RIVER, **lengths) == lengths and mrefgeo.last.stderr == ""


@pytest.mark.parametrize("names", [("x", "y"), ("y", "x"), ("longitud", "latitud"), ("Este", "Norte")])
def test_a_pair_on_a_large_feature_takes_the_shift_of_its_own_place(mrefgeo, shared_db, names):
    mouth = EAST + 300000, NORTH + 50000
    after = fields_after(mrefgeo, FROM_SAD69, crs="EPSG:29193", wkt=RIVER, LONG_M=304138.0, **dict(zip(names, mouth)))
    assert after == pytest.approx({"LONG_M": 304138.0, **dict(zip(names, from_sad69(shared_db, *mouth)))}, abs=1e-3, rel=0)


def test_utm_beside_the_degrees_of_an_old_datum_follows(mrefgeo, shared_db):
    after = fields_after(mrefgeo, FROM_SAD69, crs="EPSG:4618", wkt="POINT (%r %r)" % pyproj.Proj("EPSG:29193")(EAST, NORTH, inverse=True), E=EAST, N=NORTH)
    assert (after["E"], after["N"]) == pytest.approx(from_sad69(shared_db, EAST, NORTH), abs=1e-3, rel=0)


def test_a_pair_follows_to_another_zone(mrefgeo):
    after = fields_after(mrefgeo, [*MOVE, "--to-srid", 31982], wkt=PARCEL, x=EAST + 20, y=NORTH + 30)
    corner = ogr.CreateGeometryFromWkb(read(mrefgeo.folder / "b.gpkg")[0][2]).Clone()
    assert (after["x"], after["y"]) == pytest.approx(corner.GetGeometryRef(0).GetPoint_2D(2), abs=1e-3, rel=0)


def test_and_so_it_does_when_only_the_zone_changes(mrefgeo):
    after = fields_after(mrefgeo, "transform --from SIRGAS2000 --to SIRGAS2000 --to-srid 31982".split(), E=EAST, N=NORTH, fuso=23)
    assert (after["E"], after["N"]) == pytest.approx(pyproj.Transformer.from_crs(31983, 31982).transform(EAST, NORTH), abs=1e-3, rel=0)
    assert after["fuso"] == 23 and 'field fuso still says "23' in mrefgeo.last.stderr


def test_a_name_that_tells_the_frame_stays_true(mrefgeo):
    named = {"E_SAD69": EAST, "N_SAD69": NORTH, "datum": "SAD69"}
    assert fields_after(mrefgeo, FROM_SAD69, crs="EPSG:29193", **named) == named and 'field datum still says "SAD69"' in mrefgeo.last.stderr
    right = fields_after(mrefgeo, MOVE, E_SIRGAS=EAST, N_SIRGAS=NORTH)
    assert right["N_SIRGAS"] == pytest.approx(NORTH - 0.316, abs=0.01, rel=0) and fields_after(mrefgeo, MOVE, **right) == right


def test_a_pair_that_is_elsewhere_stays_with_a_warning(mrefgeo):
    pair = {"x": EAST + 10, "y": NORTH + 500}
    assert fields_after(mrefgeo, MOVE, wkt=PARCEL, **pair) == pair and "field x does not repeat" in mrefgeo.last.stderr


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("fields, named", [({"CXm": EAST + 10, "CYm": NORTH + 15}, '"CXm", "CYm"'), ({"obs": f"Lat {LAT} Lon {LON}"}, '"obs"'),
                                           ({"obs": "22°30'44,44\" S 47°15'24,44\" O"}, '"obs"'), ({"obs": "E 267.860,5 N 7.508.720,5"}, '"obs"')])
def test_a_position_under_any_other_name_stays_with_a_warning(mrefgeo, route, fields, named):
    assert fields_after(mrefgeo, MOVE, route, wkt=PARCEL, area=600.0, **fields) == {"area": 600.0, **fields}
    assert mrefgeo.last.stderr.count("WARNING") == 1 and f"also written in {named}," in mrefgeo.last.stderr


@pytest.mark.parametrize("name, text", [
    ("a.kml", kml_text(f"<Placemark><description><![CDATA[<b>{LON},{LAT}</b>]]></description><Point><coordinates>{LON},{LAT}</coordinates></Point></Placemark>")),
    ("a.gpx", f'<gpx><wpt lat="{LAT}" lon="{LON}"><desc>{EAST} {NORTH}</desc></wpt></gpx>'),
    ("a.geojson", f'{{"properties": {{"centre": [{LON}, {LAT}]}}, "geometry": {{"type": "Point", "coordinates": [{LON}, {LAT}]}}}}'),
    ("a.csv", f"nome,lat,lon,h,CXm,CYm\nA,{LAT},{LON},{HEIGHT},{EAST},{NORTH}\n")])
def test_in_text_formats_too(mrefgeo, name, text):
    (mrefgeo.folder / name).write_text(text)
    mrefgeo.ok(*MOVE, "-o", "out/", name)
    assert "the old position is also written in" in mrefgeo.last.stderr


@pytest.mark.parametrize("route", ROUTES[1:])
@pytest.mark.parametrize("command, crs", [(MOVE, "EPSG:31983"), (FROM_SAD69, "EPSG:29193")])
@pytest.mark.parametrize("fields", [{"frame": "RN 2045", "epoca": "1987"}, {"frame": "", "epoca": "chuvosa"}, {"frame": "IGS05", "epoca": 1987.0}])
def test_a_frame_or_epoch_that_was_not_used_stays(mrefgeo, route, command, crs, fields):
    assert {name: value or "" for name, value in fields_after(mrefgeo, command, route, crs, **fields).items()} == fields
    assert ("though the file names" in mrefgeo.last.stderr) == (fields["frame"] == "IGS05")


def test_and_one_that_was_used_is_brought_up_to_date(mrefgeo):
    assert fields_after(mrefgeo, MOVE, frame="IGb20", epoca=2025.5) == {"frame": "SIRGAS2000", "epoca": 2000.4}
