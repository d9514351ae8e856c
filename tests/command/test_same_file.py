"""mrefgeo transform -o: the file comes back as it came, with coordinates that agree with SQL."""
import gzip
import math
import os
import pty
import re
import signal
import subprocess

import pytest

from harness import FIELD_FILES

MOVE = "transform --from IGb20 --to SIRGAS2000 --t0 2025.5 --model VEMOS".split()
SRIDS = {"pnezd.csv": 31983, "gk_argentina_xy.csv": 5347, "gk_colombia_xy.csv": 3116}
REPORTS = {"csrs.sum", "ibge_ppp.sum", "ibge_ppp.txt", "ibge_ppp.pos", "auspos.txt", "opus.txt"}
DATED_BY_ROW = {"emlid.csv", "rtklib_full_header.pos", "csrs_track.csv", "dji.MRK", "rover.nmea"}
BRAZ = "nome;latitude;longitude;h\r\nBRAZ;-15,947472500;-47,877869000;1106,020\r\n"


def misses_mm(db, given, written, srid=None, t0="coalesce(a.epoch, 2025.5)"):
    return [miss for [miss] in db.rows(f"""
        SELECT 1000 * (mrefgeo_discrepancy(b.geom, CASE WHEN a.vx IS NULL
            THEN mrefgeo_transform(a.geom, coalesce(a.frame, 'IGb20'), 'SIRGAS2000', {t0}, NULL, 'VEMOS')
            ELSE (mrefgeo_transform_station(a.geom, a.vx, a.vy, a.vz, coalesce(a.frame, 'IGb20'), 'SIRGAS2000', {t0})).geom END)).spatial
        FROM mrefgeo_read_file(%s, %s) WITH ORDINALITY AS a FULL JOIN mrefgeo_read_file(%s, %s) WITH ORDINALITY AS b USING (ordinality)""",
                                       given, srid, written, srid)]


def rewritten(mrefgeo, content, *more, move=MOVE, name="in.csv"):
    (mrefgeo.folder / name).write_bytes(content)
    mrefgeo.ok(*move, *more, "-o", "out-" + name, name)
    return (mrefgeo.folder / ("out-" + name)).read_bytes()


def skeleton(content):
    content = re.sub(rb"\*[0-9A-F]{2}\b", b"*", content)  # NMEA's checksums
    return re.sub(rb"[\d.,]*\d", b"0", re.sub(rb" +", b" ", re.sub(rb"SIRGAS2000|IGS14/ITRF2014|IGS14_0|IGb08", b"F", content)))


@pytest.mark.parametrize("name", sorted({path.name for path in FIELD_FILES.iterdir()} - REPORTS))
def test_each_field_file(mrefgeo, shared_db, name):
    given, srid = (FIELD_FILES / name).read_bytes(), SRIDS.get(name)
    written = rewritten(mrefgeo, given, *(["--from-srid", srid] if srid else []), name=name,
                        move=[MOVE[0], *MOVE[3:]] if name == "sigef_ods_dms.csv" else MOVE)  # its title names its frame
    t0 = "2025.5" if name in DATED_BY_ROW else "CASE WHEN a.frame ILIKE 'SIRGAS%%' THEN a.epoch ELSE coalesce(a.epoch, 2025.5) END"
    assert max(misses_mm(shared_db, given, written, srid, t0)) < 0.9
    assert skeleton(written) == skeleton(given)


@pytest.mark.parametrize("encoding, mark", [("cp1252", ""), ("utf-8", "\ufeff"), ("utf-16-le", "\ufeff"), ("utf-16-be", "")])
@pytest.mark.parametrize("end", ["\r\n", "\n", "\r"])
def test_encoding_and_line_ends(mrefgeo, encoding, mark, end):
    text = mark + end.join(["Estação;Obs;E;N;Referencial;Época", '"São; ""A""";ñ;267.855,644;7.508.710,657;IGb20;2025,5', "", "# fim"])
    written = rewritten(mrefgeo, text.encode(encoding), "--from-srid", 31983).decode(encoding)
    assert written == text.replace("855,644", "855,735").replace("710,657", "710,341").replace("IGb20;2025,5", "SIRGAS2000;2000,4")


@pytest.mark.parametrize("latitude, longitude, like", [
    ("0°00'00,00300\"N", "51°04'00,0000\"W", r"0°00'00,00\d{3}\"S;51°03'59,99\d{3}\"W"), ("0.00000100", "-51.1", r"-0.00000\d{4};-51.09999\d{4}"),
    ("+0 0 0.003", "\u221251 4 0", r"-0 0 0.00\d{3};\u221251 3 59.99\d{3}"), ("S 22 30.5", "O 47 15.0", r"S 22 30.500\d{4};O 47 14.99\d{5}"),
    ("-15", "312", r"-15,00000\d{4};312,00000\d{4}"), ("-1.5E+01", "-0.48e2", r"-1.500000\d{4}E\+01;-0.4799999\d{4}e\+02")])
