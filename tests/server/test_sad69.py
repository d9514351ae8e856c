"""The cautions that say how far apart the three readings of SAD69 are."""
import re

import pyproj
import pytest

from test_datums import OFFICIAL, as_geotiff

SAO_PAULO = OFFICIAL[0][2:4]
READINGS = {"SAD69": "'SAD69'", "SAD69(96)": "'SAD69(96)'", "IBGE3": "'SAD69'"}


@pytest.fixture(scope="module")
def apart(tmp_path_factory):
    """Metres between two readings at a place, by PROJ."""
    folder = tmp_path_factory.mktemp("grids")
    ways = {name: pyproj.Transformer.from_pipeline(f"+proj=hgridshift +grids={as_geotiff(code, folder / f'{code}.tif')}").transform
            for name, code in (("SAD69", 5528), ("SAD69(96)", 5529))}
    three = pyproj.Transformer.from_pipeline("urn:ogc:def:coordinateOperation:EPSG::15485")
    ways["IBGE3"] = lambda lon, lat: three.transform(lat, lon)[::-1]
    return lambda a, b, place: pyproj.Geod(ellps="GRS80").inv(*ways[a](*place), *ways[b](*place))[2]


def distances(cautions):
    return {name: float(metres) for name, metres in re.findall(r"datum: with (\S+), the result here would differ by ([\d.]+) m", "\n".join(cautions))}


def params_of(reading):
    return ", params => 'IBGE3'" if reading == "IBGE3" else ""


@pytest.mark.parametrize("place", [SAO_PAULO, (-49.27, -25.43), (-52.1, -32.0), (-38.5, -3.8)])
@pytest.mark.parametrize("used", READINGS)
def test_in_the_uncertainty_both_ways(shared_db, apart, used, place):
    wanted = pytest.approx({other: apart(used, other, place) for other in READINGS if other != used}, abs=0.06)
    for frames in f"{READINGS[used]}, 'SIRGAS2000'", f"'SIRGAS2000', {READINGS[used]}":
        assert distances(shared_db.value(f"SELECT cautions FROM mrefgeo_uncertainty(ST_Point(%s, %s), {frames}, NULL{params_of(used)})", *place)) == wanted


@pytest.mark.parametrize("call", ["ST_Point(-57.6, -25.3), 'SAD69', 'SIRGAS2000', NULL", "ST_Point(-67.8, -9.97), 'SAD69', 'SIRGAS2000', NULL, params => 'IBGE3'",
                                  "ST_Point(-46.6, -23.5), 'CA7072', 'SIRGAS2000', NULL", "ST_Point(-46.6, -23.5), 'SAD69', 'SAD69', NULL"])
def test_not_where_there_is_one_reading(shared_db, call):
    assert shared_db.value(f"SELECT cautions FROM mrefgeo_uncertainty({call})") == []


def test_in_both_reports(shared_db, mrefgeo, apart):
    (mrefgeo.folder / "a.csv").write_text("name,lon,lat,h\nA,%r,%r,760\n" % SAO_PAULO)
    mrefgeo.ok("transform", "--from", "SAD69", "--to", "SIRGAS2000", "-o", "a.html", "a.csv")
    assert "differ" not in mrefgeo.last.stderr
    for report in shared_db.value("SELECT mrefgeo_report(ST_Point(%s, %s), 'SAD69', 'SIRGAS2000', NULL)", *SAO_PAULO), (mrefgeo.folder / "a.html").read_text():
        found = dict(re.findall(r"Caution: with [^.]*?(SAD69\(96\)|IBGE3)[^.]*? differ by ([\d.]+) m", report))
        assert {name: float(metres) for name, metres in found.items()} == pytest.approx(
            {other: apart("SAD69", other, SAO_PAULO) for other in ("SAD69(96)", "IBGE3")}, abs=0.06)
