"""Prints the milliseconds of the plugin and of QGIS's own reprojection, in turns, on one layer. Usage: in_qgis.py PLUGINS LAYER"""
import sys
import time

from qgis.analysis import QgsNativeAlgorithms
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback

sys.path += [sys.argv[1], "/usr/share/qgis/python/plugins"]
RIVALS = {"ours": ("mrefgeo:transform", {"FROM_FRAME": "IGb20", "DATE": "2025-07-02", "MODEL": "MREFGEO2026"}),
          "peer": ("native:reprojectlayer", {"TARGET_CRS": "EPSG:31983"})}


def main() -> None:
    from mrefgeo.provider import Provider
    application = QgsApplication([], False)
    application.initQgis()
    registry, providers = application.processingRegistry(), [QgsNativeAlgorithms(), Provider()]
    for provider in providers:
        registry.addProvider(provider)
    for rival, (name, parameters) in [*RIVALS.items()] * 3:
        start = time.perf_counter()
        _, is_done = registry.createAlgorithmById(name).run({"INPUT": sys.argv[2], "OUTPUT": sys.argv[2] + f".{rival}.gpkg", **parameters},
                                                            QgsProcessingContext(), QgsProcessingFeedback())
        assert is_done
        print(rival, round(1000 * (time.perf_counter() - start)), flush=True)


if __name__ == "__main__":
    main()
