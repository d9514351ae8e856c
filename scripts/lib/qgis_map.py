"""Draws a layer of arrows in headless QGIS. Arguments: a libpq connection string, and the picture to write."""
import os
import pathlib
import sys
from typing import Any

from qgis.core import QgsApplication, QgsDataSourceUri, QgsFillSymbol, QgsMapRendererSequentialJob, QgsMapSettings, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QSize

STYLE = pathlib.Path(__file__).resolve().parents[2] / "qgis" / "mrefgeo_arrows.qml"


def start_qgis() -> Any:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QgsApplication([], False)
    application.initQgis()
    return application


def database_layer(connection: str, source: str) -> Any:
    """source is a table, a view, or a query in brackets. QGIS finds its type and CRS by itself."""
    uri = QgsDataSourceUri(connection)
    uri.setDataSource("" if source.startswith("(") else "public", source, "geom", "", "id")
    return QgsVectorLayer(uri.uri(), source, "postgres")


def style_as_arrows(layer: Any) -> Any:
    message, is_loaded = layer.loadNamedStyle(str(STYLE))
    if not is_loaded:
        raise RuntimeError(message)
    return layer


def render(layers: list[Any]) -> Any:
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(layers[0].crs())
    settings.setExtent(QgsRectangle(-90, -57, -32, 15))
    settings.setOutputSize(QSize(725, 900))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


def draw_vemos(connection: str, path: str) -> None:
    countries = QgsVectorLayer(QgsApplication.pkgDataPath() + "/resources/data/world_map.gpkg|layername=countries", "countries", "ogr")
    countries.renderer().setSymbol(QgsFillSymbol.createSimple({"color": "#f3f0e8", "outline_color": "#b5b0a5", "outline_width": "0.15"}))
    arrows = "(SELECT * FROM mrefgeo_velocity_arrows('VEMOS2022', scale => 1.2e7, extent => ST_MakeEnvelope(-90, -56, -32, 14), step => 2))"
    render([style_as_arrows(database_layer(connection, arrows)), countries]).save(path)


if __name__ == "__main__":
    qgis = start_qgis()
    draw_vemos(sys.argv[1], sys.argv[2])
    qgis.exitQgis()
