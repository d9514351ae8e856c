"""Changes of frame against PROJ's cct, with the operations of its own EPSG database."""
import math

import pytest

from harness import run

ITRFS = ["ITRF" + year for year in "88 89 90 91 92 93 94 96 97 2000 2005 2008 2014 2020".split()]
PLACES = [(4115014.085, -4550641.549, -1741444.019), (4202777.3, 171368.1, 4778660.2), (-4052052.7, 4212835.9, -2545104.6)]
POINTS = [(*place, epoch) for place in PLACES for epoch in (1988.0, 2000.4, 2015.0, 2026.9)]


def cct(points, *operation):
    printed = run("cct", "-d", "7", *operation, input="".join("%r %r %r %r\n" % point for point in points))
    return [tuple(map(float, line.split())) for line in printed.splitlines()]


def worst_mm(db, wanted, source, target, params="IERS"):
    assert len(wanted) == len(POINTS)
    ours = [db.rows("SELECT ST_X(p), ST_Y(p), ST_Z(p) FROM mrefgeo_transform(ST_PointZ(%s, %s, %s), %s, %s, %s, params => %s) AS p",
                    x, y, z, source, target, epoch, params)[0] for x, y, z, epoch in POINTS]
    return 1000 * max(math.dist(a, b[:3]) for a, b in zip(ours, wanted))


@pytest.mark.parametrize("source", ITRFS)
def test_every_pair_of_itrfs(shared_db, source):
    # Through ITRF2020: left to choose, PROJ takes other routes for some pairs.
    hub = POINTS if source == "ITRF2020" else cct(POINTS, f"{source} to ITRF2020 (1)")
    for target in ITRFS:
        wanted = hub if target == "ITRF2020" else cct(hub, "-I", f"{target} to ITRF2020 (1)")
        assert worst_mm(shared_db, wanted, source, target) < 0.01, target


@pytest.mark.parametrize("convention", ["position_vector", "coordinate_frame"])
def test_a_users_parameters(db, convention):
    db.rows("""INSERT INTO mrefgeo_parameters (param_set, from_frame, to_frame, ref_epoch, tx_mm, ty_mm, tz_mm, d_ppb, rx_mas, ry_mas, rz_mas,
                                               tx_rate, ty_rate, tz_rate, d_rate, rx_rate, ry_rate, rz_rate, convention)
               VALUES ('mine', 'IGb14', 'ITRF93', 2010, 100, -200, 300, 5, 10, -20, 30, 1, 2, 3, 0.1, 0.5, 0.6, -0.7, %s)""", convention)
    wanted = cct(POINTS, *"""+proj=helmert +t_epoch=2010 +x=0.1 +y=-0.2 +z=0.3 +s=0.005 +rx=0.01 +ry=-0.02 +rz=0.03 +dx=0.001 +dy=0.002
                             +dz=0.003 +ds=0.0001 +drx=0.0005 +dry=0.0006 +drz=-0.0007""".split(), "+convention=" + convention)
    assert worst_mm(db, wanted, "IGb14", "ITRF93", "mine") < 0.01
