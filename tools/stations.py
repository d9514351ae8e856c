"""Station tables as observations in ITRF2020."""
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import connected_components

from component import Component
from earth import DATA, Array, Row, decimal_year, distances_km, local_axes, numbers, place_of, positions_of, read_table

SAME_SITE_KM, SAME_MONUMENT_KM = 5, 0.02
LONE_WEEK = {"frame": "IGS20", "epoch": "2023.14"}  # of a table that gives names and positions alone
RATE_FRAME = "IGS14"
WINDOW_FRAME, WINDOW_EPOCH = "IGb14", 2015.0

ITRF_OF = {row["frame"]: row["aligned_to"] or row["frame"] for row in read_table(DATA / "frames.csv")}
FROM_ITRF2020 = {row["to_frame"]: row for row in read_table(DATA / "helmert.csv") if row["set"] == "IERS"}


def in_itrf2020(position: Array, frame: str, epoch: float) -> Array:
    if ITRF_OF[frame] == "ITRF2020":
        return position
    row = FROM_ITRF2020[ITRF_OF[frame]]
    now = numbers(row, "tx_mm ty_mm tz_mm d_ppb") + (epoch - float(row["ref_epoch"])) * numbers(row, "tx_rate ty_rate tz_rate d_rate")
    if numbers(row, "rx_mas ry_mas rz_mas").any():
        raise ValueError(f"frame {frame} is too old: give positions in ITRF2000 or later")
    return np.array(position - now[:3] / 1e3 - now[3] / 1e9 * position)


@dataclass
class Observation:
    """A weighted mean of a station's positions: a year of weeks, or one point of a window's straight line."""
    position: Array
    epochs: Array
    weights: Array
    source: str
    sigma: float = 0

    def offset(self, origin: Array, axes: Array) -> Array:
        return np.array(axes @ (self.position - origin))

    def factor(self, part: Component) -> tuple[float, float]:
        """How much of the component it holds, and how much that changes within it."""
        values = part.at(self.epochs)
        return float(self.weights @ values), float(np.ptp(values))


