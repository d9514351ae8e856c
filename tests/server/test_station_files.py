"""Station files as people save them."""
import math
import random
import re

import psycopg2
import pytest

STATIONS = [("BRAZ", 4115014.0643, -4550641.6789, -1741443.7151, -0.0006, -0.005, 0.0121),
            ("SÃO JOSÉ 2", 3467519.431, -4300378.6934, -3177517.4565, 0.0014, -0.0064, 0.0105)]
NAMES = ["Estação", "X", "Y", "Z", "Vx", "Vy", "Vz"]


def table(delimiter=" ", number="{:.4f}".format, name=str, header=NAMES, order=range(7), newline="\n"):
    rows = [[name(station[0]), *map(number, station[1:]), "nota"] for station in STATIONS]
    return "".join(delimiter.join(row[i] for i in order) + newline for row in ([header + ["Obs"]] if header else []) + rows)


def brazilian(value):
    return f"{value:,.4f}".translate(str.maketrans(",.", ".,"))


def read(db, content, columns="station, ST_X(geom), ST_Y(geom), ST_Z(geom), vx, vy, vz"):
    return db.rows(f"SELECT {columns} FROM mrefgeo_read_stations(%s)", content.encode() if isinstance(content, str) else content)


SAVED = {
    "clean": table(),
    "BOM": table().encode("utf-8-sig"),
    "UTF-16": table("\t", newline="\r\n").encode("utf-16"),
    "UTF-16 BE, no BOM": table("\t").encode("utf-16-be"),
    "Windows-1252": table(";").encode("cp1252"),
    "commas": table(","),
    "decimal commas": table(number=lambda value: f"{value:.4f}".replace(".", ",")),
    "Excel pt-BR": "Levantamento de 2025;;;;;;\r\n;;;;;;\r\n" + table(";", brazilian, newline="\r\n") + ";;;;;;\r\n",
    "quoted thousands": table(",", '"{:,.4f}"'.format, '"{}"'.format),
    "sep line": "sep=;\n" + table(";"),
    "blank lines and comments": "\n# RBMC\n" + table(newline="\n\n"),
    "old Mac": table(newline="\r"),
    "no last newline": table().rstrip(),
    "no header": table(header=None),
    "upper case": table(header=[name.upper() for name in NAMES]),
    "units": table("\t", header=["Estación", "X (m)", "Y (m)", "Z (m)", "Vx (m/año)", "Vy (m/año)", "Vz (m/año)"]),
    "units without spaces": table(header=["Nome", "X(m)", "Y(m)", "Z(m)", "Vx[m/a]", "Vy[m/a]", "Vz[m/a]"]),
    "an unused last column": table().replace("Vz", "Vz Obs"),
    "reordered and extra": table(";", order=[3, 7, 6, 5, 4, 0, 2, 1]),
    "Unicode minus": table().replace("-", "\u2212"),
    "exponents": table(",", "{:.10E}".format),
}


@pytest.mark.parametrize("way", SAVED)
def test_same_rows_however_saved(shared_db, way):
    assert read(shared_db, SAVED[way]) == STATIONS


def test_velocities_absent_or_in_mm(shared_db):
    assert read(shared_db, table(order=range(4))) == [(*station[:4], None, None, None) for station in STATIONS]
    assert read(shared_db, "X Y Z Vx(mm/yr) Vy(mm/yr) Vz(mm/yr)\n6378137 0 0 1 2 4", "vx, vy, vz") == [(0.001, 0.002, 0.004)]


