"""Reads a station or PPP file as a layer of points, and moves it if asked."""
from pathlib import Path
from typing import Any

from qgis.core import (QgsCoordinateReferenceSystem, QgsProcessingException, QgsProcessingParameterCrs, QgsProcessingParameterFeatureSink,
                       QgsProcessingParameterFile, QgsProcessingParameterString)

from .algorithm import Values, add_feature, make_feature, make_fields
from .compatible import layer_kind, shape
from .engine import Job
from .texts import say
from .transform import Mover


class ImportFile(Mover):
    KEY = "import"

    def displayName(self) -> str:
        return say("Import a station or PPP file")

    def shortHelpString(self) -> str:
        return say("Reads a table, a PPP result, or a SINEX, Bernese, RTKLIB or SIRGAS file as points, with their frame and epoch as fields. "
                   "The log shows how it was understood. Choose a frame for the result to move it in the same step.")

    def add_parameters(self) -> None:
        self.add(QgsProcessingParameterFile, "FILE", say("File"))
        self.add(QgsProcessingParameterCrs, "CRS", say("CRS of the input"), optional=True)
        self.add_origin()
        self.add_goal(None)
        for name, label in ("COLUMNS", say("Columns")), ("ANGLES", say("Angles")), ("AXES", say("Axes")):
            self.add(QgsProcessingParameterString, name, label, optional=True, is_advanced=True)
        self.add(QgsProcessingParameterFeatureSink, "OUTPUT", say("Result"), layer_kind("Point"))
        self.add_report()

    def work(self, engine: Any, feedback: Any) -> Values:
        path, settings = Path(self.parameterAsFile(self.given, "FILE", self.context)), self.settings()
        crs = self.parameterAsCrs(self.given, "CRS", self.context)
        # With the move's settings, the reader can refuse a file that contradicts them.
        rows = engine.stations(path, crs, {**{name: self.text(name.upper()) for name in ("columns", "angles", "axes")},
                                           **{name: settings[name] for name in ("from", "t0", "to", "overrule")}})
        srids = {row[1] for row in rows} or {4326}
        if len(srids) > 1:
            raise QgsProcessingException(say("The file has points in several UTM zones. Split it by zone."))
        # A record may give the file another projection. One that has no code is the CRS that was given.
        [srid] = srids
        if not crs.isValid() or crs.isGeographic() != (srid == 4326) or (srid > 0 and srid != 4326):
            crs = QgsCoordinateReferenceSystem(f"EPSG:{srid}") if srid != crs.postgisSrid() else crs
        fields = make_fields("station frame solution", "epoch valid_from valid_to vx vy vz")
        features = [make_feature(row[0].asWkb(), row[2:]) for row in rows]
        self.shape = shape("PointZ" if any(row[0].constGet().is3D() for row in rows) else "Point")
        if settings["to"]:
            if any(row[-1] is not None for row in rows):
                feedback.pushWarning(say("The model is used, not the file's own velocities. The mrefgeo command uses those."))
            settings.update({"from-field": "frame", "t0-field": "epoch"})
            job = Job(path.stem, crs, self.parameterAsCrs(self.given, "TO_CRS", self.context), fields.names(), settings)
            return self.move_all(engine, job, fields, features, len(features), feedback)
        sink, place = self.sink("OUTPUT", fields, self.shape, crs)
        for feature in features:
            add_feature(sink, feature)
        return {"OUTPUT": place}
