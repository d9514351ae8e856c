"""The script of export-sql, against the extension. test_datums.py runs on it too."""
import re

import psycopg2
import pytest

from harness import CHECKOUT, Database, psql, run, sql_examples

pytestmark = pytest.mark.without_c
SQL_TESTS = CHECKOUT / "sql_tests/sql"
MODELS = "VEMOS VEMOS2009 VEMOS2022 ITRF2020-SOAM MREFGEO2025 MREFGEO2026".split()
SEEDED = "(SELECT ST_PointZ(-110 + (i * 7.31)::numeric %% 76, -54 + (i * 3.77)::numeric %% 84, i %% 4000, 4989) AS point, i FROM generate_series(1, {}) AS i) AS seeded"


def vertices(db, query):
    """Of each row's geometry, with its shape. NULL stays."""
    return db.rows(f"""SELECT ST_SRID(g), GeometryType(g), ST_Zmflag(g),
        ARRAY(SELECT unnest(ARRAY[ST_X(geom), ST_Y(geom), coalesce(ST_Z(geom), 0), coalesce(ST_M(geom), 0)])
                       FROM ST_DumpPoints(g) WHERE NOT ST_IsEmpty(geom)) FROM ({query.replace("%%", "%")} OFFSET 0) AS moved (g)""")


def assert_alike(extension, portable, query):
    wanted, found = vertices(extension, query), vertices(portable, query)
    assert [row[:3] for row in found] == [row[:3] for row in wanted] and sum(bool(row[3]) for row in wanted) > len(wanted) / 8
    for ours, theirs in zip(found, wanted):
        scale = [111320, 111320, 1, 1] if theirs[3] and abs(theirs[3][0]) <= 360 and abs(theirs[3][1]) <= 90 else [1] * 4
        assert all(abs(a - b) * scale[index % 4] < 5e-5 for index, (a, b) in enumerate(zip(ours[3], theirs[3]))), (ours, theirs)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("arguments", ["'IGb20', 'SIRGAS2000', 2001 + i %% 26, NULL, '{}'", "'POSGAR 2007', 'ITRF93', NULL, date '2024-02-29', '{}', 'IERS', 'bilinear'",
                                       "'SIRGAS2000', 'IGb14', NULL, '15/07/2021', '{}', 'IBGE', reframe_velocity => i %% 2 = 0"])
def test_across_the_continent(shared_db, portable_db, model, arguments):
    shape = "CASE WHEN i %% 3 = 0 THEN ST_MakeLine(ARRAY[point, ST_Translate(point, 0.001, 0), ST_Translate(point, 0.4, 0.3)]) ELSE point END"
    assert_alike(shared_db, portable_db, f"SELECT mrefgeo_transform({shape}, {arguments.format(model)}, outside => 'null') FROM {SEEDED.format(600)}")


@pytest.mark.parametrize("model", MODELS)
def test_near_a_rupture_and_velocities(shared_db, portable_db, model):
    coast = "generate_series(1, 200) AS i, ST_Point(-73.5 + i %% 13 * 0.173, -38 + i * 0.021, 4326) AS point"
    assert_alike(shared_db, portable_db, f"SELECT mrefgeo_transform(point, 'IGb20', 'SIRGAS2000', 2025.5, NULL, '{model}', outside => 'null') FROM {coast}")
    query = f"SELECT v.* FROM {SEEDED.format(200)}, mrefgeo_vemos_velocity(point, '{model}', CASE WHEN i %% 2 = 0 THEN 'ITRF2000' END) AS v".replace("%%", "%")
    assert portable_db.rows(query) == [pytest.approx(row, abs=1e-7) for row in shared_db.rows(query)]


