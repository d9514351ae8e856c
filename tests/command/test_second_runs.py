"""A result is never moved twice. A point's right place after one move comes from SQL."""
import re
import shutil
import sqlite3

import openpyxl
import pytest
from osgeo import gdal, ogr

from harness import run
from samples import EAST, HEIGHT, LAT, LON, NORTH, dxf_text, kml_text, layer_file
from test_layers import MOVE, read

GNSS = [*MOVE, "--from-srid", 31983]
SAD69 = "transform --from SAD69 --to SIRGAS2000 --from-srid 29193".split()
ROWS = [f"M0{i + 1};{EAST + 100 * i:.3f};{NORTH - 70 * i:.3f};{HEIGHT}".replace(".", ",") for i in range(3)]
HEADER = "Nome;Este;Norte;h"
NEW_ROW = ROWS[0].replace("M01", "M09")


class Runs:
    """Files in the test's folder, and the command on them."""

    def __init__(self, mrefgeo):
        self.mrefgeo, self.folder = mrefgeo, mrefgeo.folder
        self.write("a.csv", [HEADER, *ROWS])

    def write(self, name, lines):
        (self.folder / name).write_text("\n".join(lines) + "\n")

    def lines(self, name):
        return (self.folder / name).read_text().splitlines()

    def __call__(self, command, source, output, *more):
        self.mrefgeo.ok(*command, *more, "-o", output, source)
        self.said = self.mrefgeo.last.stderr
        return self.lines(output) if output.endswith((".csv", ".txt", ".kml", ".dxf")) else points_of(self.folder / output)

    def refusal(self, command, source, *more):
        output = "refused" + source[source.index("."):]
        assert self.mrefgeo(*command, *more, "-o", output, source).returncode == 1 and not list(self.folder.glob("refused*"))
        return self.mrefgeo.last.stderr


@pytest.fixture
def move(mrefgeo):
    return Runs(mrefgeo)


def points_of(path):
    return [] if path.suffix in (".xlsx", ".ods") else [ogr.CreateGeometryFromWkb(wkb).GetPoint_2D() for _, _, wkb in read(path)]


def place_in(line):
    return [float(cell.replace(",", ".")) for cell in re.split("[; ]", line)[1:3]]


def right_place(db, command, to_srid=31983):
    call = "29193), 'SAD69', 'SIRGAS2000', NULL" if command is SAD69 else "31983), 'IGb20', 'SIRGAS2000', 2025.5, NULL, 'VEMOS'"
    [place] = db.rows(f"SELECT ST_X(p), ST_Y(p) FROM mrefgeo_transform(ST_PointZ(%s, %s, %s, {call}, to_srid => %s) AS p", EAST, NORTH, HEIGHT, to_srid)
    return pytest.approx(place, abs=1e-3, rel=0)


@pytest.mark.parametrize("command", [GNSS, SAD69])
@pytest.mark.parametrize("to_srid", [None, 31982, 5880])
def test_a_chain_of_runs_moves_once_and_carries_the_record(move, shared_db, command, to_srid):
    more = ["--to-srid", to_srid] if to_srid else []
    once = move(command, "a.csv", "1.csv", *more)
    assert place_in(once[1]) == right_place(shared_db, command, to_srid or 31983)
    assert f" crs={to_srid or 31983}; " in move.lines("1.csv.mrefgeo")[0] and " points=3; checksum=" in move.lines("1.csv.mrefgeo")[0]
    for run_number in 2, 3:
        assert move(command, f"{run_number - 1}.csv", f"{run_number}.csv", *more) == once and "not moved again" in move.said
        assert move.lines(f"{run_number}.csv.mrefgeo") == move.lines("1.csv.mrefgeo") and "WARNING" not in move.said


def test_the_checksum_is_that_of_the_manual(move):
    def mixed(bits):
        bits = (bits + 0x9E3779B97F4A7C15) % 2**64
        for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB):
            bits = (bits ^ bits >> shift) * factor % 2**64
        return bits ^ bits >> 31

    points = [[round(float(cell.replace(",", ".")) * 1e4) for cell in line.split(";")[1:]] for line in move(GNSS, "a.csv", "1.csv")[1:]]
    assert f"checksum={sum(mixed(mixed(mixed(x) + y) + z) for x, y, z in points) % 2**64:016x};" in move.lines("1.csv.mrefgeo")[0]


def test_sorted_rows_stay(move):
    header, *rows = move(GNSS, "a.csv", "1.csv")
    move.write("1.csv", [header, *reversed(rows)])
    assert move(GNSS, "1.csv", "2.csv") == [header, *reversed(rows)] and "WARNING" not in move.said


