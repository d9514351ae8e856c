"""The record that a result keeps of its move, in the places where the command keeps it. docs/command.md has its form."""
import os
import re
from pathlib import Path
from typing import Any, Optional

from osgeo import gdal

PROPERTY, ITEM, SIDECAR = "mrefgeo/record", "MREFGEO", ".mrefgeo"
ENDS = 1000  # bytes, within which a text format has it


def split(place: str) -> tuple[Path, Optional[str]]:
    name = re.search(r"\|layername=([^|]*)", place)
    return Path(place.split("|")[0]), name[1] if name else None


def layer_in(dataset: Any, name: Optional[str]) -> Any:
    return dataset.GetLayerByName(name) if name else dataset.GetLayer(0)


def read(layer: Any) -> Optional[str]:
    path, name = split(layer.source())
    if layer.customProperty(PROPERTY) or not os.path.isfile(path):
        return layer.customProperty(PROPERTY) or None
    if path.suffix.lower() == ".gpkg":
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
        return layer_in(dataset, name).GetMetadataItem(ITEM) if dataset and layer_in(dataset, name) else None
    with open(path, "rb") as file:
        ends = file.read(ENDS)
        file.seek(max(path.stat().st_size - ENDS, 0))
        ends += file.read()
    sidecar = Path(f"{path}{SIDECAR}")
    found = re.search(rb"mrefgeo record: [^\r\n\"<>]*;", ends + b"\n" + (sidecar.read_bytes() if sidecar.exists() else b""))
    return found[0].decode(errors="replace") if found else None


def keep(record: str, place: str, layer: Any) -> None:
    """Once the file is closed. A sidecar may outlast its file, so only it keeps the first point."""
    path, name = split(place)
    untied = re.sub(r" first_\w+=[^;]*;", "", record)
    if not os.path.isfile(path):
        if layer:
            layer.setCustomProperty(PROPERTY, untied)
    elif path.suffix.lower() == ".gpkg":
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE)
        layer_in(dataset, name).SetMetadataItem(ITEM, untied)
    else:
        Path(f"{path}{SIDECAR}").write_text(record + "\n", encoding="utf-8")