def test_every_type_of_geometry(shared_db, portable_db):
    [shapes] = re.findall(r"unnest\(ARRAY\[\n.*?\]\) AS wkt", (SQL_TESTS / "geometry.sql").read_text(), re.S)
    assert_alike(shared_db, portable_db, f"""
        SELECT mrefgeo_to_sirgas2000(given, 'IGb14', 2021) FROM {shapes}, unnest('{{4674, 31982}}'::integer[]) AS srid,
            ST_Transform(ST_SetSRID(wkt::geometry, 4674), srid) AS flat,
            unnest(ARRAY[flat, ST_Force3DZ(flat, 712.3), ST_Force3DM(flat, -7.1), ST_Force4D(flat, 7, 9)]) AS given""")
    assert_alike(shared_db, portable_db,
                 "SELECT mrefgeo_to_static('POLYGON((-58 -34,-58.1 -34,-58 -34.1,-58 -34))'::geography, 'IGb20', 'POSGAR 2007', 2025.5)::geometry")


@pytest.mark.parametrize("srid", [0, 4326, 4988, 7912, 31982, 32722, 5880, 3857, 5641, 9377, 3116, 5347, 54009, 990001, 990002])
def test_each_kind_of_srid(db, portable_db, srid):
    for own in db, portable_db.again("postgres"):
        own.rows("""INSERT INTO spatial_ref_sys (srid, proj4text, srtext)
                    VALUES (990001, '+proj=tmerc +lon_0=-51 +k=0.999995 +x_0=400000 +y_0=5000000 +ellps=GRS80 +towgs84=100,100,100', NULL),
                           (990002, NULL, (SELECT regexp_replace(srtext, ',AUTHORITY[^]]*\\]', '', 'g') FROM spatial_ref_sys WHERE srid = 5880))
                    ON CONFLICT DO NOTHING""")
    place = {9377: "-73, 4", 3116: "-74, 4", 5347: "-60, -34"}.get(srid, "-50.3, -15.4")
    given = f"mrefgeo_transform(ST_PointZ({place}, 700, 4989), 'IGb14', 'IGb14', 2021, to_srid => {srid or 4989})"
    given = db.value(f"SELECT ST_SetSRID({given}, {srid})::text")
    for to_srid in "NULL", 4988, 4674, 5880:
        assert_alike(db, portable_db, f"SELECT mrefgeo_transform('{given}', 'IGb14', 'SIRGAS2000', 2021, NULL, 'VEMOS', to_srid => {to_srid})")


def outcome(db, query):
    try:
        return db.rows(query)
    except psycopg2.Error as error:
        assert error.diag.message_hint or error.pgcode == "22008"
        return error.pgcode


def test_the_same_mistakes_get_the_same_states(shared_db, portable_db):
    """The cases of the extension's own errors.sql, but for functions that the script lacks."""
    text = (SQL_TESTS / "errors.sql").read_text()
    shared_db.rows("CREATE FUNCTION pg_temp.refusals(pattern text, VARIADIC cases text[]) RETURNS SETOF text LANGUAGE sql AS 'SELECT format($1, unnest($2))'")
    cases = [case for call in re.findall(r"^SELECT (refusals\(.*?\));$", text, re.S | re.M) for [case] in shared_db.rows("SELECT pg_temp." + call)]
    cases = [re.sub(r"to_2000\((.*)\)$", r"mrefgeo_transform(\1, 'IGb20', 'SIRGAS2000', 2025.5, 2000.4, 'VEMOS2009')",
                    re.sub("^SELECT (.*)::mrefgeo_epoch$", r"SELECT mrefgeo_igs_frame(\1)", case))
             for case in cases if not re.search("_station|_report|_uncertainty|repeat", case)]
    assert len(cases) > 45 and {case: outcome(portable_db, case) for case in cases} == {case: outcome(shared_db, case) for case in cases}


def test_epochs_as_the_extension_reads_them(shared_db, portable_db):
    written = re.findall(r"\('([^']*)', ", (SQL_TESTS / "dates.sql").read_text() + (SQL_TESTS / "arguments.sql").read_text().split("AS texts")[0])
    for given in [f"'{text}'::text" for text in written] + ["date '2020-07-15'", "timestamptz '2021-07-15 09:00-03'", "timestamp '2021-07-15 12:00'", "2021::smallint"]:
        assert portable_db.value(f"SELECT _mrefgeo_epoch({given})") == pytest.approx(shared_db.value(f"SELECT _mrefgeo_epoch({given})::float8"), abs=1e-10), given
    assert len(written) > 25


