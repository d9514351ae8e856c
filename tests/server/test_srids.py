"""Every row of spatial_ref_sys means what it means to PROJ, or is refused."""
import math

import psycopg2
import pyproj
import pytest

pytestmark = pytest.mark.filterwarnings("ignore:You will likely lose", "ignore:CRS cannot be converted")

REWRITE = """SELECT ST_X(there), ST_Y(there), ST_X(back), ST_Y(back)
             FROM mrefgeo_transform(ST_PointZ(%s, %s, 0, 4989), 'IGb20', 'IGb20', 2025, to_srid => %s) AS there,
                  mrefgeo_transform(there, 'IGb20', 'IGb20', 2025, to_srid => 4989) AS back"""
REWRITE_2D = REWRITE.replace("ST_PointZ(%s, %s, 0,", "ST_Point(%s, %s,")


def as_postgis_reads(authority, code, wkt, proj4text):
    for definition in (f"{authority}:{code}", wkt, proj4text):
        try:
            if pyproj.CRS(definition).to_proj4():
                return pyproj.CRS(definition)
        except pyproj.exceptions.CRSError:
            pass


def place_in(crs):
    west, south, east, north = crs.area_of_use.bounds if crs.area_of_use else (-50, -20, -40, -10)
    return math.remainder(west + 0.43 * ((east - west) % 360 or 360), 360), south + 0.57 * (north - south)


def projected(crs, lon, lat):
    if crs.is_geographic:
        return lon, lat
    definition = " ".join(term for term in crs.to_proj4().split() if not term.startswith(("+towgs84", "+nadgrids", "+type")))
    definition = definition.replace("+datum=NAD83", "+ellps=GRS80").replace("+datum=WGS84", "+ellps=WGS84")
    return pyproj.Transformer.from_pipeline(definition).transform(lon, lat, 0)[:2]


@pytest.mark.sweep
def test_each_row_agrees_with_proj_or_is_refused(shared_db):
    agreeing, wrong = 0, []
    for srid, *row in shared_db.rows("SELECT srid, auth_name, auth_srid, srtext, proj4text FROM spatial_ref_sys ORDER BY srid"):
        crs = as_postgis_reads(*row)
        lon, lat = place_in(crs) if crs else (0, 0)
        try:
            [[x, y, *back]] = shared_db.rows(REWRITE if crs and crs.is_geocentric else REWRITE_2D, lon, lat, srid)
        except (psycopg2.DataError, psycopg2.NotSupportedError):
            continue
        crs = crs.sub_crs_list[0] if crs.is_compound else crs.source_crs if crs.is_bound else crs
        # 0.2 mm: GRS80 and WGS 84 differ by half of that. Some inverses of world maps are good to a metre only.
        if math.dist((x, y), projected(crs, lon, lat)) < 2e-4 and math.dist(back, (lon, lat)) < 1e-5:
            agreeing += 1
        else:
            wrong.append((srid, x, y, projected(crs, lon, lat)))
    assert not wrong, "\n".join(map(str, wrong))
    assert agreeing > 4000


@pytest.mark.parametrize("srid, lon, lat", [(6871, -47, -23), (54053, -47, -23), (102035, -47, 60), (6996, -122.4, 37.7)])
def test_the_code_comes_before_proj4text(shared_db, srid, lon, lat):
    [wanted] = shared_db.rows("SELECT ST_X(p), ST_Y(p) FROM ST_Transform(ST_Point(%s, %s, 4326), %s) AS p", lon, lat, srid)
    assert math.dist(shared_db.rows(REWRITE_2D, lon, lat, srid)[0][:2], wanted) < 1e-4


@pytest.mark.parametrize("columns, values", [
    ("auth_name, auth_srid", "'EPSG', 5880"), ("proj4text", "'+init=epsg:5880'"),
    ("auth_name, auth_srid, proj4text", "'EPSG', 5880, '+proj=utm +zone=1 +ellps=GRS80'"),
    ("srtext, proj4text", "(SELECT srtext FROM spatial_ref_sys WHERE srid = 5880), '+proj=utm +zone=1 +ellps=GRS80'")])
def test_ways_to_define_a_row(db, columns, values):
    db.rows(f"INSERT INTO spatial_ref_sys (srid, {columns}) VALUES (990001, {values})")
    assert math.dist(db.rows(REWRITE_2D, -47, -23, 990001)[0][:2], projected(pyproj.CRS(5880), -47, -23)) < 1e-5


def test_national_projections_before_and_after_they_are_registered(db):
    albers = pyproj.CRS("+proj=aea +lat_0=-12 +lon_0=-54 +lat_1=-2 +lat_2=-22 +x_0=5000000 +y_0=10000000 +ellps=GRS80")
    cases = {9377: (pyproj.CRS(9377), -74, 4.6), 10857: (albers, -47, -23), 20049: (pyproj.CRS(20049), -70, -33),
             9154: (pyproj.CRS(9154), -73, -37), 11476: (pyproj.CRS(20049), -70, -33), 11474: (pyproj.CRS(20042), -109.4, -27.1)}
    for _ in range(2):
        for srid, (crs, lon, lat) in cases.items():
            assert math.dist(db.rows(REWRITE_2D, lon, lat, srid)[0][:2], projected(crs, lon, lat)) < 1e-5
        db.rows("SELECT mrefgeo_register_srids()")
    for srid, (crs, lon, lat) in cases.items():
        [by_postgis] = db.rows("SELECT ST_X(p), ST_Y(p) FROM ST_Transform(ST_Point(%s, %s, 4674), %s) AS p", lon, lat, srid)
        assert math.dist(by_postgis, projected(crs, lon, lat)) < 1e-4


def test_national_frames_have_the_codes_that_epsg_gives_them(shared_db):
    known = set(pyproj.get_codes("EPSG", "CRS", allow_deprecated=True))
    frames = shared_db.rows("SELECT frame, srid_geocentric, srid_3d, srid_2d FROM mrefgeo_frames WHERE ref_epoch IS NOT NULL")
    frames = [(name, [pyproj.CRS(code) for code in codes]) for name, *codes in frames if str(codes[0]) in known]
    assert len(frames) > 20
    for name, systems in frames:
        assert [crs.type_name for crs in systems] == ["Geocentric CRS", "Geographic 3D CRS", "Geographic 2D CRS"]
        assert {shared_db.value("SELECT _mrefgeo_frame_name(%s)", crs.name) for crs in systems} == {name}
