"""The parts of the tool that fits MREFGEO2025."""
import sys

import numpy
import pytest

from harness import CHECKOUT

pytestmark = pytest.mark.without_c
sys.path.append(str(CHECKOUT / "tools"))


def test_okadas_checklist():
    """Okada (1985), table 2, case 2."""
    import okada
    found = okada.displacement(numpy.array([2.0]), numpy.array([3.0]), 4, numpy.radians(70), 3, 2)[:, :, 0]
    assert found == pytest.approx(numpy.array([[-8.689e-3, -4.298e-3, -2.747e-3], [-4.682e-3, -3.527e-2, -3.564e-2]]), rel=2e-4)


@pytest.mark.parametrize("dip", [20, 70])
def test_one_layer_is_okadas_half_space(dip):
    import layers
    import okada
    x, y, dip = numpy.array([30.0, -50, 200, 100]), numpy.array([20.0, -60, -300, 900]), numpy.radians(dip)
    expected = okada.displacement(x + 0.5, y + 0.5 * numpy.cos(dip), 31.25 + 0.5 * numpy.sin(dip), dip, 1, 1) * (x ** 2 + y ** 2)
    assert layers.displacements(layers.responses(layers.UNIFORM), x, y, 31.25, dip) * (x ** 2 + y ** 2) == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize("below", [0.2, 2])
def test_a_long_fault_in_a_layer_over_a_half_space(below):
    """What the contrast adds, against the images of Rybicki (1971): a fault 10 km deep in a layer of 30 km."""
    import layers
    change = layers.responses(layers.UNIFORM.softened(30, 1000, below)) - layers.responses(layers.UNIFORM)
    along, images = numpy.arange(-3000.0, 3000, 2), numpy.arange(1, 100)
    for across in 20, 60, 200:
        found = sum(2 * 2.5 * layers.displacements(change, along, 0 * along - across, depth, numpy.pi / 2)[0, 0].sum() for depth in layers.DEPTHS[:4])
        angles = numpy.arctan((60 * images + 10) / across) - numpy.arctan((60 * images - 10) / across)
        assert found == pytest.approx(((1 - below) / (1 + below)) ** images @ angles / numpy.pi, rel=0.02)


@pytest.mark.parametrize("source, earthquake, moment", [
    ("Lorito and others (2011)", "Maule 2010", 1.78e22), ("Hayes (2017)", "Iquique 2014", 2.49e21), ("Wei (2014)", "Iquique 2014", 1.58e21),
    ("Hayes (2017)", "Illapel 2015", 2.91e21), ("Yue and others (2013)", "Nicoya 2012", 3.4e20),
    ("Béjar-Pizarro and others (2010)", "Tocopilla 2007", 4.8e20), ("Wei and others (2011)", "El Mayor-Cucapah 2010", 1.0e20)])
def test_tabulated_slip_has_the_published_moment(source, earthquake, moment):
    """SRCMOD's for the first four, and otherwise the Global CMT's. Within 0.1 of magnitude, since each assumed its own rigidity."""
    import earth
    import layers
    import slip
    patches, metres = slip.published([row for row in earth.read_table(earth.TOOLS / "slips.csv") if (row["source"], row["earthquake"]) == (source, earthquake)])
    found = 1e15 * sum(layers.CONTINENT.moduli(depth)[1] * own for depth, own in zip(patches.depth, metres[0, :, 0] * patches.length * patches.width))
    assert abs(numpy.log10(found / moment)) / 1.5 < 0.1


def test_slip_for_an_unknown_earthquake_is_refused(tmp_path):
    import faults
    (tmp_path / "slips.csv").write_text((CHECKOUT / "tools/slips.csv").read_text(encoding="utf-8").replace("Maule 2010", "Maule"), encoding="utf-8")
    with pytest.raises(ValueError, match="slip for Maule, which"):
        faults.components(CHECKOUT / "tools/faults.csv", tmp_path / "slips.csv")


def test_sigmas_scaled_on_few_stations_hold_95_percent_of_new_ones():
    """A normal miss in the plane is within r sigmas with a chance of 1 - exp(-r^2 / 2)."""
    import sigmas
    random, count = numpy.random.default_rng(1), 24
    places = numpy.repeat([[-48.0, -16], [-70, -30], [-99, 19]], count, axis=0)
    variances = numpy.array([numpy.ones((len(places), 3)), numpy.zeros((len(places), 3))])
    scales = numpy.array([sigmas.calibrate(1.5 * random.normal(size=(len(places), 3)), variances, places, numpy.repeat(sigmas.REGIONS, count))[:, 0]
                          for _ in range(100)])
    assert numpy.mean(1 - numpy.exp(-(2.448 * scales / 1.5) ** 2 / 2)) == pytest.approx(0.95, abs=0.01)


def test_leaving_a_site_out_equals_fitting_without_it():
    import background
    import faults
    import process
    import stations
    earthquakes = [part for part in faults.components(CHECKOUT / "tools/faults.csv", CHECKOUT / "tools/slips.csv")
                   if part.earthquake in ("Nicoya 2012", "El Salvador 2001")]
    components = background.components(earthquakes) + earthquakes
    chosen = [station for station in stations.read_stations([CHECKOUT / "tools/stations/sirgas2022.csv"]) if station.name in "PUNT LIBE AACR ETCG MANA SAGE".split()]
    prior = process.Prior(stations.Network(chosen, components), components)
    network, settings = prior.network, process.Settings(numpy.ones((len(chosen), 2, len(process.MONUMENT_WEIGHTS))))
    mix = numpy.array([[numpy.diff(part.at(numpy.array([2000.0, 2020.0])))[0] for part in components]])
    for index, site in enumerate(network.sites):
        place = network.places[index:index + 1]
        shortcut = process.Fit(prior, settings, network.sites >= 0).predict(mix, place, numpy.array([site]))
        assert numpy.array(shortcut) == pytest.approx(numpy.array(process.Fit(prior, settings, network.sites != site).predict(mix, place)), rel=1e-4, abs=1e-7)
