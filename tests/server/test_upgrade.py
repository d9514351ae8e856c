"""What was stored with each real release opens whole, and its manual and its command still run."""
import concurrent.futures
import os
import pathlib
import re
import shlex
import shutil

import psycopg2
import pytest

from harness import CHECKOUT, TO_2000, Cluster, Database, psql, run, sql_examples, wait_until

RELEASED = pathlib.Path(os.environ["MREFGEO_RELEASED"])
if not RELEASED.exists():
    pytest.skip("the released versions come from git's history, which this copy lacks", allow_module_level=True)
VERSIONS = "1.0.0", "1.1.0", "1.2.0"
SOURCE = RELEASED / "1.0.0/source"
PAGES = ["README.md"] + sorted(f"docs/{page.name}" for page in (SOURCE / "docs").glob("*.md"))

# Beside the manual's rows: names, aliases and codes that 1.1.0 builds in, and users' own rights and triggers.
MORE = """
    INSERT INTO mrefgeo_frames (frame, aligned_to, ref_epoch, aliases, srid_2d)
    VALUES ('magna sirgas', 'ITRF2000', 1996, '{}', NULL), ('Bolivia', 'ITRF2008', 2011, '{MARGEN}', 5365), ('Peru96', NULL, 1996, '{}', NULL);
    INSERT INTO mrefgeo_parameters (param_set, from_frame, to_frame, tx_mm) VALUES ('IERS', 'ITRF2014', 'Peru96', 50), ('Own', 'MARGEN', 'magna sirgas', 9);
    INSERT INTO mrefgeo_models (model, frame) VALUES ('MREFGEO2025', 'magna sirgas');
    INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east) VALUES ('MREFGEO2025', -50, -15, 0.02, 0.03);
    CREATE TRIGGER users_own BEFORE UPDATE ON mrefgeo_frames FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger();
    CREATE VIEW answers AS
    SELECT frame, model, mrefgeo_transform(ST_PointZ(-49.7, -14.8, 9, 4326), 'IGb20', frame, 2025.5, NULL, model)::text AS moved,
           -- A built-in model's sigma has gained a monument's noise.
           (mrefgeo_uncertainty('SRID=4326;POINT(-49.7 -14.8)'::geography, 'IGb20', frame, 2025.5, NULL, model)).sigma_north::numeric(9, 8)
               * (model <> 'VEMOS')::integer AS sigma_north
    FROM unnest('{POSGAR07, MAGNA-SIRGAS, MARGEN, EPSG:5365, Peru96, SIRGAS2000}'::text[]) AS frame,
         unnest('{VEMOS, MREFGEO2025, Basin, Through 2026, State}'::text[]) AS model;
    -- The IMMUTABLE function keeps its very bits.
    CREATE VIEW bits AS
    SELECT model, srid, to_srid, md5(string_agg(mrefgeo_to_sirgas2000(ST_Transform(shape, srid), 'IGb14', 2005 + i % 20, model, to_srid)::text, '' ORDER BY i))
    FROM generate_series(1, 300) AS i, ST_PointZ(-73 + i % 37 * 0.71, -38 + i % 41 * 0.83, i, 4989) AS point,
         LATERAL (SELECT CASE i % 3 WHEN 0 THEN ST_MakeLine(point, ST_Translate(point, 0.3, 0.4)) ELSE point END) AS shapes (shape),
         unnest('{VEMOS, ITRF2020-SOAM}'::text[]) AS model, unnest('{4989, 4988, 31981, 5880, 3116}'::integer[]) AS srid,
         unnest('{NULL, 31982, 4674}'::integer[]) AS to_srid
    WHERE EXISTS (SELECT FROM mrefgeo_vemos_velocity(point, 'VEMOS') AS vemos,
                              mrefgeo_vemos_velocity(ST_Translate(point, 0.3, 0.4), 'VEMOS') AS far
                  WHERE vemos.vx + far.vx IS NOT NULL)
    GROUP BY 1, 2, 3;
    CREATE MATERIALIZED VIEW kept AS SELECT id, mrefgeo_to_sirgas2000(geom, 'IGb14', surveyed_on) FROM surveys;
"""
STORED = ["answers", "bits", "kept", "parcels", "surveys", "surveys_2000", "stations", "mrefgeo_normalize_log"] + [
    f"(SELECT * FROM mrefgeo_{name} WHERE NOT builtin)" for name in "frames parameters models velocity_nodes earthquakes".split()]

