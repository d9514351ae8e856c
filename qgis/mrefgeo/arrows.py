"""A model's velocities as arrows, in their style."""
from pathlib import Path
from typing import Any

from qgis.core import (QgsCoordinateReferenceSystem, QgsProcessingException, QgsProcessingLayerPostProcessorInterface, QgsProcessingParameterExtent,
                       QgsProcessingParameterFeatureSink, QgsProcessingParameterNumber)

from .algorithm import Algorithm, Values, add_feature, make_feature, make_fields
from .compatible import REAL_NUMBER, layer_kind, shape
from .engine import LATIN_AMERICA
from .texts import say

MAX_ARROWS = 1e6

ARROWS = """
    SELECT ST_AsBinary(geom), north_mm, east_mm, length_mm
    FROM mrefgeo_velocity_arrows(%(model)s, NULL, %(scale)s, ST_GeomFromText(%(extent)s, 4326), %(step)s)"""


class Styler(QgsProcessingLayerPostProcessorInterface):
    alive: list["Styler"] = []  # QGIS owns each, but Python must not collect its half

    def postProcessLayer(self, layer: Any, *_: Any) -> None:
        layer.loadNamedStyle(str(Path(__file__).with_name("mrefgeo_arrows.qml")))
        layer.triggerRepaint()


class DrawArrows(Algorithm):
    KEY = "arrows"

    def displayName(self) -> str:
        return say("Draw a model's arrows")

    def shortHelpString(self) -> str:
        return say("A year of a model's motion, as arrows coloured by speed.")

    def add_parameters(self) -> None:
        self.add_list("MODEL", say("Model of motion (MREFGEO2026 is unofficial)"), "models", "MREFGEO2025")
        self.add(QgsProcessingParameterExtent, "EXTENT", say("Extent"), optional=True)
        self.add(QgsProcessingParameterNumber, "STEP", say("Degrees between arrows"), REAL_NUMBER, 1, minValue=0.001, maxValue=30)
        self.add(QgsProcessingParameterNumber, "SCALE", say("Exaggeration"), REAL_NUMBER, 5e6, minValue=1)
        self.add(QgsProcessingParameterFeatureSink, "OUTPUT", say("Result"), layer_kind("Line"))

    def work(self, engine: Any, feedback: Any) -> Values:
        degrees, model = QgsCoordinateReferenceSystem("EPSG:4326"), self.name_in("MODEL")
        extent = self.parameterAsExtent(self.given, "EXTENT", self.context, degrees)
        step, scale = (self.parameterAsDouble(self.given, name, self.context) for name in ("STEP", "SCALE"))
        west, south, east, north = LATIN_AMERICA
        if self.database:
            rows = self.database.rows(ARROWS, {"model": model, "extent": None if extent.isEmpty() else extent.asWktPolygon(), "step": step, "scale": scale})
        elif (extent.area() or (east - west) * (north - south)) > MAX_ARROWS * step ** 2:
            raise QgsProcessingException(say("a step of %s degrees is out of range, or makes over 1000000 arrows", step))
        else:
            rows = engine.arrows(model, extent, step, scale)
        sink, place = self.sink("OUTPUT", make_fields("", "north_mm east_mm length_mm"), shape("LineString"), degrees)
        for done, (wkb, *attributes) in enumerate(rows, 1):
            if feedback.isCanceled():
                return {}
            add_feature(sink, make_feature(wkb, attributes))
            feedback.setProgress(100 * done / len(rows))
        if self.context.willLoadLayerOnCompletion(place):
            Styler.alive.append(Styler())
            self.context.layerToLoadOnCompletionDetails(place).setPostProcessor(Styler.alive[-1])
        return {"OUTPUT": place}
