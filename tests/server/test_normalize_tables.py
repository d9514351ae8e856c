"""mrefgeo_normalize on tables as cadastres keep them, with the extension and with the exported script."""
import re

import psycopg2
import pyproj
import pytest

from harness import Database
from test_sad69 import distances

pytestmark = pytest.mark.without_c
IN_PLACE = "'SIRGAS2000', 'IGb14', 2021, vel_model => 'VEMOS'"
BESIDE = IN_PLACE + ", target_column => 'sirgas'"
LOT = "ST_MakeEnvelope(670000 + 20 * i, 7183000, 670020 + 20 * i, 7183030, 31982)"
MOVED = "mrefgeo_transform({}, 'IGb14', 'SIRGAS2000', 2021, NULL, 'VEMOS')"


@pytest.fixture(scope="module", params=["extension", pytest.param("script", marks=pytest.mark.slow)])
def host(request, template):
    if request.param == "script":
        return request.getfixturevalue("portable_db")
    made = Database().create("tables", "TEMPLATE with_mrefgeo STRATEGY file_copy", extension=False)
    made.rows("DO $$ BEGIN CREATE ROLE cadastre LOGIN; EXCEPTION WHEN duplicate_object THEN END $$")
    return made


class Town:
    """An ordinary role's schema, with twelve lots."""

    def __init__(self, host):
        self.admin = host.again()
        self.admin.rows("CREATE SCHEMA town AUTHORIZATION cadastre; GRANT USAGE ON SCHEMA town TO PUBLIC")
        self.db = self.connect()
        self.rows, self.value = self.db.rows, self.db.value
        self.rows(f"""CREATE TABLE lots (id integer PRIMARY KEY, owner text DEFAULT 'Ana', geom geometry);
                      INSERT INTO lots (id, geom) SELECT i, {LOT} FROM generate_series(1, 12) AS i""")

    def connect(self):
        db = self.admin.again("cadastre")
        db.rows("""SET search_path = town, "Geo 1", public""")
        return db

    def trigger(self, when, body, table="lots", name="keep", kind="TRIGGER", each="FOR EACH ROW", declare=""):
        self.rows(f"""CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ DECLARE {declare} BEGIN {body}; RETURN coalesce(NEW, OLD); END $$;
                      CREATE {kind} {name} {when} ON {table} {each} EXECUTE FUNCTION {name}()""")

    def state(self):
        tables = self.rows("SELECT oid::regclass::text FROM pg_class WHERE relnamespace = 'town'::regnamespace AND relkind = 'r'")
        return {table: (self.value("SELECT count(*) FROM pg_attribute WHERE attrelid = %s::regclass", table),
                        sorted(self.rows(f"SELECT t::text, xmin::text FROM ONLY {table} AS t"))) for [table] in tables}

    def call(self, arguments, table="lots", column="geom"):
        return self.value(f"CALL mrefgeo_normalize('{table}', '{column}', {arguments})")

    def run(self, arguments=IN_PLACE, **where):
        """A dry run, which must change nothing and foresee all, and then the real one. Gives the states of the failures by id."""
        before = self.state()
        foreseen = self.call(arguments + ", dry_run => true", **where)
        assert self.state() == before
        self.summary = self.call(arguments, **where)
        assert self.failures(foreseen) == self.failures(self.summary)
        assert set(foreseen) == set(self.summary)
        for key in set(foreseen) - {"run_id", "dry_run"}:
            assert foreseen[key] == (pytest.approx(self.summary[key], abs=1e-6) if "shift" in key else self.summary[key]), key
        return self.failures(self.summary)

    def failures(self, summary):
        return dict(self.rows("SELECT (row_key->>'id')::integer, sqlstate FROM mrefgeo_normalize_failures WHERE run_id = %s", summary["run_id"]))

    def refusal(self, state, words, arguments=IN_PLACE, **where):
        """Both runs are refused and change nothing. Gives the commands in the hint."""
        before = self.state()
        for more in ", dry_run => true", "":
            with pytest.raises(psycopg2.Error, match=words) as raised:
                self.call(arguments + more, **where)
            assert raised.value.pgcode == state and self.state() == before
        return re.findall(r"(?:(?:ALTER TABLE|UPDATE) [^;]*; ?)+", raised.value.diag.message_hint or "")

    def moved_once(self, column="geom", table="lots"):
        return [i for [i] in self.rows(f"""SELECT id FROM {table}, LATERAL (SELECT id) AS own (i)
                                           WHERE ST_HausdorffDistance({column}, {MOVED.format(LOT)}) < 0.001 ORDER BY id""")]

    def warnings(self):
        return [notice for notice in self.db.connection.notices if notice.startswith("WARNING")]


