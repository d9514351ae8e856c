"""Where stations sink on their own, as over an aquifer that is being drained. The fit takes no heights from them."""
import numpy as np

from earth import Array, distances_km, numbers, ramp
from ground import ground
from locking import SINKING
from stations import Network, Station

LEAST_RATE, STEADY_RATE = 0.010, 0.005  # m/yr
TRENCH_KM = 170  # within it, a locked trench pulls the coast down as fast
RADIUS_KM = (10, 20)
SHARES = np.array([0.03, 0.03, 1])  # of the rate, as a sigma on each axis


def rate_of(station: Station) -> tuple[float, float]:
    """Downwards, and its sigma."""
    if not station.rates:
        return 0, np.inf
    up, sigma = min((numbers(row, "v_up sigma_up") for row in station.rates), key=lambda pair: float(pair[1]))
    return -up, sigma


def sinking_rates(network: Network) -> Array:
    """For each station; 0 if it is not known to sink."""
    rates, sigmas = np.array([rate_of(station) for station in network.stations]).T
    is_inland = np.max([ground(network.places).km_inside[plate] for plate in SINKING], axis=0) < -TRENCH_KM
    return np.array(rates * (is_inland & (rates > LEAST_RATE) & (rates - 4 * sigmas > 0.003)))


def zones(network: Network, chosen: Array) -> Array:
    """Longitude, latitude, radius in km and rate. A zone ends short of the nearest steady station."""
    rates = sinking_rates(network) * chosen
    steady = network.places[chosen & np.array([abs(rate) < STEADY_RATE and sigma < STEADY_RATE for rate, sigma in map(rate_of, network.stations)])]
    places = network.places[rates > 0]
    radii = np.clip(np.floor(distances_km(places, steady).min(1) - 0.5), *RADIUS_KM)
    return np.column_stack([places.round(2), radii, np.ceil(rates[rates > 0] / 0.005) * 0.005])


def sigma_rates(found: Array, places: Array) -> Array:
    """As src/engine/plan/monuments.c reads the zones."""
    return np.array((found[:, 3] * ramp(distances_km(places, found[:, :2]) / found[:, 2], 1, 0.5)).max(1, initial=0))
