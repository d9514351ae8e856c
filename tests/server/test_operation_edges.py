"""There and back along the edges of the operations' areas, where neighbours differ by metres."""
import math
import random
import re

import psycopg2
import pyproj
import pytest

MM = 1e-3 / 111320  # in degrees
# Each is a datum, a frame, and a line of longitudes and latitudes that crosses an edge or a border.
EDGES = [("Bogotá 1975", "MAGNA-SIRGAS", (-74.01, 3.001), (-73.99, 3.001)), ("Bogotá 1975", "MAGNA-SIRGAS", (-75, 4.995), (-75, 5.015)),
         ("Bogotá 1975", "MAGNA-SIRGAS", (-74.41, 6), (-74.38, 6)), ("Bogotá 1975", "MAGNA-SIRGAS", (-73.01, 10.5), (-72.99, 10.5)),
         ("PSAD56", "SIRGAS-Chile 2016", (-70, -26.01), (-70, -25.99)), ("PSAD56", "SIRGAS-Chile 2002", (-72, -36.01), (-72, -35.98)),
         ("SAD69", "SIRGAS-Chile 2002", (-71, -32.005), (-71, -31.995)),
         pytest.param("SAD69", "SIRGAS2000", (-55.80, -22.55), (-55.65, -22.55), marks=pytest.mark.slow)]


def along(start, end, count):
    return f"""(SELECT i, ST_Point({start[0]} + {end[0] - start[0]} * i / {count}.0, {start[1]} + {end[1] - start[1]} * i / {count}.0) AS given
                FROM generate_series(0, {count}) AS i) AS line"""


def misses(db, points, there, back):
    """In degrees; None where the way back is refused."""
    return [miss for [miss] in db.rows(f"""SELECT ST_Distance(given, mrefgeo_transform(mrefgeo_transform(given, {there}), {back}, outside => 'null'))
                                           FROM {points} ORDER BY i""")]


@pytest.mark.parametrize("datum, frame, start, end", EDGES)
def test_there_and_back_cancel_or_are_refused(shared_db, datum, frame, start, end):
    found = misses(shared_db, along(start, end, 2000), f"'{datum}', '{frame}', NULL", f"'{frame}', '{datum}', NULL")
    assert max(miss for miss in found if miss is not None) < MM and found.count(None) < len(found) / 20
    other_way = shared_db.value(f"""SELECT max(ST_Distance(given, mrefgeo_transform(mrefgeo_transform(given, '{frame}', '{datum}', NULL, outside => 'null'),
                                                                                    '{datum}', '{frame}', NULL))) FROM {along(start, end, 2000)}""")
    assert other_way < MM


@pytest.mark.parametrize("datum, frame, start, end", EDGES[:5])
def test_also_by_way_of_another_epoch(shared_db, datum, frame, start, end):
    found = misses(shared_db, along(start, end, 8000), f"'{datum}', 'IGb20', NULL, 2025, 'VEMOS', 'IERS', 'bilinear'",
                   f"'IGb20', '{datum}', 2025, NULL, 'VEMOS', 'IERS', 'bilinear'")
    assert max(miss for miss in found if miss is not None) < MM and found.count(None) < len(found) / 20


@pytest.mark.without_c
@pytest.mark.parametrize("datum, frame, start, end", EDGES[::3] + EDGES[-1:])
def test_the_script_chooses_as_the_extension(shared_db, portable_db, datum, frame, start, end):
    back = f"SELECT i, ST_X(p), ST_Y(p) FROM {along(start, end, 2000)}, mrefgeo_transform(given, '{frame}', '{datum}', NULL, outside => 'null') AS p"
    wanted = shared_db.rows(back + " ORDER BY i")
    # The extension shows where the choice changes: there the results are not evenly spaced.
    changes = [b[0] for a, b, c in zip(wanted, wanted[1:], wanted[2:]) if (a[1] is None) != (b[1] is None)
               or None not in a + b + c and math.hypot(a[1] - 2 * b[1] + c[1], a[2] - 2 * b[2] + c[2]) > 100 * MM]
    picked = sorted({i + step for i in changes for step in (-2, -1, 0, 1)} | set(random.Random(1).sample(range(2000), 15)))
    assert changes and portable_db.rows(f"{back} WHERE i = ANY (%s) ORDER BY i", picked) == [pytest.approx(wanted[i], abs=MM / 10, rel=0) for i in picked]


