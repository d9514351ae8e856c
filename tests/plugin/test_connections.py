"""When the plugin connects to a saved database, and how it leaves the connection."""
import json
import shutil

import pytest
from osgeo import ogr

from harness import CHECKOUT, run, wait_until
from test_layers import make, read
from test_plugin import MOVE, qgis

__all__ = ["qgis"]
pytestmark = pytest.mark.qgis
OWN = {**MOVE, "OWN_TO_FRAME": "Obra"}


@pytest.fixture
def layer(qgis, shared_db):
    shared_db.rows("INSERT INTO mrefgeo_frames (frame, aligned_to, ref_epoch) VALUES ('Obra', 'ITRF2014', 2020) ON CONFLICT DO NOTHING")
    return str(make(qgis.folder / "in.gpkg", ["POINT (-47 -15)", "POINT (2 48)"], srid=4326, kind=ogr.wkbPoint))


def test_an_unknown_name_connects_to_nothing_and_hints(qgis, shared_db, layer):
    """The profile's saved connection is the one that QGIS used last, and has the frame."""
    def sessions():
        wait_until(lambda: shared_db.value("SELECT count(*) = 0 FROM pg_stat_activity WHERE usename = 'surveyor'"))
        return shared_db.value("SELECT sessions FROM pg_stat_database WHERE datname = 'shared'")

    shared_db.rows("SELECT pg_stat_force_next_flush()")
    before = sessions()
    assert "choose that database" in qgis("transform", status=1, INPUT=layer, **OWN)
    assert sessions() == before
    qgis("transform", INPUT=layer, CONNECTION="geo", FAILED=qgis.folder / "failed.gpkg", **OWN)
    assert sessions() == before + 1 and len(read(qgis.output)) == 1
    assert "choose that database" not in qgis("transform", status=1, INPUT=layer, CONNECTION="geo", **MOVE, OWN_TO_FRAME="Nowhere")


@pytest.mark.parametrize("has_library", [True, False])
def test_a_pooled_connection_is_left_as_it_was_found(qgis, shared_db, layer, has_library):
    plugins = qgis.folder / "profiles/default/python/plugins"
    if not has_library:
        shutil.rmtree(plugins / "mrefgeo/lib")
    moving = {"INPUT": layer, "FAILED": "memory:", **MOVE}
    runs = [("mrefgeo:transform", moving), ("mrefgeo:transform", {**moving, **OWN, "CONNECTION": "geo"}),
            ("mrefgeo:arrows", {"MODEL": "VEMOS", "STEP": 20, "CONNECTION": "geo"}), ("mrefgeo:transform", {**moving, "OWN_MODEL": "none", "CONNECTION": "geo"})]
    outcomes = json.loads(run("/usr/bin/python3", "-B", CHECKOUT / "tests/plugin/with_a_pool.py", plugins, shared_db.dsn, json.dumps(runs), env=qgis.environment))
    assert [outcome["changed"] for outcome in outcomes] == [{}] * 4
    assert [outcome["connections"] for outcome in outcomes] == [0 if has_library else 1, 1, 1, 1]
    assert [outcome["error"] for outcome in outcomes[:3]] == [None] * 3 and "unknown velocity model" in outcomes[3]["error"]
