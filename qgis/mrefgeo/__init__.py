"""The entry point that QGIS looks for."""
from .provider import Plugin


def classFactory(interface: object) -> Plugin:
    return Plugin(interface)
