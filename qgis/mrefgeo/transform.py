"""Moves any vector layer."""
import datetime
import os
from typing import Any, Iterable, Optional

from qgis.core import (NULL, QgsField, QgsFields, QgsProcessingException, QgsProcessingFeatureSourceDefinition, QgsProcessingOutputNumber,
                       QgsProcessingParameterBoolean, QgsProcessingParameterCrs, QgsProcessingParameterDateTime, QgsProcessingParameterFeatureSink,
                       QgsProcessingParameterFeatureSource, QgsProcessingParameterField, QgsProcessingParameterFileDestination,
                       QgsProcessingParameterString, QgsProcessingUtils)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt

from . import records
from .algorithm import Algorithm, Values, add_feature, features_of, make_feature, make_fields
from .compatible import DATE_ONLY, NUMBER, TEXT, TEXT_FIELD, layer_kind, shape
from .engine import ENDS_THE_RUN, MARK_EPOCH, MARK_FRAME, Job, Settings
from .library import Failure
from .mixed import GeoPackageSink, is_file, on_disk, shape_of
from .texts import say

SHOWN_FAILURES = 20
FEATURES_A_LOOK = 500  # at the progress bar and the Cancel button
OF_THE_REPORT = "title", "property", "surveyor", "registration"


def as_text(value: Any) -> Optional[str]:
    if value is None or value == NULL:
        return None
    if isinstance(value, QDateTime) and value.timeSpec() != Qt.TimeSpec.LocalTime:
        value = value.toUTC()
    return (value.toString(Qt.DateFormat.ISODate) if isinstance(value, (QDate, QDateTime)) else str(value).strip()) or None


def is_searched(number: int) -> bool:
    """Whether the library looks in all this feature's fields for its position. It does so for the first 1000, and then for one in 100."""
    return number <= 1000 or number % 100 == 1


def is_polygon(geometry: Any) -> bool:
    return not geometry.isNull() and bool(geometry.constGet().dimension() == 2)