@pytest.fixture
def town(host):
    made = Town(host)
    yield made
    made.db.connection.close()
    made.admin.rows("DROP SCHEMA town CASCADE; DELETE FROM mrefgeo_normalize_log")


ALL = list(range(1, 13))
STATEMENT = "REFERENCING OLD TABLE AS gone FOR EACH STATEMENT"
COPIES = {
    "old": ("BEFORE UPDATE", "INSERT INTO history SELECT OLD.*", {}),
    "values": ("AFTER UPDATE", "INSERT INTO town.history VALUES (NEW.*)", {}),
    "on delete": ("AFTER DELETE", "INSERT INTO history SELECT (OLD).*", {}),
    "on insert": ("AFTER INSERT", 'insert into "history"\n select new.*', {}),
    "in a branch": ("AFTER UPDATE", "IF NEW.owner <> OLD.owner THEN INSERT INTO history SELECT OLD.*; END IF", {}),
    "by a variable": ("AFTER DELETE", "r := OLD; INSERT INTO history SELECT r.*", {"declare": "r record;"}),
    "dynamic": ("AFTER DELETE", "EXECUTE format('INSERT INTO %I SELECT ($1).*', 'history') USING OLD", {}),
    "from the table": ("BEFORE DELETE", "INSERT INTO history SELECT * FROM lots WHERE id = OLD.id", {}),
    "statement": ("AFTER DELETE", "INSERT INTO history SELECT * FROM gone", {"each": STATEMENT}),
    "deferred": ("AFTER UPDATE", "INSERT INTO history SELECT OLD.*", {"kind": "CONSTRAINT TRIGGER", "each": "INITIALLY DEFERRED FOR EACH ROW"}),
    "by a cast": ("AFTER UPDATE OF owner", "h := OLD::text::history; INSERT INTO history VALUES (h.id, h.owner, h.geom)", {"declare": "h history;"}),
    "hidden": ("AFTER UPDATE", "EXECUTE 'INSERT ' || 'INTO history SELECT $1.' || '*' USING OLD", {}),
    "cached": ("AFTER UPDATE", "h := (SELECT ROW(OLD.*)::history); INSERT INTO history VALUES (h.id)", {"declare": "h history;"}),
}
WORK = f"UPDATE lots SET owner = owner || '.' WHERE id = 1; INSERT INTO lots (id, geom) SELECT i, {LOT} FROM abs(99) AS i; DELETE FROM lots WHERE id = 99"


@pytest.mark.parametrize("kind", COPIES)
def test_columns_that_would_break_a_history_are_refused(town, kind):
    when, body, options = COPIES[kind]
    town.rows("CREATE TABLE history (LIKE lots)")
    town.trigger(when, body, **options)
    town.rows(WORK)
    town.refusal("55000", "the columns that the run adds")
    commands = town.refusal("55000", "the columns that the run adds", BESIDE)
    town.rows(WORK)
    assert bool(commands) != (kind in ("dynamic", "by a cast", "hidden", "cached"))
    by_hand = "".join(f"ALTER TABLE {table} ADD sirgas geometry, ADD sirgas_frame text, ADD sirgas_epoch float8;" for table in ("lots", "history"))
    town.rows("".join(commands) or by_hand + "DISCARD PLANS")
    assert town.run(BESIDE) == {} and town.moved_once("sirgas") == ALL
    town.connect().rows(WORK)


@pytest.mark.parametrize("history, body", [
    ("(id integer, geom geometry)", "INSERT INTO history (id, geom) VALUES (OLD.id, OLD.geom) -- was: INSERT INTO history SELECT OLD.*\n"),
    ("(was jsonb, n bigint)", "INSERT INTO history SELECT to_jsonb(OLD.*), count(*) FROM lots WHERE OLD.* IS DISTINCT FROM NEW.*"),
    ("(id integer)", "h.id := OLD.id; INSERT INTO history VALUES (h.*)"),
    ("(LIKE lots)", "INSERT INTO history SELECT (jsonb_populate_record(NULL::history, to_jsonb(OLD) - 'geom')).*"),
    ("(LIKE lots, geom_frame text, geom_epoch float8, day date)", "INSERT INTO history SELECT OLD.*")])
