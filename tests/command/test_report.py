"""The report prints each point as the input gave it and as the result has it. The results come from the files, and UTM from PROJ."""
import re

import pyproj
import pytest

from samples import layer_file
from test_layers import MOVE

FROM_SAD69 = "transform --from SAD69 --to SIRGAS2000".split()


def report(mrefgeo, text, *options):
    """The rows of its tables, as lists of cells, and the last row of the file that the same options write."""
    (mrefgeo.folder / "a.csv").write_text(text)
    mrefgeo.ok(*options, "-o", "r.html", "a.csv")
    rows = [re.findall("<t[dh]>(.*?)</t[dh]>", row) for row in re.findall("<tr>(.*?)</tr>", (mrefgeo.folder / "r.html").read_text())]
    return rows, mrefgeo.ok(*options, "-o", "-", "a.csv").splitlines()[-1].split(",")


@pytest.mark.parametrize("options, given, names", [
    ([*FROM_SAD69, "--from-srid", 29193], "267900.000,7508750.000,612.3456", ["23 S", "23 S"]),
    ([*FROM_SAD69, "--from-srid", 29193, "--to-srid", 31982], "267900.1234,7508750.5678,612.3450", ["23 S", "22 S"]),
    ("transform --from SIRGAS2000 --to SAD69 --from-srid 31983".split(), "267900.000,7508750.000,612.3456", ["23 S", "23 S"]),
    ([*MOVE, "--from-srid", 31982], "885169.204,7505918.321,612.3451", ["22 S", "22 S"]),
    ([*MOVE, "--from-srid", 31983, "--to-srid", 5880], "267900.1234,7508750.5678,612.3451", ["23 S", "EPSG:5880"])])
def test_projected_points(mrefgeo, options, given, names):
    rows, written = report(mrefgeo, f"name,E,N,h\nA,{given}\n", *options)
    before, after = (next(row for row in rows if row[1] == label) for label in ("before", "after"))
    assert [before[-3:], after[-3:]] == [[names[0], *given.split(",")[:2]], [names[1], *written[1:3]]]
    assert float(before[-4]) == float(given.split(",")[2])


@pytest.mark.parametrize("header, given", [("lat,lon,h", "-22.512345678,-47.256789012,612.345"), ("X,Y,Z", "4115014.0641,-4550641.6792,-1741443.7153")])
def test_degrees_and_geocentric_points(mrefgeo, header, given):
    rows, written = report(mrefgeo, f"name,{header}\nA,{given}\n", *MOVE)
    count = 3 if "X" in header else 2
    [row] = [row for row in rows if row[1] in ("latitude, longitude", "X, Y, Z")]
    assert (row[2:2 + count], row[6:6 + count]) == (given.split(",")[:count], written[1:1 + count])


@pytest.mark.parametrize("command, crs", [(MOVE, "EPSG:31982"), (FROM_SAD69, "EPSG:29192")])
def test_a_survey_across_two_zones_stays_in_one(mrefgeo, command, crs):
    places = [(-48.001, -0.001), (-47.999, 0.001)]
    rows, _ = report(mrefgeo, "name,lon,lat\n" + "".join(f"P,{lon},{lat}\n" for lon, lat in places), *command)
    assert {row[-3] for row in rows if row[1] in ("before", "after")} == {"22 S"}
    assert [float(cell) for row in rows if row[1] == "before" for cell in row[-2:]] == pytest.approx(
        [value for place in places for value in pyproj.Proj(crs)(*place)], abs=6e-4, rel=0)


def test_a_layer_on_an_old_datum(mrefgeo):
    mrefgeo.ok(*FROM_SAD69, "-o", "r.html", layer_file(mrefgeo.folder / "a.shp", "EPSG:29193", "POINT (267900 7508750)"))
    assert "<td>23 S</td><td>267900.000</td><td>7508750.000</td>" in (mrefgeo.folder / "r.html").read_text()