class Mover(Algorithm):
    """The parameters and the work of a move, wherever its features come from."""
    shape: Any
    hides_dimensions = False

    def add_origin(self) -> None:
        self.add_list("FROM_FRAME", say("Frame of the input"), "frames", optional=True)
        self.add(QgsProcessingParameterDateTime, "DATE", say("Date of the survey"), DATE_ONLY, optional=True)

    def add_goal(self, frame: Optional[str]) -> None:
        self.add_list("TO_FRAME", say("Frame of the result"), "frames", frame, optional=not frame)
        self.add_list("MODEL", say("Model of motion (MREFGEO2026 is unofficial)"), "models", "MREFGEO2025", optional=True)
        self.add(QgsProcessingParameterBoolean, "SHIFTS", say("Add shifts and sigmas"), False)
        self.add(QgsProcessingParameterBoolean, "MARK", say("Add geom_frame and geom_epoch to each row"), False)
        self.add(QgsProcessingParameterString, "TO_EPOCH", say("Epoch of the result"), optional=True, is_advanced=True)
        self.add(QgsProcessingParameterString, "PARAMS", say("Parameters"), "IERS", is_advanced=True)
        self.add(QgsProcessingParameterBoolean, "REFRAME", say("Bring the velocity to the output's frame (IBGE-PPP does not)"), True, is_advanced=True)
        self.add(QgsProcessingParameterBoolean, "OVERRULE", say("Overrule the file"), False, is_advanced=True)
        self.add(QgsProcessingParameterCrs, "TO_CRS", say("CRS of the result"), optional=True, is_advanced=True)
        for name, label in zip(OF_THE_REPORT, (say("Title"), say("Property"), say("Surveyor"), say("Registration"))):
            self.add(QgsProcessingParameterString, name.upper(), say("Report") + f": {label}", optional=True, is_advanced=True)

    def add_report(self) -> None:
        self.add(QgsProcessingParameterFileDestination, "REPORT", say("Report"), "HTML (*.html)", optional=True, createByDefault=False)

    def settings(self) -> Settings:
        def switch(name: str, when: bool = True) -> Optional[str]:
            return "" if self.parameterAsBoolean(self.given, name, self.context) == when else None

        self.report = self.parameterAsFileOutput(self.given, "REPORT", self.context) or None
        return {"from": self.name_in("FROM_FRAME"), "to": self.name_in("TO_FRAME"), "model": self.name_in("MODEL"), "td": self.text("TO_EPOCH"),
                "t0": as_text(self.parameterAsDateTime(self.given, "DATE", self.context).date()), "params": self.text("PARAMS"),
                "no-reframe-velocity": switch("REFRAME", False), "shifts": switch("SHIFTS"), "mark": switch("MARK"), "overrule": switch("OVERRULE"),
                "report": self.report and "", "issued": datetime.date.today().isoformat(), **{name: self.text(name.upper()) for name in OF_THE_REPORT}}

    def whole_sink(self, name: str, fields: Any, crs: Any) -> tuple[Any, str]:
        if self.shape == shape("Unknown") and name in self.given:
            self.given = {**self.given, name: on_disk(self.given[name], name)}
        sink, place = self.sink(name, fields, self.shape, crs)
        if sink is None or not self.hides_dimensions or not is_file(place):
            return sink, place
        del sink  # closes the file
        if not place.split("|")[0].lower().endswith(".gpkg"):
            raise QgsProcessingException(say("The layer mixes geometry types, and %s would lose its heights. Save the result as a GeoPackage.", place))
        return GeoPackageSink(place, fields), place

    def result_fields(self, own: Any, job: Job, wanted: list[int]) -> Any:
        """Those that may be rewritten get room for any value."""
        fields = QgsFields()
        for index, field in enumerate(own):
            is_remade = index in wanted and (field.type() == TEXT or (field.isNumeric() and job.fields[index] == "epoch"))
            fields.append(QgsField(field.name(), NUMBER if field.isNumeric() else TEXT) if is_remade else field)
        for name in job.added_fields():
            fields.append(QgsField(name, TEXT if name == MARK_FRAME else NUMBER))
        return fields

    def move_all(self, engine: Any, job: Job, own_fields: Any, features: Iterable[Any], total: int, feedback: Any) -> Values:
        epoch = engine.result_epoch(job.settings)
        crs = engine.start(job)
        crs.setCoordinateEpoch(epoch)
        wanted, fields = engine.wanted, self.result_fields(own_fields, job, engine.wanted)
        numeric, blanks = [field.isNumeric() for field in fields], [None] * len(job.added_fields())
        failed_sink, failed_place = None, ""
        if self.parameterDefinition("FAILED"):
            failed_sink, failed_place = self.whole_sink("FAILED", QgsProcessingUtils.combineFields(own_fields, make_fields("error", "")), job.crs)
        sink, place = self.whole_sink("OUTPUT", fields, crs)
        done, failed, first_failure, broken = 0, 0, "", []
        for done, feature in enumerate(features, 1):
            if done % FEATURES_A_LOOK == 0:
                feedback.setProgress(100 * done / max(total, done))
                if feedback.isCanceled():
                    return {}
            read = range(len(own_fields)) if is_searched(done) else wanted
            try:
                geometry, changed = engine.move(feature.id(), feature.geometry(), {index: as_text(feature[index]) for index in read})
            except Failure as failure:
                if failure.message.sqlstate in ENDS_THE_RUN or (failure.message.sqlstate == "22004" and not wanted):
                    raise
                failed += 1
                first_failure = first_failure or say("Feature %s: %s", feature.id(), failure)
                if failed <= SHOWN_FAILURES:
                    feedback.reportError(say("Feature %s: %s", feature.id(), failure))
                if failed_sink:
                    add_feature(failed_sink, make_feature(feature.geometry().asWkb(), feature.attributes() + [str(failure)]))
                continue
            if is_polygon(geometry) and not geometry.isGeosValid() and feature.geometry().isGeosValid():
                broken.append(feature.id())
            feature.setGeometry(geometry)
            if changed or blanks:
                feature.setAttributes([(float if numeric[index] else str)(changed[index]) if index in changed else value
                                       for index, value in enumerate(feature.attributes() + blanks)])
            add_feature(sink, feature)
        if failed and failed == done:
            raise QgsProcessingException(first_failure)
        if failed:
            feedback.pushWarning(say("Features that failed, and are not in the result: %s.", failed))
        if broken:
            feedback.pushWarning(say("Polygons that were valid, and are not after the move: %s. The first is feature %s. Repair them with Fix Geometries.",
                                     len(broken), broken[0]))
        record = engine.finish(self.report)
        del sink  # closes the file
        if record:
            records.keep(engine, record, place, self.context.getMapLayer(place))
        feedback.setProgress(100)
        return {"OUTPUT": place, "FAILED_COUNT": failed, **({"FAILED": failed_place} if failed_sink else {}), **({"REPORT": self.report} if self.report else {})}