def test_a_history_that_bears_them_gets_each_move_once(town, history, body):
    town.rows(f"CREATE TABLE history {history}")
    town.trigger("AFTER UPDATE", body, declare="h history;")
    assert town.run() == {} and town.moved_once() == ALL and town.value("SELECT count(*) FROM history") == 12 and not town.warnings()


def test_a_history_with_columns_of_its_own_at_the_end(town):
    """The new columns would fill those, with no error."""
    town.rows("CREATE TABLE history (LIKE lots, changed_by text DEFAULT current_user, version float8 DEFAULT 1)")
    town.trigger("AFTER UPDATE", "INSERT INTO history SELECT OLD.*")
    assert town.refusal("55000", "name the columns.*: geom_frame text, geom_epoch double precision") == []
    town.rows("DROP FUNCTION keep CASCADE")
    town.trigger("AFTER UPDATE", "INSERT INTO history SELECT OLD.id, OLD.owner, OLD.geom")
    assert town.run() == {} and town.value("SELECT count(changed_by) FROM history") == 12


def test_a_partitions_own_trigger_and_a_function_that_is_no_trigger(town):
    town.rows("""CREATE TABLE parts (LIKE lots) PARTITION BY RANGE (id); CREATE TABLE history (LIKE lots);
                 CREATE TABLE low PARTITION OF parts FOR VALUES FROM (0) TO (7); CREATE TABLE high PARTITION OF parts DEFAULT;
                 INSERT INTO parts TABLE lots;
                 CREATE PROCEDURE archive() LANGUAGE sql AS 'INSERT INTO history SELECT l.* FROM town.lots AS l'""")
    town.refusal("55000", r"archive\(\) copies whole rows")
    town.trigger("AFTER UPDATE", "PERFORM OLD::text::history", table="high")
    town.refusal("55000", "a trigger on town.high fails", table="parts")
    town.rows("DROP TRIGGER keep ON high")
    town.trigger("BEFORE UPDATE", "NEW.geom := OLD.geom", table="high", name="hold")
    town.run(table="parts")
    assert town.moved_once(table="parts") == ALL[:6] and town.summary["rows_failed"] == 6


def test_a_dry_run_leaves_the_sessions_triggers_working(town):
    town.rows("CREATE TABLE history (LIKE lots, geom_frame text, geom_epoch float8)")
    town.trigger("AFTER UPDATE", "INSERT INTO history SELECT OLD.*")
    town.call(IN_PLACE + ", dry_run => true")
    town.rows(WORK)
    assert town.value("SELECT count(*) FROM history") == 1


@pytest.mark.parametrize("when, body, state", [
    ("BEFORE UPDATE", "NEW.geom := OLD.geom", "27000"), ("BEFORE UPDATE", "NEW.geom := NULL", "27000"),
    ("BEFORE UPDATE", "NEW.geom := ST_SetSRID(NEW.geom, 32722)", "27000"), ("BEFORE UPDATE", "NEW.geom := ST_SnapToGrid(NEW.geom, 1)", "27000"),
    ("BEFORE UPDATE", "RETURN OLD", "27000"), ("BEFORE UPDATE", "NEW.geom_frame := NULL", "27000"), ("BEFORE UPDATE", "RETURN NULL", "02000"),
    ("BEFORE UPDATE", "INSERT INTO lots (id, geom) VALUES (100 + NEW.id, NEW.geom); RETURN NULL", "02000"),
    ("AFTER UPDATE", "UPDATE lots SET geom = OLD.geom WHERE id = NEW.id AND pg_trigger_depth() = 1", "27000"),
    ("AFTER UPDATE", "RAISE 'registered'", "P0001")])
