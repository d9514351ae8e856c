"""Shards over postgres_fdw, and a hot standby, as real clusters."""
import re

import pytest

from harness import TO_2000, Database, wait_until

COLUMNS = "(id integer, frame text, surveyed_on date, geom geometry(Point, 31982))"
ROWS = "SELECT i, (ARRAY['IGb14', 'IGS08'])[1 + i % 2], date '2015-01-01' + i, ST_Point(300000 + 200 * i, 8300000, 31982) FROM generate_series(0, 1999) AS i"
MOVE = "mrefgeo_to_sirgas2000(geom, frame, surveyed_on)"


def remote_sql(db, query):
    return re.findall(r"Remote SQL: (.*)", db.plan(query))


def test_the_work_runs_on_the_shards(db, new_cluster):
    view = "SELECT id, " + TO_2000.format("geom") + "::geometry(Point, 31982) AS geom FROM {}"
    db.rows(f"""CREATE EXTENSION postgres_fdw; CREATE TABLE whole {COLUMNS}; INSERT INTO whole {ROWS};
                CREATE TABLE lots {COLUMNS} PARTITION BY RANGE (id);
                CREATE TABLE legal (id integer, geom geometry(Point, 31982)) PARTITION BY RANGE (id)""")
    for i in range(2):
        shard = new_cluster().init().start().create("shard")
        shard.rows(f"CREATE TABLE lots {COLUMNS}; CREATE VIEW legal AS {view.format('lots')}")
        bounds = f"FOR VALUES FROM ({1000 * i}) TO ({1000 * i + 1000}) SERVER shard_{i}"
        db.rows(f"""CREATE SERVER shard_{i} FOREIGN DATA WRAPPER postgres_fdw
                        OPTIONS (host '{shard.host}', port '5432', dbname 'shard', extensions 'postgis, mrefgeo');
                    CREATE USER MAPPING FOR postgres SERVER shard_{i};
                    CREATE FOREIGN TABLE lots_{i} PARTITION OF lots {bounds} OPTIONS (table_name 'lots');
                    CREATE FOREIGN TABLE legal_{i} PARTITION OF legal {bounds} OPTIONS (table_name 'legal')""")
    db.rows("INSERT INTO lots TABLE whole")

    assert "mrefgeo" not in db.plan("TABLE legal") and remote_sql(db, "TABLE legal") == ["SELECT id, geom FROM public.legal"] * 2
    assert db.rows("TABLE legal ORDER BY id") == db.rows(view.format("whole") + " ORDER BY id")

    select = f"SELECT id FROM {{}} WHERE {MOVE} && 'SRID=31982;LINESTRING(400000 8299999.7, 600000 8299999.9)'::geometry ORDER BY id"
    assert ["mrefgeo_to_sirgas2000" in sql for sql in remote_sql(db, select.format("lots"))] == [True, True]
    assert db.rows(select.format("lots")) == db.rows(select.format("whole")) != []

    update = f"UPDATE {{}} SET geom = {MOVE}"
    assert [bool(re.match("UPDATE .*mrefgeo_to_sirgas2000", sql)) for sql in remote_sql(db, update.format("lots"))] == [True, True]
    db.rows(update.format("lots") + ";" + update.format("whole"))
    assert db.rows("TABLE lots ORDER BY id") == db.rows("TABLE whole ORDER BY id")

    # What the docs warn of: with constants alone, every row is pulled back.
    assert not any("mrefgeo" in sql for sql in remote_sql(db, "UPDATE lots SET geom = mrefgeo_to_sirgas2000(geom, 'IGb14', 2021.0)"))


def test_a_hot_standby_follows_the_primary(new_cluster):
    primary = new_cluster().init().start().create("main")
    copy = new_cluster()
    copy.tool("pg_basebackup", "--no-sync", "--checkpoint=fast", "--write-recovery-conf", "-d", primary.dsn, "-D", copy.data)
    copy.start()
    standby = Database("main", copy.folder)
    query = "SELECT mrefgeo_report(ST_Point(500000, 8300000, 31982), 'IGb20', 'SIRGAS2000', 2025.5, NULL, %s)"
    assert standby.value("SELECT pg_is_in_recovery()") and standby.value(query, "VEMOS") == primary.value(query, "VEMOS")
    with pytest.raises(Exception, match="unknown velocity model"):
        standby.value(query, "mine")
    for change in ["""INSERT INTO mrefgeo_models (model, frame) VALUES ('mine', 'ITRF2020');
                      INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east) VALUES ('mine', -51, -15, 0.01, 0)""",
                   "UPDATE mrefgeo_velocity_nodes SET v_north = 0.02 WHERE model = 'mine'",
                   """DELETE FROM mrefgeo_models WHERE model = 'mine';
                      SELECT mrefgeo_add_event('mine', 'MREFGEO2025', 'New', E'-16 -52 1 0\\n-15 -52 1 0\\n-16 -50 2 0\\n-15 -50 2 0', 2020)"""]:
        primary.rows(change)
        position = primary.value("SELECT pg_current_wal_lsn()")
        wait_until(lambda: standby.value("SELECT pg_last_wal_replay_lsn() >= %s", position))
        assert standby.value(query, "mine") == primary.value(query, "mine")


def test_the_planner_goes_parallel_on_its_own(db):
    db.rows("CREATE TABLE many AS SELECT ST_Point(-50, -15, 4674) AS geom FROM generate_series(1, 150000); ANALYZE many")
    assert "Gather" in db.plan(f"SELECT count({TO_2000.format('geom')}) FROM many")
    assert "Gather" not in db.plan("SELECT count(geom) FROM many")
