"""Whatever goes wrong, an output is whole or the folder is as it was."""
import os
import resource
import signal
import sqlite3
import subprocess
import zipfile

import pytest
from osgeo import gdal, ogr

from harness import run, wait_until
from test_layers import MOVE, make, read

POINTS = [f"POINT ({500000 + 7 * i} {8000000 + i * i})" for i in range(120)]
TABLE = "name,lat,lon\n" + "".join(f"P{i},{-15 - i / 97:.8f},{-47 - i / 89:.8f}\n" for i in range(120))

# Makes the nth call that gets data to the disk fail, as a network or a quota can.
FAILING_CALLS = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
static int calls;
#define OR_FAIL(name, ...) ++calls == atoi(getenv("FAILING")) ? (errno = EIO, -1) : ((int (*)()) dlsym(RTLD_NEXT, #name))(__VA_ARGS__)
int fsync(int file) { return OR_FAIL(fsync, file); }
int rename(const char *from, const char *to) { return OR_FAIL(rename, from, to); }
"""


def snapshot(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def content(path):
    """Without the times that some formats stamp."""
    if path.suffix == ".gpkg":
        return read(path)
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return {name: archive.read(name) for name in archive.namelist() if "docProps" not in name and name != "meta.xml"}
    return {name: data for name, data in snapshot(path.parent).items() if name.startswith("out.")}


def attempt(mrefgeo, arguments, **options):
    return subprocess.run([*mrefgeo.command, *MOVE, *map(str, arguments)], capture_output=True, encoding="utf-8", cwd=mrefgeo.folder, **options)


@pytest.mark.parametrize("source, target", [("gpkg", target) for target in "shp gpkg geojson kml kmz dxf xlsx ods csv".split()] + [
    ("csv", target) for target in "csv csv.gz html gpkg".split()] + [("shp", "shp"), ("geojson", "geojson")])
def test_a_write_that_fails_at_any_size(mrefgeo, source, target):
    given, out = mrefgeo.folder / f"in.{source}", mrefgeo.folder / f"out.{target}"
    given.write_text(TABLE) if source == "csv" else make(given, POINTS, kind=ogr.wkbPoint, driver={"gpkg": "GPKG", "shp": "ESRI Shapefile"}.get(source, "GeoJSON"))
    mrefgeo.ok(*MOVE, "-o", out, given)
    whole, size = content(out), max(path.stat().st_size for path in mrefgeo.folder.glob("out.*"))
    mrefgeo.ok(*MOVE, "--t0", "2011", "-o", out, given)
    assert content(out) != whole
    statuses = []
    for limit in [0, 1, *(size * part // 7 for part in range(1, 7)), size // 4096 * 4096, size - 20, size - 1, 30 * size]:
        before = snapshot(mrefgeo.folder)
        done = attempt(mrefgeo, ["-o", out, given], preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
        statuses.append(done.returncode)
        if done.returncode == 0:
            assert content(out) == whole, limit
        else:
            assert (done.returncode, snapshot(mrefgeo.folder)) == (1, before) and f"cannot write {out.with_suffix('')}" in done.stderr, limit
    assert statuses[:8] == [1] * 8 and statuses[-1] == 0


@pytest.mark.weighs_memory
def test_a_shapefile_is_replaced_whole_or_not_at_all(mrefgeo, tmp_path_factory):
    library = tmp_path_factory.mktemp("failing") / "failing.so"
    run("gcc", "-shared", "-fPIC", "-x", "c", "-", "-o", library, input=FAILING_CALLS)
    given = make(mrefgeo.folder / "in.gpkg", POINTS, kind=ogr.wkbPoint)
    mrefgeo.ok(*MOVE, "--t0", "2011", "--shifts", "-o", "out.shp", given)
    (mrefgeo.folder / "out.qix").write_text("a stale index")
    before = snapshot(mrefgeo.folder)
    for call in range(1, 100):
        if attempt(mrefgeo, ["-o", "out.shp", given], env={**os.environ, "LD_PRELOAD": str(library), "FAILING": str(call)}).returncode == 0:
            break
        assert snapshot(mrefgeo.folder) == before, call
    assert 12 < call < 99 and "out.qix" not in snapshot(mrefgeo.folder) and "shift_n" not in read(mrefgeo.folder / "out.shp")[0][1]


def test_standard_output_on_a_full_disk(mrefgeo):
    (mrefgeo.folder / "in.csv").write_text(TABLE)
    for arguments in MOVE, ["describe"]:
        with open("/dev/full", "w") as full:
            done = subprocess.run([*mrefgeo.command, *arguments, "in.csv"], stdout=full, stderr=subprocess.PIPE, cwd=mrefgeo.folder)
        assert done.returncode == 1 and b"No space left" in done.stderr


@pytest.mark.parametrize("extension", ["gpkg", "xlsx", "ods", "kml"])
def test_layers_that_were_not_asked_for_stay(mrefgeo, extension):
    both, given = mrefgeo.folder / f"both.{extension}", mrefgeo.folder / "in.gpkg"
    for _ in range(2):
        make(given, ["POINT (-47.5 -15.5)"], {"lat": (ogr.OFTReal, -15.5), "lon": (ogr.OFTReal, -47.5)}, 4674, ogr.wkbPoint)
    run("ogr2ogr", both, given)
    other = read(both, 1)
    mrefgeo(*MOVE, "--layer", "layer0", "--overwrite", "-o", both, both)
    assert read(both, 1) == other
    alone = make(mrefgeo.folder / "alone.gpkg", POINTS)
    if extension != "kml":
        assert mrefgeo(*MOVE, "-o", both, alone).returncode == 1 and '"layer1", which would be lost' in mrefgeo.last.stderr
    for _ in range(2):
        mrefgeo.ok(*MOVE, "-o", f"again.{extension}", given)


def test_a_table_that_is_no_layer_stays(mrefgeo):
    given = make(mrefgeo.folder / "in.gpkg", POINTS)
    gdal.GetDriverByName("GPKG").Create(str(mrefgeo.folder / "out.gpkg"), 8, 8, 1, options=["RASTER_TABLE=ortho"]).SetGeoTransform([0, 1, 0, 8, 0, -1])
    assert mrefgeo(*MOVE, "-o", "out.gpkg", given).returncode == 1 and '"ortho"' in mrefgeo.last.stderr


@pytest.mark.parametrize("mode", ["wal", "delete"])
def test_a_geopackage_that_is_in_use(mrefgeo, mode):
    given = make(mrefgeo.folder / "in.gpkg", POINTS)
    editor = sqlite3.connect(given, isolation_level=None)
    editor.executescript(f"PRAGMA journal_mode = {mode}; UPDATE gpkg_contents SET description = 'saved'; BEGIN IMMEDIATE")
    assert mrefgeo(*MOVE, "--overwrite", "-o", given, given).returncode == 1 and "open in another program" in mrefgeo.last.stderr
    editor.close()
    editor = sqlite3.connect(given)
    assert editor.execute("SELECT description, integrity_check FROM gpkg_contents, pragma_integrity_check").fetchall() == [("saved", "ok")]
    editor.close()
    mrefgeo.ok(*MOVE, "--overwrite", "-o", given, given)
    assert list(snapshot(mrefgeo.folder)) == ["in.gpkg"]


@pytest.mark.parametrize("journal", ["out.gpkg-wal", "out.gpkg-journal"])
def test_a_journal_beside_the_output(mrefgeo, journal):
    (mrefgeo.folder / journal).write_text("edits")
    assert mrefgeo(*MOVE, "-o", "out.gpkg", make(mrefgeo.folder / "in.gpkg", POINTS)).returncode == 1 and journal in mrefgeo.last.stderr


def test_a_shapefile_in_capitals(mrefgeo):
    before = read(make(mrefgeo.folder / "UP.shp", POINTS, kind=ogr.wkbPoint, driver="ESRI Shapefile"))
    names = {path.rename(path.with_name(path.name.upper())).name for path in list(mrefgeo.folder.iterdir())}
    mrefgeo.ok(*MOVE, "--overwrite", "-o", "UP.SHP", "UP.SHP")
    assert {name for name in snapshot(mrefgeo.folder) if "mrefgeo" not in name} - {"UP.CPG"} == names and read(mrefgeo.folder / "UP.SHP") != before


def test_a_link_is_followed_and_the_mode_stays(mrefgeo):
    (mrefgeo.folder / "in.csv").write_text(TABLE)
    (real := mrefgeo.folder / "real.csv").touch(0o640)
    (mrefgeo.folder / "link.csv").symlink_to(real)
    mrefgeo.ok(*MOVE, "-o", "link.csv", "in.csv")
    assert real.read_text().startswith("name,") and real.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("arguments", [["-o", f"x.{extension}"] for extension in "dwg xls TIF las gpkg.gz".split()] + [["--report", "-o", "r.pdf"]])
def test_a_format_that_we_cannot_write(mrefgeo, arguments):
    (mrefgeo.folder / "in.csv").write_text(TABLE)
    assert mrefgeo(*MOVE, *arguments, "in.csv").returncode == 1 and "format" in mrefgeo.last.stderr and list(snapshot(mrefgeo.folder)) == ["in.csv"]


@pytest.mark.parametrize("start, name", [(b"AC1032\0\0", "DWG"), (b"LASF\0\0", "LAS"), (b"II*\0", "TIFF"), (b"\xd0\xcf\x11\xe0", ".xls"), (b"<?xml ?>\n<a>", "XML"),
                                         (b'{"type": "Topology"}', "JSON"), (b"SQLite format 3\0", "SQLite"), (b"     3.04" + 51 * b" " + b"RINEX VERSION", "RINEX")])
def test_a_format_that_we_cannot_read_is_named(mrefgeo, start, name):
    (mrefgeo.folder / "in.dat").write_bytes(start + b"\n1.12345 2.12345\n")
    assert mrefgeo(*MOVE, "in.dat").returncode == 1 and name in mrefgeo.last.stderr


def waiting_for_a_pipe(mrefgeo, **options):
    """With a.csv staged."""
    (mrefgeo.folder / "a.csv").write_text(TABLE)
    os.mkfifo(mrefgeo.folder / "b.csv")
    running = subprocess.Popen([*mrefgeo.command, *MOVE, "-o", "out/", "a.csv", "b.csv"], cwd=mrefgeo.folder, **options)
    wait_until(lambda: list(mrefgeo.folder.glob("out/.mrefgeo-*/a.csv")))
    return running


@pytest.mark.parametrize("name", "HUP INT QUIT ABRT USR1 USR2 PIPE ALRM TERM XCPU VTALRM RTMIN".split())
def test_no_signal_leaves_anything(mrefgeo, name):
    number = getattr(signal, "SIG" + name)
    with waiting_for_a_pipe(mrefgeo, preexec_fn=lambda: (signal.signal(number, signal.SIG_DFL), resource.setrlimit(resource.RLIMIT_CORE, (0, 0)))) as running:
        running.send_signal(number)
    assert running.returncode in (128 + number, -number) and not (mrefgeo.folder / "out").exists()


def test_standard_error_closed_early(mrefgeo):
    with waiting_for_a_pipe(mrefgeo, stderr=subprocess.PIPE) as running:
        running.stderr.close()
        (mrefgeo.folder / "b.csv").write_text("name,lat,lon\nCONZ,-36.8,-73\n")
    assert not list(mrefgeo.folder.glob("out/.mrefgeo-*"))


def test_an_output_that_changes_meanwhile_is_left(mrefgeo):
    with waiting_for_a_pipe(mrefgeo, stderr=subprocess.PIPE) as running:
        (mrefgeo.folder / "out/a.csv").write_text("saved by another program")
        (mrefgeo.folder / "b.csv").write_text(TABLE)
        assert b"changed while" in running.stderr.read()
    assert running.returncode == 1 and snapshot(mrefgeo.folder / "out") == {"a.csv": b"saved by another program"}
