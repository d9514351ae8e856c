"""The record that a result keeps of its move, in the places where the command keeps it. docs/command.md has its form."""
import os
import re
from pathlib import Path
from typing import Any, NamedTuple, Optional

from osgeo import gdal
from qgis.core import QgsProviderRegistry

PROPERTY, ITEM, SIDECAR = "mrefgeo/record", "MREFGEO", ".mrefgeo"


class Whereabouts(NamedTuple):
    """Where a layer's data and its record are. A layer may be asked this only on the main thread."""
    path: Optional[Path] = None
    name: Optional[str] = None
    record: Optional[str] = None  # unless the library has to find it
    geometry_column: str = ""
    has_edits: bool = False


def layer_in(dataset: Any, name: Optional[str]) -> Any:
    return dataset.GetLayerByName(name) if name else dataset.GetLayer(0)


def whereabouts(layer: Any) -> Whereabouts:
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path = Path(parts["path"]) if os.path.isfile(parts.get("path") or "") else None
    found = Whereabouts(path, parts.get("layerName") or None, layer.customProperty(PROPERTY) or None, parts.get("geometrycolumn") or "", layer.isModified())
    if not path or path.suffix.lower() != ".gpkg":
        return found
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
    table = dataset and layer_in(dataset, found.name)
    return Whereabouts(record=table.GetMetadataItem(ITEM) or found.record, geometry_column=table.GetGeometryColumn()) if table else Whereabouts()


def without(record: str, *items: str) -> str:
    return re.sub(rf" ({'|'.join(items)})=[^;]*;", "", record)


def read(engine: Any, place: Whereabouts) -> Optional[str]:
    if place.record or not place.path:
        return place.record
    record = engine.record_of(place.path)
    # What was checked is the file, which lacks the edits that are not saved yet.
    return (without(record, "verified") if place.has_edits else record) or None


def keep(engine: Any, record: str, place: str, layer: Any) -> None:
    """Once the file is closed."""
    path, name = Path(place.split("|")[0]), re.search(r"\|layername=([^|]*)", place)
    within = without(record, "first_lon", "first_lat")
    if not os.path.isfile(path):
        if layer:
            layer.setCustomProperty(PROPERTY, within)
    elif path.suffix.lower() == ".gpkg":
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE)
        layer_in(dataset, name[1] if name else None).SetMetadataItem(ITEM, within)
    else:
        Path(f"{path}{SIDECAR}").write_text(engine.record_for(path, record) + "\n", encoding="utf-8")