@pytest.mark.parametrize("change, words", [(lambda rows: rows + [NEW_ROW], "moved to SIRGAS2000, but their count has gone from 3 to 4"),
                                           (lambda rows: rows[:-1], "from 3 to 2"),
                                           (lambda rows: [*rows[:-1], rows[-1].replace("612,3", "612,4")], "edited since")])
def test_changed_points_are_refused_and_each_hint_ends_well(move, change, words):
    changed = change(move(GNSS, "a.csv", "1.csv"))
    move.write("1.csv", changed)
    assert words in move.refusal(GNSS, "1.csv") and "have changed" in move.mrefgeo.ok("describe", "1.csv")
    assert move(GNSS, "1.csv", "2.csv", "--from", "SIRGAS2000", "--t0", 2000.4) == changed == move(GNSS, "2.csv", "3.csv")
    move.write("1.csv", [HEADER, *ROWS])
    assert move(GNSS, "1.csv", "4.csv", "--overrule") == move(GNSS, "a.csv", "5.csv")


@pytest.mark.parametrize("name", ["1.gpkg", "1.shp", "1.geojson"])
@pytest.mark.parametrize("output", [None, "2.kml"])
def test_an_edited_layer_is_refused(move, name, output):
    move(MOVE, layer_file(move.folder / "a.gpkg", count=3, lote=1).name, name)
    dataset = ogr.Open(str(move.folder / name), 1)
    feature = dataset.GetLayer().GetNextFeature()
    feature.GetGeometryRef().SetPoint(0, EAST, NORTH, HEIGHT)
    dataset.GetLayer().SetFeature(feature)
    del dataset
    assert move.mrefgeo(*MOVE, "-o", output or "out/", name).returncode == 1 and "edited since" in move.mrefgeo.last.stderr


def test_overrule_does_not_move_a_result_again(move):
    move(GNSS, "a.csv", "1.csv", "--overrule")
    assert "would move them twice" in move.refusal(GNSS, "1.csv", "--overrule")


def test_overrule_sets_aside_a_record_that_only_tells_of_a_copy(move):
    move(GNSS, "a.csv", "1.csv", "--from", "SIRGAS2000", "--t0", 2000.4)
    assert move(GNSS, "1.csv", "2.csv") == move.lines("a.csv") and "If the coordinates are still in IGb20, pass --overrule" in move.said
    assert move(GNSS, "1.csv", "2.csv", "--overrule") == move(GNSS, "a.csv", "3.csv")


def test_a_result_can_go_on_to_another_frame(move):
    move(SAD69, "a.csv", "1.csv", "--to-srid", 31982)
    back = move("transform --to SAD69 --to-srid 29193".split(), "1.csv", "2.csv")
    assert place_in(back[1]) == pytest.approx([EAST, NORTH], abs=2e-3, rel=0)


OLD_RECORD = "mrefgeo record: frame=SIRGAS2000; epoch=2000.4; from=IGb20; t0=2025.5; model=VEMOS; params=IERS;{} version=1.2.0;"


def test_a_sidecar_of_1_2_0_is_believed_by_its_first_point(move):
    record = OLD_RECORD.format(f" first_lon={LON:.8f}; first_lat={LAT:.8f};")
    move.write("a.csv.mrefgeo", [record])
    assert move(GNSS, "a.csv", "1.csv") == move(SAD69, "a.csv", "2.csv") == move.lines("a.csv") and move.lines("1.csv.mrefgeo") == [record]
    move.write("a.csv", [HEADER, *reversed(ROWS)])
    assert "first point is not where" in move.refusal(GNSS, "a.csv")


def test_a_record_of_1_2_0_within_a_file_is_believed_but_names_no_crs(move):
    move.write("a.dxf", ["999", OLD_RECORD.format(""), dxf_text(f"0 POINT 8 0 10 {EAST} 20 {NORTH}").strip()])
    assert move(GNSS, "a.dxf", "1.dxf") == move.lines("a.dxf")
    assert "nothing says in which CRS" in move.refusal(GNSS, "a.dxf", "--to-srid", 31982)


