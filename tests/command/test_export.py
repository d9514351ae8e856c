"""mrefgeo export-proj: PROJ alone gives our bilinear result to 1 mm."""
import json
import math
import random
import shlex

import pyproj
import pytest

from harness import run
from test_deformation import made_up, mm_apart  # noqa: F401

SEEDED = random.Random(1)
# All over the continent and its coasts, around the 2010 rupture, and on the lattice's lines.
POINTS = [(lon := SEEDED.uniform(-82, -34), SEEDED.uniform(-56, 13), SEEDED.uniform(0, 3000 if lon > -71 else 500), SEEDED.uniform(1996, 2028))
          for _ in range(3000)] + [
    (SEEDED.uniform(-74, -71), SEEDED.uniform(-39, -33), SEEDED.uniform(0, 500), SEEDED.uniform(2009, 2026)) for _ in range(500)] + [(-48, -16, 0, 2025.5)]


def ours(db, arguments):
    return db.rows(f"""SELECT ST_X(p), ST_Y(p), ST_Z(p) FROM unnest(%s, %s, %s, %s) WITH ORDINALITY AS given (x, y, z, t, n),
        mrefgeo_transform(ST_PointZ(x, y, z), 'IGb20', {arguments}, interpolation => 'bilinear', outside => 'null') AS p ORDER BY n""",
                   *(list(map(float, column)) for column in zip(*POINTS)))


def compare(db, pipeline, arguments):
    theirs = list(zip(*pyproj.Transformer.from_pipeline(pipeline).transform(*zip(*POINTS))))
    pairs = [(a, b) for a, b in zip(ours(db, arguments), theirs) if a[0] is not None or math.isfinite(b[0])]
    unmatched = [pair for pair in pairs if pair[0][0] is None or not math.isfinite(pair[1][0])]
    assert len(pairs) > 500 and all(a[0] is not None and not -35 < a[1] < 3 and a[0] > -49 for a, _ in unmatched)  # PROJ ends a cell short in the far ocean
    assert max(mm_apart(*pair) for pair in pairs if pair not in unmatched) < 1


@pytest.mark.parametrize("options, arguments", [
    ("--to SIRGAS2000 --model VEMOS2009", "'SIRGAS2000', t, NULL, 'VEMOS2009'"),
    ("--to SIRGAS2000 --model VEMOS2009 --params IBGE --no-reframe-velocity", "'SIRGAS2000', t, NULL, 'VEMOS2009', 'IBGE', reframe_velocity => false"),
    ("--to ITRF93 --td 2010 --model ITRF2020-NAZC", "'ITRF93', t, 2010, 'ITRF2020-NAZC'"),
    ("--to SIRGAS2000 --model VEMOS", "'SIRGAS2000', t, NULL, 'VEMOS'"),
    ("--to SIRGAS2000 --model MREFGEO2025", "'SIRGAS2000', t, NULL, 'MREFGEO2025'"),
    ("--to ITRF2014 --td 2016 --model MREFGEO2026", "'ITRF2014', t, 2016, 'MREFGEO2026'"),
    ("--to ITRF93", "'ITRF93', t")])
def test_each_kind_of_model(mrefgeo, shared_db, options, arguments):
    compare(shared_db, mrefgeo.ok("export-proj", "--from", "IGb20", *options.split(), "-o", "my grids"), arguments)


def test_a_users_deformation_model(mrefgeo, made_up):  # noqa: F811
    made_up.rows("DELETE FROM mrefgeo_component_nodes WHERE component = 'part 1' AND lat = -36 AND lon = -72")
    pipeline = mrefgeo.ok(*"export-proj -d test --from IGb20 --to ITRF2014 --td 2030 -o grids --model".split(), "Made up")
    compare(made_up, pipeline, "'ITRF2014', t, 2030, 'Made up'")


def test_cct_and_ogr2ogr(mrefgeo, shared_db):
    pipeline = mrefgeo.ok(*"export-proj --from IGb20 --to SIRGAS2000 --model MREFGEO2025 -o grids".split()).strip()
    [wanted] = shared_db.rows("SELECT ST_X(p), ST_Y(p), ST_Z(p) FROM mrefgeo_transform('POINT(-73 -36.8 50)', 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'MREFGEO2025') AS p")
    *place, epoch = map(float, run("cct", "-d", "10", *shlex.split(pipeline), input="-73 -36.8 50 2025.5\n", cwd="/").split())
    assert mm_apart(place, wanted) < 1 and epoch == 2000.4
    (mrefgeo.folder / "in.geojson").write_text('{"type": "Point", "coordinates": [-73, -36.8, 50]}')
    dated = mrefgeo.ok(*"export-proj --from IGb20 --t0 2025.5 --to SIRGAS2000 --model MREFGEO2025 -o grids".split()).strip()
    written = run("ogr2ogr", "-f", "GeoJSON", "-s_srs", "OGC:CRS84", "-t_srs", "OGC:CRS84", "-ct", dated, "/vsistdout/", mrefgeo.folder / "in.geojson")
    assert mm_apart(json.loads(written)["features"][0]["geometry"]["coordinates"], wanted) < 1
