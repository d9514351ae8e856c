"""Seeded random calls, most with some mistake, end the same way in the extension and in the exported script."""
import random
import re

import psycopg2
import pytest

pytestmark = pytest.mark.without_c

# In each pair of lists, the usual values come first, and then the unusual or wrong ones.
FRAMES = (["IGb20", "IGb14", "SIRGAS2000", "SIRGAS2000", "IGc20", "ITRF2014", "ITRF2000", "POSGAR 2007", "MAGNA-SIRGAS", "SAD69", "sad 69/96"],
          ["PSAD56", "Bogotá 1975", "Córrego Alegre", "CA7072", "CA61", "Campo Inchauspe", "CR05", "CR-SIRGAS 2014.59", "CR-SIRGAS 2019.24", "Peru96",
           "SIRGAS-Chile 2016", "WGS84(G2296)", "WGS84", "EPSG:4674", "EPSG:31982", "POSGAR 94", "nowhere", "", None])
EPOCHS = (["2025.5", "2021", "'2021-07-15'", "date '2012-03-01'", "NULL", "2000.4"],
          ["1995.4", "1899", "2201", "1900", "'31/02/2020'", "'soon'", "'2021:366'", "'2021-13-01'", "'2021-07-15 25:00'", "'NaN'::float8", "''", "21.5",
           "'15/07/21'", "'2010-02-27'", "date 'infinity'", "'-2020'", "'2021-07'", "'2e3'"])
MODELS = (["VEMOS", "VEMOS2009", "MREFGEO2026", "ITRF2020-SOAM"], ["VEMOS2022", "MREFGEO2025", "ITRF2020-NAZC", "none", "", None, None, None])
PARAMS = (["IERS"], ["IBGE", "IBGE", "IBGE3", "IBGE3", "EPSG", "EPSG", "mine", None])
TO_SRIDS = ([None], [4674, 4326, 4988, 4989, 31982, 31983, 31977, 5880, 3857, 29192, 4618, 4248, 4225, 9377, 4230, 5498, 0, -1, 123456, 1000000])
PLACES = ([(-49.3, -25.4), (-47.9, -15.8), (-43.2, -22.9), (-60, -3.1)],
          [(-74.1, 4.6), (-70.6, -33.4), (-58.4, -34.6), (-84.1, 9.9), (-77, -12), (-67.8, -9.9), (2.3, 48.8), (-25.4, -49.3), (179.99, 0), (0, 90), (310.7, -25.4)])
SRIDS = ([4326, 4674, 0, 31982, 4989, 4618, 29192], [4988, 7912, 5880, 3857, 32722, 4248, 4218, 4225, 5527, 22523, 5365, 9377, 4230, 5498, 123456])
ODD_SHAPES = ["POINT EMPTY", "POINT Z EMPTY", "POLYGON EMPTY", "GEOMETRYCOLLECTION(POINT EMPTY)", "POINT(NaN 1)", "POINT Z (-50 -15 NaN)", "POINT(-50 95)",
              "POINT(-50 -15)", "POINT(670000 7183000)", "POINT(7183000 670000)", "POINT(1e12 1e12)", "POINT Z (-50 -15 2e5)", "POINT Z (0 0 0)",
              "POINT Z (4115014 -4550641 -1741444)", "LINESTRING(-50 -15,670000 7183000)", "LINESTRING(-50 -15,2 48)", "LINESTRING(2 48,-50 95)"]


class Calls:
    def __init__(self, seed, extension):
        self.random, self.extension = random.Random(seed), extension

    def pick(self, values, odds=0.15):
        return self.random.choice(values[self.random.random() < odds])

    def text(self, values, odds=0.15):
        value = self.pick(values, odds)
        return "NULL" if value is None else f"'{value}'"

    def geometry(self):
        srid, (lon, lat) = self.pick(SRIDS, 0.25), self.pick(PLACES, 0.3)
        if self.random.random() < 0.15:
            return "NULL::geometry" if self.random.random() < 0.1 else f"'SRID={srid};{self.random.choice(ODD_SHAPES)}'::geometry"
        shape = self.random.choice([f"POINT({lon} {lat})", f"POINT Z ({lon} {lat} 700)", f"LINESTRING({lon} {lat},{lon - 0.01} {lat - 0.01})"])
        if srid in (4326, 4674, 4618) and self.random.random() < 0.2:
            return f"'SRID={srid};{shape}'::geography"
        try:
            return "'%s'::geometry" % self.extension.value(f"SELECT ST_AsEWKT(ST_Transform('SRID=4326;{shape}', {srid}))")
        except psycopg2.Error:
            return f"'SRID={srid};{shape}'::geometry"

    def next(self):
        geom, source, target, model = self.geometry(), self.text(FRAMES, 0.25), self.text(FRAMES, 0.25), self.text(MODELS, 0.25)
        t0, to_srid = self.pick(EPOCHS, 0.05), self.pick(TO_SRIDS, 0.25)
        # Of two bad epochs, PostgreSQL reports first the one that it parses first, which depends on the type of the argument.
        td = self.pick((["NULL"], EPOCHS[0] * 8 + EPOCHS[1]), 0.35) if t0 in EPOCHS[0] else "NULL"
        to_srid = "NULL" if to_srid is None else to_srid
        interpolation, outside = self.text((["idw", "bilinear"], ["cubic", None]), 0.02), self.text((["error", "null"], ["skip", None]), 0.02)
        reframes = self.pick((["true", "false"], ["NULL"]), 0.01)
        return self.random.choices([
            f"mrefgeo_transform({geom}, {source}, {target}, {t0}, {td}, {model}, {self.text(PARAMS, 0.25)}, {interpolation}, {reframes}, {outside}, {to_srid})",
            f"mrefgeo_to_sirgas2000({geom}, {source}, {t0}, {model}, {to_srid})", f"mrefgeo_to_static({geom}, {source}, {target}, {t0}, {model}, {to_srid})",
            f"(mrefgeo_vemos_velocity({geom}, {model}, {self.random.choice(['NULL', source])}, {interpolation})).vx", f"mrefgeo_igs_frame({t0})"],
            weights=[14, 2, 2, 1.5, 0.5])[0]


def ending(db, call):
    """The SQLSTATE, or else whether the result is NULL."""
    try:
        return "NULL" if db.rows(f"SELECT result IS NULL FROM (SELECT {call} AS result OFFSET 0) AS called") != [(False,)] else "a result"
    except psycopg2.Error as error:
        return error.pgcode


@pytest.mark.parametrize("seed, count", [(1, 2500), pytest.param(2, 20000, marks=pytest.mark.sweep)])
def test_the_same_ending(shared_db, portable_db, seed, count):
    calls = Calls(seed, shared_db)
    endings = [(call, ending(shared_db, call), ending(portable_db, call)) for call in (calls.next() for _ in range(count))]
    assert [row for row in endings if row[1] != row[2]] == []
    seen = [wanted for _, wanted, _ in endings]
    assert seen.count("a result") > count / 8 and {"NULL", "22003", "22004", "22007", "22008", "22023"} <= set(seen)
    assert not [state for state in seen if re.match("42|XX", state)]
