"""Run by test_connections.py in QGIS's Python: the plugin's algorithms, on a connection that outlives them as a pool's does."""
import importlib
import json
import sys

import psycopg2
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback, QgsProviderRegistry, QgsSettings

plugins, dsn, runs = sys.argv[1], sys.argv[2], json.loads(sys.argv[3])


class Pooled(psycopg2.extensions.connection):
    def close(self):
        """The pool takes it back as it is."""


def state():
    status = pooled.info.transaction_status
    with pooled.cursor() as cursor:
        cursor.execute("SELECT json_object_agg(name, setting) FROM pg_settings WHERE source <> 'default'")
        return {"transaction status": status, **cursor.fetchone()[0]}


def lend(*_, **__):
    loans.append(pooled)
    return pooled


def outcome(algorithm, parameters):
    loans.clear()
    context, error = QgsProcessingContext(), None
    try:
        QgsApplication.processingRegistry().createAlgorithmById(algorithm).run({**parameters, "OUTPUT": "memory:"}, context, QgsProcessingFeedback(), {}, False)
    except QgsProcessingException as raised:
        error = str(raised)
    return {"error": error, "connections": len(loans), "changed": {name: value for name, value in state().items() if found.get(name) != value}}


application = QgsApplication([], False)
application.initQgis()
sys.path.insert(0, plugins)
provider = importlib.import_module("mrefgeo.provider").Provider()
QgsApplication.processingRegistry().addProvider(provider)
QgsProviderRegistry.instance().providerMetadata("postgres").createConnection(dsn, {}).store("geo")
QgsSettings().setValue("PostgreSQL/connections/selected", "geo")

pooled, loans = psycopg2.connect(dsn, connection_factory=Pooled), []
pooled.autocommit = True
pooled.cursor().execute("SET search_path = somewhere_else")
found = state()
psycopg2.connect = lend
print(json.dumps([outcome(*run) for run in runs]))
