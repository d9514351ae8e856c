"""What the algorithms ask for, answered by the library. Where there is none, server.py has a database answer."""
import csv
import ctypes
import io
import math
from pathlib import Path
from typing import Any, NamedTuple, Optional

from osgeo import osr
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCoordinateTransformContext, QgsGeometry, QgsPoint

from . import records
from .compatible import BACKWARDS, WKT2
from .library import Failure, Handle, Message, Rows, texts
from .texts import language

Settings = dict[str, Optional[str]]
SHIFT_NAMES = "shift_n shift_e shift_up sigma_n sigma_e sigma_up".split()
MARK_FRAME, MARK_EPOCH = "geom_frame", "geom_epoch"
LATIN_AMERICA = (-120, -60, -25, 35)
METRES_A_DEGREE = 111320
ENDS_THE_RUN = ("54000", "55000", "57014", "58030")


class Job(NamedTuple):
    """A layer to move. The fields are by their place in a feature."""
    name: str
    crs: Any
    to_crs: Any
    fields: list[str]
    settings: Settings
    record: Optional[str] = None

    def added_fields(self) -> list[str]:
        """Those that the settings add, and that the layer lacks. They follow its own."""
        names = SHIFT_NAMES * (self.settings.get("shifts") is not None) + [MARK_FRAME, MARK_EPOCH] * (self.settings.get("mark") is not None)
        return [name for name in names if name not in map(str.lower, self.fields)]


def crs_text(crs: Any) -> Optional[str]:
    code = str(crs.authid()).replace("OGC:CRS84", "EPSG:4326")
    return None if not crs.isValid() else code if code in ("EPSG:4326", "EPSG:4979") or (code.startswith("EPSG:") and crs.isGeographic()) else str(crs.toWkt(WKT2))


def crs_of(text: str) -> Any:
    return QgsCoordinateReferenceSystem(text) if text.startswith("EPSG:") else QgsCoordinateReferenceSystem.fromWkt(text)


def degrees_of(crs: Any) -> Any:
    """On the same datum. QGIS 3.22 cannot tell it, unless it has a code."""
    coded = QgsCoordinateReferenceSystem(crs.geographicCrsAuthId())
    if coded.isValid() or not crs.isValid():
        return coded
    return crs_of(osr.SpatialReference(crs.toWkt(WKT2)).CloneGeogCS().ExportToWkt(["FORMAT=WKT2"]))


def arrow(lon: float, lat: float, north: float, east: float, scale: float) -> tuple[Any, ...]:
    tip = QgsPoint(lon + east * scale / METRES_A_DEGREE / max(math.cos(math.radians(lat)), 0.01), lat + north * scale / METRES_A_DEGREE)
    return QgsGeometry.fromPolyline([QgsPoint(lon, lat), tip]).asWkb(), 1000 * north, 1000 * east, 1000 * math.hypot(north, east)


