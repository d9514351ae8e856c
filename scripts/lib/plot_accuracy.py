"""Draws the pictures of docs/accuracy.md. Arguments: the views misses and path as CSV files, and the folder to write in."""
import csv
import json
import sys
from typing import Any

from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter
from osgeo import ogr

COUNTRIES = "/usr/share/qgis/resources/data/world_map.gpkg"
Rows = list[dict[str, str]]


def read(path: str) -> Rows:
    with open(path) as file:
        return list(csv.DictReader(file))


def column(rows: Rows, name: str) -> list[float]:
    return [float(row[name]) for row in rows]


def draw_countries(panel: Any) -> None:
    world = ogr.Open(COUNTRIES)
    layer = world.GetLayerByName("countries")
    layer.SetSpatialFilterRect(-120, -57, -30, 35)
    for country in layer:
        for polygon in json.loads(ogr.ForceToMultiPolygon(country.GetGeometryRef()).ExportToJson())["coordinates"]:
            panel.fill(*zip(*polygon[0]), facecolor="#f3f0e8", edgecolor="#c5c0b5", linewidth=0.4)


def plot_misses(rows: Rows, path: str) -> None:
    figure = Figure(figsize=(10, 5.2), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for panel, (model, title) in zip(panels, [("VEMOS", "VEMOS"), ("left out", "MREFGEO2026, each station left out")]):
        own = sorted((row for row in rows if row["model"] == model and row["horizontal"]), key=lambda row: float(row["horizontal"]))
        draw_countries(panel)
        dots = panel.scatter(column(own, "lon"), column(own, "lat"), c=column(own, "horizontal"), norm=LogNorm(3, 1000, clip=True), cmap="inferno_r",
                             s=26, edgecolors="#555", linewidths=0.3, zorder=2)
        panel.set(title=title, xlim=(-118, -32), ylim=(-56, 34), aspect="equal")
    figure.colorbar(dots, ax=panels, shrink=0.7, format=ScalarFormatter(), label="Horizontal miss, 2025.5 to the first position (mm)")
    figure.savefig(path, dpi=100)


def plot_path(rows: Rows, path: str) -> None:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    for panel, axis in zip(figure.subplots(1, 2), ("east", "north")):
        for number, series in enumerate(sorted({row["series"] for row in rows}, reverse=True)):
            own = [row for row in rows if row["series"] == series]
            style = {"color": "#bbb", "linewidth": 6, "label": "" if number else "Observed (SIRGAS2022)"} if series.startswith("window") else {
                "color": "#c2410c" if series == "VEMOS" else "#1d4e89", "label": series}
            panel.plot(column(own, "epoch"), column(own, f"d_{axis}"), **style)
        panel.set(ylabel=f"ANTC, metres {axis} of its place in 2025.5")
        panel.spines[["top", "right"]].set_visible(False)
    panel.legend(frameon=False)
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    plot_misses(read(sys.argv[1]), f"{sys.argv[3]}/misses.png")
    plot_path(read(sys.argv[2]), f"{sys.argv[3]}/path.png")
