"""Run by QGIS for test_plugin.py, in a folder with in.gpkg. It writes seen.json, and dialog.png for the guide."""
import json
import os
import traceback

import processing
from qgis.core import QgsProcessingFeedback, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QTimer
from qgis.PyQt.QtWidgets import QApplication
from qgis.utils import plugins


def look():
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer("in.gpkg", "parcelas"))
    settings = {"INPUT": layer, "FROM_FRAME": "IGb20", "DATE": QDate(2025, 7, 15)}
    dialog = processing.createAlgorithmDialog("mrefgeo:transform", settings)
    dialog.resize(860, 790)
    dialog.show()
    for _ in range(20):
        QApplication.processEvents()
    dialog.grab().save("dialog.png")
    boxes = {name: dialog.mainWidget().wrappers[name].wrappedWidget() for name in ("FROM_FRAME", "MODEL")}
    seen = {name: [box.itemText(i) for i in range(box.count())] for name, box in boxes.items()}

    seen["model"] = boxes["MODEL"].currentText()
    seen["menu"] = [action.text() for action in plugins["mrefgeo"].menu.actions()]

    moved = processing.run("mrefgeo:transform", dialog.createProcessingParameters())["OUTPUT"]
    seen["northing"] = next(moved.getFeatures()).geometry().asPoint().y()

    feedback = QgsProcessingFeedback()
    feedback.progressChanged.connect(lambda _: feedback.cancel())
    processing.run("mrefgeo:transform", dialog.createProcessingParameters(), feedback=feedback)
    seen["progress when cancelled"] = feedback.progress()

    arrows = processing.runAndLoadResults("mrefgeo:arrows", {"STEP": 4, "OUTPUT": "TEMPORARY_OUTPUT"})["OUTPUT"]
    seen["style"] = QgsProject.instance().mapLayer(arrows).renderer().symbol().symbolLayer(0).layerType()
    with open("seen.json", "w") as file:
        json.dump(seen, file)


def look_and_leave():
    try:
        look()
    except Exception:
        os.write(2, traceback.format_exc().encode())
        os._exit(1)
    os._exit(0)


QTimer.singleShot(0, look_and_leave)