CATALOG = """
    WITH members AS (SELECT classid, objid FROM pg_depend WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'mrefgeo')),
         ours AS (SELECT objid FROM members)
    SELECT concat_ws(' ', pg_describe_object(classid, objid, 0), (SELECT description FROM pg_description WHERE (classoid, objoid) = (classid, objid)))
    FROM members
    UNION ALL SELECT concat(pg_get_functiondef(oid), proacl) FROM pg_proc WHERE oid IN (TABLE ours) AND prokind <> 'a'
    UNION ALL SELECT concat_ws(' ', relname, relacl, relreplident, reloptions, pg_get_viewdef(oid)) FROM pg_class WHERE oid IN (TABLE ours)
    UNION ALL SELECT concat_ws(' ', relname, attnum, attname, format_type(atttypid, atttypmod), attnotnull, attacl, pg_get_expr(adbin, adrelid))
    FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
    WHERE pg_class.oid IN (TABLE ours) OR reltype IN (TABLE ours)
    UNION ALL SELECT concat_ws(' ', conrelid::regclass, conname, pg_get_constraintdef(oid)) FROM pg_constraint WHERE conrelid IN (TABLE ours)
    UNION ALL SELECT pg_get_indexdef(indexrelid) FROM pg_index WHERE indrelid IN (TABLE ours)
    UNION ALL SELECT concat(pg_get_triggerdef(oid), tgenabled) FROM pg_trigger WHERE tgrelid IN (TABLE ours) AND NOT tgisinternal AND tgname <> 'users_own'
    UNION ALL SELECT concat(evtname, evtenabled, evttags) FROM pg_event_trigger
    UNION ALL SELECT concat(id::regclass, condition) FROM pg_extension, unnest(extconfig, extcondition) AS dumped (id, condition) WHERE extname = 'mrefgeo'
"""


def manual_files(folder):
    shutil.copy(SOURCE / "sql_tests/fuzz/seeds/stations/desktop.txt", folder / "stations.txt")
    shutil.copy(SOURCE / "sql_tests/fuzz/seeds/grid/sirgas.txt", folder / "grid.txt")
    return folder


def contents(db):
    return {table: sorted(db.rows(f"SELECT t::text FROM {table} AS t")) for table in STORED}


def assert_whole(db, wanted):
    assert contents(db) == wanted
    db.rows("SET enable_seqscan = off; UPDATE surveys SET geom = geom; REFRESH MATERIALIZED VIEW kept")
    assert contents(db) == wanted
    assert db.value("SELECT count(*) FROM surveys_2000 WHERE geom && ST_MakeEnvelope(400000, 8299000, 405000, 8301000, 31982)") == 26


@pytest.fixture(scope="module", params=VERSIONS)
def old(request, tmp_path_factory):
    """A cluster that a release filled and that now runs the new library, with its contents and dumps from before."""
    folder = manual_files(tmp_path_factory.mktemp("old"))
    cluster = Cluster().init()
    try:
        [programs] = [program.parent for program in (RELEASED / request.param / "root").rglob("pg_ctl")]
        db = cluster.start(programs=programs).create("stored")
        assert db.value("SELECT extversion FROM pg_extension WHERE extname = 'mrefgeo'") == request.param
        db.rows((SOURCE / "sql_tests/data/doc_tables.sql").read_text())
        psql(db, "".join(sql_examples("docs/own-models.md", SOURCE) + sql_examples("docs/cadastre.md", SOURCE)) + MORE, folder)
        wanted = contents(db)
        run("pg_dump", "--format=custom", "--file", folder / "dump", db.dsn)
        db.create("bare")
        cluster.stop()
        yield cluster.start(), wanted, folder / "dump"
    finally:
        cluster.stop("immediate")


def test_under_the_new_library_before_the_update(old):
    server, wanted, _ = old
    assert_whole(server.create("before", "TEMPLATE stored", extension=False), wanted)


def test_after_the_update(old):
    server, wanted, _ = old
    db = server.create("after", "TEMPLATE stored", extension=False)
    bystander, version = db.again(), db.value("SELECT extversion FROM pg_extension WHERE extname = 'mrefgeo'")
    contents(bystander)
    db.rows("ALTER EXTENSION mrefgeo UPDATE")
    assert_whole(db, wanted)
    commands = re.findall(r"^[A-Z].*;$", "".join(db.connection.notices), re.M)
    rebuilt = ["UPDATE public.surveys SET legal = DEFAULT;", "REINDEX INDEX public.surveys_2000_idx;", "REFRESH MATERIALIZED VIEW public.kept;"]
    assert commands == (rebuilt if version == "1.0.0" else [])
    db.rows("".join(commands) or "SELECT")
    assert bystander.value("SELECT _mrefgeo_frame_name('REGVEN')") == "REGVEN"
    assert db.value("SELECT count(*) FROM pg_trigger WHERE tgname = 'users_own'") == 1
    assert sorted(db.rows(CATALOG)) == sorted(server.create("fresh").rows(CATALOG))


