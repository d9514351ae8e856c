"""Layers of mixed geometry types. QGIS names one after its first feature, and its file writer drops the Z and M that the name lacks."""
import os
from typing import Any

from qgis.core import QgsFeature, QgsFeatureRequest, QgsProcessingOutputLayerDefinition, QgsProcessingUtils, QgsVectorLayer, QgsWkbTypes

from .compatible import ANY_VALIDITY, shape as shape_named


def shape_of(source: Any, feedback: Any) -> tuple[Any, bool]:
    """The type for a copy of the layer, and whether that type leaves out a Z or an M."""
    shapes = {source.wkbType()}
    for feature in source.getFeatures(QgsFeatureRequest().setNoAttributes(), ANY_VALIDITY):
        if feedback.isCanceled():
            break
        if feature.hasGeometry():
            shapes.add(feature.geometry().wkbType())
    if len({QgsWkbTypes.multiType(shape) for shape in shapes}) == 1:
        return source.wkbType(), False
    return shape_named("Unknown"), any(QgsWkbTypes.hasZ(shape) or QgsWkbTypes.hasM(shape) for shape in shapes)


def on_disk(destination: Any, name: str) -> Any:
    """A memory layer holds one type, so a temporary GeoPackage stands in for it."""
    is_definition = isinstance(destination, QgsProcessingOutputLayerDefinition)
    if not str(destination.sink.staticValue() if is_definition else destination).startswith(("memory:", "TEMPORARY_OUTPUT")):
        return destination
    return QgsProcessingOutputLayerDefinition(QgsProcessingUtils.generateTempFilename(f"{name}.gpkg"), destination.destinationProject if is_definition else None)


def is_file(place: str) -> bool:
    return os.path.isfile(place.split("|")[0])


class GeoPackageSink:
    """Fills an empty GeoPackage through its provider, which takes each geometry as it is."""

    def __init__(self, place: str, fields: Any) -> None:
        self.layer = QgsVectorLayer(place, "", "ogr")
        self.sources = [fields.lookupField(name) for name in self.layer.fields().names()]

    def addFeature(self, feature: Any, *_: Any) -> bool:
        copy = QgsFeature(feature)
        copy.setAttributes([feature[index] if index >= 0 else None for index in self.sources])
        return bool(self.layer.dataProvider().addFeature(copy))

    def lastError(self) -> str:
        return str(self.layer.dataProvider().lastError())