@pytest.mark.parametrize("content", [
    "Station,Lat,Lon,Height\nA,-15.51,-47.755,1100.5",
    "Vértice;Longitude;Latitude;Altitude elipsoidal\nA;47°45'18,0\" O;15°30'36,0\" S;1100,5",
    "Estación\tLatitud\tLongitud\tAltura\nA\tS 15 30 36\tW 47 45 18\t1100.5",
    "nome;lat;long;h\nA;-15:30:36;312,245 L;1100,5",
    "Ponto Latitude Longitude h\nA 15º30'36''S 47º45'18''W 1100.5",
])
def test_degrees_against_proj(shared_db, content):
    [[name, metres]] = read(shared_db, content, "station, ST_3DDistance(geom, ST_SetSRID(ST_Transform(ST_PointZ(-47.755, -15.51, 1100.5, 4989), 4988), 4978))")
    assert name == "A" and metres < 1e-6


@pytest.mark.parametrize("content, point", [
    ("Ponto;N (m);E (m);Altitude\nM 01;8.234.000,25;191.000,5;1.100,125", "POINT(191000.5 8234000.25 1100.125)"),
    ("Estacao E N h Vx Vy Vz\nM 01 191000.5 8234000.25 1100.125 0.001 0.002 0.003", "POINT(191000.5 8234000.25 1100.125)"),
    ("id,X,Y,Z\nM 01,191000.5,8234000.25,1100.125", "POINT(191000.5 8234000.25 1100.125)"),
    ("Vértice\tLat\tLon\tUTM E\tUTM N\nM 01\t-15.95\t-47.88\t191000.5\t8234000.25", "POINT(191000.5 8234000.25)"),
])
def test_utm(shared_db, content, point):
    assert shared_db.rows("SELECT station, ST_AsEWKT(geom) FROM mrefgeo_read_stations(%s, 31983)", content.encode()) == [("M 01", "SRID=31983;" + point)]


@pytest.mark.parametrize("content, srid, cause", [
    (table(), 31983, "line 2: height"), ("E N Vn Ve\n1 2 0 0", 31983, "line 1: north and east"), ("E N\n1 2", 4674, "not a projection"),
    ("Ponto E N\nA 191000.5 8234000.25 11.5", 31983, "line 2: too many")])
def test_what_is_not_utm(shared_db, content, srid, cause):
    with pytest.raises(psycopg2.DataError, match=cause):
        shared_db.rows("SELECT mrefgeo_read_stations(%s, %s)", content.encode(), srid)


BERNESE = """A weekly solution                                                06-AUG-25 12:25
--------------------------------------------------------------------------------
LOCAL GEODETIC DATUM: IGb20             EPOCH: 2025-07-02 12:00:00

NUM  STATION NAME           X (M)          Y (M)          Z (M)     FLAG

  1  CUIB 41603M001    3430711.38371 -5099641.68029 -1699432.64030    W
  2  LPGS              2780103.00683 -4437419.07213 -3629404.31432    A
"""


def sinex(kinds="STAX STAY STAZ VELX VELY VELZ"):
    lines = [f"{i + 1:6} {kind:6} {code}  A    1 {epoch} {'m/y' if 'VEL' in kind else 'm':4} 2 {value:21.14E} 1.00000E-03\n"
             for code, epoch, station in [("BRAZ", "15:001:00000", STATIONS[0]), ("POAL", "99:183:43200", STATIONS[1])]
             for i, (kind, value) in enumerate(zip(kinds.split(), station[1:]))]
    return "%=SNX 2.02 DGF 22:100:00000\n+SOLUTION/ESTIMATE\n*INDEX TYPE__ CODE\n" + "".join(lines) + "-SOLUTION/ESTIMATE\n%ENDSNX\n"


def test_bernese(shared_db):
    assert read(shared_db, BERNESE, "line, station, ST_X(geom), vx, frame, epoch::float8") == [
        (7, "CUIB", 3430711.38371, None, "IGb20", 2025.5), (8, "LPGS", 2780103.00683, None, "IGb20", 2025.5)]


def test_sinex(shared_db):
    assert read(shared_db, sinex()) == [STATIONS[0], ("POAL", *STATIONS[1][1:])]
    assert read(shared_db, sinex(), "epoch::float8") == [(2015,), (1999.5,)]