def test_a_row_that_a_trigger_does_not_let_move_is_a_failure(town, when, body, state):
    town.trigger(when, f"IF NEW.id IN (3, 8) THEN {body}; END IF")
    assert town.run() == {3: state, 8: state} and town.summary["rows_moved"] == 10
    assert town.moved_once() == [i for i in ALL if i not in (3, 8)]
    assert town.rows(f"SELECT id, geom = {LOT} FROM lots, abs(id) AS i WHERE geom_frame IS NULL ORDER BY id") == [(3, True), (8, True)]
    assert town.value("SELECT count(*) FROM lots") == 12


def test_marks_that_a_trigger_builds_from_their_coordinates(town):
    town.rows("CREATE TABLE marks (id integer PRIMARY KEY, lon float8, lat float8, geom geography(Point, 4674))")
    town.trigger("BEFORE INSERT OR UPDATE", "NEW.geom := ST_Point(NEW.lon, NEW.lat, 4674)", table="marks")
    town.rows("INSERT INTO marks VALUES (1, -49.3, -25.4), (2, -49.2, -25.4)")
    assert town.run(table="marks") == {1: "27000", 2: "27000"} and town.value("SELECT count(geom_frame) FROM marks") == 0
    assert "another target_column" in town.value("SELECT min(reason) FROM mrefgeo_normalize_failures")
    assert town.run(BESIDE, table="marks") == {} and town.value(f"SELECT bool_and(sirgas = {MOVED.format('geom')}) FROM marks")


@pytest.mark.parametrize("when, body", [
    ("BEFORE UPDATE", "NEW.geom := ST_Multi(ST_Reverse(ST_SnapToGrid(NEW.geom, 0.001)))"),
    ("AFTER UPDATE", "UPDATE lots SET owner = 'Rui' WHERE id = NEW.id AND pg_trigger_depth() = 1")])
def test_a_trigger_that_only_tidies(town, when, body):
    town.trigger(when, body)
    assert town.run() == {} and town.moved_once() == ALL


@pytest.mark.parametrize("guard, state", [
    ("ALTER TABLE lots ADD CHECK (id <> 5 OR ST_YMin(geom) >= 7183000)", "23514"),
    ("ALTER TABLE lots ADD ratio float8 GENERATED ALWAYS AS (1 / (id <> 5 OR ST_YMin(geom) >= 7183000)::integer) STORED", "22012"),
    ("CREATE UNIQUE INDEX ON lots ((CASE WHEN id = 5 AND ST_YMin(geom) < 7183000 THEN 99 ELSE id END)); INSERT INTO lots VALUES (99)", "23505"),
    ("CREATE DOMAIN shape AS geometry CHECK (ST_YMin(VALUE) >= 7183000 OR ST_XMin(VALUE) NOT BETWEEN 670090 AND 670110); ALTER TABLE lots ALTER geom TYPE shape",
     "23514"),
    ("""ALTER TABLE lots ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
        CREATE POLICY own ON lots USING (true) WITH CHECK (id <> 5)""", "42501"),
    ("""CREATE TABLE heirs (CHECK (ST_YMin(geom) >= 7183000)) INHERITS (lots);
        WITH fifth AS (DELETE FROM lots WHERE id = 5 RETURNING *) INSERT INTO heirs TABLE fifth""", "23514")])
def test_the_dry_run_foresees_what_the_table_refuses(town, guard, state):
    town.rows(guard)
    assert town.run(IN_PLACE + ", batch_size => 4") == {5: state} and len(town.moved_once()) == 11


def test_a_deferred_trigger_and_a_typed_target(town):
    town.rows("ALTER TABLE lots ADD sirgas geometry(Polygon, 31982); UPDATE lots SET geom = ST_Multi(geom) WHERE id = 2")
    town.trigger("AFTER UPDATE", "IF NEW.id = 7 THEN RAISE 'late'; END IF", kind="CONSTRAINT TRIGGER", each="INITIALLY DEFERRED FOR EACH ROW")
    assert town.run(BESIDE) == {2: "22023", 7: "P0001"}


