import os
import pathlib

import pytest

from harness import CHECKOUT, Cluster, Command, Database


def pytest_configure(config):
    config.addinivalue_line("markers", "qgis: needs QGIS; scripts/test --full runs it")
    config.addinivalue_line("markers", "platforms: needs wine, qemu and Chromium; scripts/test --full runs it")
    config.addinivalue_line("markers", "sweep: long, and has a short twin; scripts/test --full runs it once")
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


@pytest.fixture
def any_db(shared_db):
    return shared_db.again()