@pytest.mark.parametrize("content, line, cause", [
    (table().replace("3467519.4310", "3467519.431O"), 3, "not a number"),
    (table() + "POAL 3467519.431 -4300378.693\n", 4, "too few"),
    (table(";") + "POAL;3467519.431;;-3177517.456;;;\n", 4, "Y"),
    (table().replace("0.0121", "12.1"), 2, "m/yr"),
    (table().replace("4115014.0643", "411501.0643"), 2, "surface"),
    (table().replace("Vz", "X"), 1, "velocity"),
    ("Ponto;E;N;h\nA;191000,1;8234000,2;1100\n", 1, "lacks a coordinate"),
    ("Ponto;Lat;Lon;h\nA;-15,5 N;-47,5;1100\n", 2, "Lat"),
    ("Ponto;Lat;Lon;h\nA;15°61'00\" S;47°00'00\" O;1100\n", 2, "Lat"),
    (table(",") + '"A,1,2,3\n', 4, "quot"),
    (BERNESE.replace("-4437419.07213 -3629404.31432", ""), 8, "three coordinates"),
    (sinex("STAX STAY"), 4, "STAZ"),
    (sinex().split("-SOL")[0], 16, "does not end"),
    (table().encode() + "SÃO;1;2;3".encode("cp1252"), 4, "not valid"),
    ("lat;lon\n-15,5;-47,5\n#N/A;-47,5\n", 3, "#N/A"),
    (b"PK\x03\x04\x00\x00binary", 1, "text"),
    ("", 1, "no station"),
])
def test_broken_files_name_line_and_cause(shared_db, content, line, cause):
    with pytest.raises(psycopg2.errors.BadCopyFileFormat) as refusal:
        read(shared_db, content)
    assert re.match(f"line {line}: .*{cause}", refusal.value.diag.message_primary)
    assert refusal.value.diag.message_hint


def test_any_name_reads_back_and_is_no_formula(shared_db):
    seeded = random.Random(1)
    names = ["", " ", "=1+1", "-5", "@x", "a;=b", "'=x", "X", "Estacao", "#1", "1 2 3", "a\nb", "%=SNX", "LOCAL GEODETIC DATUM:"]
    names += ["".join(seeded.choices("aZ1 .,;\t\n\r\"'=+-@#ç\u00a0\ufeff", k=seeded.randint(1, 6))) for _ in range(500)]
    for chosen in [names] + [[name] for name in names[:100]]:
        text = shared_db.value("SELECT mrefgeo_write_stations(name, ST_PointZ(6378137, 0, 0.5), 0.01, 0, 0) FROM unnest(%s) AS name", chosen)
        assert read(shared_db, text) == [(name, 6378137, 0, 0.5, 0.01, 0, 0) for name in chosen]
        assert not re.search(r'(^|[,;\t\r\n])[" ]*[=+@-]', text)


def test_written_layout(shared_db):
    text = shared_db.value("SELECT mrefgeo_write_stations(station, geom, vx, vy, vz) FROM mrefgeo_read_stations(%s)", table().encode())
    assert text.splitlines()[:2] == ["Estacao X Y Z Vx Vy Vz", "BRAZ 4115014.06430 -4550641.67890 -1741443.71510 -0.00060 -0.00500 0.01210"]
    text = shared_db.value("SELECT mrefgeo_write_stations('A', ST_Transform(ST_PointZ(%s, %s, %s, 4988), 31983))", *STATIONS[0][1:4])
    assert math.dist(read(shared_db, text)[0][1:4], STATIONS[0][1:4]) < 2e-5


def test_a_latin_1_database(shared_db):
    latin = shared_db.create("latin", "TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'")
    assert read(latin, table()) == STATIONS
    assert "Transformação" in latin.value("SELECT mrefgeo_report('POINT(-50 -15)', 'IGb14', 'IGb08', 2021, lang => 'pt')")