@pytest.mark.parametrize("column", ["geometry CONSTRAINT enforce_srid_geom CHECK (ST_SRID(geom) = 29192)", "geometry(Polygon, 29192)", "typed", "checked"])
def test_a_column_that_takes_only_the_old_srid(town, column):
    town.rows(f"""CREATE DOMAIN typed AS geometry(Polygon, 29192); CREATE DOMAIN checked AS geometry CHECK (ST_SRID(VALUE) = 29192);
                  CREATE TABLE blocks (id integer PRIMARY KEY, datum text, geom {column});
                  INSERT INTO blocks SELECT id, 'SAD69', ST_SetSRID(geom, 29192) FROM lots""")
    for source in "from_frame => 'SAD69'", "from_frame_column => 'datum'":
        town.refusal("42804", 'SRID 31982, and column "geom" takes only 29192', f"'SIRGAS2000', {source}", table="blocks")
    town.rows("ALTER TABLE blocks ADD other geometry CHECK (ST_SRID(other) = 29192)")
    town.refusal("42804", 'column "other" takes only 29192', "'SIRGAS2000', 'SAD69', target_column => 'other'", table="blocks")
    assert town.run("'SIRGAS2000', 'SAD69', target_column => 'sirgas'", table="blocks") == {} and town.summary["rows_moved"] == 12


def test_rules(town):
    town.rows("""CREATE TABLE history (LIKE lots); CREATE RULE keep AS ON UPDATE TO lots DO ALSO INSERT INTO history SELECT OLD.*;
                 CREATE RULE frozen AS ON UPDATE TO lots WHERE OLD.id = 3 DO INSTEAD NOTHING""")
    [command] = town.refusal("0A000", 'rule "frozen" replaces')
    town.rows(command)
    assert town.run() == {} and town.moved_once() == ALL and town.value("SELECT count(*) FROM history") == 12


def test_what_stops_every_update_leaves_no_column(town):
    town.trigger("BEFORE UPDATE", "RAISE 'closed for the year'", each="")
    town.refusal("P0001", "closed for the year")
    town.rows("CREATE TABLE centres (geom geometry, centre geometry GENERATED ALWAYS AS (ST_Centroid(geom)) STORED)")
    town.refusal("428C9", "centre", table="centres", column="centre")


def test_a_published_table(town):
    town.rows("CREATE TABLE keyless AS TABLE lots")
    town.admin.rows("CREATE PUBLICATION towns FOR TABLE town.keyless, town.lots")
    try:
        town.refusal("55000", "replica identity", table="keyless")
        town.db.connection.notices.clear()
        town.call(IN_PLACE + ", dry_run => true")
        assert ["On each subscriber, run: ALTER TABLE town.lots" in warning for warning in town.warnings()] == [True]
    finally:
        town.admin.rows("DROP PUBLICATION towns")


def test_rows_that_a_policy_hides_or_holds(town):
    town.rows("""ALTER TABLE lots ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
                 CREATE POLICY seen ON lots FOR SELECT USING (id > 2); CREATE POLICY own ON lots FOR UPDATE USING (id > 5)""")
    assert town.run() == {} and (town.summary["rows_moved"], town.summary["rows_left"]) == (7, 3)
    assert "row security may hide rows" in "".join(town.warnings())


@pytest.mark.parametrize("obstacle", ["a reader", "no right", "dblink", "dblink in a helper"])
def test_a_dry_run_says_when_it_cannot_rehearse(town, obstacle):
    other = town.connect()
    if obstacle == "a reader":
        other.rows("BEGIN; TABLE lots")
    elif obstacle == "no right":
        town.admin.rows("ALTER TABLE town.lots OWNER TO postgres; GRANT SELECT ON town.lots TO cadastre")
    elif obstacle == "dblink":
        town.trigger("AFTER UPDATE", "PERFORM dblink_exec('mirror', 'SELECT')")
    else:
        town.rows("""CREATE FUNCTION send() RETURNS void LANGUAGE plpgsql AS $$ BEGIN PERFORM dblink_exec('mirror', 'SELECT'); END $$;
                     CREATE FUNCTION tell() RETURNS void RETURN send()""")
        town.trigger("AFTER UPDATE", "PERFORM town.Tell ()")
    summary = town.call(IN_PLACE + ", dry_run => true")
    other.connection.close()
    assert (summary["rows_moved"], summary["rehearsed"]) == (12, False) and ["cannot rehearse" in warning for warning in town.warnings()] == [True]


def test_a_dry_run_of_a_plain_table_writes_no_row(town):
    town.rows("CREATE INDEX ON lots USING gist (geom); ALTER TABLE lots ALTER geom TYPE geometry(Polygon, 31982)")
    town.call(IN_PLACE + ", dry_run => true")
    assert town.value("SELECT count(*) FROM lots WHERE xmax = 0") == 12


