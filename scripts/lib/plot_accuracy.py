"""Plots the rows of the view accuracy, read as CSV from standard input, to the file in the first argument."""
import csv
import sys

from matplotlib.figure import Figure

REGIONS = {"brazil": "Brazil", "stable": "Rest of the stable plate", "andes": "Andes", "quake": "Struck by an earthquake"}


def plot(rows: list[dict[str, str]], path: str) -> None:
    figure = Figure(figsize=(10, 3), layout="constrained")
    panels = figure.subplots(1, len(REGIONS), sharey=True)
    for panel, (region, title) in zip(panels, REGIONS.items()):
        own = [row for row in rows if row["region"] == region]
        colours = [{"VEMOS": "#c2410c", "untransformed": "#bbbbbb"}.get(row["model"], "#4b7ba6") for row in own]
        panel.bar_label(panel.barh([row["model"] for row in own], [float(row["horizontal"]) for row in own], color=colours), fmt="%.0f", padding=2)
        panel.set_title(f"{title} ({own[0]['stations']})", fontsize=10)
        panel.margins(x=0.22)
        panel.spines[["top", "right"]].set_visible(False)
    panels[0].invert_yaxis()
    figure.supxlabel("Horizontal RMSE in mm, from 2025.5 to 2000.4 with IERS parameters (stations in brackets)", fontsize=10)
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    plot(list(csv.DictReader(sys.stdin)), sys.argv[1])
