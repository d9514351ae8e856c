"""The manual's examples run, its recipes do what it says, and its generated parts are current."""
import re
import shutil

import pytest

from harness import CHECKOUT, psql, sql_examples

PAGES = ["README.md", "data/README.md", "tools/README.md"] + sorted(f"docs/{page.name}" for page in (CHECKOUT / "docs").glob("*.md"))
SEEDS = CHECKOUT / "tests/fuzz/seeds"


@pytest.mark.parametrize("page", [page for page in PAGES if sql_examples(page) and page not in ("docs/replication.md", "docs/any-postgis.md")])
def test_examples_run(doc_db, tmp_path, page):
    shutil.copy(SEEDS / "stations/desktop.txt", tmp_path / "stations.txt")
    shutil.copy(SEEDS / "grid/sirgas.txt", tmp_path / "grid.txt")
    script = "".join(sql_examples(page)).replace("north.example", doc_db.host)
    assert psql(doc_db, f"DROP ROLE IF EXISTS geodesist;\n{script}\\echo done", tmp_path).endswith("done\n")


def test_the_cadastres_recipes(doc_db):
    doc_db.rows("CREATE TABLE raw_stations AS TABLE stations")
    examples = sql_examples("docs/cadastre.md")
    psql(doc_db, "".join(examples))
    wanted = "mrefgeo_transform({}.geom, 'IGb14', 'SIRGAS2000', {}.surveyed_on, 2000.4, 'MREFGEO2026')"

    assert doc_db.value("SELECT bool_and(legal = mrefgeo_transform(geom, 'IGb14', 'SIRGAS2000', '2021-07-15', NULL, 'MREFGEO2026') AND NOT legal = geom) FROM surveys")
    [by_extent] = re.findall(r"SELECT id FROM surveys_2000.*", "".join(examples))
    assert "surveys_2000_idx" in doc_db.plan(by_extent) and len(doc_db.rows(by_extent)) == 26

    assert doc_db.value("""SELECT count(*) FROM all_parcels JOIN old_parcels AS old
                           ON all_parcels.geom = mrefgeo_transform(old.geom, 'SAD69', 'SIRGAS2000', NULL)""") == 200

    doc_db.rows("INSERT INTO parcels SELECT id + 2000, geom, frame, surveyed_on FROM surveys")
    psql(doc_db, examples[0])
    assert doc_db.value(f"SELECT count(*) FROM parcels AS p JOIN surveys AS s ON (p.id - 1) % 2000 = s.id - 1 AND p.geom = {wanted.format('s', 's')}") == 4000
    assert doc_db.value(f"""SELECT max(ST_3DDistance(s.geom, ST_Transform({wanted.format('r', 'r')}, 31982)))
                            FROM stations AS s JOIN raw_stations AS r USING (id)""") < 2e-5


def test_the_reference_is_current(db):
    assert (CHECKOUT / "docs/reference.md").read_text() == psql(db, "\\i scripts/lib/reference.sql")


@pytest.mark.parametrize("name", ["left_out_table", "official_table"])
def test_the_accuracy_tables_are_current(db, name):
    table = psql(db, f"\\i scripts/lib/stations.sql\n\\i scripts/lib/accuracy.sql\nTABLE {name}")
    assert table.count("\n") > 3 and table in (CHECKOUT / "docs/accuracy.md").read_text()


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", (CHECKOUT / page).read_text()):
            if path.startswith("https:"):
                continue
            target = (CHECKOUT / page).parent / path if path else CHECKOUT / page
            assert target.is_file(), (page, path)
            assert not anchor or re.search(f"^#+ {anchor.replace('-', ',?[- ]')}$", target.read_text(), re.I | re.M), (page, anchor)
