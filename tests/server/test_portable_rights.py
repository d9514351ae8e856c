"""The exported script on a hosted service, whose default privileges give every new table to the anonymous role."""
import os
import pathlib

import psycopg2
import pytest

from harness import Database, psql, run

pytestmark = pytest.mark.without_c
OLD_COMMAND = pathlib.Path(os.environ["MREFGEO_RELEASED"]) / "1.2.0/source/bin/mrefgeo"
NORMALIZE = "CALL mrefgeo_normalize('lots', 'geom', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS')"
# Of roles other than the owner, on tables and on columns.
RIGHTS = """SELECT relname, attname, grantee::regrole::text, privilege_type
            FROM pg_class, LATERAL (SELECT '', relacl UNION ALL SELECT attname, attacl FROM pg_attribute WHERE attrelid = pg_class.oid) AS lists (attname, acl),
                 aclexplode(acl)
            WHERE relname ~ %s AND grantee <> relowner ORDER BY 1, 2, 3, 4"""
OF_THE_LOG = "^_?mrefgeo_(normalize|failures)"


def hosted(script):
    db = Database().create("hosted", extension=False)
    db.rows("""CREATE EXTENSION postgis;
               DO $$ BEGIN CREATE ROLE cadastre LOGIN; EXCEPTION WHEN duplicate_object THEN END $$;
               DO $$ BEGIN CREATE ROLE "anon user" LOGIN; EXCEPTION WHEN duplicate_object THEN END $$;
               GRANT CREATE ON SCHEMA public TO cadastre;
               ALTER DEFAULT PRIVILEGES FOR ROLE cadastre IN SCHEMA public GRANT ALL ON TABLES TO "anon user" WITH GRANT OPTION;
               ALTER DEFAULT PRIVILEGES FOR ROLE cadastre GRANT ALL ON TABLES TO PUBLIC;
               ALTER DEFAULT PRIVILEGES FOR ROLE cadastre GRANT ALL ON SEQUENCES TO "anon user", PUBLIC""")
    db = db.again("cadastre")
    db.rows("CREATE TABLE lots AS SELECT ST_Point(5e5, 83e5, 31982) AS geom; CREATE TABLE mrefgeo_notes (note text)")
    psql(db, script)
    return db


def assert_closed(db, extension):
    assert db.rows(RIGHTS, OF_THE_LOG) == extension.rows(RIGHTS, OF_THE_LOG) != []
    assert {row[1:] for row in db.rows(RIGHTS, "^(_mrefgeo_(?!failures)|mrefgeo_(frames|models))")} == {("", "-", "SELECT")}
    anonymous = db.again("'anon user'")
    for command in ("UPDATE _mrefgeo_routes SET terms = NULL", "TRUNCATE mrefgeo_frames", "DELETE FROM mrefgeo_normalize_log", "TABLE _mrefgeo_failures",
                    "SELECT setval('mrefgeo_normalize_log_run_id_seq', 1)"):
        with pytest.raises(psycopg2.errors.InsufficientPrivilege):
            anonymous.rows(command)
    anonymous.rows("INSERT INTO mrefgeo_notes VALUES ('the user''s own tables keep their rights')")
    assert anonymous.value("SELECT ST_Y(mrefgeo_to_sirgas2000(ST_Point(5e5, 83e5, 31982), 'IGb14', 2021))") == pytest.approx(83e5 - 0.25, abs=0.03)


@pytest.mark.slow
def test_a_new_install(script, shared_db):
    db = hosted(script)
    assert_closed(db, shared_db)
    assert db.value(NORMALIZE)["rows_moved"] == 1


@pytest.mark.skipif(not OLD_COMMAND.exists(), reason="the released versions come from git's history, which this copy lacks")
def test_over_the_script_of_1_2_0(script, shared_db):
    db = hosted(run(OLD_COMMAND, "export-sql", "--no-database"))
    db.rows(NORMALIZE)
    db.rows("CREATE VIEW legal AS SELECT mrefgeo_to_sirgas2000(geom, 'IGb14', 2021) FROM lots")
    state = "SELECT (TABLE legal), (SELECT log::text FROM mrefgeo_normalize_log AS log WHERE run_id = 1)"
    before = db.rows(state)
    db.again("'anon user'").rows("UPDATE _mrefgeo_routes SET terms[1] = 100")
    db.rows('GRANT UPDATE (run_by) ON mrefgeo_normalize_log TO "anon user"')
    psql(db, script)
    assert_closed(db, shared_db)
    assert db.rows(state) == before and db.value(NORMALIZE)["rows_moved"] == 0


@pytest.mark.parametrize("schema, exists, stays_open", [("Geo Tools", False, False), ("mrefgeo", True, False), ("gis", True, True)])
def test_who_can_create_in_its_schema(schema, exists, stays_open):
    db = Database().create("hosted", extension=False)
    db.rows("""CREATE EXTENSION postgis;
               DO $$ BEGIN CREATE ROLE "anon user" LOGIN; EXCEPTION WHEN duplicate_object THEN END $$;
               ALTER DEFAULT PRIVILEGES GRANT ALL ON SCHEMAS TO "anon user" WITH GRANT OPTION;
               ALTER DEFAULT PRIVILEGES GRANT CREATE ON SCHEMAS TO PUBLIC""")
    if exists:
        db.rows(f'CREATE SCHEMA "{schema}"')
    psql(db, run("mrefgeo", "export-sql", "--no-database", "--schema", schema))
    assert db.value("SELECT has_schema_privilege('anon user', %s, 'CREATE')", schema) == stays_open
    assert db.again("'anon user'").value(f'SELECT "{schema}".mrefgeo_igs_frame(2021.0)') == "IGb14"
