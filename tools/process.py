"""One Gaussian process over all stations' positions (Rasmussen and Williams, 2006, chapters 2 and 5).

East and north share a covariance matrix and up has its own. The components' patterns tie the three together, and come in
through the Woodbury identity.
"""
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import cholesky, lapack, solve_triangular

from component import Component
from earth import Array, distances_km, local_axes, matern
from ground import ground
from stations import Network
from subsidence import sinking_rates

PLANE_OF_AXIS = (0, 0, 1)  # horizontal, horizontal, vertical
OFFSET_VARIANCE = 1.0  # m^2: a station's position is as good as unknown
TAIL = 3  # degrees of freedom of the Student's t that lets a monument move on its own
ROUNDS = 7
RATE_BIAS = 0.0005  # m/yr
SINKING_SHARES = (0.03, 3)  # of its rate, as a sigma in each plane
OWN_DRIFT, OWN_WALK = 0.0003, 0.001  # m/yr and m/sqrt(yr), before tuning
MONUMENT_WEIGHTS = ("own drift", "own walk", "noise")


def weight_of(term: str) -> int:
    """Which of a monument's weights that term of its own covariance takes."""
    return MONUMENT_WEIGHTS.index(term.split(",")[0] if term.startswith("own") else "noise")


@dataclass
class Settings:
    """Factors on variances: by name and plane, and by station, plane and MONUMENT_WEIGHTS."""
    monuments: Array
    scales: dict[str, Array] = field(default_factory=lambda: defaultdict(lambda: np.array([1.0, 3.0])))


def inverse(matrix: Array) -> Array:
    lower = lapack.dpotri(cholesky(matrix, lower=True, overwrite_a=True, check_finite=False), lower=True, overwrite_c=True)[0]
    return np.array(lower + np.tril(lower, -1).T)


def table_biases(network: Network) -> Array:
    """Patterns that are no motion of the ground: the rates' frame drifts against that of the positions."""
    axes, is_rate = local_axes(network.places)[network.station_of], network.sources == "rate"
    return np.array(RATE_BIAS * (axes * is_rate[:, None, None]).transpose(1, 0, 2))


class Prior:
    """What does not depend on the settings."""

    def __init__(self, network: Network, components: list[Component]) -> None:
        self.network, self.components = network, components
        patterns = [part.patterns(network.places) for part in components]
        timed = [own[network.station_of] * factors[:, None, None] for own, factors in zip(patterns, network.factors.T)]
        self.residuals = network.offsets - sum(own[:, :, 0] for own in timed)
        named: dict[str, int] = {}
        self.columns = [[named.setdefault(name, len(named)) for name in part.pattern_names(own.shape[2] - 1)] for part, own in zip(components, patterns)]
        self.patterns = np.zeros((3, len(self.residuals), len(named)))
        for columns, own in zip(self.columns, timed):
            self.patterns[:, :, columns] += own[:, :, 1:].transpose(1, 0, 2)
        self.patterns = np.concatenate([self.patterns, table_biases(network)], axis=2)
        self.sizes = [[rough.size(network.places) for rough in part.roughness] for part in components]
        apart = distances_km(network.places, network.places)
        self.correlations = {rough.length_km: matern(apart, rough.length_km) for part in components for rough in part.roughness}
        # After an earthquake, a published window's line may miss the curve by a good part of its growth.
        self.curving = sum(growths * sizes[0][network.station_of] for part, growths, sizes in zip(components, network.growths.T, self.sizes) if part.tau)
        self.own = [self.own_terms(station, belt) for station, belt in enumerate(ground(network.places).belt)]
        self.sinking = sinking_rates(network)

    def own_terms(self, station: int, belt: float) -> dict[str, Array]:
        rows, series = self.network.station_of == station, self.network.series[station]
        sources, origin = self.network.sources[rows], min(own.epochs[0] for own in series)
        is_line, is_rate = sources == "window", sources == "rate"
        # A position stands at its mean epoch, and a rate is the difference of two.
        times = np.array([own.epochs if own.source == "rate" else [own.weights @ own.epochs] * 2 for own in series]).ravel() - origin
        mix = np.kron(np.eye(len(series)), [1, 1]) * np.ravel([own.weights if own.source == "rate" else [0.5, 0.5] for own in series])
        drift, walk = OWN_DRIFT ** 2 * np.outer(mix @ times, mix @ times), OWN_WALK ** 2 * mix @ np.minimum.outer(times, times) @ mix.T
        curving = np.asarray(self.curving)[rows]
        return {"own drift": drift, "own drift, belt": belt * drift, "own walk": walk, "own walk, belt": belt * walk,
                "curve of a window": np.diag((is_line * curving) ** 2), "curve of a rate": np.diag((is_rate * curving) ** 2),
                "between tables": 0.001 ** 2 * np.equal.outer(is_line, is_line) * np.outer(~is_rate, ~is_rate),
                "noise of a rate": np.diag([own.sigma ** 2 for own in series]),
                **{f"noise of a {source}": 0.0015 ** 2 * np.diag(sources == source) for source in ("window", "weeks", "week")}}

    def untuned(self, station: int, plane: int) -> Array:
        """Its unknown position, and the freedom of a monument that sinks."""
        is_position = self.network.sources[self.network.station_of == station] != "rate"
        wander = self.own[station]["own drift"] / OWN_DRIFT ** 2 + self.own[station]["own walk"] / OWN_WALK ** 2
        return np.array(OFFSET_VARIANCE * np.outer(is_position, is_position) + (SINKING_SHARES[plane] * self.sinking[station]) ** 2 * wander)