RENAMES = {
    "dropped": (BESIDE, "ALTER TABLE lots DROP geom; ALTER TABLE lots RENAME sirgas TO geom"),
    "kept": (BESIDE, "ALTER TABLE lots RENAME geom TO old; ALTER TABLE lots RENAME sirgas TO geom"),
    "swapped": (BESIDE, "ALTER TABLE lots RENAME geom TO x; ALTER TABLE lots RENAME sirgas TO geom; ALTER TABLE lots RENAME x TO sirgas"),
    "copied": (BESIDE, "UPDATE lots SET geom = sirgas"),
    "copied and rounded": (BESIDE, "UPDATE lots SET geom = ST_SnapToGrid(sirgas, 0.001)"),
    "the records": (IN_PLACE, "ALTER TABLE lots RENAME geom_frame TO referencial; ALTER TABLE lots RENAME geom_epoch TO epoca"),
    "in a new table": (BESIDE, """CREATE TABLE x AS SELECT id, sirgas AS geom, sirgas_frame, sirgas_epoch FROM lots;
                                  DROP TABLE lots; ALTER TABLE x RENAME TO lots"""),
    "own names": (BESIDE + ", frame_column => 'ref', epoch_column => 'year'", "ALTER TABLE lots DROP geom; ALTER TABLE lots RENAME sirgas TO geom"),
    "own names, forgotten": (IN_PLACE + ", frame_column => 'ref', epoch_column => 'year'", "SELECT"),
    "over old records": (BESIDE, "ALTER TABLE lots ADD geom_frame text, ADD geom_epoch float8, DROP geom; ALTER TABLE lots RENAME sirgas TO geom"),
}


@pytest.mark.parametrize("kind", RENAMES)
def test_a_renamed_result_is_not_moved_again(town, kind):
    first, change = RENAMES[kind]
    town.call(first)
    town.rows(change)
    if kind == "in a new table":
        town.admin.rows("DELETE FROM mrefgeo_normalize_log")
    if "copied" not in kind:
        town.refusal("55000", "may have been moved already", BESIDE)
    town.rows(town.refusal("55000", "may have been moved already")[0])
    assert town.call(IN_PLACE)["rows_moved"] == 0 and town.moved_once() == ALL


def test_a_generated_column_and_a_view_that_transform_too(town):
    town.rows("""ALTER TABLE lots ADD legal geometry GENERATED ALWAYS AS (mrefgeo_to_static(geom, 'IGb14', 'SIRGAS2000', 2021)) STORED;
                 CREATE VIEW shown AS SELECT id, mrefgeo_transform(geom, 'IGb14', 'SIRGAS2000', 2021, NULL, 'VEMOS') FROM lots""")
    assert town.run(BESIDE) == {} and not town.warnings()
    [command] = town.refusal("55000", 'generated column "legal"')
    town.rows(command)
    assert town.run() == {} and town.moved_once() == town.moved_once("legal") == ALL
    assert ["view town.shown transforms" in warning for warning in town.warnings()] == [True, True]
    town.rows("CREATE OR REPLACE VIEW shown AS SELECT id, mrefgeo_transform(geom, geom_frame, 'SIRGAS2000', geom_epoch, NULL, 'VEMOS') FROM lots")
    assert town.run() == {} and len(town.warnings()) == 2 and town.moved_once("mrefgeo_transform", "shown") == ALL


def test_a_copy_in_another_column_gets_records_and_the_original_keeps_them(town):
    town.call(IN_PLACE)
    town.rows(f"ALTER TABLE lots ADD label geometry; UPDATE lots SET label = (SELECT CASE id WHEN 1 THEN geom ELSE {LOT} END FROM abs(id) AS i)")
    [command] = town.refusal("55000", "may have been moved already", column="label")
    town.rows(command)
    assert [town.call(IN_PLACE, column=column)["rows_moved"] for column in ("label", "geom")] == [11, 0]
    assert town.moved_once() == town.moved_once("label") == ALL


