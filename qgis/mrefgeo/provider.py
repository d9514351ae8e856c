"""The Processing provider, and the plugin that registers it and its menu."""
from typing import Any, Optional

from qgis.core import QgsApplication, QgsProcessingProvider

from .algorithm import icon
from .arrows import DrawArrows
from .compare import CompareLayers
from .import_file import ImportFile
from .transform import TransformLayer


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "mrefgeo"

    def name(self) -> str:
        return "mrefgeo"

    def icon(self) -> Any:
        return icon()

    def loadAlgorithms(self) -> None:
        for algorithm in TransformLayer, ImportFile, CompareLayers, DrawArrows:
            self.addAlgorithm(algorithm())


def open_dialog(algorithm: str) -> None:
    import processing  # it is a plugin too, and may load after us
    processing.execAlgorithmDialog(algorithm)


class Plugin:
    provider: Optional[Provider] = None
    menu: Any = None

    def __init__(self, interface: Any) -> None:
        self.interface = interface

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        self.menu = self.interface.vectorMenu().addMenu(icon(), "mrefgeo")
        for algorithm in TransformLayer(), ImportFile(), CompareLayers(), DrawArrows():
            self.menu.addAction(algorithm.displayName() + "…").triggered.connect(lambda _, name=algorithm.name(): open_dialog(f"mrefgeo:{name}"))

    def unload(self) -> None:
        if self.menu:
            self.interface.vectorMenu().removeAction(self.menu.menuAction())
        QgsApplication.processingRegistry().removeProvider(self.provider)
        self.provider = self.menu = None