def test_notations_carry_and_cross_the_equator(mrefgeo, shared_db, latitude, longitude, like):
    given = f"name;lat;lon\nA;{latitude};{longitude}\n".encode()
    written = rewritten(mrefgeo, given)
    assert re.fullmatch(f"name;lat;lon\nA;{like}\n", written.decode()) and max(misses_mm(shared_db, given, written)) < 0.3


def test_minutes_and_seconds_with_exponents(mrefgeo, shared_db):
    given = b"Punto;Lat;Min;Seg;Lon;Min;Seg\nA;-2.2E+01;3.0E+01;4.444444E+01;-4.7E+01;1.5E+01;0.0E+00\n"
    assert max(misses_mm(shared_db, given, rewritten(mrefgeo, given))) < 0.3


@pytest.mark.parametrize("header, row", [("frame,epoch", "IGb20,2025.5"), ("datum,date", "IGb20,2025-07-02"), ("referencial,época", "IGb20,02/07/2025"),
                                         ("frame,obs", "IGb20,x")])
@pytest.mark.parametrize("to", [["SIRGAS2000"], ["POSGAR07"]])
def test_a_second_run_moves_nothing(mrefgeo, header, row, to):
    given = f"name,lat,lon,h,{header}\nA,-30.5,-58.5,10,{row}\n".encode()
    once = rewritten(mrefgeo, given, "--to", *to)
    assert once != given and rewritten(mrefgeo, once, "--to", *to) == once


def test_a_date_is_brought_up_to_date_in_a_moving_frame(mrefgeo):
    move = "transform --to ITRF2014 --td 2020 --model VEMOS".split()
    once = rewritten(mrefgeo, b"name,lat,lon,frame,date\nA,-30.5,-58.5,IGb20,02/07/2025\n", move=move)
    assert once.endswith(b",ITRF2014,01/01/2020\n") and rewritten(mrefgeo, once, move=move) == once


def test_utm_beside_degrees_follows_and_a_local_grid_is_named(mrefgeo, shared_db):
    [[east, north]] = shared_db.rows("""SELECT ST_X(p), ST_Y(p) FROM ST_Transform(mrefgeo_transform(
        ST_Point(-47.256789012, -22.512345678, 4674), 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'VEMOS'), 31983) AS p""")
    row = "name,lat,lon,E,N\nA,-22.512345678,-47.256789012,%s,%s\n"
    assert list(map(float, rewritten(mrefgeo, (row % (267855.644, 7508710.657)).encode()).split(b",")[-2:])) == pytest.approx([east, north], abs=0.0011, rel=0)
    assert rewritten(mrefgeo, (row % (1000.5, 5000.5)).encode()).endswith(b"1000.5,5000.5\n") and "left as it is" in mrefgeo.last.stderr
    added = rewritten(mrefgeo, b"name,lat,lon\nA,-22.512345678,-47.256789012\n", "--to-srid", 31983).decode().split()
    assert added[0] == "name,lat,lon,E,N" and list(map(float, added[1].split(",")[3:])) == pytest.approx([east, north], abs=1e-4, rel=0)


@pytest.mark.parametrize("given", [BRAZ, "BRAZ 4115014.064 -4550641.679 -1741443.715\n"])
def test_shifts_and_sigmas_as_columns(mrefgeo, shared_db, given):
    written = rewritten(mrefgeo, given.encode(), "--shifts")
    header, row = (re.split("[; ]", line) for line in written.decode().splitlines())
    [wanted] = shared_db.rows("""SELECT d_north, d_east, d_up, sigma_north, sigma_east, sigma_up FROM mrefgeo_read_stations(%s),
        mrefgeo_discrepancy(geom, mrefgeo_transform(geom, 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'VEMOS')),
        mrefgeo_uncertainty(geom, 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'VEMOS')""", given.encode())
    assert header[4:] == "shift_n shift_e shift_up sigma_n sigma_e sigma_up".split()
    assert [float(cell.replace(",", ".")) for cell in row[4:]] == pytest.approx(wanted, abs=6e-5)
    assert max(misses_mm(shared_db, given.encode(), written)) < 0.9


def test_ppp_results_need_no_options(mrefgeo):
    """The summary, the track and CSRS's are one position. The track is in SIRGAS2000 at the date of the survey."""
    rows = [mrefgeo.ok(*"transform --to SIRGAS2000 --model VEMOS".split(), FIELD_FILES / name).split()[-3:] for name in ("ibge_ppp.sum", "csrs.sum", "ibge_ppp.pos")]
    assert mrefgeo.last.stderr == "" and math.dist(*(map(float, row) for row in rows[:2])) < 0.001 and math.dist(*(map(float, row) for row in rows[1:])) < 0.015


@pytest.mark.parametrize("td, x", [("2005", 1608539.5), ("2020", 1608538.5)])
def test_the_solution_that_holds_td(mrefgeo, td, x):
    [_, row] = mrefgeo.ok("transform", "--from", "IGb14", "--to", "IGb14", "--td", td, FIELD_FILES / "two_solutions.snx").splitlines()
    assert float(row.split()[1]) == pytest.approx(x, abs=0.3)


