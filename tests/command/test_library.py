"""The engine without a server: the library as installed, the choice of catalog, and the three languages."""
import os
import pathlib
import re
import shutil
import subprocess

import pytest

import samples
from harness import CHECKOUT, FIELD_FILES, run
from test_layers import MOVE

ALONE = {name: value for name, value in os.environ.items() if not name.startswith("PG")}


def alone(*arguments, **more):
    return subprocess.run(["mrefgeo", *map(str, arguments)], capture_output=True, encoding="utf-8", env={**ALONE, **more})


def test_the_example_builds_against_the_installed_library(shared_db, tmp_path):
    [package] = [path for root in pathlib.Path(shutil.which("mrefgeo")).parents if root.name == "root" for path in root.rglob("mrefgeo.pc")]
    flags = run("pkg-config", "--define-prefix", "--cflags", "--libs", package).split()
    run("cc", "-Wall", "-Werror", *os.environ.get("MREFGEO_SANITIZER_FLAGS", "").split(), CHECKOUT / "examples/move.c", *flags, "-o", tmp_path / "move")
    printed = run(tmp_path / "move", env={**ALONE, "LD_LIBRARY_PATH": str(package.parents[1])})
    assert printed.split() == list(shared_db.rows("""
        SELECT ST_X(p)::numeric(12, 9)::text, ST_Y(p)::numeric(12, 9)::text, ST_Z(p)::numeric(8, 4)::text
        FROM mrefgeo_transform(ST_PointZ(-47.256789012, -22.512345678, 612.345, 4326), 'IGb20', 'SIRGAS2000', '2025-07-15', NULL, 'VEMOS') AS p""")[0])


@pytest.mark.parametrize("model", ["MREFGEO2025", "VEMOS", "ITRF2020-SOAM"])
def test_the_same_bytes_with_and_without_a_database(mrefgeo, model):
    rows = "".join(f"P{i},{-45 + i % 53},{-73 + i * 0.11},{i}\n" for i in range(300))
    (mrefgeo.folder / "a.csv").write_text("name,lat,lon,h\n" + rows)
    for more in ["--shifts", "--to-srid", 5880, "-o", "-"], ["--report"]:
        arguments = [*MOVE, "--model", model, "--outside", "null", *more, mrefgeo.folder / "a.csv"]
        own = alone(*arguments, "--no-database")
        assert (own.stdout, own.stderr) == (mrefgeo.ok(*arguments), mrefgeo.last.stderr) and "P120" in own.stdout


def test_which_catalog(db):
    db.rows("INSERT INTO mrefgeo_frames (frame, aligned_to, ref_epoch) VALUES ('Obra', 'ITRF2014', 2015)")
    server = {name: os.environ[name] for name in ("PGHOST", "PGUSER")}
    assert "Obra" in alone("frames", PGDATABASE="test", **server).stdout
    assert alone("frames", "--no-database", PGDATABASE="test", **server).stdout.count("\n") == db.value(
        "SELECT count(*) + (SELECT count(*) FROM _mrefgeo_datums) FROM mrefgeo_frames")
    assert alone("frames", PGDATABASE="absent", **server).returncode == alone("frames", PGDATABASE="postgres", **server).returncode == 1


def test_what_a_terminal_user_expects(shared_db):
    assert alone("--version").stdout == "mrefgeo 1.3.0\n" and alone("-h").stdout == alone("--help").stdout
    assert re.search("MREFGEO2025 .* unofficial", alone("models", "--no-database").stdout)
    assert set(re.findall(r"--[\w-]+", alone("--help").stdout)) <= set(re.findall(r"--[\w-]+", (CHECKOUT / "docs/mrefgeo.1").read_text().replace("\\-", "-")))
    printed = alone("transform", "--no-database", "--from", "IGb20", "--t0", 2025.5, "--recipe", "ibge", "--to-srid", 4989,
                    CHECKOUT / "examples/survey.csv").stdout.splitlines()[1]
    assert list(map(float, printed.split()[1:3])) == pytest.approx(shared_db.rows("""
        SELECT ST_Y(p), ST_X(p) FROM mrefgeo_to_sirgas2000(ST_PointZ(-47.256789012, -22.512345678, 612.345, 4989), 'IGb20', 2025.5) AS p""")[0], abs=2e-10)


@pytest.mark.without_c
def test_the_catalogs_are_complete():
    assert "in each language" in run("/usr/bin/python3", CHECKOUT / "scripts/messages", "--check")


def test_the_command_follows_the_locale_and_its_data_does_not(tmp_path):
    samples.write_all(tmp_path)
    lacking = ["transform", "--no-database", "--from", "IGb20", "--to", "SIRGAS2000", tmp_path / "ação.csv"]
    said = [alone(*lacking, *more, LC_ALL=locale, LANGUAGE="").stderr for locale, more in (("C", []), ("pt_BR.UTF-8", []), ("pt_BR.UTF-8", ["--lang", "es"]))]
    assert ["Pass --t0" in said[0], "Informe --t0" in said[1], "Indique --t0" in said[2]] == [True] * 3 and not re.search("NULL|WHERE", "".join(said))
    assert len({alone(*MOVE, "--no-database", FIELD_FILES / "emlid.csv", LC_ALL=locale).stdout for locale in ("C", "pt_BR.UTF-8", "es_CL.UTF-8")}) == 1


@pytest.mark.parametrize("sql, state, words", [("SELECT mrefgeo_to_sirgas2000(ST_Point(-47, -22, 4674), 'IGb21', 2025)", "22023", "referencial desconhecido"),
                                               ("DELETE FROM mrefgeo_frames", "42501", "somente leitura")])
def test_the_extension_follows_lc_messages(new_cluster, sql, state, words):
    cluster = new_cluster().init()
    run("localedef", "-i", "pt_BR", "-f", "UTF-8", cluster.folder / "pt_BR.UTF-8")
    (cluster.folder / "C.UTF-8").symlink_to("/usr/lib/locale/C.utf8")
    cluster.environment = [f"LOCPATH={cluster.folder}"]
    with pytest.raises(Exception, match=words) as raised:
        cluster.start("-c lc_messages=pt_BR.UTF-8").create("said").rows(sql)
    assert raised.value.pgcode == state


def test_the_report_sets_ibges_own_position_beside_ours(tmp_path):
    alone("transform", "--no-database", "--recipe", "ibge", "-o", tmp_path / "a.html", FIELD_FILES / "ibge_ppp.sum")
    assert re.search("IBGE-PPP.*2000.4.*44.44440.*24.44040", (tmp_path / "a.html").read_text())