@pytest.mark.parametrize("call", [
    "ST_Point(-73.04, -36.84, 4326), 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'VEMOS'", "ST_Point(-73.04, -36.84, 4326), 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'MREFGEO2026'",
    "ST_Point(-73.04, -36.84), 'IGb08', 'IGb08', '2010-02-27', 2005, 'VEMOS'", "ST_Point(-50, -15), 'SIRGAS2000', 'SIRGAS2000', '2021-07-15', NULL, 'VEMOS'",
    "ST_Point(-50, -15), 'IGb20', 'SIRGAS2000', 2000.4, 2025.5, 'VEMOS'", "ST_Point(-90.3, -0.74), 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'ITRF2020-SOAM'",
    "ST_Point(3e5, 62e5, 31981), 'IGb20', 'POSGAR 2007', 2025.5, NULL, 'VEMOS'", "ST_Point(3e5, 63e5, 31979), 'IGb20', 'SIRGAS-Chile 2021', 2025.5, NULL, 'VEMOS'",
    "ST_PointZ(-74.08, 4.64, 2600), 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'VEMOS'", "ST_Point(5e5, 83e5, 31982), 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'VEMOS'"])
def test_the_same_warnings_once_a_statement(any_db, shared_db, call):
    def states(db):
        printed = run("sh", "-c", 'psql -Xq -v VERBOSITY=sqlstate -c "$0" -c "$0" "$1" 2>&1',
                      f"SELECT count(mrefgeo_transform({call})) FROM generate_series(1, 3)", db.dsn)
        return sorted(re.findall("WARNING: +(.*)", printed))

    assert states(any_db) == states(shared_db)


def test_normalize_by_the_extensions_own_test(script):
    """Up to where it needs that script's other tables."""
    db = Database().create_portable("normalized", script).again()
    helpers = (SQL_TESTS / "setup.sql").read_text().split("stations.sql")[1].split("-- How a statement fails")[0].replace("PARALLEL SAFE", "")
    db.rows(f'GRANT USAGE ON SCHEMA "Geo 1" TO PUBLIC; SET search_path = public, "Geo 1"; DROP ROLE IF EXISTS regress_cadastre; {helpers}')
    test = (SQL_TESTS / "normalize.sql").read_text().split("-- Once the record columns")[0].replace('"Meu Cadastro", public', '"Meu Cadastro", public, "Geo 1"')
    printed = run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", db.dsn, input=test + "RESET ROLE; DROP OWNED BY regress_cadastre; DROP ROLE regress_cadastre;")
    expected = (CHECKOUT / "expected/normalize.out").read_text()
    rows = [line for line in printed.splitlines() if line.strip() and not re.search(r"^-|\| 22\d\d\d|sqlstate +\| +reason", line)]
    assert len(rows) > 30 and [line for line in rows if line not in expected.splitlines()] == []
    assert re.findall(r"\| (22\d\d\d)", printed) == re.findall(r"\| (22\d\d\d)", expected)


def test_a_users_own_frames_and_models(doc_db, tmp_path):
    (tmp_path / "grid.txt").write_bytes((CHECKOUT / "tests/fuzz/seeds/grid/sirgas.txt").read_bytes())
    psql(doc_db, "DROP ROLE IF EXISTS geodesist;\n" + "".join(sql_examples("docs/own-models.md")), tmp_path)
    portable = Database().create_portable("own", run("mrefgeo", "export-sql", "-d", "test"))
    models = doc_db.rows("SELECT model FROM mrefgeo_models WHERE NOT builtin")
    places = doc_db.value("""SELECT ST_Collect(ST_Translate(geom, 0.013, 0.017))::text FROM (
        (SELECT geom FROM mrefgeo_velocity_nodes WHERE NOT builtin ORDER BY md5(geom::text) LIMIT 60)
        UNION ALL (SELECT geom FROM mrefgeo_component_nodes ORDER BY md5(geom::text) LIMIT 60)) AS nodes""")
    for frames in doc_db.rows("SELECT from_frame, to_frame, param_set FROM mrefgeo_parameters WHERE NOT builtin"):
        assert_alike(doc_db, portable, "SELECT mrefgeo_transform(ST_PointZ(-50, -15, 9, 4326), '{}', '{}', 2021, 2012, 'VEMOS', '{}')".format(*frames))
    assert len(models) > 3
    for [frame] in doc_db.rows("SELECT frame FROM mrefgeo_frames WHERE NOT builtin AND aligned_to IS NOT NULL UNION SELECT 'IGb14'"):
        assert_alike(doc_db, portable, f"""SELECT mrefgeo_transform(geom, 'IGb20', '{frame}', 2027.5, 2012, model, outside => 'null')
                                           FROM ST_Dump('{places}'::geometry), unnest(ARRAY{[name for [name] in models]}) AS model""")


