"""The QGIS plugin, installed from its zip: through qgis_process, and its dialog in QGIS itself."""
import json
import os
import shutil
import subprocess
import zipfile

import pyproj
import pytest
from osgeo import ogr

from harness import CHECKOUT, FIELD_FILES, run
from test_layers import FIELDS, SHAPES, make, moved, read, srid_of

pytestmark = pytest.mark.qgis
# MREFGEO_QGIS_PROCESS names that of another QGIS.
QGIS_PROCESS = os.environ.get("MREFGEO_QGIS_PROCESS") or shutil.which("qgis_process.bin") or "qgis_process"   # Debian 12's wrapper is broken
MOVE = {"FROM_FRAME": "IGb20", "DATE": "2025-07-02", "MODEL": "VEMOS"}


@pytest.fixture
def qgis(mrefgeo, shared_db, downloads):
    """Runs an algorithm in a new profile that has the plugin and a saved connection."""
    profile = mrefgeo.folder / "profiles/default"
    zipfile.ZipFile(downloads / "mrefgeo-qgis.zip").extractall(profile / "python/plugins")
    (profile / "QGIS").mkdir()
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "QGIS_CUSTOM_CONFIG_PATH": str(mrefgeo.folder), "HOME": str(mrefgeo.folder)}

    def call(algorithm, language="en_US", status=0, **parameters):
        saved = {"host": shared_db.host, "port": 5432, "database": "shared", "username": "surveyor", "saveUsername": "true"}
        (profile / "QGIS/QGIS3.ini").write_text(
            f"[PythonPlugins]\nmrefgeo=true\n[locale]\noverrideFlag=true\nuserLocale={language}\n[qgis]\ncheckVersion=false\n[core]\n"
            "NewsFeed\\httpsfeedqgisorg\\disabled=true\n[PostgreSQL]\nconnections\\selected=geo\n"
            + "".join(f"connections\\geo\\{key}={value}\n" for key, value in saved.items()))
        done = subprocess.run([QGIS_PROCESS, "run", f"mrefgeo:{algorithm}", "--", f"OUTPUT={call.output}",
                               *(f"{key}={value}" for key, value in parameters.items())], env=environment, capture_output=True, encoding="utf-8", timeout=600)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    call.folder, call.output, call.environment = mrefgeo.folder, mrefgeo.folder / "out.gpkg", environment
    return call


@pytest.mark.parametrize("way", ["library", "library and database", "database"])
def test_any_layer_agrees_with_sql(qgis, shared_db, way):
    if way == "database":
        shutil.rmtree(qgis.folder / "profiles/default/python/plugins/mrefgeo/lib")
    given = make(qgis.folder / "in.gpkg", [shape for shape in SHAPES if not shape or "TIN" not in shape and "EMPTY" not in shape])
    assert "100 - done" in qgis("transform", INPUT=given, **MOVE, **({} if way == "library" else {"CONNECTION": "geo"}))
    assert read(qgis.output) == [(fid, fields, moved(shared_db, wkb, t0="2025-07-02")) for fid, fields, wkb in read(given)]


def test_fields_warnings_and_failed_features(qgis, shared_db):
    fields = {"ref": (ogr.OFTString, ["IGb14", "IGb20", "IGb20"]), "data": FIELDS["data"]}
    given = make(qgis.folder / "in.gpkg", ["POINT (-73 -36.8)", "POINT (2 48)", "POINT (-47 -15)"], fields, 4674, ogr.wkbPoint)
    log = qgis("transform", "pt_BR", INPUT=given, FRAME_FIELD="ref", DATE_FIELD="data", MODEL="VEMOS", TO_CRS="EPSG:31981", FAILED=qgis.folder / "failed.gpkg")
    assert "Maule 2010" in log and "Feição 15: a posição" in log and srid_of(qgis.output) == 31981
    assert read(qgis.output) == [(fid, {**own, "ref": "SIRGAS2000"}, moved(shared_db, wkb, 4674, own["ref"], "2024-03-10", 31981)) for fid, own, wkb in read(given)[::2]]
    assert [(fid, "fora do modelo" in own["error"]) for fid, own, _ in read(qgis.folder / "failed.gpkg")] == [(15, True)]
    assert 'Indique "Marco de origen"' in qgis("transform", "es", 1, INPUT=make(qgis.folder / "bare.gpkg", ["POINT (-47 -15)"], srid=4326))
    log = qgis("transform", "pt_BR", 1, INPUT=given, FROM_FRAME="IGb20")
    assert "falta a data" in log and "Feição" not in log


