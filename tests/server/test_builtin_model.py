"""MREFGEO2025 as installed."""
import pytest

from harness import psql

MOVE = "mrefgeo_transform({}, 'ITRF2020', 'ITRF2020', {}, {}, 'MREFGEO2025')"


@pytest.fixture(scope="module")
def stations(shared_db):
    psql(shared_db, "\\i scripts/lib/stations.sql\n\\i scripts/lib/accuracy.sql")
    return shared_db


@pytest.mark.parametrize("region, most", [("stable", 11), ("andes", 25), ("north", 35), ("quake", 35)])
def test_it_follows_the_stations_that_it_saw(stations, region, most):
    """In mm: it leaves a monument's own wander out."""
    assert stations.value("SELECT sqrt(avg(horizontal ^ 2)) FROM misses WHERE (model, region) = ('MREFGEO2025', %s)", region) < most


def test_official_positions_across_the_earthquakes(stations):
    assert stations.value("""SELECT max((mrefgeo_discrepancy(official, moved)).planimetric) FROM official_misses
                             WHERE (model, region) = ('MREFGEO2025', 'quake')""") < 0.06


@pytest.mark.parametrize("region, most", [("stable", 10.5), ("andes", 30), ("north", 55), ("quake", 80)])
def test_left_out_it_beats_vemos(stations, region, most):
    ours, vemos = (stations.value("SELECT sqrt(avg(horizontal ^ 2)) FROM misses WHERE (model, region) = (%s, %s)", model, region) for model in ("left out", "VEMOS"))
    assert ours < min(most, vemos)


@pytest.mark.parametrize("region, most", [("stable", 0.98), ("andes", 0.98), ("north", 0.98), ("quake", 1)])
def test_left_out_its_sigmas_hold_and_are_not_bloated(stations, region, most):
    """True sigmas hold all of 15 earthquake stations 46% of the time, so there only the size of the misses can show bloat."""
    assert 0.9 <= stations.value("SELECT avg(is_within::integer)::float8 FROM misses WHERE region = %s", region) <= most
    assert 0.7 < stations.value("SELECT sqrt(avg((miss_east / sigma_east) ^ 2 + (miss_north / sigma_north) ^ 2) / 2) FROM left_out WHERE region = %s", region) < 1.3


@pytest.mark.parametrize("lon, lat, plate, mm", [
    (-32.42, -3.85, "SOAM", 1.5), (-29.33, -20.51, "SOAM", 1.5), (-42.5, -25.3, "SOAM", 1.5), (-78.83, -33.64, "NAZC", 6), (-109.35, -27.12, "NAZC", 3),
    (-90.3, -0.74, "NAZC", 3), (-63.62, 15.67, "CARB", 3), (-77.35, 25.05, "NOAM", 2)])
def test_islands_and_offshore_fields_ride_their_plates(shared_db, lon, lat, plate, mm):
    assert shared_db.value("""SELECT 1000 * sqrt((a.v_east - b.v_east) ^ 2 + (a.v_north - b.v_north) ^ 2) FROM ST_MakePoint(%s, %s) AS place,
                              mrefgeo_vemos_velocity(place, 'MREFGEO2025') AS a, mrefgeo_vemos_velocity(place, %s) AS b""", lon, lat, f"ITRF2020-{plate}") < mm


def test_no_jump_at_the_edge_of_a_cell_a_block_or_a_component(shared_db):
    """To 0.02 mm: a point that leaves a gentle tile for a steep one, at a trench, is not read again where it ends."""
    assert shared_db.value(f"""
        SELECT max(abs(a.d_east - b.d_east) + abs(a.d_north - b.d_north) + abs(a.d_up - b.d_up))
        FROM generate_series(-86, -50, 0.5) AS lon, generate_series(-56, 30, 0.25) AS lat,
             ST_PointZ(lon - 1e-8, lat - 1e-8, 0) AS p, ST_Translate(p, 2e-8, 2e-8) AS q,
             mrefgeo_discrepancy(p, {MOVE.format('p', 2026, 1994)}) AS a, mrefgeo_discrepancy(q, {MOVE.format('q', 2026, 1994)}) AS b""") < 2e-5


def test_there_and_back_across_the_earthquakes(shared_db):
    assert shared_db.value(f"""SELECT max((mrefgeo_discrepancy(p, {MOVE.format(MOVE.format('p', 2025.5, 1995), 1995, 2025.5)})).spatial)
        FROM generate_series(-76, -68, 0.11) AS lon, generate_series(-45, -12, 0.13) AS lat, ST_PointZ(lon, lat, 100) AS p""") < 1e-4


@pytest.mark.parametrize("place, t0, td, warned", [("-73 -36.8", 2025.5, 2000.4, None), ("-47.9 -15.9", 2025.5, 2000.4, None),
                                                   ("-73 -36.8", 2025, "'2010-02-27'", "within a day"),
                                                   ("-67.5 10.4", 2026.9, 2000.4, "Venezuela 2026")])
def test_only_what_it_lacks_warns(shared_db, place, t0, td, warned):
    shared_db.connection.notices.clear()
    shared_db.rows("SELECT " + MOVE.format(f"'POINT({place})'", t0, td))
    assert [warned in notice for notice in shared_db.connection.notices] == ([True] if warned else [])


def test_sigmas_grow_away_from_stations_and_beyond_the_data(shared_db):
    def sigma(place, t0, td):
        return shared_db.value(f"SELECT sigma_east FROM mrefgeo_uncertainty('POINT({place})', 'ITRF2020', 'ITRF2020', {t0}, {td}, 'MREFGEO2025')")

    assert sigma("-70.67 -33.15", 2025, 2001) < sigma("-70.3 -25.4", 2025, 2001) and sigma("-72.3 -35.2", 2011, 2009) > 0.3
    assert sigma("-47.9 -15.9", 2031, 2026) > sigma("-47.9 -15.9", 2019.9, 2015.1)


def test_swapped_axes_in_brazil_are_refused(shared_db):
    assert shared_db.value("""SELECT count(mrefgeo_transform(ST_MakePoint(lat, lon), 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'MREFGEO2025', outside => 'null'))
                              FROM generate_series(-57, -44) AS lon, generate_series(-33, -1) AS lat""") == 0
