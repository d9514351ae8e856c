"""MREFGEO2026 as installed. test_upgrade.py holds MREFGEO2025 to its released values."""
import pytest

from harness import psql

MOVE = "mrefgeo_transform({}, 'ITRF2020', 'ITRF2020', {}, {}, 'MREFGEO2026')"


@pytest.fixture(scope="module")
def stations(shared_db):
    psql(shared_db, "\\i scripts/lib/stations.sql\n\\i scripts/lib/accuracy.sql")
    return shared_db


@pytest.mark.parametrize("region, most", [("stable", 11), ("andes", 25), ("north", 35), ("quake", 35)])
def test_it_follows_the_stations_that_it_saw(stations, region, most):
    """In mm: it leaves a monument's own wander out."""
    assert stations.value("SELECT sqrt(avg(horizontal ^ 2)) FROM misses WHERE (model, region) = ('MREFGEO2026', %s)", region) < most


def test_official_positions_across_the_earthquakes(stations):
    assert stations.value("""SELECT max((mrefgeo_discrepancy(official, moved)).planimetric) FROM official_misses
                             WHERE (model, region) = ('MREFGEO2026', 'quake')""") < 0.06


@pytest.mark.parametrize("region, most", [("stable", 10.5), ("andes", 31), ("north", 46), ("quake", 84)])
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
                              mrefgeo_vemos_velocity(place, 'MREFGEO2026') AS a, mrefgeo_vemos_velocity(place, %s) AS b""", lon, lat, f"ITRF2020-{plate}") < mm


def test_no_jump_at_the_edge_of_a_cell_a_block_or_a_component(shared_db):
    """To 0.01 mm, also where a point leaves a gentle tile for a steep one."""
    assert shared_db.value(f"""
        SELECT max(abs(a.d_east - b.d_east) + abs(a.d_north - b.d_north) + abs(a.d_up - b.d_up))
        FROM generate_series(-86, -50, 0.5) AS lon, generate_series(-56, 30, 0.25) AS lat,
             ST_PointZ(lon - 1e-8, lat - 1e-8, 0) AS p, ST_Translate(p, 2e-8, 2e-8) AS q,
             mrefgeo_discrepancy(p, {MOVE.format('p', 2026, 1994)}) AS a, mrefgeo_discrepancy(q, {MOVE.format('q', 2026, 1994)}) AS b""") < 1e-5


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
        return shared_db.value(f"SELECT sigma_east FROM mrefgeo_uncertainty('POINT({place})', 'ITRF2020', 'ITRF2020', {t0}, {td}, 'MREFGEO2026')")

    assert sigma("-68.83 -32.89", 2025, 2016) < sigma("-75 -48", 2025, 2016) and sigma("-72.3 -35.2", 2011, 2009) > 0.3
    assert sigma("-47.9 -15.9", 2031, 2026) > sigma("-47.9 -15.9", 2019.9, 2015.1)


def test_swapped_axes_in_brazil_are_refused(shared_db):
    assert shared_db.value("""SELECT count(mrefgeo_transform(ST_MakePoint(lat, lon), 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'MREFGEO2026', outside => 'null'))
                              FROM generate_series(-57, -44) AS lon, generate_series(-33, -1) AS lat""") == 0


@pytest.mark.parametrize("model", ["MREFGEO2026", "VEMOS", "ITRF2020-SOAM"])
@pytest.mark.parametrize("place, sunk", [("-74.08, 4.64", 0.9), ("-99.07, 19.43", 0.26 * 25), ("-74.3, 4.9", 0), ("-98.2, 19.04", 0), ("-47.9, -15.9", 0)])
def test_sinking_cities(shared_db, model, place, sunk):
    """The metres are those of stations in Bogotá and Mexico City. The other places are the ground around them, and Brasília."""
    db, call = shared_db.again(), f"ST_PointZ({place}, 2000, 4326), 'IGb20', 'SIRGAS2000', 2025.5, NULL, '{model}'"
    [(sigma, cautions)] = db.rows(f"SELECT sigma_up, cautions FROM mrefgeo_uncertainty({call})")
    db.rows(f"SELECT mrefgeo_transform({call})")
    assert sunk / 1.96 < sigma < max(1.5 * sunk, 0.2)
    assert ("subsidence" in str(cautions)) == ("sinks" in str(db.connection.notices)) == bool(sunk)


@pytest.mark.parametrize("arguments, is_cautioned", [("2026.9, NULL, 'MREFGEO2026'", False), ("2026.9, NULL, 'VEMOS'", False), ("2045, NULL, 'MREFGEO2026'", True),
                                                     ("2026.9, NULL, 'VEMOS2009', 'IBGE', reframe_velocity => false", False), ("2026.9, NULL, 'VEMOS2009'", True)])
def test_the_years_are_cautioned_only_when_they_matter(shared_db, arguments, is_cautioned):
    assert ("years" in str(shared_db.value(f"SELECT cautions FROM mrefgeo_uncertainty('POINT(-47.9 -15.9)', 'IGb20', 'SIRGAS2000', {arguments})"))) == is_cautioned


def test_half_a_year_holds_the_seasons_of_manaus(shared_db):
    """NAUS rises and falls by 29 mm either way."""
    assert 1.96 * shared_db.value("SELECT sigma_up FROM mrefgeo_uncertainty('POINT(-60.05 -3.02)', 'IGb20', 'IGb20', 2025.4, 2024.9, 'MREFGEO2026')") > 0.029 * 2 ** 0.5