def test_an_heir_that_had_its_own_run(town):
    town.rows("CREATE TABLE rural () INHERITS (lots); WITH gone AS (DELETE FROM lots WHERE id > 8 RETURNING *) INSERT INTO rural TABLE gone")
    town.call(IN_PLACE + ", frame_column => 'ref', epoch_column => 'year'", table="rural")
    town.rows(town.refusal("55000", "town.rural may have been moved already")[0])
    assert town.call(IN_PLACE)["rows_moved"] == 8 and town.moved_once() == ALL


@pytest.mark.parametrize("expression", ["mrefgeo_to_static(ST_Force2D({}), 'IGb14', 'SIRGAS2000', 2021)", "legal({})"])
def test_a_column_derived_through_other_functions_or_by_a_trigger(town, expression):
    town.rows(f"""CREATE FUNCTION legal(g geometry) RETURNS geometry IMMUTABLE RETURN mrefgeo_to_static(g, 'IGb14', 'SIRGAS2000', 2021);
                  ALTER TABLE lots ADD legal geometry GENERATED ALWAYS AS ({expression.format('geom')}) STORED""")
    town.rows(town.refusal("55000", 'generated column "legal"')[0])
    town.trigger("BEFORE INSERT OR UPDATE", "NEW.legal := " + expression.format("NEW.geom"))
    town.refusal("55000", 'trigger "keep" transforms')
    town.rows("DROP FUNCTION keep CASCADE")
    town.trigger("BEFORE INSERT OR UPDATE",
                 "NEW.legal := mrefgeo_to_static(NEW.geom, coalesce(NEW.geom_frame, 'IGb14'), 'SIRGAS2000', coalesce(NEW.geom_epoch, 2021))")
    assert town.run() == {} and town.moved_once() == town.moved_once("legal") == ALL


def test_a_trigger_that_builds_the_geometry_in_other_updates(town):
    build = f"NEW.geom := (SELECT {LOT} FROM abs(NEW.id) AS i)"
    town.trigger("BEFORE UPDATE OF id", build)
    assert town.run() == {} and ['trigger "keep" builds' in warning for warning in town.warnings()] == [True, True]
    town.rows("DROP FUNCTION keep CASCADE")
    town.trigger("BEFORE UPDATE OF id", build + "; NEW.geom_frame := NULL; NEW.geom_epoch := NULL")
    town.rows("UPDATE lots SET id = id WHERE id = 1")
    assert town.call(IN_PLACE)["rows_moved"] == 1 and town.moved_once() == ALL and len(town.warnings()) == 2


def test_a_second_run_with_corrected_arguments(town):
    town.call(BESIDE.replace("2021", "2012"))
    assert town.call(BESIDE)["rows_moved"] == 0
    [warning] = town.warnings()
    town.rows(re.search("UPDATE .*;", warning)[0])
    assert town.run(BESIDE) == {} and town.moved_once("sirgas") == ALL
    assert town.call(BESIDE)["rows_moved"] == 0 and len(town.warnings()) == 1
    assert town.call(IN_PLACE + ", frame_column => 'sirgas_frame', epoch_column => 'sirgas_epoch'")["rows_moved"] == 0
    assert "needs its own frame_column" in town.warnings()[1]


@pytest.mark.parametrize("function", [
    "RETURNS void LANGUAGE sql AS 'WITH gone AS (DELETE FROM lots WHERE id = 1 RETURNING *) INSERT INTO history SELECT * FROM gone'",
    "RETURNS void LANGUAGE plpgsql AS 'BEGIN WITH d AS (DELETE FROM lots WHERE id = 1 RETURNING *) INSERT INTO history TABLE d; END'",
    "RETURNS void LANGUAGE plpgsql AS 'DECLARE r lots%ROWTYPE; BEGIN SELECT * INTO r FROM lots; INSERT INTO history SELECT r.*; END'",
    "RETURNS TABLE (id integer, owner text, geom geometry) LANGUAGE sql AS 'SELECT * FROM lots'"])
def test_a_function_that_the_columns_would_break(town, function):
    town.rows("CREATE TABLE history (LIKE lots); CREATE FUNCTION archive() " + function)
    town.refusal("55000", r"archive\(\) copies whole rows")
    town.rows("SELECT archive()")


