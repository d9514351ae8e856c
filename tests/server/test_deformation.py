"""The engine of deformation models, on a made-up model, against PROJ's defmodel and closed forms."""
import datetime
import json
import math
import random

import numpy
import psycopg2
import pytest
from osgeo import gdal

from harness import run

EVENT = 2010.25


def field(size, west, south, step, count):
    """North, east and up on a square grid: rough, and different for each component."""
    seeded = random.Random(f"{size} {west}")
    return {"west": west, "south": south, "step": step,
            "rows": [[[round(seeded.uniform(-size, size), 4) for _ in range(3)] for _ in range(count)] for _ in range(count)]}


# Each with PROJ's time function. It has no logarithm, so that one is a fine polyline.
LOGARITHM = [{"epoch": EVENT + 0.5 * math.expm1(i / 100), "scale_factor": i / 100} for i in range(420)]
COMPONENTS = [
    ({"kind": "velocity"}, field(0.02, -76, -40, 1, 11), "velocity", {"reference_epoch": 2000}),
    ({"kind": "velocity", "epoch": 2005, "end_epoch": 2012}, field(0.01, -75, -39, 0.5, 13), "piecewise",
     {"model": [{"epoch": 2005, "scale_factor": 0}, {"epoch": 2012, "scale_factor": 7}]}),
    ({"kind": "step", "epoch": EVENT}, field(2, -74, -38, 0.25, 13), "step", {"step_epoch": EVENT}),
    ({"kind": "logarithm", "epoch": EVENT, "tau": 0.5}, field(0.1, -74.5, -38.5, 0.2, 21), "piecewise", {"model": LOGARITHM}),
    ({"kind": "exponential", "epoch": EVENT, "tau": 3}, field(0.2, -73.1, -37.1, 0.1, 17), "exponential",
     {"reference_epoch": EVENT, "relaxation_constant": 3, "before_scale_factor": 0, "initial_scale_factor": 0, "final_scale_factor": 1})]
POINTS = [(-74.9 + 0.0731 * i % 4.7, -38.9 + 0.1137 * i % 4.7, 100 * (i % 9)) for i in range(200)]
MOVE = "mrefgeo_transform({}, 'ITRF2014', 'ITRF2014', {}, {}, '{}')"


def grid_text(grid):
    return ("lat lon dn de du\n" + "".join(
        f"{grid['south'] + j * grid['step']:.4f} {grid['west'] + i * grid['step']:.4f} {north} {east} {up}\n"
        for j, row in enumerate(grid["rows"]) for i, (north, east, up) in enumerate(row)))


@pytest.fixture
def made_up(db):
    db.rows("SET mrefgeo.warnings = off; INSERT INTO mrefgeo_models (model, frame, kind) VALUES ('Made up', 'ITRF2014', 'deformation')")
    for number, (options, grid, *_) in enumerate(COMPONENTS):
        text = grid_text(grid).replace("dn de du", "vn ve vu") if options["kind"] == "velocity" else grid_text(grid)
        db.rows("SELECT mrefgeo_load_component('made up', %s, %s" + "".join(f", {name} => %s" for name in options) + ")",
                f"part {number}", text.encode(), *options.values())
    db.rows("CREATE TABLE points AS SELECT n, ST_PointZ(p[1], p[2], p[3], 4989) AS point FROM (VALUES "
            + ",".join(f"({n}, ARRAY{list(point)})" for n, point in enumerate(POINTS)) + ") AS given (n, p)")
    return db


def as_proj_time(value):
    """PROJ wants its epochs as dates."""
    if isinstance(value, list):
        return [as_proj_time(item) for item in value]
    if not isinstance(value, dict):
        return value

    def date(epoch):
        start, end = (datetime.datetime(int(epoch) + i, 1, 1) for i in (0, 1))
        return (start + (end - start) * (epoch % 1) + datetime.timedelta(seconds=0.5)).strftime("%Y-%m-%dT%H:%M:%SZ")

    return {key: date(item) if key.endswith("epoch") else as_proj_time(item) for key, item in value.items()}


def write_geotiff(path, grid):
    values = numpy.array(grid["rows"])[::-1]
    size, step = len(values), grid["step"]
    image = gdal.GetDriverByName("GTiff").Create(str(path), size, size, 3, gdal.GDT_Float32)
    image.SetGeoTransform([grid["west"] - step / 2, step, 0, grid["south"] + (size - 0.5) * step, 0, -step])
    image.SetProjection("EPSG:4326")
    for band, (name, axis) in enumerate([("east_offset", 1), ("north_offset", 0), ("vertical_offset", 2)], 1):
        image.GetRasterBand(band).WriteArray(values[:, :, axis])
        image.GetRasterBand(band).SetDescription(name)
        image.GetRasterBand(band).SetUnitType("metre")
    image.FlushCache()


