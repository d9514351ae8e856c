import os
import pathlib

import pytest

from harness import CHECKOUT, MAIN_HOST, Cluster, Command, Database, run


def pytest_configure(config):
    config.addinivalue_line("markers", "qgis: needs QGIS; scripts/test --full runs it")
    config.addinivalue_line("markers", "platforms: needs wine, qemu and Chromium; scripts/test --full runs it")
    config.addinivalue_line("markers", "slow: scripts/test --full runs it")
    config.addinivalue_line("markers", "sweep: long, and has a short twin; scripts/test --full runs it once")
    config.addinivalue_line("markers", "without_c: spends its time in SQL or Python, where a sanitizer finds nothing")
    config.addinivalue_line("markers", "weighs_memory: reads or caps a backend's size, which a sanitizer distorts")


@pytest.fixture(scope="session")
def downloads():
    """The build folder, after make windows arm web plugin."""
    return pathlib.Path(os.environ["MREFGEO_DOWNLOADS"])


@pytest.fixture(scope="session")
def template():
    Database().create("with_mrefgeo").connection.close()


@pytest.fixture
def db(template):
    """A database of the test's own."""
    return Database().create("test", "TEMPLATE with_mrefgeo STRATEGY file_copy", extension=False)


@pytest.fixture(scope="module")
def shared_db(template):
    """For tests that change nothing."""
    return Database().create("shared", "TEMPLATE with_mrefgeo STRATEGY file_copy", extension=False)


@pytest.fixture
def new_cluster():
    made = []

    def make():
        made.append(Cluster())
        return made[-1]

    yield make
    for cluster in made:
        cluster.stop("immediate")


@pytest.fixture
def doc_db(db):
    db.rows((CHECKOUT / "sql_tests/data/doc_tables.sql").read_text())
    return db


@pytest.fixture
def mrefgeo(shared_db, tmp_path):
    shared_db.rows("""DO $$ BEGIN CREATE ROLE surveyor LOGIN; EXCEPTION WHEN duplicate_object THEN END $$;
                      ALTER ROLE surveyor SET default_transaction_read_only = on""")
    return Command(tmp_path)


@pytest.fixture(scope="session")
def script():
    return run("mrefgeo", "export-sql", "--no-database")


@pytest.fixture(scope="session")
def portable_db(script):
    """With the exported script and no extension. MREFGEO_PORTABLE_HOST names the socket of another PostgreSQL for it."""
    return Database(host=os.environ.get("MREFGEO_PORTABLE_HOST", MAIN_HOST)).create_portable("portable", script)


@pytest.fixture(params=["shared_db", "portable_db"])
def any_db(request):
    return request.getfixturevalue(request.param).again()
