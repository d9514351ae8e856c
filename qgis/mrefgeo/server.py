"""engine.py's work, done by a database with the extension: for a platform that has no library, such as macOS."""
import gzip
import math
import re
from pathlib import Path
from typing import Any, Optional

import psycopg2
from qgis.core import QgsGeometry, QgsProcessingException

from . import records
from .database import Database, describe, srid_of
from .engine import MARK_EPOCH, MARK_FRAME, Job, Settings
from .library import Failure, Message
from .texts import say

MOVE = """
    SELECT ST_AsBinary(moved), ST_SRID(moved), frame, coalesce(%(td)s::text::mrefgeo_epoch, ref_epoch, %(t0)s::text::mrefgeo_epoch)::text
    FROM mrefgeo_frames, mrefgeo_transform(ST_GeomFromWKB(%(wkb)s, %(srid)s), %(from)s, frame, %(t0)s::text::mrefgeo_epoch, %(td)s::text::mrefgeo_epoch,
                                           %(model)s, %(params)s, reframe_velocity => %(no-reframe-velocity)s::text IS NULL, to_srid => %(to_srid)s) AS moved
    WHERE frame = _mrefgeo_frame_name(%(to)s)"""
READ = """
    SELECT ST_AsBinary(CASE ST_SRID(geom) WHEN 4978 THEN ST_MakePoint(lon, lat, height) ELSE geom END), replace(ST_SRID(geom)::text, '4978', '4326')::integer,
           coalesce(station, line::text), frame, solution, epoch::float8, valid_from::float8, valid_to::float8, vx, vy, vz
    FROM mrefgeo_read_file(%(content)s, %(srid)s, %(columns)s, %(angles)s, %(axes)s, velocities => %(velocities)s), _mrefgeo_position(geom) ORDER BY line"""
DIFFERENCES = """
    SELECT d_north, d_east, d_up FROM unnest(%(a)s::bytea[], %(b)s::bytea[]) WITH ORDINALITY AS pairs (a, b, place),
        mrefgeo_discrepancy(ST_GeomFromWKB(a, %(a_srid)s), ST_GeomFromWKB(b, %(b_srid)s)) ORDER BY place"""
ENDS = 1000  # bytes, within which a text format has its record


def geometry_of(wkb: Any) -> Any:
    geometry = QgsGeometry()
    if wkb is not None:
        geometry.fromWkb(bytes(wkb))
    return geometry


def read_bytes(path: Path) -> bytes:
    try:
        content = path.read_bytes()
        return gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
    except (OSError, EOFError) as error:
        raise QgsProcessingException(f"{path}: {error}") from None


class Server:
    def __init__(self, database: Database) -> None:
        self.database = database

    def close(self) -> None:
        """The database is its opener's to close."""

    def start(self, job: Job) -> Any:
        if job.settings.get("shifts") is not None or job.settings.get("report") is not None:
            raise QgsProcessingException(say("Shifts and reports need the library, and there is none for this system."))
        self.values: dict[str, Any] = {**job.settings, "srid": srid_of(job.crs), "to_srid": srid_of(job.to_crs) or None}
        self.roles = {job.fields.index(name): role for role in ("from", "t0") if (name := job.settings.get(f"{role}-field"))}
        self.has_epochs = job.settings.get("t0-field") == "epoch"
        fields = [name.lower() for name in job.fields + job.added_fields()]
        self.marks = {fields.index(name): role for name, role in ((MARK_FRAME, "from"), (MARK_EPOCH, "t0")) if name in fields}
        self.wanted = [index for index in (*self.roles, *self.marks) if index < len(job.fields)]
        self.epochs: set[str] = set()
        if job.record and MARK_FRAME not in map(str.lower, job.fields):
            self.require_agreement(re.findall("frame=([^;]*)", job.record)[0], job.settings)
        probe = {"wkb": bytes(QgsGeometry.fromWkt("LINESTRING EMPTY").asWkb()), "from": job.settings["from"] or job.settings["to"]}
        srid = self.database.rows(MOVE, {**self.values, **probe, **({"t0": "2020"} if job.settings.get("t0-field") else {})})[0][1]
        return job.crs if srid == self.values["srid"] else self.database.crs(srid)

    def require_agreement(self, frame: str, settings: Settings) -> None:
        """Only the library can check a record, or tell a title from a column, so here any other frame stops the run."""
        names = {re.sub(r"[\W_]", "", name).lower() for name in (frame, settings["from"] or frame)}
        if len(names) > 1 and settings["overrule"] is None:
            raise QgsProcessingException(say("The input says that it is in %s, not %s. Choose that frame, or else overrule the file.", frame, settings["from"]))

    def result_epoch(self, _: Settings) -> float:
        return math.nan

    def move(self, _: int, geometry: Any, values: dict[int, Optional[str]]) -> tuple[Any, dict[int, str]]:
        marks = {role: values.get(index) for index, role in self.marks.items()}
        own = marks if marks.get("from") else {role: values[index] for index, role in self.roles.items() if values[index] and self.values["overrule"] is None}
        try:
            [(wkb, _, self.frame, epoch)] = self.database.rows(MOVE, {**self.values, **own, "wkb": bytes(geometry.asWkb()) or None})
        except psycopg2.DataError as error:
            raise Failure(Message(2, error.pgcode, "", "", describe(error), "", "")) from None
        self.epochs.add(epoch)
        rewritten = {} if own is marks else {index: role for index, role in self.roles.items() if role == "from" or self.has_epochs}
        return geometry_of(wkb), {index: self.frame if role == "from" else epoch for index, role in {**rewritten, **self.marks}.items()}

    def finish(self, _: Optional[str]) -> str:
        """With no checksum, it is believed as it stands."""
        if not self.epochs:
            return ""
        return f"mrefgeo record: frame={self.frame};" + (f" epoch={self.epochs.pop()};" if len(self.epochs) == 1 else "")

    def record_of(self, path: Path) -> str:
        with open(path, "rb") as file:
            ends = file.read(ENDS)
            file.seek(max(path.stat().st_size - ENDS, 0))
            ends += file.read()
        sidecar = Path(f"{path}{records.SIDECAR}")
        found = re.search(rb"mrefgeo record: frame=[^\r\n\"<>]*;", ends + b"\n" + (sidecar.read_bytes() if sidecar.exists() else b""))
        return found[0].decode(errors="replace") if found else ""

    def record_for(self, _: Path, record: str) -> str:
        return record

    def stations(self, path: Path, crs: Any, settings: Settings) -> list[tuple[Any, ...]]:
        content, twin = read_bytes(path), path.with_suffix(".VEL")
        values: dict[str, Any] = {**settings, "content": content, "srid": None if crs.isGeographic() else srid_of(crs),
                                  "velocities": read_bytes(twin) if b"ID-SNX" in content and twin.exists() else None}
        rows = [(geometry_of(wkb), *rest) for wkb, *rest in self.database.rows(READ, values)]
        for frame in {row[3] for row in rows if row[3]} | set(re.findall("frame=([^;]*)", self.record_of(path))) if settings["to"] else ():
            self.require_agreement(frame, settings)
        return rows

    def differences(self, pairs: list[tuple[Any, Any]], systems: list[Any]) -> list[tuple[float, ...]]:
        return self.database.rows(DIFFERENCES, {"a": [bytes(a.asWkb()) for a, _ in pairs], "b": [bytes(b.asWkb()) for _, b in pairs],
                                                "a_srid": srid_of(systems[0]), "b_srid": srid_of(systems[1])})
