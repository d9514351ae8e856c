"""The hints about an old datum's SRID lead to a call that works."""
import psycopg2
import pyproj
import pytest

from harness import sql_examples


def hint_of(db, query):
    with pytest.raises(psycopg2.errors.InvalidParameterValue) as error:
        db.rows(query)
    return error.value.diag.message_hint


def test_a_map_to_a_frame_with_no_projections(any_db):
    call = "mrefgeo_transform(ST_Point(670000, 7183000, 29192), 'SAD69', 'IGc20', NULL, 2000.4, params => 'IBGE3'{})"
    assert hint_of(any_db, "SELECT " + call.format("")).startswith("Pass 31982 as to_srid")
    [result] = any_db.rows(f"SELECT ST_X(p), ST_Y(p) FROM {call.format(', to_srid => 31982')} AS p")
    # EPSG:15485 is IBGE's three parameters. At 2000.4, IGc20 is within 2 cm of SIRGAS2000.
    lat_lon = pyproj.Transformer.from_crs(29192, 4618).transform(670000, 7183000)
    lat_lon = pyproj.Transformer.from_pipeline("urn:ogc:def:coordinateOperation:EPSG::15485").transform(*lat_lon)
    assert result == pytest.approx(pyproj.Transformer.from_crs(4674, 31982).transform(*lat_lon), abs=0.02, rel=0)
    assert not any_db.connection.notices


def test_a_static_frame_borrows_no_code(any_db):
    assert "31982" not in hint_of(any_db, "SELECT mrefgeo_transform(ST_Point(670000, 7183000, 29192), 'SAD69', 'CR05', NULL)")


def test_the_hint_names_the_way_for_a_column(any_db):
    hint = hint_of(any_db, "SELECT mrefgeo_transform(ST_Point(670000, 7183000, 29192), 'SAD69(96)', 'SIRGAS2000', NULL)")
    assert "5858" in hint and "UpdateGeometrySRID" in hint


@pytest.mark.parametrize("table", ["blocks", "corners"])
def test_the_manual_relabels_a_column(db, table):
    [example] = [example for example in sql_examples("docs/datums.md") if f"CREATE TABLE {table}" in example]
    create, relabel = example.split(";", 1)
    db.rows(f"{create}; INSERT INTO {table} VALUES (ST_Point(670000, 7183000, 29192)); {relabel}")
    assert db.value(f"SELECT ST_AsEWKT(geom) FROM {table}") == "SRID=5858;POINT(670000 7183000)"
    assert db.value(f"SELECT ST_SRID(mrefgeo_transform(geom, 'SAD69(96)', 'SIRGAS2000', NULL)) FROM {table}") == 31982
