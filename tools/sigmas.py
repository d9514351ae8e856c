"""The components' sigmas, which the extension adds in squares, and their scale in each region."""
import numpy as np

from component import Component
from earth import Array, decimal_year, distances_km
from ground import ground
from process import OWN_DRIFT, OWN_WALK, PLANE_OF_AXIS, Fit

REGIONS = ("stable", "andes", "north")  # each has a scale, for the horizontal and for the vertical
BOUNDS = np.array([2.448, 1.960])  # sigmas that hold 95% in two dimensions and in one
OPEN_WINDOW = 5.0  # years


def window_years(part: Component) -> float:
    return decimal_year(part.end) - decimal_year(part.start) if part.start and part.end else 0


def mix_of(components: list[Component], index: int) -> Array:
    """Stations know the sum of the velocities far better than each. So the lasting one gets the sigma of their mean over the years,
    and a window that of its departure from the mean."""
    mean = np.array([window_years(part) for part in components])
    mean = mean / mean.sum()
    return np.array(np.eye(len(components))[index] + (mean if index == 0 else -mean * (mean[index] > 0)))


def raw_sigmas(fit: Fit, index: int, places: Array, left_out: Array | None = None) -> Array:
    """They include the wander of an ordinary monument."""
    part = fit.prior.components[index]
    variances = fit.predict(np.tile(mix_of(fit.prior.components, index), (len(places), 1)), places, left_out)[1]
    if part.kind == "velocity":
        name, unit = ("own drift", OWN_DRIFT ** 2) if index == 0 else ("own walk", OWN_WALK ** 2 / (window_years(part) or OPEN_WINDOW))
        variances += unit * (fit.settings.scales[name] + np.outer(ground(places).belt, fit.settings.scales[name + ", belt"]))[:, PLANE_OF_AXIS]
    return np.array(np.sqrt(variances))


def scale_at(scales: Array, places: Array) -> Array:
    """Of the velocities' sigmas, by place and axis."""
    here = ground(places)
    return np.array(np.column_stack([(1 - here.andes) * (1 - here.north), here.andes * (1 - here.north), here.north]) @ scales[:, PLANE_OF_AXIS])


def season_variances(places: Array) -> Array:
    """A little under the floor of src/engine/plan/monuments.c."""
    season = 0.004 + 0.016 * np.exp(-(distances_km(places, np.array([[-59.0, -7.0]]))[:, 0] / 1550) ** 2)
    return np.array(np.array([0.002, 0.002, 0.009]) ** 2 + np.outer(season ** 2, [0, 0, 1]))


def span_variances(fit: Fit, factors: Array, places: Array, left_out: Array) -> Array:
    """Those of the velocities, and all others."""
    sums = np.array([np.zeros((len(places), 3)), season_variances(places)])
    for index, part in enumerate(fit.prior.components):
        chosen = (factors[:, index] != 0) & (part.roughness[0].size(places) > 0)
        if chosen.any():
            sums[int(part.kind != "velocity"), chosen] += (factors[chosen, index, None] * raw_sigmas(fit, index, places[chosen], left_out[chosen])) ** 2
    return sums


def span_sigmas(variances: Array, scales: Array, places: Array) -> Array:
    return np.array(np.sqrt(variances[0] * scale_at(scales, places) ** 2 + variances[1]))


def in_bounds(misses: Array, sigmas: Array) -> Array:
    """The horizontal and vertical misses, as parts of their 95% bounds."""
    ratios = misses / sigmas
    return np.array(np.column_stack([np.hypot(ratios[:, 0], ratios[:, 1]), np.abs(ratios[:, 2])]) / BOUNDS)


def calibrate(misses: Array, variances: Array, places: Array, regions: Array) -> Array:
    """Weibull's rank, 0.95 (n + 1), is the one that holds 95% of new stations. The usual one holds 91% after 23."""
    scales = np.ones((len(REGIONS), 2))
    for _ in range(30):
        parts = in_bounds(misses, span_sigmas(variances, scales, places))
        scales *= np.array([np.quantile(parts[regions == region], 0.95, axis=0, method="weibull") for region in REGIONS]) ** 0.5
        scales = np.clip(scales, 0.5, 4)
    return scales
