"""Many clients, and kills."""
import concurrent.futures
import os
import re
import signal

import psycopg2
import pytest

from harness import TO_2000, run, wait_until

NORMALIZE = "CALL mrefgeo_normalize('lots', 'geom', 'SIRGAS2000', 'IGb20', 2025.5, vel_model => 'VEMOS2009', batch_size => 200)"
LOTS = """CREATE TABLE lots (id integer PRIMARY KEY, sales integer DEFAULT 0, geom geometry, original geometry, geom_frame text, geom_epoch float8);
          INSERT INTO lots SELECT i, 0, point, point FROM generate_series(1, 40000) AS i, ST_Point(300000 + 10 * i, 8300000, 31982) AS point"""
MOVED_ONCE = f"SELECT count(*) FILTER (WHERE geom = {TO_2000.format('original')}), (SELECT sum(rows_moved) FROM mrefgeo_normalize_log) FROM lots"


def pgbench(db, tmp_path, clients, seconds, *scripts):
    files = []
    for i, (weight, text) in enumerate(scripts):
        (tmp_path / f"{i}.sql").write_text(text)
        files += ["--file", f"{tmp_path}/{i}.sql@{weight}"]
    printed = run("pgbench", "--no-vacuum", "--random-seed=1", f"--client={clients}", f"--time={seconds}", *files, db.dsn)
    assert "number of failed transactions: 0 " in printed
    return int(re.search(r"actually processed: (\d+)", printed)[1])


def test_readers_beside_a_model_editor(db, tmp_path):
    """Each reader compares the model, as we see it, with the table as its own statement sees it. A mismatch divides by zero."""
    db.rows("""INSERT INTO mrefgeo_models (model, frame) VALUES ('mine', 'ITRF2020');
               INSERT INTO mrefgeo_velocity_nodes (model, lon, lat, v_north, v_east) SELECT 'mine', 10 * i, 10, 0, 0 FROM generate_series(1, 8) AS i""")
    reader = """SELECT 1 / bool_and(abs(node.v_north - ours.v_north) < 1e-9)::integer
                FROM mrefgeo_velocity_nodes AS node, mrefgeo_vemos_velocity(geom, 'mine') AS ours WHERE model = 'mine';\n"""
    editor = "UPDATE mrefgeo_velocity_nodes SET v_north = v_north + 1e-6 WHERE model = 'mine';\n"
    lock = "BEGIN;\nSELECT pg_advisory_xact_lock(1);\n"
    pgbench(db, tmp_path, 32, 8, (20, reader), (5, f"BEGIN ISOLATION LEVEL REPEATABLE READ;\n{reader}{reader}COMMIT;\n"),
            (1, f"{lock}{editor}{reader}COMMIT;\n"), (1, f"{lock}{editor}{reader}ROLLBACK;\n"))
    assert db.value("SELECT min(v_north) FROM mrefgeo_velocity_nodes WHERE model = 'mine'") > 0


def test_normalize_killed_again_and_again(new_cluster):
    """On a cluster of its own, since killing a backend makes the server recover from its log."""
    db = new_cluster().init().start().create("cadastre")
    db.rows(LOTS)
    done = "SELECT count(geom_frame) FROM lots"
    with concurrent.futures.ThreadPoolExecutor() as threads:
        for how, goal in [(signal.SIGKILL, 2000), (signal.SIGTERM, 12000), (signal.SIGINT, 18000), (signal.SIGKILL, 24000)]:
            # The held row keeps the run from ending before the signal.
            worker, holder = db.again(), db.again()
            holder.rows("BEGIN; SELECT FROM lots WHERE id = 40000 FOR UPDATE")
            running = threads.submit(worker.rows, NORMALIZE)
            wait_until(lambda: db.value(done) >= goal)
            os.kill(worker.connection.get_backend_pid(), how)
            assert isinstance(running.exception(), psycopg2.Error)
            holder.connection.close()
            db = reconnect(db, how == signal.SIGKILL)
            moved, logged = db.rows(MOVED_ONCE)[0]
            assert moved == logged == db.value(done) < 40000
    db.rows(NORMALIZE)
    assert db.rows(MOVED_ONCE) == [(40000, 40000)]


def reconnect(db, has_crashed):
    def answers(make):
        try:
            return make().value("SELECT true")
        except psycopg2.Error:
            return False

    wait_until(lambda: not has_crashed or not answers(lambda: db))
    wait_until(lambda: answers(db.again))
    return db.again()


@pytest.mark.parametrize("runs, has_trigger", [(1, False), (2, False), pytest.param(2, True, marks=pytest.mark.slow)])
def test_normalize_under_writers(db, tmp_path, runs, has_trigger):
    db.rows(LOTS)
    if has_trigger:
        db.rows("CREATE TRIGGER thrifty BEFORE UPDATE ON lots FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()")
    with concurrent.futures.ThreadPoolExecutor() as threads:
        writing = threads.submit(pgbench, db, tmp_path, 4, 3, (1, "\\set id random(1, 40000)\nUPDATE lots SET sales = sales + 1 WHERE id = :id;\n"))
        wait_until(lambda: db.value("SELECT sum(sales) > 0 FROM lots"))
        workers = [db.again() for _ in range(runs)]
        list(threads.map(lambda worker: worker.rows(NORMALIZE), workers))
        assert writing.result() == db.value("SELECT sum(sales) FROM lots")
    assert db.rows(MOVED_ONCE) == [(40000, 40000)]
    assert any(re.search(r"rows done.* rows/s, about .* left", notice) for worker in workers for notice in worker.connection.notices)