def test_the_released_model_keeps_its_values_and_a_users_model_its_name():
    query = """SELECT md5(string_agg(mrefgeo_transform(ST_PointZ(lon, lat, 9), 'IGb20', 'SIRGAS2000', 2025.5, NULL, model, outside => 'null')::text,
                                     '' ORDER BY lon, lat, model))
               FROM generate_series(-80, -40, 0.25) AS lon, generate_series(-50, 10, 0.7) AS lat, unnest('{MREFGEO2025, MREFGEO2026}'::text[]) AS model"""
    cluster = Cluster().init()
    try:
        db = cluster.start(programs=next((RELEASED / "1.1.0/root").rglob("pg_ctl")).parent).create("models")
        db.rows("""INSERT INTO mrefgeo_models (model, frame, kind) VALUES ('MREFGEO2026', 'ITRF2020', 'deformation');
                   INSERT INTO mrefgeo_components VALUES ('MREFGEO2026', 'velocity', 'velocity', NULL, NULL, NULL, -51, -16, -50, -15, 1, 1);
                   INSERT INTO mrefgeo_component_nodes (model, component, lon, lat, north, east) VALUES ('MREFGEO2026', 'velocity', -51, -16, 0.1, 0.2)""")
        wanted = db.value(query)
        cluster.stop()
        db = Database("models", cluster.start().host)
        db.rows("ALTER EXTENSION mrefgeo UPDATE")
        assert db.value(query) == wanted
    finally:
        cluster.stop("immediate")


NORMALIZE = "CALL mrefgeo_normalize('{}', 'geom', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS2009', batch_size => 10{})"
# With points on either side of the edges of Colombia's regions.
DATUM_BITS = """
    SELECT md5(string_agg(concat(mrefgeo_to_static(colombia, 'Bogotá 1975', 'MAGNA-SIRGAS', NULL), mrefgeo_to_static(colombia, 'MAGNA-SIRGAS', 'Bogotá 1975', NULL),
                                 mrefgeo_to_static(colombia, 'PSAD56', 'Bogotá 1975', NULL), mrefgeo_to_sirgas2000(brazil, 'SAD69', NULL),
                                 mrefgeo_to_static(brazil, 'IGb20', 'SAD69(96)', 2025.5), mrefgeo_transform(brazil, 'SIRGAS2000', 'SAD69', NULL)), '' ORDER BY i))
    FROM generate_series(1, 2000) AS i, ST_Point(-74.01 + i / 1e5, 3.001) AS colombia, ST_Point(-52 + i / 200.0, -24 + i % 17) AS brazil"""


def stop_a_run(db, table):
    """Cancels a run at the table's last row, which a writer holds."""
    worker, holder = db.again(), db.again()
    holder.rows(f"BEGIN; SELECT FROM {table} WHERE id = 50 FOR UPDATE")
    with concurrent.futures.ThreadPoolExecutor() as threads:
        running = threads.submit(worker.rows, NORMALIZE.format(table, ""))
        wait_until(lambda: db.value("SELECT count(*) FROM mrefgeo_normalize_log WHERE table_name ~ %s AND rows_moved = 49", table))
        worker.connection.cancel()
        assert isinstance(running.exception(), psycopg2.errors.QueryCanceled)
    holder.connection.close()


def test_runs_of_1_2_0_go_on_and_its_datums_keep_their_bits(new_cluster):
    cluster = new_cluster().init()
    db = cluster.start(programs=next((RELEASED / "1.2.0/root").rglob("pg_ctl")).parent).create("begun")
    for table in "early", "late", "renamed":
        db.rows(f"""CREATE TABLE {table} AS SELECT i AS id, point AS geom, point AS original, NULL::text AS geom_frame, NULL::float8 AS geom_epoch
                    FROM generate_series(1, 50) AS i, ST_Point(300000 + 10 * i, 8300000, 31982) AS point""")
    stop_a_run(db, "early")
    stop_a_run(db, "late")
    db.rows(NORMALIZE.format("renamed", ", target_column => 'sirgas', frame_column => 'ref', epoch_column => 'year'"))
    db.rows("ALTER TABLE renamed DROP geom; ALTER TABLE renamed RENAME sirgas TO geom")
    first_runs = "SELECT log::text FROM mrefgeo_normalize_log AS log WHERE run_id <= 3 ORDER BY run_id"
    bits, logged = db.value(DATUM_BITS), db.rows(first_runs)
    cluster.stop()

    db = Database("begun", cluster.start().host)
    assert db.value(DATUM_BITS) == bits and db.value(NORMALIZE.format("early", ""))["rows_moved"] == 1
    db.again().rows("ALTER EXTENSION mrefgeo UPDATE")
    assert db.value(DATUM_BITS) == bits and db.value(NORMALIZE.format("late", ""))["rows_moved"] == 1
    with pytest.raises(psycopg2.Error, match="may have been moved already"):
        db.rows(NORMALIZE.format("renamed", ""))
    for table in "early", "late", "renamed":
        assert db.value(f"SELECT count(*) FROM {table} WHERE geom = {TO_2000.format('original')}") == 50
    assert db.rows(first_runs) == logged


