"""Fits the built-in deformation model to station tables and a table of faults. See tools/README.md."""
import argparse
import csv
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

import background
import faults
import sigmas
import subsidence
import validation
from blocks import Raster, blocks_of
from earth import TOOLS, Array, read_table
from ground import ground
from process import Fit, Prior, tune
from stations import Network, read_stations

UNITS = {"velocity": 0.00002, "step": 0.0005, "logarithm": 0.0001}  # metres, or m/yr: the last digit stored
TOLERANCES = {"velocity": 0.00006, "step": 0.0006, "logarithm": 0.0002}
FINEST_SIGMAS = {"velocity": 2, "step": 0.25, "logarithm": 1}  # degrees


def write_table(path: Path, header: str, rows: Iterable[Iterable[object]]) -> None:
    with open(path, "w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(), *rows])


def rasters(fit: Fit, scales: Array, index: int) -> tuple[Raster, Raster]:
    """Of a component's values, and of its sigmas."""
    part = fit.prior.components[index]
    unit, least = UNITS[part.kind], TOLERANCES[part.kind]

    def values(places: Array) -> Array:
        return fit.values(np.tile(np.eye(len(fit.prior.components))[index], (len(places), 1)), places)

    def tolerance(places: Array, _: Array) -> Array:
        return np.array(least + 0.03 * np.linalg.norm([rough.size(places) for rough in part.roughness], axis=0)[:, None])

    def spreads(places: Array) -> Array:
        return sigmas.raw_sigmas(fit, index, places) * (sigmas.scale_at(scales, places) if part.kind == "velocity" else 1)

    return (Raster(values, part.extent, 0.5 if index == 0 else 2, part.finest_step, unit, tolerance, part.centres, gives_coverage=index == 0),
            Raster(spreads, part.extent, 2, 0.5 if index == 0 else FINEST_SIGMAS[part.kind], unit, lambda _, found: least + 0.1 * found, part.centres))


def block_rows(fit: Fit, scales: Array) -> Iterator[list[object]]:
    for index, part in enumerate(fit.prior.components):
        for of_sigmas, raster in zip("ft", rasters(fit, scales, index)):
            for step, west, south, values in blocks_of(raster):
                yield [part.name, of_sigmas, f"{step:g}", f"{west:g}", f"{south:g}", raster.unit, " ".join(map(str, values))]


def write_model(folder: Path, fit: Fit, scales: Array) -> None:
    write_table(folder / "components.csv", "component kind epoch end_epoch tau west south east north step earthquake source",
                ([part.name, part.kind, part.start, part.end, part.tau or "", *(f"{edge:g}" for edge in part.extent),
                  part.finest_step, part.earthquake, part.source]
                 for part in fit.prior.components))
    write_table(folder / "blocks.csv", "component of_sigmas step west south unit nodes", block_rows(fit, scales))
    write_table(folder / "settings.csv", "setting horizontal vertical",
                [[name.replace(",", ""), *np.sqrt(scale).round(2)] for name, scale in fit.settings.scales.items()]
                + [[f"sigmas of region {region}", *scale.round(2)] for region, scale in zip(sigmas.REGIONS, scales)])


def rate_rows(prior: Prior, spans: validation.Spans, misses: Array) -> Iterator[list[object]]:
    """By region, since the rates themselves are not ours to publish."""
    here = ground(prior.network.places)
    regions = np.where(here.north > 0.5, "north", np.where(here.andes > 0.5, "andes", "stable"))
    for region in sigmas.REGIONS:
        own = 1000 * misses[(spans.regions == validation.RATE) & (regions == region)]
        yield [region, len(own), *(round(figure, 1) for sizes in (np.hypot(own[:, 0], own[:, 1]), np.abs(own[:, 2]))
                                   for figure in (np.sqrt(np.mean(sizes ** 2)), np.median(sizes)))]


def write_validation(folder: Path, prior: Prior, spans: validation.Spans) -> None:
    misses, spreads = validation.cross_validate(prior, spans)
    write_table(folder / "left_out.csv",
                "station region lon lat first_epoch moved_east moved_north moved_up miss_east miss_north miss_up sigma_east sigma_north sigma_up",
                ([station.name, spans.regions[i], *prior.network.places[i].round(4), round(station.ends()[0][0], 4),
                  *(1000 * np.concatenate([spans.moved[i], misses[i], spreads[i]])).round(1)]
                 for i, station in enumerate(prior.network.stations) if spans.regions[i] not in ("", validation.RATE)))
    write_table(folder / "left_out_rates.csv", "region sites horizontal_rms horizontal_median vertical_rms vertical_median", rate_rows(prior, spans, misses))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", type=Path, help="windows (with vx, vy, vz), positions, or MIDAS rates")
    parser.add_argument("--faults", type=Path, default=TOOLS / "faults.csv")
    parser.add_argument("--slips", type=Path, default=TOOLS / "slips.csv")
    parser.add_argument("--regions", type=Path, default=TOOLS / "stations/regions.csv")
    parser.add_argument("--output", type=Path, required=True, help="a folder")
    parser.add_argument("--edition", required=True, help="such as 2026; it keeps the components' names apart from other models'")
    parser.add_argument("--only", choices=["model", "validation"])
    arguments = parser.parse_args()
    earthquakes = faults.components(arguments.faults, arguments.slips)
    components = background.components(earthquakes) + earthquakes
    for part in components:
        part.name += f" ({arguments.edition})"
    prior = Prior(Network(read_stations(arguments.tables), components), components)
    spans = validation.spans_of(prior, {row["station"]: row["region"] for row in read_table(arguments.regions)})
    arguments.output.mkdir(parents=True, exist_ok=True)
    if arguments.only != "validation":
        everyone = np.ones(len(spans.regions), bool)
        fit = Fit(prior, tune(prior, everyone), everyone)
        write_model(arguments.output, fit, validation.sigma_scales(fit, spans, everyone))
        write_table(arguments.output / "subsidence.csv", "lon lat radius_km rate",
                    ([f"{figure:g}" for figure in zone] for zone in subsidence.zones(prior.network, everyone)))
    if arguments.only != "model":
        write_validation(arguments.output, prior, spans)


if __name__ == "__main__":
    main()