class Engine:
    def __init__(self, feedback: Any, rows: Optional[Rows] = None) -> None:
        self.feedback = feedback
        self.handle = Handle(language(), self.hear, feedback.isCanceled, rows)

    def hear(self, message: Message) -> None:
        (self.feedback.pushWarning if message.level else self.feedback.pushInfo)(f"{message.place}: {message}" if message.place else str(message))

    def close(self) -> None:
        self.handle.close()

    def usable(self, crs: Any) -> tuple[Optional[str], Any]:
        """The CRS for the library, and QGIS's own way there if the library lacks that projection."""
        if self.accepts(crs):
            return crs_text(crs), None
        degrees = degrees_of(crs)
        if degrees.isValid() and self.accepts(degrees):
            return crs_text(degrees), QgsCoordinateTransform(crs, degrees, QgsCoordinateTransformContext())
        return crs_text(crs), None

    def accepts(self, crs: Any) -> bool:
        try:
            self.handle.set({"from-srid": crs_text(crs)})
            self.handle.call("check")
            return True
        except Failure:
            return False
        finally:
            self.handle.set({"from-srid": None})

    def start(self, job: Job) -> Any:
        """Returns the result's CRS."""
        self.handle.call("check")
        own, self.way_in = self.usable(job.crs)
        wanted, self.way_out = self.usable(job.to_crs) if job.to_crs.isValid() else (None, self.way_in)
        self.handle.set({**job.settings, "to-srid": wanted})
        self.handle.call("check")
        label = self.handle.call("layer_start", job.name, own, job.crs.coordinateEpoch(), job.record)
        self.wanted = [index for index, name in enumerate(job.fields) if self.handle.call("layer_wants", name)]
        self.fields = job.fields + job.added_fields()
        self.added = list(range(len(job.fields), len(self.fields)))
        crs = QgsCoordinateReferenceSystem(job.to_crs if job.to_crs.isValid() else job.crs)
        if label and not self.way_out and crs_of(label).isValid():
            crs = crs_of(label)
        return crs

    def result_epoch(self, settings: Settings) -> float:
        """NaN for a static frame's own, or if it is not one for all."""
        own = {name: epoch for name, epoch, *_ in self.handle.names("frames")}.get(settings["to"] or "")
        given = settings.get("td") or (None if own or settings.get("t0-field") else settings.get("t0"))
        return self.handle.epoch(given) if given and given != own else math.nan

    def move(self, number: int, geometry: Any, values: dict[int, Optional[str]]) -> tuple[Any, dict[int, str]]:
        """The values are by their field's place, and include the wanted ones. Returns the geometry, and the values that changed."""
        handle = self.handle
        wkb = given = bytes(geometry.asWkb())
        if self.way_in:
            geometry.transform(self.way_in)
            wkb = bytes(geometry.asWkb())
        room = ctypes.create_string_buffer(wkb, len(wkb))
        values = {**values, **dict.fromkeys(self.added)}
        pairs = texts([text for index, value in values.items() for text in (self.fields[index], value)]) if values else None
        if handle.library.mrefgeo_layer_move(handle.pointer, number, room, len(wkb), pairs, len(values), None):
            raise handle.failure()
        moved = QgsGeometry()
        if wkb:
            moved.fromWkb(room.raw)
        if self.way_out:
            moved.transform(self.way_out, BACKWARDS)
        if self.way_out and self.way_out is self.way_in and room.raw == wkb:  # there and back would change its last bits
            moved.fromWkb(given)
        if self.way_in or self.way_out:
            written = bytes(moved.asWkb())
            handle.call("layer_recount", given, len(given), written, len(written))
        return moved, {index: new.decode() for (index, old), new in zip(values.items(), pairs[1::2]) if new and new.decode() != old} if pairs else {}

    def finish(self, report: Optional[str]) -> str:
        record = str(self.handle.call("layer_finish", report))
        return records.without(record, "crs") if self.way_out else record

    def record_of(self, path: Path) -> str:
        return str(self.handle.call("record_of", str(path)))

    def record_for(self, path: Path, record: str) -> str:
        return str(self.handle.call("record_for", str(path), record))

    def stations(self, path: Path, crs: Any, settings: Settings) -> list[tuple[Any, ...]]:
        """Each as its geometry, its SRID, and the values of the imported fields."""
        self.handle.set({**settings, "from-srid": None if crs.isGeographic() else crs_text(crs)})
        self.feedback.pushInfo(self.handle.call("describe", str(path)))
        rows = list(csv.reader(io.StringIO(self.handle.call("read", str(path)), newline="")))
        self.handle.set(dict.fromkeys([*settings, "from-srid"]))
        return [(QgsGeometry(QgsPoint(*(float(figure) for figure in row[10:] if figure))), int(row[9]), *(text or None for text in row[:3]),
                 *(float(figure) if figure else None for figure in row[3:9])) for row in rows]

    def differences(self, pairs: list[tuple[Any, Any]], systems: list[Any]) -> list[tuple[float, ...]]:
        """North, east and up, for pairs of QgsPoint."""
        (first, first_way), (second, second_way) = (self.usable(crs) for crs in systems)
        self.handle.set({"from-srid": first, "to-srid": second})
        points = [point.clone() for pair in pairs for point in pair]
        for point, way in zip(points, [first_way, second_way] * len(pairs)):
            if way:
                point.transform(way)
        apart = (ctypes.c_double * (3 * len(pairs)))()
        self.handle.call("difference", (ctypes.c_double * (3 * len(points)))(*(figure for at in points for figure in (at.x(), at.y(), at.z()))), len(pairs), apart)
        return [tuple(apart[start:start + 3]) for start in range(0, len(apart), 3)]

    def arrows(self, model: str, extent: Any, step: float, scale: float) -> list[tuple[Any, ...]]:
        """The motion of a year long after any earthquake, in the model's own frame."""
        west, south, east, north = LATIN_AMERICA if extent.isEmpty() else (extent.xMinimum(), extent.yMinimum(), extent.xMaximum(), extent.yMaximum())
        frame = {name.upper(): frame for name, frame, *_ in self.handle.names("models")}.get(model.upper()) or "ITRF2020"
        self.handle.set({"from": frame, "to": frame, "t0": "2150", "td": "2151", "model": model, "outside": "null"})
        places = [(column * step, row * step) for row in range(math.ceil(south / step), math.floor(north / step) + 1)
                  for column in range(math.ceil(west / step), math.floor(east / step) + 1)]
        return [arrow(*place, shift[0], shift[1], scale) for place, shift in zip(places, self.handle.move(places)) if not math.isnan(shift[0])]