class TransformLayer(Mover):
    KEY = "transform"

    def displayName(self) -> str:
        return say("Transform a layer")

    def shortHelpString(self) -> str:
        return say("Moves any vector layer to another frame and epoch. A GNSS survey is in the frame of its day, such as IGb20, and needs its date. "
                   "Only a layer that is already in a static frame, such as SIRGAS2000, needs none. Features that fail can go to a layer of their own.")

    def add_parameters(self) -> None:
        self.add(QgsProcessingParameterFeatureSource, "INPUT", say("Input layer"), [layer_kind("AnyGeometry")])
        self.add_origin()
        self.add(QgsProcessingParameterField, "FRAME_FIELD", say("Field of the frame"), None, "INPUT", TEXT_FIELD, optional=True, is_advanced=True)
        self.add(QgsProcessingParameterField, "DATE_FIELD", say("Field of the date"), None, "INPUT", optional=True)
        self.add_goal("SIRGAS2000")
        self.add(QgsProcessingParameterFeatureSink, "OUTPUT", say("Result"))
        self.add(QgsProcessingParameterFeatureSink, "FAILED", say("Failed features"), optional=True, createByDefault=False)
        self.add_report()
        self.addOutput(QgsProcessingOutputNumber("FAILED_COUNT", say("Number of failed features")))

    def prepareAlgorithm(self, parameters: Values, context: Any, _: Any) -> bool:
        """A layer may be read only on the main thread."""
        given = parameters.get("INPUT")
        layer = self.parameterAsVectorLayer({"INPUT": given.source} if isinstance(given, QgsProcessingFeatureSourceDefinition) else parameters, "INPUT", context)
        self.whereabouts = records.whereabouts(layer) if layer else records.Whereabouts()
        self.is_of_one_type = bool(layer) and os.path.splitext(layer.source().split("|")[0])[1].lower() == ".shp"
        return True

    def work(self, engine: Any, feedback: Any) -> Values:
        source, settings = self.source("INPUT"), self.settings()
        # mrefgeo_normalize names its columns after the geometry's.
        column = self.whereabouts.geometry_column
        names = [{f"{column}_frame": MARK_FRAME, f"{column}_epoch": MARK_EPOCH}.get(name, name) if column else name for name in source.fields().names()]
        for parameter, setting in ("FRAME_FIELD", "from-field"), ("DATE_FIELD", "t0-field"):
            index = source.fields().lookupField(self.text(parameter) or "")
            if self.text(parameter) and index < 0:
                raise QgsProcessingException(say("The layer has no field \"%s\".", self.text(parameter)))
            # A number is an epoch, which is brought up to date. A date stays: it is the survey's.
            if setting == "t0-field" and index >= 0 and source.fields()[index].isNumeric():
                names = ["epoch" if place == index else "" if name.lower() == "epoch" else name for place, name in enumerate(names)]
            settings[setting] = names[index] if self.text(parameter) else None
        self.shape, self.hides_dimensions = (source.wkbType(), False) if self.is_of_one_type else shape_of(source, feedback)
        job = Job(source.sourceName(), source.sourceCrs(), self.parameterAsCrs(self.given, "TO_CRS", self.context), names, settings,
                  records.read(engine, self.whereabouts))
        return self.move_all(engine, job, source.fields(), features_of(source), source.featureCount(), feedback)
