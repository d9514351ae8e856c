"""Each station's miss from its last position back to its first, when its whole site is left out of the fit."""
from dataclasses import dataclass

import numpy as np

import sigmas
import subsidence
from earth import Array, local_axes
from process import TAIL, Fit, Prior, tune

FOLDS = 5
RATE = "rate"


@dataclass
class Spans:
    """For each station of the network."""
    factors: Array  # of each component
    moved: Array  # metres east, north and up
    regions: Array  # empty for a station that is not judged


def spans_of(prior: Prior, regions: dict[str, str]) -> Spans:
    """A station that has only a rate is moved by one year of it, and its region is RATE."""
    network = prior.network
    newest = max(station.ends()[1][0] for station in network.stations if station.has_positions())
    factors, moved, names = [], [], []
    for index, (station, axes) in enumerate(zip(network.stations, local_axes(network.places))):
        if station.has_positions():
            first, last = station.ends()
            factors.append([np.diff(part.at(np.array([last[0], first[0]])))[0] for part in prior.components])
            moved.append(axes @ (first[1] - last[1]))
            names.append(regions.get(station.name, "") if last[0] == newest else "")
        else:
            row = np.searchsorted(network.station_of, index)
            factors.append(list(network.factors[row]))
            moved.append(network.offsets[row])
            is_new = not any(network.stations[other].has_positions() for other in np.flatnonzero(network.sites == network.sites[index]))
            names.append(RATE * is_new)
    return Spans(np.array(factors), np.array(moved), np.array(names))


def left_out(fit: Fit, spans: Spans, chosen: Array) -> tuple[Array, Array]:
    """The misses, and their variances before scaling."""
    places, sites = fit.prior.network.places[chosen], fit.prior.network.sites[chosen]
    return fit.predict(spans.factors[chosen], places, sites)[0] - spans.moved[chosen], sigmas.span_variances(fit, spans.factors[chosen], places, sites)


def sigma_scales(fit: Fit, spans: Spans, chosen: Array) -> Array:
    chosen = chosen & ~np.isin(spans.regions, ["", RATE]) & (fit.prior.sinking == 0)
    return sigmas.calibrate(*left_out(fit, spans, chosen), fit.prior.network.places[chosen], spans.regions[chosen])


def weigh_unseen(fit: Fit, spans: Spans, unseen: Array) -> None:
    """Gives a fold's monuments their weights from the other folds alone."""
    values, variances = fit.predict(spans.factors[unseen], fit.prior.network.places[unseen])
    noise = np.outer([0.005 if station.has_positions() else 0.001 for station in fit.prior.network.stations], [1, 1, 2.4])[unseen]
    squares = (values - spans.moved[unseen]) ** 2 / (variances + noise ** 2)
    fit.settings.monuments[unseen, :, 0] = (TAIL + np.column_stack([squares[:, :2].sum(1), squares[:, 2]])) / (TAIL + np.array([2, 1]))


def cross_validate(prior: Prior, spans: Spans) -> tuple[Array, Array]:
    """Misses and sigmas. The variances, the monuments' weights and the sigmas' scales come from outside the station's fold."""
    network = prior.network
    misses, spreads = np.zeros_like(spans.moved), np.zeros_like(spans.moved)
    for fold in range(FOLDS):
        seen = network.sites % FOLDS != fold
        fit = Fit(prior, tune(prior, seen), seen)
        scales = sigma_scales(fit, spans, seen)
        weigh_unseen(fit, spans, ~seen)
        whole, judged, rated = Fit(prior, fit.settings, np.ones_like(seen)), ~seen & ~np.isin(spans.regions, ["", RATE]), ~seen & (spans.regions == RATE)
        misses[judged], variances = left_out(whole, spans, judged)
        spreads[judged] = sigmas.span_sigmas(variances, scales, network.places[judged])
        misses[rated] = whole.predict(spans.factors[rated], network.places[rated], network.sites[rated])[0] - spans.moved[rated]
    for index in np.flatnonzero(spreads.any(axis=1)):
        [rate] = subsidence.sigma_rates(subsidence.zones(network, network.sites != network.sites[index]), network.places[index:index + 1])
        spreads[index] = np.hypot(spreads[index], rate * spans.factors[index, 0] * subsidence.SHARES)
    return misses, spreads