def test_warnings_name_each_station(mrefgeo):
    rewritten(mrefgeo, ("name,lat,lon\nquiet,-15,-47\n" + "".join(f"P{i},-36.8,-73.0\n" for i in range(30))).encode())
    assert set(re.findall(r"station (\w+)", mrefgeo.last.stderr)) == {f"P{i}" for i in range(30)} and "Maule" in mrefgeo.last.stderr


def test_options_overrule_the_file(mrefgeo):
    given = b"a,b,c,frame\nA,-22.3044,-47.1524,IGS05\n"
    how = "--columns name,lat,lon,frame --angles packed".split()
    assert rewritten(mrefgeo, given, *how, "--overrule") == rewritten(mrefgeo, given.replace(b"IGS05", b"IGb20"), *how) != rewritten(mrefgeo, given, *how)
    assert "packed" in mrefgeo.ok("describe", *how, "in.csv")


def test_a_folder_of_results(mrefgeo):
    (mrefgeo.folder / "ppp").mkdir()
    for name in "AB":
        (mrefgeo.folder / f"ppp/{name}.sum").write_bytes((FIELD_FILES / "ibge_ppp.sum").read_bytes().replace(b"AAAA", 4 * name.encode()))
        (mrefgeo.folder / f"ppp/{name}.pos").write_bytes((FIELD_FILES / "ibge_ppp.pos").read_bytes())
    mrefgeo.ok(*MOVE, "-o", "all.csv", "ppp")
    mrefgeo.ok(*MOVE, "-o", "each/", "ppp")
    header, first, second = (mrefgeo.folder / "all.csv").read_text().splitlines()
    assert first.startswith("AAAA,-22.51234") and (mrefgeo.folder / "each/B.csv").read_text().splitlines() == [header, second]


def test_gzip_in_and_out(mrefgeo):
    assert gzip.decompress(rewritten(mrefgeo, gzip.compress(BRAZ.encode()), name="in.csv.gz")) == rewritten(mrefgeo, BRAZ.encode())


def test_a_row_off_the_model(mrefgeo):
    assert rewritten(mrefgeo, (BRAZ + "OPMT;48,8;2,3;100,0\r\n").encode(), "--outside", "null") == rewritten(mrefgeo, BRAZ.encode())


def test_nothing_is_half_written_or_overwritten(mrefgeo):
    good, bad, out = (mrefgeo.folder / name for name in ("good.csv", "bad.csv", "out.csv"))
    good.write_text(BRAZ)
    bad.write_text(BRAZ + 20000 * "A;-15,1;-47,1;1,5\n" + "OPMT;48,8;2,3;100,0\n")
    out.write_text("earlier")
    (mrefgeo.folder / "link.csv").symlink_to(good)
    before = {path: path.read_bytes() for path in mrefgeo.folder.iterdir()}
    for arguments, message in [((out, bad), "line 20003, station OPMT"), (("new/", good, bad), "OPMT"), (("link.csv", good), "--overwrite"),
                               ((".", good), "--overwrite")]:
        assert mrefgeo(*MOVE, "-o", *arguments).returncode == 1 and message in mrefgeo.last.stderr
        assert {path: path.read_bytes() for path in mrefgeo.folder.iterdir()} == before
    mrefgeo.ok(*MOVE, "--overwrite", "-o", good, good)
    assert good.read_bytes() != before[good]


def test_progress_on_a_terminal_and_a_clean_stop(mrefgeo):
    (mrefgeo.folder / "a.csv").write_text(BRAZ)
    os.mkfifo(mrefgeo.folder / "b.csv")
    os.mkfifo(mrefgeo.folder / "c.csv")
    terminal, inside = pty.openpty()
    with subprocess.Popen([*mrefgeo.command, *MOVE, "-o", "out/", "a.csv", "b.csv", "c.csv"], cwd=mrefgeo.folder, stderr=inside,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as running:  # a background job inherits it ignored
        with open(mrefgeo.folder / "b.csv", "w") as slow_file:
            subprocess.run(["sleep", "0.3"])
            slow_file.write(BRAZ)
        with open(mrefgeo.folder / "c.csv", "w"):
            running.send_signal(signal.SIGINT)
    os.set_blocking(terminal, False)
    assert b"2 of 2 (100%)" in os.read(terminal, 1000)
    assert running.returncode == 130 and not (mrefgeo.folder / "out").exists()


@pytest.mark.parametrize("lang, words", [("en", "Cautions"), ("pt", "Fuso UTM"), ("es", "después")])
def test_one_page_for_a_survey(mrefgeo, lang, words):
    (mrefgeo.folder / "in.csv").write_text('name,lat,lon,h\n"<script>&#65;""",-22.512345678,-47.256789012,612.345\nCONZ,-36.8,-73,10\n')
    mrefgeo.ok(*MOVE, "--report", "--lang", lang, "-o", "report.html", "in.csv")
    page = (mrefgeo.folder / "report.html").read_text().replace(",", ".")
    assert "<script" not in page and "&lt;script&gt;&amp;#65;&quot;" in page and page.count("<circle cx") == 2
    for wanted in words, "22&deg;30&prime;44.44444&Prime; S", "267855.644", "7508710.657", "7508710.341", "Maule 2010", "Drewes", "IERS/IGN", "-34.200":
        assert wanted in page