def defmodel(folder):
    def extent(grid):
        size = grid["step"] * (len(grid["rows"]) - 1)
        return {"type": "bbox", "parameters": {"bbox": [grid["west"], grid["south"], grid["west"] + size, grid["south"] + size]}}

    components = []
    for number, (_, grid, kind, parameters) in enumerate(COMPONENTS):
        write_geotiff(folder / f"{number}.tif", grid)
        components.append({
            "extent": extent(grid), "displacement_type": "3d", "uncertainty_type": "none",
            "spatial_model": {"type": "GeoTIFF", "interpolation_method": "bilinear", "filename": str(folder / f"{number}.tif")},
            "time_function": {"type": kind, "parameters": as_proj_time({**parameters, "before_first": "constant", "after_last": "constant"})}})
    (folder / "model.json").write_text(json.dumps({
        "file_type": "deformation_model_master_file", "format_version": "1.0", "source_crs": "EPSG:7912", "target_crs": "EPSG:7912",
        "definition_crs": "EPSG:7912", "horizontal_offset_unit": "metre", "vertical_offset_unit": "metre", "horizontal_offset_method": "addition",
        "extent": extent(COMPONENTS[0][1]), "time_extent": {"first": "1900-01-01T00:00:00Z", "last": "2100-01-01T00:00:00Z"}, "components": components}))
    return f"+proj=defmodel +model={folder}/model.json +ellps=GRS80"


def mm_apart(a, b):
    return 1000 * math.hypot((a[0] - b[0]) * 111320 * math.cos(math.radians(a[1])), (a[1] - b[1]) * 111000, a[2] - b[2])


@pytest.mark.parametrize("td", [2003, 2010.24, 2010.26, 2011, 2025.5])
def test_against_projs_defmodel(made_up, tmp_path, td):
    """PROJ moves a point from where every function is zero, 2000, to its own epoch. It turns metres into degrees on the ellipsoid, so heights are 0."""
    made_up.rows("UPDATE points SET point = ST_Force3D(ST_Force2D(point))")
    level = [(lon, lat, 0) for lon, lat, _ in POINTS]
    printed = run("cct", "-d", "11", "-t", td, *defmodel(tmp_path).split(), input="".join("%r %r %r\n" % point for point in level))
    theirs = [[float(word) for word in line.split()[:3]] for line in printed.splitlines()]
    ours = made_up.rows(f"SELECT ST_X(p), ST_Y(p), ST_Z(p) FROM points, {MOVE.format('point', 2000, td, 'Made up')} AS p ORDER BY n")
    assert len(theirs) == len(POINTS) and max(map(mm_apart, ours, theirs)) < 0.1
    assert max(map(mm_apart, ours, level)) > 50


@pytest.mark.parametrize("srid", [4989, 4988, 31978])
@pytest.mark.parametrize("t0, td", [(2000.4, 2025.5), (2025.5, 2000.4), (2010.26, 2010.24)])
def test_there_and_back(made_up, srid, t0, td):
    back = MOVE.format(MOVE.format("given", t0, td, "Made up"), td, t0, "Made up")
    assert made_up.value(f"SELECT max((mrefgeo_discrepancy(given, {back})).spatial) FROM points, ST_Transform(point, {srid}) AS given WHERE n > 0") < 1e-4


def test_a_vertex_does_not_depend_on_its_company(made_up):
    alone = f"SELECT ST_MakeLine({MOVE.format('point', 2025.5, 2001, 'Made up')} ORDER BY n)::text FROM points"
    wanted = made_up.value(alone)
    by_row = MOVE.format("point", "CASE WHEN k = 1 THEN 2025.5 ELSE 2011 + n / 20.0 END", 2001, "Made up")
    assert made_up.value(f"SELECT (ST_MakeLine(p ORDER BY n) FILTER (WHERE k = 1))::text FROM points, generate_series(0, 1) AS k, {by_row} AS p") == wanted
    for path in "portable", "auto":
        made_up.rows(f"SET mrefgeo.cpu_path = {path}")
        assert made_up.value(f"SELECT {MOVE.format('ST_MakeLine(point ORDER BY n)', 2025.5, 2001, 'Made up')}::text FROM points") == wanted


def test_the_shares_add_up(made_up):
    arguments = "ST_PointZ(-72.53, -36.47, 0, 4989), 'ITRF2014', 'ITRF2014', 2025.5, 2001, 'Made up'"
    shares = made_up.rows(f"SELECT detail FROM mrefgeo_explain({arguments}) WHERE detail->>'kind' = 'component'")
    [moved] = made_up.rows(f"SELECT d_north, d_east, d_up FROM mrefgeo_discrepancy(ST_PointZ(-72.53, -36.47, 0, 4989), mrefgeo_transform({arguments}))")
    assert [sum(share["shift_north_east_up"][axis] for [share] in shares) for axis in range(3)] == pytest.approx(moved, abs=1e-5)
    assert [share["factor"] for [share] in shares] == pytest.approx([-24.5, -7, -1, -math.log(1 + 15.25 / 0.5), math.exp(-15.25 / 3) - 1])
    assert "f(t) = ln(1 + (t - 2010.25) / 0.5)" in made_up.value(f"SELECT mrefgeo_report({arguments}, lang => 'es')")


