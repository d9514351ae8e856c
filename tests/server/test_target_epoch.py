"""The warning that a result in a frame that is not static was left at a static frame's reference epoch."""
import math

import pytest

CURITIBA = "ST_Point(670000, 7183000, 32722)"


def warned(db):
    return [notice for notice in db.connection.notices if "no epoch is given for the result" in notice]


@pytest.mark.parametrize("point, arguments, is_warned", [
    (CURITIBA, "'SIRGAS2000', 'IGc20', NULL", True), (CURITIBA, "'SIRGAS2000', 'IGc20', NULL, NULL, 'VEMOS'", True),
    (CURITIBA, "'SIRGAS2000', 'IGb14', 2000.4", True), (CURITIBA, "'SIRGAS2000', 'ITRF2000', NULL", True),
    (CURITIBA, "'POSGAR 2007', 'IGb20', NULL", True), ("ST_Point(-49.3, -25.4)", "'SAD69', 'IGb20', NULL", True),
    ("ST_Point(-49.3, -25.4)", "'SAD69', 'IGb20', 1985, NULL, 'VEMOS'", True), ("'POINT(-49.3 -25.4)'::geography", "'SIRGAS2000', 'IGb20', NULL", True),
    (CURITIBA, "'SIRGAS2000', 'IGc20', NULL, 2000.4", False), (CURITIBA, "'SIRGAS2000', 'IGc20', NULL, 2026.5, 'VEMOS'", False),
    (CURITIBA, "'SIRGAS2000', 'IGb20', 2025.5, 2025.5", False), (CURITIBA, "'IGb14', 'IGb20', 2021", False),
    (CURITIBA, "'SIRGAS2000', 'SIRGAS2000', NULL", False), ("ST_Point(-49.3, -25.4)", "'SAD69', 'SIRGAS2000', NULL", False)])
def test_when_it_comes(any_db, point, arguments, is_warned):
    any_db.rows(f"SELECT mrefgeo_transform({point}, {arguments}) FROM generate_series(1, 3)")
    assert len(warned(any_db)) == len(any_db.connection.notices) == is_warned


def test_both_ways_of_its_hint(any_db):
    def position(more):
        return any_db.rows(f"SELECT ST_X(p), ST_Y(p) FROM mrefgeo_transform({CURITIBA}, 'SIRGAS2000', 'IGc20', NULL{more}) AS p")[0]

    undated = position("")
    assert position(", td => 2000.4") == undated
    # The plate carries Curitiba by 12 to 13 mm a year (SIRGAS, station UFPR).
    assert math.dist(position(", td => 2026.4, vel_model => 'VEMOS'"), undated) == pytest.approx(26 * 0.0125, abs=0.02)
    assert len(warned(any_db)) == 1 and "pass 2000.4 as td" in warned(any_db)[0]


def test_the_command_gives_it(mrefgeo):
    (mrefgeo.folder / "corner.csv").write_text("name,lon,lat,h\nA,-49.3,-25.4,900\n")
    mrefgeo.ok("transform", "--from", "SIRGAS2000", "--to", "IGc20", "corner.csv")
    assert "pass 2000.4 as --td" in mrefgeo.last.stderr
    mrefgeo.ok("transform", "--from", "SIRGAS2000", "--to", "IGc20", "--td", "2000.4", "corner.csv")
    assert "no epoch" not in mrefgeo.last.stderr


@pytest.mark.parametrize("frame", ["IGc20", "ITRF2000"])
def test_a_date_passed_as_t0(any_db, frame):
    def position(epochs):
        return any_db.rows(f"""SELECT ST_X(p), ST_Y(p) FROM generate_series(0, 2) AS i,
                               mrefgeo_transform(ST_Point(670000 + i, 7183000, 31982), 'SIRGAS2000', '{frame}', {epochs}, 'MREFGEO2026') AS p""")[0]

    mistaken = position("date '2026-01-01', NULL")
    [warning] = any_db.connection.notices
    assert "static frame: t0 is 2026," in warning and "pass it as td instead" in warning
    assert position("2026, 2026") == mistaken
    # The plate carries Curitiba by 12 to 13 mm a year (SIRGAS, station UFPR). The frames drift apart by 2 mm a year.
    assert math.dist(position("NULL, 2026"), mistaken) == pytest.approx(25.6 * 0.0125, abs=0.05)
    assert any_db.connection.notices == [warning]


def test_the_command_with_a_date_passed_as_t0(mrefgeo):
    (mrefgeo.folder / "corner.csv").write_text("name,lon,lat,h\nA,-49.3,-25.4,900\n")
    mrefgeo.ok("transform", "--from", "SIRGAS2000", "--to", "IGc20", "--t0", "2026", "corner.csv")
    assert "pass it as --td instead" in mrefgeo.last.stderr
    mrefgeo.ok("transform", "--from", "SIRGAS2000", "--to", "IGc20", "--t0", "2026", "--td", "2026", "corner.csv")
    assert "static frame" not in mrefgeo.last.stderr