def by_epsg(code, lon, lat):
    return pyproj.Transformer.from_pipeline(f"urn:ogc:def:coordinateOperation:EPSG::{code}").transform(lat, lon)[::-1]


def test_the_edge_of_colombias_regions_7_and_8(any_db):
    there = by_epsg(15726, -74, 3.001)
    [back] = any_db.rows("SELECT ST_X(p), ST_Y(p) FROM mrefgeo_transform(ST_Point(%s, %s), 'MAGNA-SIRGAS', 'Bogotá 1975', NULL) AS p", *there)
    assert back == pytest.approx((-74, 3.001), abs=MM, rel=0)


def test_a_refusal_and_its_hint(any_db, shared_db):
    """Chile's first two areas overlap by some metres once they are moved."""
    lat = shared_db.value("""SELECT avg(lat) FROM generate_series(-26.01, -25.99, 0.00001) AS lat
                             WHERE mrefgeo_transform(ST_Point(-70, lat), 'SIRGAS-Chile 2002', 'PSAD56', NULL, outside => 'null') IS NULL""")
    with pytest.raises(psycopg2.errors.NumericValueOutOfRange, match="(?s)on the edge.*ST_Collect"):
        any_db.rows("SELECT mrefgeo_transform(ST_Point(-70, %s), 'SIRGAS-Chile 2002', 'PSAD56', NULL)", lat)
    for code, inside in (6949, 0.009), (6950, -0.009):
        [back] = any_db.rows("""SELECT ST_X(p), ST_Y(p) FROM ST_GeometryN(mrefgeo_transform(
            ST_Collect(ST_Point(-70, %s), ST_Point(-70, %s)), 'SIRGAS-Chile 2002', 'PSAD56', NULL), 2) AS p""", float(lat) + inside, lat)
        assert by_epsg(code, *back) == pytest.approx((-70, float(lat)), abs=MM, rel=0)


def test_the_immutable_function_keeps_its_choice_and_warns(any_db):
    there = by_epsg(15726, -74.0001, 3.001)
    [back] = any_db.rows("SELECT ST_X(p), ST_Y(p) FROM mrefgeo_to_static(ST_Point(%s, %s), 'MAGNA-SIRGAS', 'Bogotá 1975', NULL) AS p", *there)
    assert by_epsg(15728, *back) == pytest.approx(there, abs=MM, rel=0)
    assert sum("There and back may miss" in notice for notice in any_db.connection.notices) == 1


def static_to_psad56(db, lat):
    """The result from SAD69, and the position that the edge's warning names, if it comes."""
    db.connection.notices.clear()
    [result] = db.rows("SELECT ST_X(p), ST_Y(p) FROM mrefgeo_to_static(ST_Point(-70, %s), 'SAD69', 'PSAD56', NULL, 'MREFGEO2026') AS p", lat)
    return result, [notice.splitlines()[0] for notice in db.connection.notices if "on the edge" in notice]


@pytest.mark.parametrize("lat", [-25.9996, -25.9998, -26.0])
def test_from_one_old_datum_to_another_the_input_decides(any_db, lat):
    """SAD69's operation carries these points south of 26 degrees, but version 1.2.0 chose PSAD56's northern one."""
    result, warnings = static_to_psad56(any_db, lat)
    entry = int(re.search(r'"SAD69" is joined.*EPSG:(\d+)', "".join(any_db.connection.notices))[1])
    assert by_epsg(entry, -70, lat)[1] < -26 and not warnings
    assert by_epsg(6949, *result) == pytest.approx(by_epsg(entry, -70, lat), abs=MM, rel=0)


@pytest.mark.without_c
def test_from_one_old_datum_to_another_the_script_is_as_the_extension(shared_db, portable_db):
    warned = set()
    for step in range(-22, 6):
        lat = -26 + step / 5000
        result, warnings = static_to_psad56(shared_db, lat)
        assert static_to_psad56(portable_db, lat) == (pytest.approx(result, abs=MM / 10, rel=0), warnings)
        warned.add(bool(warnings))
        reversible = "SELECT ST_X(p), ST_Y(p) FROM mrefgeo_transform(ST_Point(-70, %s), 'SAD69', 'PSAD56', NULL, NULL, 'MREFGEO2026', outside => 'null') AS p"
        assert portable_db.rows(reversible, lat)[0] == pytest.approx(shared_db.rows(reversible, lat)[0], abs=MM / 10, rel=0)
    assert warned == {True, False}