@pytest.mark.parametrize("command", [GNSS, SAD69])
@pytest.mark.parametrize("more", [[], ["--to-srid", 31982], ["--to-srid", 4674, "--shifts"]])
@pytest.mark.parametrize("separator", [";", " "])
def test_with_marks_only_a_new_row_moves(move, command, more, separator):
    move.write("a.csv", [line.replace(";", separator) for line in (HEADER, *ROWS)])
    header, *rows = move(command, "a.csv", "1.csv", "--mark", *more)
    assert header.endswith(f"geom_frame{separator}geom_epoch") and rows[0].endswith(f"SIRGAS2000{separator}2000,4")
    move.write("1.csv", [header, NEW_ROW.replace(";", separator), *rows])
    assert move(command, "1.csv", "2.csv", "--mark", *more) == [header, rows[0].replace("M01", "M09"), *rows] and "new rows: 1" in move.said


def test_marks_outlive_the_record_but_do_not_tell_the_crs(move):
    once = move(GNSS, "a.csv", "1.csv", "--mark", "--to-srid", 31982)
    (move.folder / "1.csv.mrefgeo").unlink()
    assert "If it is in SRID 31982, give that as --from-srid" in move.refusal(GNSS, "1.csv", "--to-srid", 31982)
    assert move(GNSS, "1.csv", "2.csv", "--to-srid", 31982, "--from-srid", 31982, "--overrule") == once


def test_marks_that_are_emptied_or_overruled_get_a_warning(move):
    header, *rows = move(GNSS, "a.csv", "1.csv", "--mark")
    assert move(GNSS, "1.csv", "2.csv", "--overrule") == [header, *rows] and "--overrule does not apply" in move.said
    move.write("1.csv", [header, *(row.replace("SIRGAS2000", "") for row in rows)])
    move(GNSS, "1.csv", "3.csv")
    assert "these very points are in SIRGAS2000" in move.said


def test_a_result_that_was_packed_keeps_its_record(move):
    once = move(GNSS, "a.csv", "1.csv")
    run("gzip", move.folder / "1.csv")
    assert move(GNSS, "1.csv.gz", "2.csv") == once


def test_results_in_two_zones_do_not_share_a_column(move):
    move(GNSS, "a.csv", "1.csv", "--to-srid", 31982)
    assert "but the first point is in SRID 31983" in move.refusal([*GNSS, "a.csv"], "1.csv")
    rows = [[float(cell) for cell in row.split(",")[1:3]] for row in move([*GNSS, "a.csv"], "1.csv", "2.csv", "--to-srid", 31983)[1:]]
    assert rows[0] == pytest.approx(rows[3], abs=1e-3, rel=0)


def test_a_new_placemark_in_marked_kml_moves_in_another_format(move):
    place = f"<Placemark><Point><coordinates>{LON},{LAT}</coordinates></Point></Placemark>"
    move.write("a.kml", [kml_text(f"<Folder><name>Lotes</name>{place}</Folder>")])
    move.write("1.kml", [line.replace("</Folder>", f"</Folder><Folder><name>Novos</name>{place}</Folder>") for line in move(MOVE, "a.kml", "1.kml", "--mark")])
    [old] = move(MOVE, "1.kml", "2.gpkg")
    assert ogr.CreateGeometryFromWkb(read(move.folder / "2.gpkg", 1)[0][2]).GetPoint_2D() == pytest.approx(old, abs=1e-9, rel=0)


def test_a_result_can_be_marked_afterwards(move):
    move(GNSS, "a.csv", "1.csv")
    assert move(GNSS, "1.csv", "2.csv", "--mark") == move(GNSS, "a.csv", "3.csv", "--mark")


@pytest.mark.parametrize("extension", ["xlsx", "ods"])
def test_a_new_row_of_a_marked_sheet(move, extension):
    book = openpyxl.Workbook()
    for row in [["nome", "E", "N", "geom_frame", "geom_epoch", "obs"], ["old", EAST, NORTH, "SIRGAS2000", 2000.4, "a"],
                ["new", EAST, NORTH, None, None, "b"], ["last", EAST, NORTH]]:
        book.active.append(row)
    book.save(move.folder / "a.xlsx")
    gdal.VectorTranslate(str(move.folder / "a.ods"), str(move.folder / "a.xlsx"), format="ODS")
    move(GNSS, f"a.{extension}", f"1.{extension}")
    old, new, last = (fields for _, fields, _ in read(move.folder / f"1.{extension}"))
    assert old == read(move.folder / f"a.{extension}")[0][1] and new["N"] == pytest.approx(NORTH - 0.316, abs=0.01, rel=0)
    assert new == {**old, "nome": "new", "E": new["E"], "N": new["N"], "obs": "b"} and last == {**new, "nome": "last", "obs": None}