def test_velocity_and_arrows_are_the_lasting_ones(made_up):
    north, east, up = COMPONENTS[0][1]["rows"][4][4]
    assert made_up.rows("SELECT v_north, v_east, v_up FROM mrefgeo_vemos_velocity('POINT(-72 -36)', 'Made up')")[0] == pytest.approx((north, east, up), abs=1e-8)
    assert made_up.value("SELECT count(*) FROM mrefgeo_velocity_arrows('Made up')") == 121
    assert made_up.value("SELECT mrefgeo_transform('POINT(-60 -36)', 'IGb14', 'IGb14', 2000, 2020, 'Made up', outside => 'null')") is None


@pytest.mark.parametrize("base", ["VEMOS", "ITRF2020-SOAM", "Made up"])
def test_one_event_on_top_of_a_model(made_up, base):
    grid = "lon,lat,de (cm),dn (cm)\n" + "".join(f"{lon},{lat},-300,-50\n" for lon in (-74, -73, -72) for lat in (-37, -36))
    assert made_up.value("SELECT mrefgeo_add_event('Mine', %s, 'maule 2010', %s)", base, grid.encode()) == 6
    made_up.rows("SET mrefgeo.warnings = on")
    jump = ("SELECT round(d_north::numeric, 2)::float8, round(d_east::numeric, 2)::float8 FROM mrefgeo_discrepancy("
            + MOVE.format("%(point)s", 2009, "%(td)s", base) + ", " + MOVE.format("%(point)s", 2009, "%(td)s", "Mine") + ")")
    for point, td, wanted in [("'POINT(-73 -36.8)'", "'2010-02-27 06:34Z'", (-0.5, -3)), ("'POINT(-73 -36.8)'", "'2010-02-27'", (0, 0)),
                              ("'POINT(-71 -36.8)'", 2020, (0, 0))]:
        assert made_up.rows(jump % {"point": point, "td": td}) == [wanted]
    for point, warns in ("'POINT(-73 -36.8)'", False), ("'POINT(-71 -36.8)'", True):
        made_up.connection.notices.clear()
        made_up.rows("SELECT " + MOVE.format(point, 2009, 2011, "Mine"))
        assert any("Maule" in notice for notice in made_up.connection.notices) == warns


def test_rows_follow_their_model_and_survive_a_dump(made_up):
    answer = f"SELECT md5(string_agg({MOVE.format('point', 2025.5, 2001, 'Renamed')}::text, '' ORDER BY n)) FROM points"
    made_up.rows("UPDATE mrefgeo_models SET model = 'Renamed' WHERE NOT builtin")
    restored = made_up.create("restored", extension=False)
    run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", restored.dsn, input=run("pg_dump", made_up.dsn))
    assert restored.value(answer) == made_up.value(answer)
    made_up.rows("UPDATE mrefgeo_component_nodes SET north = 0 WHERE component = 'part 2'")
    assert restored.value(answer) != made_up.value(answer)
    made_up.rows("DELETE FROM mrefgeo_models WHERE NOT builtin")
    assert made_up.value("SELECT count(*) FROM mrefgeo_component_nodes") == 0


@pytest.mark.parametrize("statement, message", [
    ("INSERT INTO mrefgeo_component_nodes VALUES ('Made up', 'part 2', -37.1, -73, 1, 1)", "off the lattice"),
    ("INSERT INTO mrefgeo_component_nodes VALUES ('Made up', 'part 9', -37, -73, 1, 1)", "no component"),
    ("UPDATE mrefgeo_component_nodes SET north = 12 WHERE component = 'part 0'", "over 1 m/yr"),
    ("UPDATE mrefgeo_components SET lon_step = 0.3 WHERE component = 'part 2'", "off the lattice"),
    ("UPDATE mrefgeo_components SET tau = NULL WHERE component = 'part 3'", "tau"),
    ("UPDATE mrefgeo_models SET kind = 'grid' WHERE NOT builtin", "has components"),
    ("UPDATE mrefgeo_models SET members = '{Made up}' WHERE NOT builtin; SELECT " + MOVE.format("'POINT(-72 -36)'", 2000, 2020, "Made up"), "rests on itself"),
    ("DELETE FROM mrefgeo_component_nodes WHERE component = 'part 2'; SELECT " + MOVE.format("'POINT(-72 -36)'", 2000, 2020, "Made up"), "outside"),
    ("SELECT mrefgeo_add_event('VEMOS', 'VEMOS', 'Maule 2010', '')", "exists"), ("SELECT mrefgeo_add_event('Mine', 'VEMOS', 'New', '')", "no epoch"),
    ("SELECT mrefgeo_add_event('Mine', 'VEMOS', 'New', '-37 -73 3000 100', 2027)", "Is it in mm")])
def test_mistakes(made_up, statement, message):
    with pytest.raises(psycopg2.Error, match=message):
        made_up.rows(statement)