def test_an_update_a_restore_and_a_refusal(script, shared_db, tmp_path):
    db = Database().create_portable("kept", script)
    db.rows("""CREATE TABLE lots AS SELECT ST_Point(5e5, 83e5, 31982) AS geom;
               CREATE VIEW legal AS SELECT mrefgeo_to_sirgas2000(geom, 'IGb14', date '2021-07-15') AS geom, (SELECT count(*) FROM mrefgeo_frames) FROM lots;
               CREATE INDEX ON lots USING gist (mrefgeo_to_sirgas2000(geom, 'IGb14', 2021))""")
    db.rows("CALL mrefgeo_normalize('lots', 'geom', 'SIRGAS2000', 'IGb20', '2025-07-15', vel_model => 'VEMOS')")
    state = 'SELECT legal::text, (SELECT sum(rows_moved) FROM "Geo 1".mrefgeo_normalize_log) FROM "Geo 1".legal'
    before = db.rows(state)
    db.rows(script)
    run("pg_dump", "--format=custom", "--file", tmp_path / "dump", db.again().dsn)
    restored = Database().create("restored", extension=False)
    run("pg_restore", "--exit-on-error", "--dbname", restored.dsn, tmp_path / "dump")
    restored.rows("SET search_path = pg_catalog")
    assert db.rows(state) == restored.rows(state) == before and before[0][1] == 1
    assert outcome(db, "INSERT INTO mrefgeo_frames (frame) VALUES ('Obra')") == "0A000"
    assert outcome(shared_db.again(), script) == "42710"


def test_the_guides_restore_of_a_generated_column(script, tmp_path):
    db = Database().create_portable("generated", script).again()
    db.rows("""CREATE SCHEMA "A";
               CREATE TABLE "A".lots (geom geometry, legal geometry GENERATED ALWAYS AS ("Geo 1".mrefgeo_to_sirgas2000(geom, 'IGb14', 2021)) STORED);
               INSERT INTO "A".lots VALUES (ST_Point(5e5, 83e5, 31982))""")
    run("pg_dump", "--format=custom", "--file", tmp_path / "dump", db.again().dsn)
    restored = Database().create("restored", extension=False)
    for part in ["--section=pre-data"], ["--section=data", "-n", "Geo 1"], ["--section=data", "-N", "Geo 1"], ["--section=post-data"]:
        run("pg_restore", "--exit-on-error", *part, "--dbname", restored.dsn, tmp_path / "dump")
    assert restored.rows('TABLE "A".lots') == db.rows('TABLE "A".lots') != []


def test_the_guides_way_to_the_extension(script):
    db = Database().create_portable("moving", script).again()
    db.rows("CREATE TABLE public.lots AS SELECT ST_Point(5e5, 83e5, 31982) AS geom")
    psql(db, run("mrefgeo", "export-sql", "--no-database", "--schema", "mrefgeo"))
    db.rows('DROP SCHEMA "Geo 1" CASCADE')
    db.rows("CALL mrefgeo.mrefgeo_normalize('lots', 'geom', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS')")
    psql(db, "".join(sql_examples("docs/any-postgis.md")))
    assert db.value("SELECT count(*) FROM public.mrefgeo_normalize_log") == db.value("SELECT count(*) FROM pg_extension WHERE extname = 'mrefgeo'") == 1