@pytest.mark.parametrize("command, crs", [(GNSS, "EPSG:31983"), (SAD69, "EPSG:29193")])
@pytest.mark.parametrize("first, converted", [("gpkg", "shp"), ("shp", "geojson"), ("geojson", "gpkg")])
def test_marks_survive_another_program_and_a_new_feature_moves(move, shared_db, command, crs, first, converted):
    gdal.VectorTranslate(str(move.folder / f"b.{first}"), str(layer_file(move.folder / "a.gpkg", crs, count=2, lote=1)))
    once = move(command, f"b.{first}", f"1.{first}", "--mark")
    run("ogr2ogr", "-nomd", move.folder / f"2.{converted}", move.folder / f"1.{first}")
    dataset = ogr.Open(str(move.folder / f"2.{converted}"), 1)
    feature = ogr.Feature(dataset.GetLayer().GetLayerDefn())
    feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT Z ({EAST} {NORTH} {HEIGHT})"))
    dataset.GetLayer().CreateFeature(feature)
    del dataset
    twice = move(command, f"2.{converted}", f"3.{converted}")
    assert sum(twice[:2], ()) == pytest.approx(sum(once, ()), abs=1e-6, rel=0) and twice[2] == right_place(shared_db, command)
    assert {(fields["geom_frame"], fields["geom_epoch"]) for _, fields, _ in read(move.folder / f"3.{converted}")} == {("SIRGAS2000", 2000.4)}


@pytest.mark.parametrize("typed", [False, True])
def test_marks_in_kml_survive_gdal(move, typed):
    move.write("a.kml", [kml_text(f"<Placemark><name>A</name><Point><coordinates>{LON},{LAT}</coordinates></Point></Placemark>")])
    if typed:
        run("ogr2ogr", move.folder / "a.kml", layer_file(move.folder / "a.gpkg", lote=1))
    move(MOVE, "a.kml", "1.kml", "--mark")
    run("ogr2ogr", move.folder / "2.gpkg", move.folder / "1.kml")
    assert move(MOVE, "2.gpkg", "3.gpkg") == points_of(move.folder / "1.kml") != points_of(move.folder / "a.kml")


@pytest.mark.parametrize("geometry", ["geom", "the_geom", "geom_2000"])
def test_a_table_that_was_normalized_stays(move, geometry):
    fields = {"frame": "IGb20", "surveyed_on": "2025-07-15", f"{geometry}_frame": "SIRGAS2000", f"{geometry}_epoch": 2000.4}
    run("ogr2ogr", "-lco", f"GEOMETRY_NAME={geometry}", move.folder / "b.gpkg", layer_file(move.folder / "a.gpkg", **fields))
    move(MOVE, "b.gpkg", "1.gpkg", "--overrule")
    assert read(move.folder / "1.gpkg") == read(move.folder / "b.gpkg")


def test_a_format_with_no_columns_says_that_it_has_no_marks(move):
    move.write("a.gpx", [f'<gpx><wpt lat="{LAT}" lon="{LON}"/></gpx>'])
    move(MOVE, "a.gpx", "1.gpx", "--mark")
    assert "--mark adds none" in move.said


def test_folders_of_kml_are_moved_one_at_a_time(move):
    folder = f"<Folder><name>{{}}</name><Placemark><Point><coordinates>{LON},{LAT}</coordinates></Point></Placemark></Folder>"
    move.write("a.kml", [kml_text(folder.format("Lotes") + folder.format("Marcos"))])
    once = move(MOVE, "a.kml", "1.kml", "--layer", "Lotes")
    assert move(MOVE, "1.kml", "2.kml", "--layer", "Lotes") == once and 'folder "Lotes" was already moved' in move.refusal(MOVE, "1.kml")
    assert move(MOVE, "2.kml", "3.kml", "--layer", "Marcos")[0] == move(MOVE, "a.kml", "whole.kml")[0]
    assert move(MOVE, "3.kml", "5.kml") == move.lines("3.kml") and "not moved again" in move.said
    assert move(MOVE, "whole.kml", "4.kml", "--layer", "Marcos") == move.lines("whole.kml")


def test_a_copy_of_a_view_is_not_moved_again(move):
    shutil.copy(layer_file(move.folder / "a.gpkg", count=2), move.folder / "b.gpkg")
    sqlite3.connect(move.folder / "b.gpkg").executescript("""CREATE VIEW one AS SELECT * FROM lotes WHERE fid = 1;
        INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('one', 'features', 31983);
        INSERT INTO gpkg_geometry_columns VALUES ('one', 'geom', 'POINT', 31983, 1, 0)""")
    once = move(MOVE, "b.gpkg", "1.gpkg")
    assert move(MOVE, "1.gpkg", "2.shp", "--layer", "one") == once[:1]
