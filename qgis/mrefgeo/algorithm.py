"""What the algorithms share: their parameters, the engine, and how its errors reach the user."""
from pathlib import Path
from typing import Any, Iterable, Optional

from qgis.core import (QgsFeature, QgsFeatureRequest, QgsField, QgsFields, QgsGeometry, QgsProcessingAlgorithm, QgsProcessingException,
                       QgsProcessingParameterProviderConnection, QgsProcessingParameterString, QgsSettings)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon

from . import library
from .compatible import ADVANCED, ANY_VALIDITY, FAST_INSERT, NUMBER, TEXT
from .engine import Engine
from .texts import say

Values = dict[str, Any]
NEWEST_MODEL = "MREFGEO2026"
# How the library's messages start for what a database can add.
UNKNOWN_NAMES = ("unknown frame", "unknown velocity model", "unknown parameter set", "unknown SRID")


def icon() -> Any:
    return QIcon(str(Path(__file__).with_name("icon.svg")))


def builtin_names(kind: str) -> list[str]:
    if not library.load():
        return []
    handle = library.Handle("en", lambda _: None, lambda: False)
    rows = handle.names(kind)
    handle.close()
    return sorted((row[0] for row in rows), key=lambda name: (not name.startswith(("IG", "MREFGEO", "VEMOS")), name.upper()))


def make_fields(texts: str, numbers: str) -> Any:
    fields = QgsFields()
    for names, kind in (texts, TEXT), (numbers, NUMBER):
        for name in names.split():
            fields.append(QgsField(name, kind))
    return fields


def make_feature(wkb: Optional[bytes], attributes: Iterable[Any]) -> Any:
    feature, geometry = QgsFeature(), QgsGeometry()
    if wkb is not None:
        geometry.fromWkb(bytes(wkb))
    feature.setGeometry(geometry)
    feature.setAttributes(list(attributes))
    return feature


def features_of(source: Any) -> Any:
    """A polygon that crosses itself moves as well as any other."""
    return source.getFeatures(QgsFeatureRequest(), ANY_VALIDITY)


def add_feature(sink: Any, feature: Any) -> None:
    if not sink.addFeature(feature, FAST_INSERT):
        raise QgsProcessingException(sink.lastError())


class Algorithm(QgsProcessingAlgorithm):
    KEY = ""
    database: Any

    def name(self) -> str:
        return self.KEY

    def icon(self) -> Any:
        return icon()

    def createInstance(self) -> "Algorithm":
        return type(self)()

    def add(self, kind: Any, name: str, label: str, *arguments: Any, is_advanced: bool = False, hints: Optional[list[str]] = None, **options: Any) -> None:
        parameter = kind(name, label, *arguments, **options)
        if is_advanced:
            parameter.setFlags(parameter.flags() | ADVANCED)
        if hints:
            parameter.setMetadata({"widget_wrapper": {"value_hints": hints}})
        self.addParameter(parameter)

    def add_list(self, name: str, label: str, kind: str, default: Optional[str] = None, **options: Any) -> None:
        """The list has the built-in names. A script may give any, and the dialog takes a database's in an advanced field."""
        self.add(QgsProcessingParameterString, name, label, default, hints=builtin_names(kind), **options)
        # A script that names no model keeps its results, and the dialog offers the newest.
        if kind == "models":
            self.parameterDefinition(name).setGuiDefaultValueOverride(NEWEST_MODEL)
        self.add(QgsProcessingParameterString, f"OWN_{name}", say("%s, if it is one of your database's", label), optional=True, is_advanced=True)

    def initAlgorithm(self, _: Any = None) -> None:
        self.add_parameters()
        self.add(QgsProcessingParameterProviderConnection, "CONNECTION", say("Database with your own frames and models"), "postgres", optional=True, is_advanced=True)

    def processAlgorithm(self, parameters: Values, context: Any, feedback: Any) -> Values:
        self.given, self.context, self.database = parameters, context, None
        connection = self.parameterAsConnectionName(parameters, "CONNECTION", context)
        try:
            if connection:
                return self.run_with_database(connection, feedback)
            if library.load():
                return self.run_with(Engine(feedback), feedback)
            return self.run_with_database(QgsSettings().value("PostgreSQL/connections/selected"), feedback)
        except library.Failure as failure:
            if feedback.isCanceled():
                return {}
            raise QgsProcessingException(self.explain(failure)) from None

    def explain(self, failure: library.Failure) -> str:
        text = f"{failure.message.place}: {failure}" if failure.message.place else str(failure)
        if self.database is None and failure.message.id.startswith(UNKNOWN_NAMES):
            return text + " " + say("If it is one of your database's, choose that database under the advanced parameters.")
        return text

    def run_with(self, engine: Any, feedback: Any) -> Values:
        try:
            return self.work(engine, feedback)
        finally:
            engine.close()

    def run_with_database(self, name: Optional[str], feedback: Any) -> Values:
        if not name:
            raise QgsProcessingException(say("There is no mrefgeo library for this system. Choose a database that has the extension, under the advanced parameters."))
        import psycopg2  # not every QGIS has it

        from .database import Database, describe
        from .server import Server
        try:
            database = Database(name, feedback)
            self.database = database
            feedback.canceled.connect(database.connection.cancel, Qt.ConnectionType.DirectConnection)
            try:
                return self.run_with(Engine(feedback, database.catalog_rows) if library.load() else Server(database), feedback)
            finally:
                feedback.canceled.disconnect(database.connection.cancel)
                database.close()
        except psycopg2.Error as error:
            if feedback.isCanceled():
                return {}
            raise QgsProcessingException(describe(error)) from None

    def name_in(self, parameter: str) -> Optional[str]:
        return self.text(f"OWN_{parameter}") or self.text(parameter)

    def text(self, name: str) -> Optional[str]:
        return self.parameterAsString(self.given, name, self.context) or None

    def source(self, name: str) -> Any:
        source = self.parameterAsSource(self.given, name, self.context)
        if source is None:
            raise QgsProcessingException(self.invalidSourceError(self.given, name))
        return source

    def sink(self, name: str, fields: Any, shape: Any, crs: Any) -> tuple[Any, str]:
        sink, place = self.parameterAsSink(self.given, name, self.context, fields, shape, crs)
        if sink is None and name == "OUTPUT":
            raise QgsProcessingException(self.invalidSinkError(self.given, name))
        return sink, place

    def add_parameters(self) -> None:
        raise NotImplementedError

    def work(self, engine: Any, feedback: Any) -> Values:
        raise NotImplementedError