class Rate(Observation):
    """A MIDAS velocity: a trimmed median of one-year changes, blind to jumps but not to what follows them. Its position is east, north and up."""

    def offset(self, origin: Array, axes: Array) -> Array:
        return self.position

    def factor(self, part: Component) -> tuple[float, float]:
        starts = np.linspace(self.epochs[0], self.epochs[1] - 1, 200)
        changes = part.at(starts + 1) - part.at(starts)
        if part.kind == "velocity":
            return float(changes.mean()), 0
        kept = np.sort(changes[np.abs(starts + 0.5 - decimal_year(part.start)) > 0.5])
        middle = kept[len(kept) // 4:len(kept) - len(kept) // 4]
        return float(middle.mean()), float(np.ptp(middle))


def rate_of(row: Row) -> Rate:
    place, span = numbers(row, "lon lat")[None], numbers(row, "first_epoch last_epoch")
    position = positions_of(place)[0]
    drift = local_axes(place)[0] @ (in_itrf2020(position, RATE_FRAME, 2016) - in_itrf2020(position, RATE_FRAME, 2015))
    return Rate(numbers(row, "v_east v_north v_up") + drift, span, np.array([-1, 1]) / np.ptp(span), "rate",
                float(np.linalg.norm(numbers(row, "sigma_east sigma_north sigma_up") / [1, 1, 3]) / np.sqrt(3)))


@dataclass
class Station:
    name: str
    windows: list[Row] = field(default_factory=list)
    weeks: list[tuple[float, Array]] = field(default_factory=list)
    rates: list[Row] = field(default_factory=list)

    def has_positions(self) -> bool:
        return bool(self.windows or self.weeks)

    def place(self) -> Array:
        return place_of(self.ends()[0][1]) if self.has_positions() else numbers(self.rates[0], "lon lat")

    def on_line(self, window: Row, epoch: float) -> Array:
        return in_itrf2020(numbers(window, "x y z") + (epoch - WINDOW_EPOCH) * numbers(window, "vx vy vz"), WINDOW_FRAME, epoch)

    def ends(self) -> tuple[tuple[float, Array], tuple[float, Array]]:
        """Its first and last positions, with their epochs."""
        known = self.weeks + [(decimal_year(window[end]), self.on_line(window, decimal_year(window[end]))) for window in self.windows for end in ("start", "end")]
        return min(known, key=lambda entry: entry[0]), max(known, key=lambda entry: entry[0])

    def observations(self, breaks: Array) -> list[Observation]:
        made = []
        epochs = np.array([epoch for epoch, _ in self.weeks])
        positions = np.array([position for _, position in self.weeks])
        bins = np.floor(epochs) + 1e4 * np.searchsorted(np.sort(np.concatenate([breaks - 0.012, breaks + 0.012, breaks + 0.25])), epochs)
        is_clear = np.abs(epochs[:, None] - breaks).min(1, initial=1) > 0.012  # a week that holds a jump is neither before nor after
        for chosen in (is_clear & (bins == label) for label in np.unique(bins[is_clear])):
            apart = np.linalg.norm(positions - np.median(positions[chosen], axis=0), axis=1)
            kept = chosen & (apart <= 4 * np.median(apart[chosen]) + 0.005)
            made.append(Observation(positions[kept].mean(0), epochs[kept], np.full(kept.sum(), 1 / kept.sum()), "weeks" if kept.sum() > 3 else "week"))
        for window in self.windows:
            start, end = decimal_year(window["start"]), decimal_year(window["end"]) + 1 / 365
            if ((epochs > start) & (epochs < end)).sum() > 0.8 * 52 * (end - start):
                continue
            # A line fitted to a curve meets it near these two points.
            along = np.linspace(-0.98, 0.98, 50)
            for point in (-1 / np.sqrt(3), 1 / np.sqrt(3)):
                made.append(Observation(self.on_line(window, (start + end + point * (end - start)) / 2), (start + end + along * (end - start)) / 2,
                                        1 / len(along) + point * along / (along @ along), "window"))
        return (made if len(made) > 1 else []) + [rate_of(row) for row in self.rates]


def nearest_monument(stations: list[Station], places: Array, place: Array, name: str) -> Station | None:
    """Tables do not agree on names, so a name only chooses among monuments at one place."""
    near = [stations[index] for index in np.flatnonzero(distances_km(places, place[None])[:, 0] < SAME_MONUMENT_KM)]
    return max(near, key=lambda station: (station.name == name, station.ends()[1][0])) if near else None


def read_stations(tables: list[Path]) -> list[Station]:
    rows = [row for table in tables for row in read_table(table)]
    named: dict[tuple[str, str], Station] = {}
    for row in (row for row in rows if "domes" in row):
        station = named.setdefault((row["station"], row["domes"]), Station(row["station"]))
        if "vx" in row:
            station.windows.append(row)
        else:
            station.weeks.append(week_of(row))
    stations = [station for _, station in sorted(named.items())]
    places = np.array([station.place() for station in stations])
    for row in (row for row in rows if "domes" not in row):
        is_rate = "v_east" in row
        found = nearest_monument(stations, places, numbers(row, "lon lat") if is_rate else place_of(numbers(row, "x y z")), row["station"])
        if is_rate and found:
            found.rates.append(row)
        elif is_rate:
            stations.append(Station(row["station"], rates=[row]))
        elif found and found.name == row["station"]:
            found.weeks.append(week_of(LONE_WEEK | row))
    return stations


def week_of(row: Row) -> tuple[float, Array]:
    return float(row["epoch"]), in_itrf2020(numbers(row, "x y z"), row["frame"], float(row["epoch"]))


class Network:
    """The stations that tell something of motion, as arrays. A station's observations are consecutive."""

    def __init__(self, stations: list[Station], components: list[Component]) -> None:
        self.stations, self.series = [], []
        for station in stations:
            breaks = [decimal_year(part.start) for part in components if part.kind == "step" and part.roughness[0].size(station.place()[None])[0] > 0.0005]
            if observations := station.observations(np.array(breaks)):
                self.stations.append(station)
                self.series.append(observations)
        self.places = np.array([station.place() for station in self.stations])
        self.sites = connected_components(distances_km(self.places, self.places) < SAME_SITE_KM)[1]
        every = [observation for own in self.series for observation in own]
        self.station_of = np.repeat(np.arange(len(self.series)), [len(own) for own in self.series])
        self.sources = np.array([observation.source for observation in every])
        self.factors, self.growths = np.array([[observation.factor(part) for part in components] for observation in every]).transpose(2, 0, 1).copy()
        self.offsets = np.array([observation.offset(own[0].position, axes) for own, axes in zip(self.series, local_axes(self.places)) for observation in own])
