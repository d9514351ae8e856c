"""The mrefgeo command, as an ordinary role."""
import math
import re

import pytest

from test_station_files import BERNESE

# Oliveira and Carvalho (2022), figure 3.
MGJF = "Estacao X Y Z Vx Vy Vz\nMGJF 4308031.8893 -4069999.4169 -2351824.8078 0.0012 -0.0058 0.0111\n"
MGJF_MOVED = "Estacao X Y Z Vx Vy Vz\nMGJF 4308031.86705 -4069999.30480 -2351825.04348 0.00120 -0.00580 0.01110\n"
TO_SIRGAS = ["transform", "--from", "IGb14", "--to", "SIRGAS2000", "--t0", "01/01/2021"]


@pytest.fixture
def mrefgeo(mrefgeo, tmp_path):
    def call(arguments, *contents):
        files = [tmp_path / f"it's `file` {i}.txt" for i in range(len(contents))]
        for file, content in zip(files, contents):
            file.write_text(content, "cp1252")
        return mrefgeo(*arguments, *files)

    return call


def test_the_papers_example(mrefgeo):
    done = mrefgeo(TO_SIRGAS + ["--params=IBGE"], MGJF)
    assert (done.returncode, done.stdout, done.stderr) == (0, MGJF_MOVED, "")


def test_options_reach_the_function(mrefgeo, shared_db):
    done = mrefgeo(TO_SIRGAS + "--td 2005,5 --model VEMOS2017 --interpolation bilinear --no-reframe-velocity --to-srid 31983 --ignore-velocities".split(), MGJF)
    [wanted] = shared_db.rows("""SELECT ST_X(p), ST_Y(p), ST_Z(p) FROM mrefgeo_transform(ST_PointZ(4308031.8893, -4069999.4169, -2351824.8078),
                                 'IGb14', 'SIRGAS2000', 2021, 2005.5, 'VEMOS2017', 'IERS', 'bilinear', false, to_srid => 31983) AS p""")
    assert math.dist(map(float, done.stdout.splitlines()[1].split()[1:]), wanted) < 1e-5


def test_the_files_own_frame_and_epoch(mrefgeo):
    moved = mrefgeo("transform --to SIRGAS2000 --model VEMOS".split(), BERNESE).stdout
    official = (3430711.406, -5099641.565, -1699432.931)
    assert math.dist(map(float, moved.splitlines()[1].split()[1:]), official) < 0.03
    overruled = mrefgeo(TO_SIRGAS + ["--model", "VEMOS"], BERNESE)
    assert overruled.stdout == moved and "own frame" in overruled.stderr and "own epoch" in overruled.stderr


def test_utm_out_and_in_again(mrefgeo):
    there = mrefgeo(TO_SIRGAS + "--params IBGE --to-srid 31983".split(), MGJF).stdout
    back = mrefgeo("transform --from SIRGAS2000 --to IGb14 --td 2021 --params IBGE --from-srid 31983 --to-srid 4988".split(), there).stdout
    assert math.dist(*(map(float, text.splitlines()[1].split()[1:]) for text in (back, MGJF))) < 2e-5


def test_report(mrefgeo):
    report = mrefgeo(TO_SIRGAS + "--params IBGE --report --lang pt".split(), MGJF).stdout
    assert re.search(r"MGJF.*Resultado.*4308031.86705 +-4069999.30480 +-2351825.04348", report, re.S)


def test_compare(mrefgeo):
    done = mrefgeo(["compare"], "Estacao X Y Z\nSão 6378137 0 0\nB 0 6378137 0\n", "C;0;6378137;0\nSÃO;6378137,012;0,004;0,003\n")
    assert [line.split() for line in done.stdout.splitlines()[1:]] == [
        ["São", "0.00300", "0.00400", "0.01200", "0.00500", "0.01300"], ["RMSE(n=1)", "0.00300", "0.00400", "0.01200", "0.00500", "0.01300"],
        "Only in the first file: B".split(), "Only in the second file: C".split()]


def test_a_station_off_the_model(mrefgeo):
    content = "Estacao X Y Z\nBRAZ 4115014.064 -4550641.679 -1741443.715\nOPMT 4202777.3 171368.1 4778660.2\n"
    refused = mrefgeo(TO_SIRGAS + ["--model", "VEMOS"], content)
    assert (refused.returncode, refused.stdout) == (1, "") and "line 3, station OPMT" in refused.stderr
    skipped = mrefgeo(TO_SIRGAS + "--model VEMOS --outside null".split(), content)
    assert skipped.returncode == 0 and len(skipped.stdout.splitlines()) == 2 and "OPMT is outside" in skipped.stderr


@pytest.mark.parametrize("frame", ["x'); SELECT 1; --", "\\q", ":'to'", "`true`"])
def test_values_arrive_quoted(mrefgeo, frame):
    done = mrefgeo(TO_SIRGAS + ["--from", frame], MGJF)
    assert done.returncode == 1 and f'unknown frame "{frame}"' in done.stderr


@pytest.mark.parametrize("arguments, message", [
    (["transform", "--to", "IGb08"], "--from"), (["transform", "--from", "IGb14"], "--to"), (TO_SIRGAS[:5], "--t0"),
    (TO_SIRGAS + ["--ignore-velocities"], "--model"), (TO_SIRGAS + ["--frm"], "unknown option"), (TO_SIRGAS + ["-d", "postgres"], "extension")])
def test_mistakes(mrefgeo, arguments, message):
    done = mrefgeo(arguments, MGJF)
    assert done.returncode != 0 and done.stdout == "" and message in done.stderr


def test_the_flags_of_1_0_0(mrefgeo):
    assert set(re.findall(r"(?<!\w)--?[a-zU][\w-]*", mrefgeo(["--help"]).stdout)) >= set(
        """--from --to --t0 --td --model --params --interpolation --no-reframe-velocity --outside --from-srid --to-srid --ignore-velocities --report --lang
           -d --dbname -h --host -p --port -U --username""".split())
