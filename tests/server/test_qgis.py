"""The QGIS guide's layers in headless QGIS, as a read-only role."""
import sys

import pytest

from harness import CHECKOUT, psql, sql_examples

pytestmark = pytest.mark.qgis
VIEW, VELOCITY_ARROWS, SHIFT_ARROWS, REGISTER = sql_examples("docs/qgis.md")


@pytest.fixture(scope="module")
def qgis():
    sys.path.append(str(CHECKOUT / "scripts/lib"))
    import qgis_map
    application = qgis_map.start_qgis()
    yield qgis_map
    application.exitQgis()
    # QGIS takes GDAL's drivers with it, and later tests need them.
    from osgeo import gdal
    gdal.AllRegister()


@pytest.fixture
def load(qgis, doc_db, request):
    # QGIS keeps its connections open, so each test's differ by name.
    def layer(source):
        psql(doc_db, """DO $$ BEGIN CREATE ROLE viewer LOGIN; EXCEPTION WHEN duplicate_object THEN END $$;
                        ALTER ROLE viewer SET default_transaction_read_only = on; GRANT SELECT ON ALL TABLES IN SCHEMA public TO viewer""")
        loaded = qgis.database_layer(f"{doc_db.again('viewer').dsn} application_name={abs(hash(request.node.name))}", source)
        assert loaded.isValid()
        return loaded

    psql(doc_db, VIEW)
    return layer


def as_query(example):
    return "(" + example[example.index("SELECT"):].strip().rstrip(";") + ")"


@pytest.mark.parametrize("source", ["parcels_2000", as_query(VIEW)], ids=["view", "query"])
def test_a_transformed_layer(load, doc_db, source):
    layer = load(source)
    assert (layer.crs().authid(), layer.wkbType(), layer.featureCount()) == ("EPSG:31982", 3, 2000)
    [wanted] = doc_db.rows("SELECT ST_XMin(box), ST_YMin(box), ST_XMax(box), ST_YMax(box) FROM (SELECT ST_Extent(geom) AS box FROM parcels_2000) AS whole")
    extent = layer.extent()
    assert (extent.xMinimum(), extent.yMinimum(), extent.xMaximum(), extent.yMaximum()) == pytest.approx(wanted, abs=1e-6, rel=0)
    assert bytes(layer.getFeature(7).geometry().asWkb()) == bytes(doc_db.value("SELECT ST_AsBinary(geom) FROM parcels_2000 WHERE id = 7"))
    assert layer.getFeature(7).geometry().vertexAt(0).y() == pytest.approx(8299900 - 0.26, abs=0.02)


def test_velocity_arrows_with_our_style(qgis, load):
    layer = qgis.style_as_arrows(load(as_query(VELOCITY_ARROWS)))
    assert (layer.crs().authid(), layer.wkbType(), layer.featureCount()) == ("EPSG:4326", 2, 1716)
    assert layer.renderer().symbol().symbolLayer(0).layerType() == "ArrowLine"
    picture = qgis.render([layer])
    colours = [picture.pixelColor(x, y) for x in range(300, 600) for y in range(200, 400)]
    assert sum(colour.green() > colour.red() + 40 for colour in colours) > 500


def test_shift_arrows(load):
    layer = load(as_query(SHIFT_ARROWS))
    assert (layer.crs().authid(), layer.wkbType(), layer.featureCount()) == ("EPSG:4326", 2, 2000)
    assert layer.getFeature(7)["north_mm"] == pytest.approx(-260, abs=20)


def test_a_registered_code(load, doc_db):
    psql(doc_db, REGISTER)
    crs = load("(SELECT id, mrefgeo_transform(geom, 'SIRGAS2000', 'ITRF2020', NULL, 2025, 'VEMOS')::geometry(PointZ, 9989) AS geom FROM stations)").crs()
    assert crs.isValid() and crs.isGeographic()
