"""The quick paths agree with the slow ones, which IBGE's recipe and PostGIS still take."""
import pytest

IBGE = "mrefgeo_transform({}, 'IGb14', 'SIRGAS2000', 2021, NULL, 'VEMOS', 'IBGE', 'idw', false, 'null', {})"
COPY = "mrefgeo_transform({}, 'IGb14', 'SIRGAS2000', 2021, NULL, 'VEMOS', 'Copy', 'idw', false, 'null', {})"


@pytest.fixture
def places(db):
    db.rows("""SET mrefgeo.warnings = off; SELECT setseed(0.5);
        INSERT INTO mrefgeo_parameters (param_set, from_frame, to_frame, tx_mm, ty_mm, tz_mm, d_ppb)
        SELECT 'Copy', from_frame, to_frame, tx_mm, ty_mm, tz_mm, d_ppb FROM mrefgeo_parameters WHERE (param_set, from_frame) = ('IBGE', 'IGb14');
        CREATE TABLE places AS SELECT ST_PointZ(-75 + 40 * random(), -45 + 55 * random(), 4000 * random(), 4989) AS place FROM generate_series(1, 5000)""")
    return db


@pytest.mark.parametrize("srid, to_srid", [(4989, "NULL"), (4988, "NULL"), (31981, "NULL"), (4989, 31981), (31981, 4674), (31981, 31982), (5880, 3857), (4989, 5880)])
def test_a_folded_timeline_and_a_conversion_by_squares(places, srid, to_srid):
    [[apart, unmatched, moved]] = places.rows(f"""
        SELECT max((mrefgeo_discrepancy(slow, quick)).spatial), count(*) FILTER (WHERE num_nulls(slow, quick) = 1), count(quick)
        FROM places, ST_Transform(place, {srid}) AS given, {IBGE.format('given', to_srid)} AS slow, {COPY.format('given', to_srid)} AS quick""")
    assert apart < 5e-6 and unmatched == 0 and moved > 2000


@pytest.mark.parametrize("model", ["VEMOS", "MREFGEO2025"])
def test_a_vertex_keeps_its_bits_in_a_line_and_with_a_date_by_row(places, model):
    move = f"mrefgeo_transform({{}}, 'IGb20', 'SIRGAS2000', {{}}, NULL, '{model}', outside => 'null', to_srid => 31981)"
    places.rows(f"DELETE FROM places WHERE {move.format('place', 2025.5)} IS NULL")
    wanted = places.again().value(f"SELECT md5(ST_MakeLine({move.format('place', 2025.5)})::text) FROM places")
    by_row = move.format("place", "CASE k WHEN 1 THEN 2025.5 ELSE 2001 + ST_Z(place) / 200 END")
    assert places.value(f"SELECT md5((ST_MakeLine(p) FILTER (WHERE k = 1))::text) FROM places, generate_series(0, 1) AS k, {by_row} AS p") == wanted
    for path in "portable", "auto":
        places.rows(f"SET mrefgeo.cpu_path = {path}")
        assert places.value(f"SELECT md5({move.format('ST_MakeLine(place)', 2025.5)}::text) FROM places") == wanted


def test_a_small_geographys_box_is_that_of_postgis(places):
    """The box is only in the stored bytes, which *= compares."""
    assert places.rows("""
        SELECT count(*) FILTER (WHERE ROW(moved)::record *= ROW(ST_GeogFromWKB(ST_AsBinary(moved)))::record), count(*)
        FROM places, ST_Buffer(ST_SetSRID(ST_Force2D(place), 4326), 10 ^ (-4 + ST_Z(place) / 1000), 3) AS lot,
             mrefgeo_transform(lot::geography, 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'ITRF2020-SOAM') AS moved""") == [(5000, 5000)]