def test_functions_that_only_seem_to_copy(town):
    town.rows("""CREATE TABLE owners (id integer); CREATE TABLE notices (LIKE owners);
                 CREATE FUNCTION notify() RETURNS void LANGUAGE sql AS 'INSERT INTO notices SELECT o.* FROM owners o JOIN lots l USING (id)';
                 CREATE FUNCTION shown() RETURNS SETOF lots LANGUAGE sql AS 'SELECT * FROM lots';
                 CREATE TABLE gone (); CREATE FUNCTION stale() RETURNS bigint LANGUAGE sql AS 'SELECT count(*) FROM lots, gone'; DROP TABLE gone""")
    assert town.run() == {} and town.value("SELECT count(*) FROM shown(), notify()") == 12


def test_a_dropped_result_is_made_again(town):
    town.call(BESIDE)
    town.rows("ALTER TABLE lots DROP sirgas")
    _, emptying = town.refusal("55000", "may have been moved already", BESIDE)
    town.rows(emptying)
    assert town.run(BESIDE) == {} and town.moved_once("sirgas") == ALL


def test_other_columns_records_are_no_obstacle(town):
    town.rows("""ALTER TABLE lots ADD label geometry, ADD survey_frame text DEFAULT 'IGb14', ADD survey_epoch float8 DEFAULT 2021;
                 UPDATE lots SET label = geom""")
    town.call(IN_PLACE, column="label")
    town.rows("ALTER TABLE lots RENAME label TO tag")
    town.call(BESIDE)
    assert town.run() == {} and town.moved_once() == town.moved_once("sirgas") == town.moved_once("tag") == ALL


@pytest.mark.parametrize("has_trigger", [False, True])
def test_a_real_run_logs_its_shifts_and_the_other_sad69s(town, shared_db, has_trigger):
    town.rows("UPDATE lots SET geom = ST_SetSRID(ST_Translate(geom, 0, 9000 * id), 29192); INSERT INTO lots VALUES (13, 'Rui', 'SRID=29192;POLYGON EMPTY')")
    if has_trigger:
        town.trigger("BEFORE UPDATE", "NULL")
    given = town.rows("SELECT ST_X(p), ST_Y(p) FROM lots, ST_PointN(ST_ExteriorRing(geom), 1) AS p WHERE id < 13 ORDER BY id")
    assert town.run("'SIRGAS2000', 'SAD69', batch_size => 5") == {}
    moved = town.rows("SELECT ST_X(p), ST_Y(p) FROM lots, ST_PointN(ST_ExteriorRing(geom), 1) AS p WHERE id < 13 ORDER BY id")
    shifts = [pyproj.Geod(ellps="GRS80").inv(*pyproj.Proj(29192)(*a, inverse=True), *pyproj.Proj(31982)(*b, inverse=True))[2] for a, b in zip(given, moved)]
    assert town.rows("SELECT rows_moved, min_shift, mean_shift, max_shift FROM mrefgeo_normalize_log WHERE run_id = %s", town.summary["run_id"]) == [
        pytest.approx((13, min(shifts), sum(shifts) / 12, max(shifts)), abs=1e-4)]
    # test_sad69.py holds these against PROJ.
    wanted = shared_db.value("SELECT cautions FROM mrefgeo_uncertainty(ST_Point(%s, %s, 29192), 'SAD69', 'SIRGAS2000', NULL)", *given[0])
    assert town.summary["cautions"] == wanted and set(distances(wanted)) == {"SAD69(96)", "IBGE3"} and not town.warnings()


@pytest.mark.parametrize("arguments, others", [("'SIRGAS2000', from_frame_column => 'owner', params => 'IBGE3'", {"SAD69", "SAD69(96)"}),
                                               ("'SAD69(96)', 'SIRGAS2000'", {"SAD69", "IBGE3"}), (IN_PLACE, set())])
def test_the_cautions_of_other_calls(town, arguments, others):
    town.rows("UPDATE lots SET geom = ST_Point(-49.3, -25.4), owner = CASE WHEN id < 4 THEN 'nonsense' ELSE 'sad 69' END")
    assert set(distances(town.call(arguments + ", dry_run => true").get("cautions", []))) == others


def test_a_missing_td_warns_once(town):
    town.rows("UPDATE lots SET geom = ST_SetSRID(geom, 32722)")
    town.trigger("BEFORE UPDATE", "NULL")
    town.run("'IGc20', 'SIRGAS2000', batch_size => 5")
    assert ["no epoch is given" in warning for warning in town.warnings()] == [True, True]
