"""Memory stays flat, limits refuse quickly, and long loops can be cancelled."""
import pathlib
import re

import psycopg2
import pytest

from harness import AS_SERVER_USER, TO_2000, run

MB = 1 << 20
LONG_LINE = "ST_Segmentize('SRID=31982;LINESTRING(300000 7500000, 700000 9500000)'::geometry, {})"
FILE_OF = "convert_to(repeat(E'A 4115014.0643 -4550641.6789 -1741443.7151\\n', {}), 'UTF8')"


def status(db, field):
    text = pathlib.Path(f"/proc/{db.connection.get_backend_pid()}/status").read_text()
    return 1024 * int(re.search(field + r":\s*(\d+)", text)[1])


def cap_memory(db, more):
    """Lets this test's own backend grow by so many bytes and no more."""
    db.rows("SET jit = off; SELECT " + TO_2000.format("ST_Point(-50, -15, 4674)"))
    limit = status(db, "VmData") + more
    run(*AS_SERVER_USER, "prlimit", "--pid", db.connection.get_backend_pid(), f"--data={limit}")


def growth(db, statement, few, many):
    """From the inside of one transaction, where a leak would still be held."""
    db.rows("BEGIN; SET LOCAL jit = off; " + statement.format(few))
    before = status(db, "RssAnon")
    db.rows(statement.format(many))
    return status(db, "RssAnon") - before


@pytest.mark.weighs_memory
def test_failing_calls(db):
    db.rows("INSERT INTO spatial_ref_sys (srid, proj4text) VALUES (990001, '+proj=aea +ellps=GRS80'), (990002, '+proj=august +ellps=GRS80')")
    assert growth(db, """DO $$ DECLARE
            points geometry[] := ARRAY[ST_Point(2, 48, 4674), ST_Point(-50, -15, 4618), ST_Point(9e8, 9e8, 5880), ST_Point(1, 1, 990001),
                                       ST_Point(1, 1, 990002), ST_Point(1, 1, 123456), ST_Point(-50, 'NaN', 4674)];
        BEGIN FOR i IN 1..{} LOOP
            BEGIN
                PERFORM mrefgeo_transform(points[1 + i % 7], CASE WHEN i % 5 = 0 THEN 'no' || i ELSE 'IGb14' END, 'SIRGAS2000', 2021, NULL, 'VEMOS');
                RAISE 'it did not fail';
            EXCEPTION WHEN data_exception OR feature_not_supported THEN
            END;
        END LOOP; END $$""", 1000, 100000) < MB


@pytest.mark.weighs_memory
def test_every_frame_and_model_and_many_srids(db):
    db.rows("""INSERT INTO spatial_ref_sys (srid, proj4text)
               SELECT 900000 + i, format('+proj=%s +lon_0=%s +ellps=GRS80', (ARRAY['poly', 'tmerc'])[1 + i % 2], -60 + i / 100.0) FROM generate_series(0, 599) AS i""")
    assert growth(db, """SELECT count(mrefgeo_transform(ST_Point(1e5, -1.5e6, 900000 + i % 600), frames[1 + i % cardinality(frames)], 'ITRF2020',
                                                        2000 + i % 20, 2025, models[1 + i % cardinality(models)]))
                         FROM (SELECT generate_series(1, {}) AS i) AS numbers, (SELECT array_agg(frame) AS frames FROM mrefgeo_frames) AS f,
                              (SELECT array_agg(model) AS models FROM mrefgeo_models) AS m""", 3000, 60000) < MB


@pytest.mark.weighs_memory
def test_ten_million_rows(db):
    moved = TO_2000.format("ST_Point(-55 + i % 1000 / 100.0::float8, -20 + i % 997 / 100.0::float8, 4674)")
    cap_memory(db, 16 * MB)
    assert growth(db, f"SELECT count({moved}) FROM (SELECT generate_series(1, {{}}) AS i) AS numbers", 1000000, 10000000) < MB


@pytest.mark.weighs_memory
@pytest.mark.parametrize("function", ["transform", "uncertainty"])
@pytest.mark.parametrize("model", ["VEMOS", "MREFGEO2026"])
def test_a_new_date_in_every_row(db, function, model):
    date = "2001 + i % 25000 / 1e3::float8 + i / 1e9::float8"  # each run fills the cache of days
    call = f"mrefgeo_{function}(ST_Point(-72 + i % 100 / 50.0::float8, -36, 4674), 'IGb20', 'SIRGAS2000', {date}, NULL, '{model}', to_srid => 31979)"
    assert growth(db, f"SELECT count({call}) FROM (SELECT generate_series(1, {{}}) AS i) AS numbers", 100000, 1000000) < MB


