"""When the file says one thing and the options another, the command stops and names the way to choose each."""
import pytest

from samples import EAST, LAT, LON, NORTH, layer_file
from test_layers import MOVE
from test_second_runs import GNSS, HEADER, ROWS, SAD69, Runs, place_in, right_place

TITLE = ["Sistema de referência SIRGAS2000;;;", "Tipo de Coordenada:;UTM;Meridiano Central (°):;-45;Hemisfério:;Sul"]
WITH_DATUM = [HEADER + ";Datum", ROWS[0] + ";SIRGAS2000"]


@pytest.fixture
def move(mrefgeo):
    return Runs(mrefgeo)


@pytest.mark.parametrize("command, lines", [(GNSS, [*TITLE, HEADER, ROWS[0]]), (SAD69, [*TITLE, HEADER, ROWS[0]]), (SAD69, WITH_DATUM)])
def test_a_title_or_a_datum_against_from(move, shared_db, command, lines):
    move.write("a.csv", lines)
    assert f"is in SIRGAS2000, but --from is {command[2]}" in move.refusal(command, "a.csv")
    assert move("transform --to SIRGAS2000 --from-srid 31983".split(), "a.csv", "1.csv") == lines
    overruled = move(command, "a.csv", "2.csv", "--overrule")
    assert place_in(overruled[-1]) == right_place(shared_db, command) and move(command, "2.csv", "3.csv") == overruled


def test_a_datum_column_that_names_the_target_comes_first_with_a_warning(move):
    move.write("a.csv", WITH_DATUM)
    assert move(GNSS, "a.csv", "1.csv") == WITH_DATUM and "WARNING:  line 2, station M01: the file already names SIRGAS2000" in move.said
    assert "but --from is IGb20" in move.refusal(GNSS, "a.csv", "--to", "ITRF2014")


def test_two_names_of_one_frame_do_not_disagree(move):
    move.write("a.csv", ["Datum: ITRF2020", HEADER, *ROWS])
    assert move(GNSS, "a.csv", "1.csv")[0] == "Datum: SIRGAS2000"


@pytest.mark.parametrize("lines", [["Época: 2019,5", HEADER, ROWS[0]], [HEADER + ";Data", ROWS[0] + ";02/07/2019"]])
def test_a_date_against_t0(move, shared_db, lines):
    move.write("a.csv", lines)
    assert "but --t0 is 2025.5" in move.refusal(GNSS, "a.csv")
    assert place_in(move(GNSS, "a.csv", "1.csv", "--overrule")[-1]) == right_place(shared_db, GNSS)


def test_a_coordinate_epoch_against_the_options(move):
    layer_file(move.folder / "a.gpkg", "EPSG:9000", f"POINT ({LON} {LAT})", 2015.5)
    assert "is in ITRF2014, but --from is IGb20" in move.refusal(MOVE, "a.gpkg")
    assert "epoch is 2015.5000" in move.refusal(MOVE, "a.gpkg", "--from", "IGb14")


@pytest.mark.parametrize("lines, words", [([TITLE[1], HEADER, ROWS[0]], "central meridian 45"), (["UTM zona 23 S", HEADER, ROWS[0]], "zone 23"),
                                          (["# EPSG:31983", HEADER, ROWS[0]], "EPSG 31983"), ([HEADER + ";Fuso", ROWS[0] + ";23K"], "zone 23K")])
def test_a_zone_against_from_srid(move, lines, words):
    move.write("a.csv", lines)
    assert f"states {words}, but --from-srid is SRID 31982" in move.refusal(GNSS, "a.csv", "--from-srid", 31982)
    move(GNSS, "a.csv", "1.csv", "--from-srid", 31982, "--overrule")


@pytest.mark.parametrize("title", ["Bairro Centro, zona 3", "Coordenadas UTM - 23/07/2025", "Coordenadas UTM - 21/07/2025", "Planta UTM 1:1000", "Coordenadas UTM 3D",
                                   "UTM (22ª campanha)", "Marco de origem MC-01, coordenadas UTM", "Coordenadas UTM - Loteamento Zona 2"])
