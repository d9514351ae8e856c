"""The second layer minus the first, for features of the same name."""
import math
from typing import Any

from qgis.core import (NULL, QgsPoint, QgsProcessingException, QgsProcessingOutputNumber, QgsProcessingParameterFeatureSink,
                       QgsProcessingParameterFeatureSource, QgsProcessingParameterField)

from .algorithm import Algorithm, Values, add_feature, features_of, make_feature, make_fields
from .compatible import layer_kind, shape
from .texts import say

BATCH_PAIRS = 5000
SHOWN_NAMES = 50


def first_vertices(source: Any, key: str, feedback: Any) -> dict[str, tuple[str, Any]]:
    """By the name in upper case."""
    points: dict[str, tuple[str, Any]] = {}
    if source.fields().lookupField(key) < 0:
        raise QgsProcessingException(say("The layer has no field \"%s\".",  key))
    for feature in features_of(source):
        if feedback.isCanceled():
            break
        name = str(feature[key]).strip()
        if name.upper() in points:
            raise QgsProcessingException(say("The name \"%s\" is repeated in %s.",  name, source.sourceName()))
        if feature[key] == NULL or feature.geometry().isEmpty():
            feedback.pushWarning(say("Only in %s: %s", source.sourceName(), f"#{feature.id()}"))
        else:
            points[name.upper()] = name, feature.geometry().vertexAt(0)
    return points


class CompareLayers(Algorithm):
    KEY = "compare"

    def displayName(self) -> str:
        return say("Compare two layers")

    def shortHelpString(self) -> str:
        return say("The second layer minus the first, in metres, for features of the same name. A line or a polygon counts by its first vertex. "
                   "No datum shift is applied.")

    def add_parameters(self) -> None:
        for name, label in ("FIRST", say("First layer")), ("SECOND", say("Second layer")):
            self.add(QgsProcessingParameterFeatureSource, name, label, [layer_kind("AnyGeometry")])
            self.add(QgsProcessingParameterField, f"{name}_KEY", say("Its field of names"), None, name)
        self.add(QgsProcessingParameterFeatureSink, "OUTPUT", say("Result"), layer_kind("Point"))
        self.addOutput(QgsProcessingOutputNumber("RMSE", say("Horizontal RMSE (m)")))

    def work(self, engine: Any, feedback: Any) -> Values:
        sources = [self.source(name) for name in ("FIRST", "SECOND")]
        first, second = (first_vertices(source, self.text(key) or "", feedback) for source, key in zip(sources, ("FIRST_KEY", "SECOND_KEY")))
        for source, own, other in zip(sources, (first, second), (second, first)):
            alone = [name for key, (name, _) in own.items() if key not in other]
            if alone:
                feedback.pushWarning(say("Only in %s: %s", source.sourceName(), ", ".join(alone[:SHOWN_NAMES]) + f" ({len(alone)})"))
        sink, place = self.sink("OUTPUT", make_fields("name", "d_north d_east d_up horizontal spatial"), shape("Point"), sources[0].sourceCrs())
        keys = [key for key in first if key in second]
        squares = 0.0
        for start in range(0, len(keys), BATCH_PAIRS):
            if feedback.isCanceled():
                return {}
            batch = keys[start:start + BATCH_PAIRS]
            pairs = [(first[key][1], second[key][1]) for key in batch]
            for key, (point, _), (north, east, up) in zip(batch, pairs, engine.differences(pairs, [source.sourceCrs() for source in sources])):
                level = math.hypot(north, east)
                add_feature(sink, make_feature(QgsPoint(point.x(), point.y()).asWkb(), [first[key][0], north, east, up, level, math.hypot(level, up)]))
                squares += level ** 2
            feedback.setProgress(100 * (start + len(batch)) / len(keys))
        rmse = math.sqrt(squares / len(keys)) if keys else None
        feedback.pushInfo(say("Horizontal RMSE (m)") + f": {rmse} (n = {len(keys)})")
        return {"OUTPUT": place, "RMSE": rmse}