@pytest.mark.weighs_memory
def test_the_tile_cache_is_bounded(db):
    """The world in Web Mercator is a million patches."""
    cap_memory(db, 32 * MB)
    assert db.value("""SELECT count(mrefgeo_transform(ST_Point(40000 * x, 40000 * y, 3857), 'IGb14', 'IGb08', 2021))
                       FROM generate_series(-400, 399) AS x, generate_series(-200, 199) AS y""") == 320000


@pytest.mark.weighs_memory
def test_one_huge_geometry_needs_twice_its_size(db):
    db.rows("CREATE TABLE huge (geom geometry); ALTER TABLE huge ALTER geom SET STORAGE EXTERNAL")
    db.rows(f"INSERT INTO huge SELECT {LONG_LINE.format(0.2)}")
    size = db.value("SELECT pg_column_size(geom) FROM huge")
    fresh = db.again()
    cap_memory(fresh, 2 * size)
    assert size > 16 * 10e6 and fresh.value(f"SELECT pg_column_size({TO_2000.format('geom')}) FROM huge") == size + 4


@pytest.mark.weighs_memory
def test_a_file_needs_a_few_times_its_size(db):
    db.rows(f"CREATE TABLE files AS SELECT {FILE_OF.format(1500000)} AS content")
    fresh = db.again()
    cap_memory(fresh, 5 * 64 * MB)
    assert fresh.value("SELECT count(*) FROM files, mrefgeo_read_stations(content)") == 1500000


@pytest.mark.weighs_memory
@pytest.mark.parametrize("statement", [
    "SELECT mrefgeo_read_stations(content) FROM files",
    "SELECT mrefgeo_load_model('big', content, 'IGb14') FROM files",
    "SELECT mrefgeo_fit_model('big', 'SELECT geom, v_north, v_east FROM mrefgeo_velocity_nodes', 'IGb14', step => 0.01)",
    "SELECT " + TO_2000.format("(repeat('GEOMETRYCOLLECTION(', 1000) || 'POINT(-50 -15)' || repeat(')', 1000))::geometry"),
])
def test_past_a_limit(db, statement):
    db.rows(f"CREATE TABLE files AS SELECT {FILE_OF.format(1600000)} AS content")
    fresh = db.again()
    cap_memory(fresh, 48 * MB)
    fresh.rows("SET statement_timeout = '60s'")
    with pytest.raises(psycopg2.errors.ProgramLimitExceeded) as refusal:
        fresh.rows(statement)
    assert refusal.value.diag.message_hint


@pytest.mark.parametrize("given, call", [
    (LONG_LINE.format(0.5), "mrefgeo_transform(given, 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'VEMOS', to_srid => 5880)"),
    (LONG_LINE.format(0.5), "mrefgeo_uncertainty(given, 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'VEMOS')"),
    (FILE_OF.format(1500000), "mrefgeo_read_stations(given)"),
    ("array_fill(0.01::float8, ARRAY[20000])", "_mrefgeo_predict(given, given, given, given, given, given, true, false, 5e5, 1e5)"),
])
def test_long_loops_answer_statement_timeout(db, given, call):
    """The backtrace in the log shows that it came from within the call, and not after it."""
    db.rows(f"""CREATE TABLE inputs AS SELECT {given} AS given LIMIT 0; ALTER TABLE inputs ALTER given SET STORAGE EXTERNAL;
                INSERT INTO inputs SELECT {given}""")
    db.rows("SET backtrace_functions = 'ProcessInterrupts'; SET jit = off")

    def is_cancelled_in_the_loop(ms):
        db.rows(f"SET statement_timeout = {ms}")
        try:
            db.rows(f"SELECT {call} FROM inputs")
        except psycopg2.errors.QueryCanceled:
            backtrace = (pathlib.Path(db.host) / "log").read_text(errors="replace").rpartition("BACKTRACE")[2]
            return "mrefgeo.so" in backtrace and "detoast" not in backtrace
        return False

    # A fast machine ends the loop before the first timeout, and a slow one is still reading the input.
    assert any(map(is_cancelled_in_the_loop, [300, 150, 75, 40, 600, 1200, 2400]))