def test_other_numbers_in_a_title_or_a_column_are_no_zones(move, title):
    move.write("a.csv", [title, HEADER + ";Zona;MC", ROWS[0] + ";2;12"])
    lines = move(GNSS, "a.csv", "1.csv", "--to-srid", 31982)
    assert lines[0] == title and lines[-1].endswith(";2;12")


@pytest.mark.parametrize("title, after", [("Fazenda - Datum SAD69 - Fuso 23S", "Fazenda - Datum SIRGAS2000 - Fuso 22S"),
                                          ("Datum SAD69, MC 45 W, EPSG:29193", "Datum SIRGAS2000, MC 51 W, EPSG:31982"),
                                          ("Sistema: SAD69 / UTM zone 23S", "Sistema: SIRGAS2000 / UTM zone 22S"),
                                          ("Datum horizontal: SAD-69", "Datum horizontal: SIRGAS2000"), ("Coordenadas em SAD69", "Coordenadas em SIRGAS2000")])
def test_titles_as_people_write_them(move, title, after):
    move.write("a.csv", [title, HEADER, *ROWS])
    assert move(SAD69, "a.csv", "1.csv", "--to-srid", 31982)[0] == after and move.said == "" and "but --from is IGb20" in move.refusal(GNSS, "a.csv")


@pytest.mark.parametrize("name", ["SAD69(96)", "SAD69/96"])
def test_a_title_may_name_the_adjustment_of_1996(move, name):
    move.write("a.csv", [f"Datum: {name}", HEADER, *ROWS])
    assert f"is in {name}, but --from is SAD69" in move.refusal(SAD69, "a.csv")
    assert move(SAD69, "a.csv", "1.csv", "--from", "SAD69(96)", "--from-srid", 5533)[0] == "Datum: SIRGAS2000"


def test_a_label_against_from_srid(move):
    layer_file(move.folder / "a.shp", "EPSG:31982", f"POINT ({EAST} {NORTH})")
    assert '22S", but --from-srid is SRID 31983' in move.refusal(GNSS, "a.shp")
    assert move(GNSS, "a.shp", "1.shp", "--overrule") == move(MOVE, layer_file(move.folder / "b.shp", wkt=f"POINT ({EAST} {NORTH})").name, "2.shp")


def test_a_stated_zone_follows_the_new_crs(move):
    move.write("a.csv", [TITLE[1], "EPSG: 31983", HEADER + ";Fuso;MC;SRID", ROWS[0] + ";23S;45 W;31983"])
    title, code, _, row = move(GNSS, "a.csv", "1.csv", "--to-srid", 31982)
    assert (title, code) == (TITLE[1].replace("-45", "-51"), "EPSG: 31982") and row.endswith(";22S;51 W;31982")
    title, _, _, row = move(GNSS, "a.csv", "2.csv", "--to-srid", 31976)
    assert title.endswith("-51;Hemisfério:;Norte") and ";22N;" in row
    move(GNSS, "a.csv", "3.csv", "--to-srid", 5880)
    assert '"45" names the old projection' in move.said


def test_a_frame_column_that_holds_no_frame_stays(move):
    move.write("a.csv", [HEADER + ";marco de referencia", ROWS[0] + ";RN 2045"])
    for more in [], ["--overrule"]:
        assert move(GNSS, "a.csv", "1.csv", *more)[1].endswith(";RN 2045")


def test_a_layers_datum_field_gives_way(move, shared_db):
    layer_file(move.folder / "a.gpkg", "EPSG:29193", datum="SIRGAS2000")
    assert move(SAD69, "a.gpkg", "1.gpkg")[0] == right_place(shared_db, SAD69) and "though the file names SIRGAS2000" in move.said
