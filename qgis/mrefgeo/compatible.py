"""Names that QGIS 4 and Qt 6 have moved. The newest spelling that exists is used."""
import functools
from typing import Any

from qgis import core
from qgis.PyQt import QtCore


def first_of(*paths: str) -> Any:
    for path in paths:
        root, *rest = path.split(".")
        found = functools.reduce(lambda owner, name: getattr(owner, name, None), rest, getattr(core, root, None) or getattr(QtCore, root, None))
        if found is not None:
            return found
    raise AttributeError(paths[0])


def shape(name: str) -> Any:
    return first_of(f"Qgis.WkbType.{name}", f"QgsWkbTypes.{name}")


def layer_kind(name: str) -> Any:
    return first_of(f"Qgis.ProcessingSourceType.Vector{name}", f"QgsProcessing.TypeVector{name}")


ADVANCED = first_of("Qgis.ProcessingParameterFlag.Advanced", "QgsProcessingParameterDefinition.FlagAdvanced")
ANY_VALIDITY = first_of("Qgis.ProcessingFeatureSourceFlag.SkipGeometryValidityChecks", "QgsProcessingFeatureSource.FlagSkipGeometryValidityChecks")
REAL_NUMBER = first_of("Qgis.ProcessingNumberParameterType.Double", "QgsProcessingParameterNumber.Double")
TEXT_FIELD = first_of("Qgis.ProcessingFieldParameterDataType.String", "QgsProcessingParameterField.String")
DATE_ONLY = first_of("Qgis.ProcessingDateTimeParameterDataType.Date", "QgsProcessingParameterDateTime.Date")
WKT2 = first_of("Qgis.CrsWktVariant.Preferred", "QgsCoordinateReferenceSystem.WKT_PREFERRED")
FAST_INSERT = first_of("QgsFeatureSink.Flag.FastInsert", "QgsFeatureSink.FastInsert")
BACKWARDS = first_of("Qgis.TransformDirection.Reverse", "QgsCoordinateTransform.ReverseTransform")
HAS_META_TYPES = core.Qgis.versionInt() >= 33800
TEXT = QtCore.QMetaType.Type.QString if HAS_META_TYPES else QtCore.QVariant.String
NUMBER = QtCore.QMetaType.Type.Double if HAS_META_TYPES else QtCore.QVariant.Double
