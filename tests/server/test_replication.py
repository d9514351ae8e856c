"""Logical replication between two servers, and every server encoding."""
import threading

import pytest

from harness import Database, psql, sql_examples, wait_until

pytestmark = pytest.mark.slow
NORTH = """SELECT round(d_north::numeric, 3)::float8 FROM ST_Point(-50, -15, 4326) AS point,
           mrefgeo_discrepancy(point, mrefgeo_transform(point, 'ITRF2020', %s, 2025, NULL, 'Steady'))"""
OWN_ROWS = """INSERT INTO mrefgeo_frames (frame, aligned_to, ref_epoch) VALUES ('Mine', 'ITRF2020', 2020), ('POSGAR 2007', 'ITRF2020', 2015);
              INSERT INTO mrefgeo_models (model, frame) VALUES ('Steady', 'ITRF2020');
              INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east) VALUES ('Steady', -50, -15, 0.01, 0)"""
LOTS = "CREATE TABLE lots (id integer PRIMARY KEY, geom geometry, geom_frame text, geom_epoch float8)"


@pytest.fixture(params=["ALL TABLES", "TABLE lots, mrefgeo_frames, mrefgeo_models, mrefgeo_velocity_nodes"], ids=["all tables", "some tables"])
def pair(new_cluster, request):
    """As docs/replication.md has it."""
    publisher = new_cluster().init().start("-c wal_level=logical").create("cadastre")
    subscriber = new_cluster().init().start("-c wal_retrieve_retry_interval=50").create("cadastre")
    publisher.rows(f"{LOTS}; {OWN_ROWS}")
    subscriber.rows(LOTS)
    [publish, subscribe] = sql_examples("docs/replication.md")
    psql(publisher, publish.replace("ALL TABLES", request.param))
    if request.param != "ALL TABLES":
        subscribe = subscribe.replace("DELETE FROM spatial_ref_sys;", "")
    psql(subscriber, subscribe.replace("primary.example", publisher.host).replace("dbname=cadastre", "dbname=cadastre user=postgres"))
    wait_until(lambda: subscriber.value("SELECT bool_and(srsubstate = 'r') FROM pg_subscription_rel"))
    return publisher, subscriber


def replicate(publisher, statement):
    publisher.rows(statement)
    written = publisher.value("SELECT pg_current_wal_lsn()")
    wait_until(lambda: publisher.value("SELECT coalesce(bool_and(replay_lsn >= %s), false) FROM pg_stat_replication", written))


def test_a_subscriber_follows_changes(pair):
    publisher, subscriber = pair
    assert [subscriber.value(NORTH, frame) for frame in ("Mine", "POSGAR 2007")] == [-0.05, -0.1]
    replicate(publisher, "UPDATE mrefgeo_frames SET ref_epoch = 2000 WHERE frame = 'Mine'")
    assert subscriber.value(NORTH, "Mine") == -0.25
    replicate(publisher, "UPDATE mrefgeo_velocity_nodes SET v_north = 0.02 WHERE model = 'Steady'")
    assert subscriber.value(NORTH, "Mine") == -0.5
    replicate(publisher, "DELETE FROM mrefgeo_frames WHERE frame = 'POSGAR 2007'; INSERT INTO mrefgeo_frames (frame) VALUES ('MARGEN')")
    frames = "SELECT * FROM mrefgeo_frames ORDER BY frame"
    assert subscriber.rows(frames) == publisher.rows(frames)


def test_normalizing_on_a_publisher(pair):
    publisher, subscriber = pair
    publisher.rows("INSERT INTO lots SELECT i, ST_Point(CASE i WHEN 1 THEN 2 ELSE -50 END, -15, 4326) FROM generate_series(1, 9) AS i")
    writer = publisher.again()
    writer.rows("BEGIN; UPDATE lots SET id = id WHERE id = 5")

    def release():
        watcher = publisher.again()
        wait_until(lambda: watcher.value("SELECT count(*) FROM pg_locks WHERE NOT granted AND locktype = 'transactionid'"))
        wait_until(lambda: watcher.value("SELECT count(*) FROM lots WHERE geom_frame IS NOT NULL") == 7)
        writer.rows("COMMIT")

    thread = threading.Thread(target=release)
    thread.start()
    summary = publisher.value("CALL mrefgeo_normalize('lots', 'geom', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS')")
    thread.join()
    assert (summary["rows_moved"], summary["rows_failed"]) == (8, 1)
    replicate(publisher, "DELETE FROM mrefgeo_normalize_log")
    assert subscriber.rows("TABLE lots ORDER BY id") == publisher.rows("TABLE lots ORDER BY id")
    assert subscriber.value("SELECT count(*) FROM _mrefgeo_failures") == 0


def test_every_table_has_a_replica_identity(shared_db):
    assert shared_db.rows("""SELECT relname FROM pg_class WHERE relkind = 'r' AND relname ~ 'mrefgeo' AND relreplident <> 'f'
                             AND oid NOT IN (SELECT indrelid FROM pg_index WHERE indisprimary)""") == []


@pytest.mark.parametrize("encoding, earthquake", [
    ("LATIN1", "Iñapari"), ("LATIN2", "Inapari"), ("WIN1251", "Inapari"), ("EUC_JP", "Iñapari"), ("KOI8R", "Inapari"), ("SQL_ASCII", "Iñapari")])
def test_any_server_encoding(encoding, earthquake):
    db = Database().create("encoded", f"TEMPLATE template0 ENCODING '{encoding}' LOCALE 'C'")
    assert db.value("SELECT name FROM mrefgeo_earthquakes WHERE name LIKE '%apari 2015 first'") == f"{earthquake} 2015 first"
    report = db.value("SELECT mrefgeo_report('POINT(-50 -15)', 'IGb14', 'SIRGAS2000', 2021, NULL, 'VEMOS', lang => 'pt')")
    assert "Resultado" in report and "&#" not in report