class Fit:
    """The posterior, given the chosen stations."""

    def __init__(self, prior: Prior, settings: Settings, chosen: Array) -> None:
        self.prior, self.settings, self.stations = prior, settings, np.flatnonzero(chosen)
        rows = chosen[prior.network.station_of]
        self.station_of, self.factors = prior.network.station_of[rows], prior.network.factors[rows]
        self.starts = np.searchsorted(self.station_of, self.stations)
        self.slices = [slice(*ends) for ends in zip(self.starts, [*self.starts[1:], rows.sum()])]
        self.inverses = [inverse(self.covariance(plane)) for plane in (0, 1)]
        self.patterns = np.ascontiguousarray(prior.patterns[:, rows])
        solved = np.array([self.inverses[plane] @ own for plane, own in zip(PLANE_OF_AXIS, self.patterns)])
        inner = cholesky(np.eye(solved.shape[2]) + sum(own.T @ each for own, each in zip(self.patterns, solved)), lower=True)
        self.whitener = solve_triangular(inner, np.eye(len(inner)), lower=True)
        self.coupling = solved @ self.whitener.T  # the whole inverse is the planes' own, less this times its transpose
        self.weights = self.solve(prior.residuals[rows].T[:, :, None])[:, :, 0]
        self.pattern_weights = np.einsum("anm,an->m", self.patterns, self.weights)

    def own_terms(self, station: int, plane: int) -> dict[str, Array]:
        return {name: matrix * self.settings.scales[name][plane] * self.settings.monuments[station, plane, weight_of(name)]
                for name, matrix in self.prior.own[station].items()}

    def covariance(self, plane: int) -> Array:
        prior = self.prior
        spatial = np.array([sum(self.settings.scales[rough.setting][plane] * np.outer(size, size) * prior.correlations[rough.length_km]
                                for rough, size in zip(part.roughness, sizes)) for part, sizes in zip(prior.components, prior.sizes)])
        matrix = np.empty((len(self.factors),) * 2)
        for station, rows in zip(self.stations, self.slices):
            matrix[rows] = self.factors[rows] @ (spatial[:, station][:, self.station_of] * self.factors.T)
            matrix[rows, rows] += prior.untuned(station, plane) + sum(self.own_terms(station, plane).values())
        return matrix

    def solve(self, columns: Array) -> Array:
        """The inverse covariance times columns, which are indexed by axis, observation and column."""
        shared = sum(own.T @ each for own, each in zip(self.coupling, columns))
        return np.array([self.inverses[plane] @ each - own @ shared for plane, own, each in zip(PLANE_OF_AXIS, self.coupling, columns)])

    def evidence(self, plane: int) -> tuple[dict[str, Array], Array]:
        """For each variance, how much of it the data show and how much was expected. Their ratio is MacKay's step towards the most likely value."""
        axes = [axis for axis in range(3) if PLANE_OF_AXIS[axis] == plane]
        coupling, weights = np.hstack(list(self.coupling[axes])), self.weights[axes]
        precision = len(axes) * self.inverses[plane] - coupling @ coupling.T
        expected = np.array([np.add.reduceat((self.factors[rows].T @ precision[rows]) * self.factors.T, self.starts, axis=1) for rows in self.slices])
        by_station = np.add.reduceat(weights[:, :, None] * self.factors, self.starts, axis=1)
        named: dict[str, Array] = defaultdict(lambda: np.zeros(2))
        for index, (part, sizes) in enumerate(zip(self.prior.components, self.prior.sizes)):
            for rough, size in zip(part.roughness, sizes):
                whole = self.settings.scales[rough.setting][plane] * np.outer(size, size) * self.prior.correlations[rough.length_km]
                matrix = whole[np.ix_(self.stations, self.stations)]
                named[rough.setting] += [((by_station[:, :, index] @ matrix) * by_station[:, :, index]).sum(), (expected[:, index] * matrix).sum()]
        monuments = np.zeros((len(self.prior.own), len(MONUMENT_WEIGHTS), 2))
        for station, rows in zip(self.stations, self.slices):
            for name, matrix in self.own_terms(station, plane).items():
                pair = np.array([((weights[:, rows] @ matrix) * weights[:, rows]).sum(), (precision[rows, rows] * matrix).sum()])
                named[name] += pair
                monuments[station, weight_of(name)] += pair
        return named, monuments

    def cross_covariance(self, mix: Array, places: Array) -> tuple[Array, Array, Array, Array]:
        """Of the sum of the components' grids times mix, whose rows are places: its mean, its patterns, and by plane its variance and its
        covariance with the observations."""
        prior = self.prior
        mean, patterns = np.zeros((len(places), 3)), np.zeros((3, len(places), len(self.whitener)))
        variance, cross = np.zeros((2, len(places))), np.zeros((2, len(self.factors), len(places)))
        apart = distances_km(prior.network.places, places)
        for index in np.flatnonzero(mix.any(axis=0)):
            part, share = prior.components[index], mix[:, index]
            own = part.patterns(places) * share[:, None, None]
            mean += own[:, :, 0]
            patterns[:, :, prior.columns[index]] += own[:, :, 1:].transpose(1, 0, 2)
            spatial = np.zeros((2, *apart.shape))
            for rough, size in zip(part.roughness, prior.sizes[index]):
                here, scales = share * rough.size(places), self.settings.scales[rough.setting]
                spatial += scales[:, None, None] * (np.outer(size, here) * matern(apart, rough.length_km))
                variance += scales[:, None] * here ** 2
            spatial[1] *= part.heights(places)
            cross += spatial[:, self.station_of] * self.factors[:, index, None]
        return mean, patterns, variance, cross

    def values(self, mix: Array, places: Array) -> Array:
        mean, patterns, _, cross = self.cross_covariance(mix, places)
        return np.array(mean + (patterns @ self.pattern_weights).T + np.array([own @ cross[plane] for plane, own in zip(PLANE_OF_AXIS, self.weights)]).T)

    def predict(self, mix: Array, places: Array, left_out: Array | None = None) -> tuple[Array, Array]:
        """Values and variances, by place and axis. With left_out, each place is predicted without the stations of that site."""
        mean, patterns, variance, cross = self.cross_covariance(mix, places)
        solved = [own @ each for own, each in zip(self.inverses, cross)]
        values, variances = np.empty_like(mean), np.empty_like(mean)
        for axis, plane in enumerate(PLANE_OF_AXIS):
            unexplained = self.whitener @ patterns[axis].T - self.coupling[axis].T @ cross[plane]
            values[:, axis] = mean[:, axis] + patterns[axis] @ self.pattern_weights + self.weights[axis] @ cross[plane]
            variances[:, axis] = variance[plane] - (cross[plane] * solved[plane]).sum(0) + (unexplained ** 2).sum(0)
            for place, site in enumerate(np.array([]) if left_out is None else left_out):
                rows = np.flatnonzero(self.prior.network.sites[self.station_of] == site)
                coupling = np.vstack(list(self.coupling[:, rows]))
                precision, reach = -coupling @ coupling.T, coupling @ unexplained[:, place]
                for block, own in enumerate(PLANE_OF_AXIS):
                    precision[block * len(rows):(block + 1) * len(rows), block * len(rows):(block + 1) * len(rows)] += self.inverses[own][np.ix_(rows, rows)]
                reach[axis * len(rows):(axis + 1) * len(rows)] += solved[plane][rows, place]
                leverage = np.linalg.solve(precision, reach)
                values[place, axis] -= leverage @ self.weights[:, rows].ravel()
                variances[place, axis] += leverage @ reach
        return values, np.maximum(variances, 0)


def improve(fit: Fit, scales_too: bool) -> None:
    """One step. A variance starts with the weight of one observation, which keeps it from zero where the data say little."""
    for plane in (0, 1):
        named, monuments = fit.evidence(plane)
        own = fit.settings.monuments[fit.stations, plane]
        shown, expected = monuments[fit.stations].transpose(2, 0, 1)
        fit.settings.monuments[fit.stations, plane] = (TAIL + own * shown) / (TAIL + expected)
        for name, (shown, expected) in named.items() if scales_too else []:
            scale = fit.settings.scales[name]
            scale[plane] = (Settings(own).scales[name][plane] + scale[plane] * shown) / (1 + expected)


def tune(prior: Prior, chosen: Array) -> Settings:
    settings = Settings(np.ones((len(chosen), 2, len(MONUMENT_WEIGHTS))))
    for step in range(ROUNDS):
        improve(Fit(prior, settings, chosen), scales_too=step >= 1)  # bad monuments first, lest they inflate every variance
    return settings