def test_a_ppp_result_imported_moved_and_compared(qgis):
    assert "ibge-sum" in qgis("import", FILE=FIELD_FILES / "ibge_ppp.sum")
    [(_, fields, wkb)] = read(qgis.output)
    assert ogr.CreateGeometryFromWkb(wkb).GetPoint() == pytest.approx((-47.256789012, -22.512345678, 612.345), abs=1e-8, rel=1e-6) and fields["frame"] == "IGb20"
    before = qgis.output.rename(qgis.folder / "before.gpkg")
    qgis("transform", INPUT=before, FRAME_FIELD="frame", DATE_FIELD="epoch")
    after = qgis.output.rename(qgis.folder / "after.gpkg")
    assert read(after)[0][1]["epoch"] == 2000.4
    qgis("import", FILE=FIELD_FILES / "ibge_ppp.sum", TO_FRAME="SIRGAS2000")
    assert read(qgis.output) == read(after)
    assert "RMSE:\t0.3" in qgis("compare", FIRST=before, SECOND=after, FIRST_KEY="station", SECOND_KEY="station")
    assert read(qgis.output)[0][1]["d_north"] == pytest.approx(-0.31, abs=0.02)


def test_the_dialog_in_qgis(qgis):
    """Also the arrows' style and cancelling, which qgis_process does not show."""
    qgis("arrows", MODEL="VEMOS2022", CONNECTION="geo")
    nodes = read(qgis.output)
    qgis("arrows", MODEL="VEMOS2022")
    assert len(nodes) == 1716 and read(qgis.output)[0][1]["length_mm"] == pytest.approx(nodes[0][1]["length_mm"], abs=0.05)
    make(qgis.folder / "in.gpkg", SHAPES[:1] * 20000, kind=ogr.wkbPoint)
    run("xvfb-run", "-a", "-s", "-screen 0 1400x1000x24", "qgis", "--nologo", "--noversioncheck", "--profiles-path", qgis.folder,
        "--code", CHECKOUT / "tests/plugin/in_qgis.py", env={**qgis.environment, "QT_QPA_PLATFORM": "xcb"}, cwd=qgis.folder)
    seen = json.loads((qgis.folder / "seen.json").read_text())
    assert {"IGb20", "POSGAR 2007"} < set(seen["FROM_FRAME"]) and {"VEMOS", "MREFGEO2025"} < set(seen["MODEL"])
    assert "Transform a layer…" in seen["menu"] and seen["model"] == "MREFGEO2026"
    assert seen["northing"] == pytest.approx(8000000 - 0.31, abs=0.02)
    assert seen["style"] == "ArrowLine" and 0 < seen["progress when cancelled"] < 50


@pytest.mark.parametrize("name", ["once.gpkg", "once.shp"])
def test_a_label_a_record_shifts_and_a_report(qgis, mrefgeo, name):
    qgis.output = qgis.folder / name
    given = make(qgis.folder / "in.gpkg", SHAPES[1:2], srid=32722, kind=ogr.wkbPoint25D)
    qgis("transform", INPUT=given, SHIFTS="true", REPORT=qgis.folder / "r.html", TITLE="Lote 7", **MOVE)
    [(_, fields, wkb)] = read(qgis.output)
    assert srid_of(qgis.output) == 31982 and fields["shift_n"] == pytest.approx(-0.31, abs=0.02) and "Lote 7" in (qgis.folder / "r.html").read_text()
    assert "SIRGAS2000" in mrefgeo.ok("describe", name)
    qgis.output = qgis.folder / "twice.gpkg"
    qgis("transform", INPUT=qgis.folder / name, **MOVE)
    assert read(qgis.output)[0][2] == wkb


def test_a_projection_that_only_qgis_knows(qgis, shared_db):
    crs = "+proj=ob_tran +o_proj=eqc +o_lat_p=80 +lon_0=-50 +ellps=GRS80 +type=crs"
    to_map = pyproj.Proj(crs)
    qgis("transform", INPUT=make(qgis.folder / "in.gpkg", ["POINT (-47 -15)"], srid=4326), TO_CRS="PROJ:" + crs, **MOVE)
    wanted = ogr.CreateGeometryFromWkb(moved(shared_db, ogr.CreateGeometryFromWkt("POINT (-47 -15)").ExportToWkb(), 4326, t0="2025-07-02")).GetPoint_2D()
    assert ogr.CreateGeometryFromWkb(read(qgis.output)[0][2]).GetPoint_2D() == pytest.approx(to_map(*wanted), abs=1e-4)


def test_mixed_types_keep_their_heights_or_are_refused(qgis, shared_db):
    given = make(qgis.folder / "in.geojson", SHAPES[:2] + SHAPES[3:4], driver="GeoJSON")
    qgis("transform", INPUT=given, **MOVE)
    assert [(own["nome"], wkb) for _, own, wkb in read(qgis.output)] == [("São João", moved(shared_db, wkb, t0="2025-07-02")) for _, _, wkb in read(given)]
    qgis.output = qgis.folder / "out.geojson"
    assert "GeoPackage" in qgis("transform", status=1, INPUT=given, **MOVE)
    qgis.output = "memory:"
    assert "FAILED_COUNT:\t0" in qgis("transform", INPUT=given, **MOVE)