def test_the_update_gives_the_rows_of_a_fresh_install(old):
    server = old[0]
    updated, fresh = server.create("updated", "TEMPLATE bare", extension=False), server.create("fresh")
    updated.rows("ALTER EXTENSION mrefgeo UPDATE")
    tables = fresh.rows("SELECT relname FROM pg_class WHERE relkind = 'r' AND relname ~ 'mrefgeo' AND relname <> '_mrefgeo_revisions'")
    assert len(tables) > 8
    for [table] in tables:
        digest = f"SELECT md5(string_agg(t::text, '' ORDER BY t::text)) FROM {table} AS t"
        assert updated.value(digest) == fresh.value(digest), table


@pytest.mark.parametrize("way", ["whole", "tables in reverse", "data only"])
@pytest.mark.slow
def test_its_dump_restores(old, way, tmp_path):
    _, wanted, dump = old
    db = Database().create("restored", extension=False)
    entries = run("pg_restore", "--list", dump).splitlines()
    data = [entry for entry in entries if " TABLE DATA " in entry]
    (tmp_path / "order").write_text("\n".join(data.pop(-1 if "reverse" in way else 0) if " TABLE DATA " in entry else entry for entry in entries))
    for options in [["--schema-only"], ["--data-only", "--disable-triggers"]] if way == "data only" else [[]]:
        run("pg_restore", "--exit-on-error", *options, "--use-list", tmp_path / "order", "--dbname", db.dsn, dump)
    db.rows("REFRESH MATERIALIZED VIEW kept")
    assert_whole(db, wanted)
    assert sorted(db.rows(CATALOG)) == sorted(Database().create("fresh").rows(CATALOG))


@pytest.mark.parametrize("page", [page for page in PAGES if sql_examples(page, SOURCE)])
def test_the_old_manuals_sql(doc_db, tmp_path, page):
    script = "".join(sql_examples(page, SOURCE)).replace("north.example", doc_db.host)
    assert psql(doc_db, f"DROP ROLE IF EXISTS geodesist;\n{script}\\echo done", manual_files(tmp_path)).endswith("done\n")


def test_the_old_manuals_command_lines(old, tmp_path):
    """The old commands and the new one print the same, on a database that is updated or not."""
    server = old[0]
    lines = [line for page in PAGES + ["bin/mrefgeo"]
             for line in re.findall(r"^ *(?:mrefgeo|scripts/demo) ((?:transform|compare) -.*?)(?: >.*)?$", (SOURCE / page).read_text(), re.M)]
    assert len(lines) == 5
    server.create("fresh")
    for name in "my-stations estacoes official out".split():
        shutil.copy(manual_files(tmp_path) / "stations.txt", tmp_path / f"{name}.txt")
    for line in lines + [lines[0] + " --to-srid 31983", lines[0] + " --to-srid 4989 --ignore-velocities"]:
        printed = {re.sub(r"mrefgeo 1\.\d\.0", "", run(program, *shlex.split(line), "-h", server.host, "-d", name, cwd=tmp_path))
                   for program in (SOURCE / "bin/mrefgeo", RELEASED / "1.1.0/source/bin/mrefgeo", "mrefgeo") for name in ("bare", "fresh")}
        assert len(printed) == 1 and "BRAZ" in printed.pop()


@pytest.mark.parametrize("output", ["out.csv", "out.gpkg", "out.html", "grids"])
def test_the_command_of_1_1_0_on_the_new_server(mrefgeo, output):
    mrefgeo.command = [RELEASED / "1.1.0/source/bin/mrefgeo", *mrefgeo.command[1:]]
    choices = "--from", "IGb20", "--to", "SIRGAS2000", "--t0", 2025.5, "--model", "ITRF2020-SOAM", "-o", output
    mrefgeo.ok(*(["export-proj", *choices] if output == "grids" else ["transform", "--shifts", *choices, CHECKOUT / "examples/survey.csv"]))
    assert any((mrefgeo.folder / output).glob("*.tif")) if output == "grids" else b"M03" in (mrefgeo.folder / output).read_bytes()


@pytest.mark.parametrize("version", VERSIONS)
def test_one_script_leads_from_each_release(shared_db, version):
    assert shared_db.value("SELECT path FROM pg_extension_update_paths('mrefgeo') WHERE (source, target) = (%s, '1.3.0')", version) == f"{version}--1.3.0"
    assert '"version": "1.3.0"' in (CHECKOUT / "META.json").read_text()
