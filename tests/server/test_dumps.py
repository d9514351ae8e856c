"""What users stored comes back whole."""
import pytest

from harness import Database, run

# PostGIS and mrefgeo each in a schema of its own, and neither on the search_path of the checks.
STORED = """
    CREATE SCHEMA gis; CREATE SCHEMA "Geo desy";
    CREATE EXTENSION postgis SCHEMA gis; CREATE EXTENSION mrefgeo SCHEMA "Geo desy";
    SET search_path = public, gis, "Geo desy";
    INSERT INTO mrefgeo_frames (frame, aligned_to, ref_epoch) VALUES ('Zeta', 'ITRF2005', 2006.632), ('Loose', NULL, NULL), ('Alpha', 'ITRF2008', NULL);
    INSERT INTO mrefgeo_frames (frame) VALUES ('Later');
    UPDATE mrefgeo_frames SET aligned_to = 'Zeta' WHERE frame = 'Alpha';
    UPDATE mrefgeo_frames SET source = 'now after the row that refers to it' WHERE frame = 'Zeta';
    INSERT INTO mrefgeo_parameters (param_set, from_frame, to_frame, tx_mm) VALUES ('IERS', 'ITRF2014', 'Loose', 12), ('Mine', 'Zeta', 'Later', 34);
    SELECT count(*) FROM mrefgeo_fit_model('Fitted', $$SELECT geom, v_north, v_east FROM mrefgeo_velocity_nodes WHERE model = 'VEMOS2022'
                                                       AND lon BETWEEN -55 AND -45 AND lat BETWEEN -20 AND -10$$, 'Zeta', step => 1 / 3.0, radius_km => 150,
                                           observed_from => 2010, observed_to => 2020);
    INSERT INTO mrefgeo_models (model, frame, kind, members) VALUES ('Both', 'ITRF2020', 'timeline', '{VEMOS2009, Fitted}');
    INSERT INTO mrefgeo_earthquakes (name, occurred_at, magnitude, lat, lon) VALUES ('Invented', '2015-01-01', 7, -15, -50);

    CREATE TABLE surveys (id integer PRIMARY KEY, day date, epoch mrefgeo_epoch, geom geometry(Point, 31982), moved geometry,
                          legal geometry GENERATED ALWAYS AS (mrefgeo_to_sirgas2000(geom, 'IGb14', day, 'VEMOS')) STORED);
    INSERT INTO surveys SELECT i, date '2020-06-01' + i, date '2020-06-01' + i, ST_Point(400000 + 1000 * i, 8300000, 31982) FROM generate_series(1, 200) AS i;
    CREATE INDEX ON surveys USING gist (mrefgeo_to_sirgas2000(geom, 'IGb14', 2021.0));
    CREATE INDEX ON surveys (epoch);
    CREATE VIEW assessed AS SELECT id, u.*, mrefgeo_report(geom, 'Loose', 'Zeta', day, NULL, 'Both')
    FROM surveys, mrefgeo_uncertainty(geom, 'Loose', 'Zeta', day, NULL, 'Both') AS u WHERE id < 5;
    CREATE MATERIALIZED VIEW kept AS
    SELECT id, mrefgeo_transform(mrefgeo_transform(geom, 'Loose', 'Alpha', epoch, 2006, 'Both'), 'Zeta', 'Later', 2006, params => 'Mine') FROM surveys;
"""
NORMALIZE = """CALL "Geo desy".mrefgeo_normalize('surveys', 'geom', 'Zeta', 'IGb14', t0_column => 'day', vel_model => 'Fitted', target_column => 'moved')"""
TABLES = ["surveys", "assessed", "kept", '"Geo desy".mrefgeo_velocity_arrows(\'Fitted\')'] + [
    f'"Geo desy".mrefgeo_{name}' for name in "frames parameters models velocity_nodes earthquakes normalize_log".split()]


def store(server):
    source = server.create("source", extension=False)
    source.rows(STORED)
    source = source.again()
    source.rows(NORMALIZE)
    return source


def contents(db):
    return {table: sorted(db.rows(f"SELECT t::text FROM {table} AS t")) for table in TABLES}


def assert_whole(restored, wanted):
    assert contents(restored) == wanted
    summary = restored.value(NORMALIZE)
    assert (summary["run_id"], summary["rows_moved"]) == (2, 0)


@pytest.mark.parametrize("options", [None, ["--jobs=4"], ["--single-transaction"]], ids=["plain", "parallel", "single transaction"])
def test_dump_and_restore(tmp_path, options):
    source = store(Database())
    target = Database().create("target", extension=False)
    if options is None:
        run("psql", "-X", "-v", "ON_ERROR_STOP=1", target.dsn, input=run("pg_dump", source.dsn))
    else:
        run("pg_dump", "--format=directory", "--jobs=2", "--file", tmp_path / "dump", source.dsn)
        run("pg_restore", "--exit-on-error", *options, "--dbname", target.dsn, tmp_path / "dump")
    assert_whole(target, contents(source))


def test_tables_restored_in_reverse_order(tmp_path):
    source = store(Database())
    target = Database().create("target", extension=False)
    run("pg_dump", "--format=custom", "--file", tmp_path / "dump", source.dsn)
    entries = run("pg_restore", "--list", tmp_path / "dump").splitlines()
    data = [entry for entry in entries if " TABLE DATA " in entry]
    (tmp_path / "order").write_text("\n".join(data.pop() if " TABLE DATA " in entry else entry for entry in entries))
    run("pg_restore", "--exit-on-error", "--use-list", tmp_path / "order", "--dbname", target.dsn, tmp_path / "dump")
    assert_whole(target, contents(source))


@pytest.mark.slow
def test_pg_upgrade(new_cluster):
    old, new = new_cluster().init(), new_cluster().init()
    source = store(old.start())
    # pg_upgrade rebuilds the extension's functions from their dumped text, which may move casts and brackets.
    functions = r"""SELECT regexp_replace(pg_get_functiondef(oid), '::[\w ]+|[][()]', '', 'g') FROM pg_proc
                    WHERE proname ~ 'mrefgeo' AND prokind <> 'a' ORDER BY 1"""
    wanted, wanted_functions = contents(source), source.rows(functions)
    old.stop()
    programs = run("sh", "-c", 'dirname "$(command -v pg_upgrade)"').strip()
    new.tool("pg_upgrade", "--no-sync", "-U", "postgres", "-b", programs, "-B", programs, "-d", old.data, "-D", new.data, "--socketdir", new.folder)
    new.start()
    upgraded = Database("source", new.folder)
    assert_whole(upgraded, wanted)
    assert upgraded.rows(functions) == wanted_functions


def test_drop_and_create_leave_no_stale_cache(db):
    north = "SELECT round(v_north::numeric, 4)::float8 FROM mrefgeo_vemos_velocity(ST_Point(10, 10), 'mine')"
    other = db.again()
    for v_north in (0.01, 0.02):
        db.rows("""DROP EXTENSION mrefgeo; CREATE EXTENSION mrefgeo; INSERT INTO mrefgeo_models (model, frame) VALUES ('mine', 'ITRF2020');
                   INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east) VALUES ('mine', 10, 10, %s, 0)""", v_north)
        assert db.value(north) == other.value(north) == v_north
    db.rows("DROP EXTENSION mrefgeo; CREATE SCHEMA elsewhere; CREATE EXTENSION mrefgeo SCHEMA elsewhere")
    for connection in (db, other):
        with pytest.raises(Exception, match='unknown velocity model "mine"'):
            connection.rows(north.replace("mrefgeo_", "elsewhere.mrefgeo_"))
