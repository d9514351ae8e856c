"""A saved PostgreSQL connection, used read-only. A pool may hand it on, so no setting outlasts its transaction."""
import contextlib
from typing import Any, Optional

import psycopg2
from qgis.core import QgsCoordinateReferenceSystem, QgsCredentials, QgsDataSourceUri, QgsProcessingException, QgsProviderRegistry

from .texts import say

CONNECT_SECONDS = 10
AS_TEXT = psycopg2.extensions.new_type(tuple(psycopg2.extensions.string_types), "AS_TEXT", lambda value, _: value)


def describe(error: Any) -> str:
    parts = [error.diag.message_primary or str(error), error.diag.message_detail, error.diag.message_hint]
    return ". ".join(part.strip().rstrip(".") for part in parts if part) + "."


def srid_of(crs: Any) -> int:
    """0 for a layer that has no CRS."""
    code = crs.authid().replace("OGC:CRS84", "EPSG:4326")
    if crs.isValid() and not code.startswith(("EPSG:", "ESRI:")):
        raise QgsProcessingException(say("The CRS %s has no EPSG code. Assign one first.",  crs.userFriendlyIdentifier()))
    return int(code.split(":")[1]) if crs.isValid() else 0


def connect(uri: Any) -> Any:
    """Asks for a password as QGIS's own layers do, if the connection does not store one."""
    try:
        return psycopg2.connect(uri.connectionInfo(True), connect_timeout=CONNECT_SECONDS, client_encoding="UTF8")
    except psycopg2.OperationalError as error:
        if "password" not in str(error):
            raise
        realm = uri.connectionInfo(False)
        is_given, user, password = QgsCredentials.instance().get(realm, uri.username(), uri.password(), str(error))
        if not is_given:
            raise
        connection = psycopg2.connect(uri.connectionInfo(True), user=user, password=password, connect_timeout=CONNECT_SECONDS, client_encoding="UTF8")
        QgsCredentials.instance().put(realm, user, password)
        return connection


class Database:
    def __init__(self, name: str, feedback: Any = None) -> None:
        saved = QgsProviderRegistry.instance().providerMetadata("postgres").connections(False).get(name)
        if saved is None:
            raise QgsProcessingException(say("There is no saved PostgreSQL connection \"%s\".",  name))
        self.feedback = feedback
        self.heard: set[str] = set()
        self.connection = connect(QgsDataSourceUri(saved.uri()))
        self.connection.autocommit = True
        self.settings = "SET TRANSACTION READ ONLY;"
        [(is_usable, schemas)] = self.rows("""
            SELECT bool_or(extname = 'mrefgeo' AND extversion <> '1.0.0'), string_agg(extnamespace::regnamespace::text, ',' ORDER BY extname)
            FROM pg_catalog.pg_extension WHERE extname IN ('mrefgeo', 'postgis')""")
        if not is_usable:
            self.close()
            raise QgsProcessingException(say("This database needs the extension mrefgeo, 1.1.0 or later."))
        self.settings += f"SET LOCAL search_path = {schemas};"

    def close(self) -> None:
        """Ends the transaction of catalog_rows first, if the server is still there."""
        with contextlib.suppress(psycopg2.Error), self.connection.cursor() as cursor:
            if self.is_in_transaction():
                cursor.execute("ROLLBACK")
        self.connection.close()

    def is_in_transaction(self) -> bool:
        return bool(self.connection.info.transaction_status != psycopg2.extensions.TRANSACTION_STATUS_IDLE)

    def rows(self, query: str, values: Optional[dict[str, Any]] = None) -> list[tuple[Any, ...]]:
        self.connection.notices.clear()
        with self.connection.cursor() as cursor:
            # Statements that are sent together are one transaction.
            cursor.execute(self.settings.encode() + cursor.mogrify(query, values))
            rows: list[tuple[Any, ...]] = cursor.fetchall()
        for notice in self.connection.notices if self.feedback else []:
            kind = notice.split("(longitude")[0]  # a warning comes with each batch, at another position
            if kind not in self.heard:
                (self.feedback.pushWarning if notice.startswith("WARNING") else self.feedback.pushInfo)(notice.strip())
            self.heard.add(kind)
        return rows

    def catalog_rows(self, query: str) -> tuple[list[str], list[tuple[Optional[str], ...]]]:
        """As PostgreSQL prints them, and all from one snapshot."""
        with self.connection.cursor() as cursor:
            psycopg2.extensions.register_type(AS_TEXT, cursor)
            if not self.is_in_transaction():
                cursor.execute("BEGIN ISOLATION LEVEL REPEATABLE READ;" + self.settings)
            cursor.execute(query)
            return [column.name for column in cursor.description], cursor.fetchall()

    def crs(self, srid: int) -> Any:
        known = QgsCoordinateReferenceSystem(f"EPSG:{srid}")
        return known if known.isValid() else QgsCoordinateReferenceSystem.fromWkt(self.rows("SELECT _mrefgeo_srid_wkt(%(srid)s)", {"srid": srid})[0][0] or "")
