import numpy as np
import pytest

from boxgirder.postproc.fatigue import rainflow
from boxgirder.postproc.fatigue import stream as _stream
from boxgirder.postproc.traffic.library import built_in
from boxgirder.postproc.traffic.lines import InfluenceLine
from boxgirder.postproc.traffic.vehicles import Wheel

# Axles, weight in kN and length in m, of EN 1991-2 Annex D at second hand.
TOTALS = {
    "EN1": (54, 6630, 262.1),
    "EN2": (44, 5300, 281.1),
    "EN3": (60, 9400, 385.52),
    "EN4": (30, 5100, 237.6),
    "EN5": (96, 21600, 270.3),
    "EN6": (76, 14310, 333.1),
    "EN7": (46, 10350, 196.5),
    "EN8": (46, 10350, 212.5),
    "EN9": (24, 2960, 134.8),
    "EN10": (32, 3600, 129.6),
    "EN11": (46, 11350, 198.5),
    "EN12": (46, 11350, 212.5),
}


@pytest.mark.parametrize("name", built_in().trains)
def test_each_train_has_its_axles_weight_and_length(name):
    train = built_in().train(name, Wheel(400, 200, (0,)), 1500)
    first, *_, last = (built_in().cars[car].spacings for car, _ in built_in().trains[name].cars)
    length = first[0] + train.axles[-1].behind + last[-1]
    assert (len(train.axles), sum(axle.load for axle in train.axles) / 1000, length / 1000) == pytest.approx(
        TOTALS[name]
    )
    assert train.axles[0].behind == 0


def brute_force(vehicle, xs, ordinates, step):
    """Each axle's load times the ordinate under it, at every step."""
    fronts = np.arange(xs[0], xs[-1] + vehicle.axles[-1].behind + step, step)
    return sum(axle.load * np.interp(fronts - axle.behind, xs, ordinates, left=0, right=0) for axle in vehicle.axles)


@pytest.mark.parametrize("name", built_in().trains)
@pytest.mark.parametrize(
    ("xs", "ordinates"),
    [([0, 6000, 20000], [0, 4200, 0]), ([0, 6000, 6000, 20000], [0, -0.3, 0.7, 0])],
    ids=["moment", "shear"],
)
def test_a_train_over_a_simple_span_is_the_brute_force_sum(name, xs, ordinates):
    train = built_in().train(name, Wheel(400, 200, (0,)), 1500)
    _, history = InfluenceLine.through(np.array(xs, float), np.array(ordinates, float)).history(train, 1)
    expected = brute_force(train, xs, ordinates, 2.0)
    assert (history.min(), history.max()) == pytest.approx(
        (expected.min(), expected.max()), abs=1e-3 * np.ptp(expected)
    )


@pytest.mark.parametrize("at_once", [500, 2**22])
def test_a_stream_has_the_cycles_of_its_whole_history(at_once, monkeypatch):
    monkeypatch.setattr(_stream, "AT_ONCE", at_once)
    random = np.random.default_rng(1)
    grid = np.arange(101.0)
    histories = [(grid, np.r_[0, random.normal(size=99).cumsum(), 0]) for _ in range(3)]
    kinds, gaps, scales = (
        random.integers(0, 3, 300),
        random.integers(0, 250, 300).astype(float),
        random.uniform(0.5, 2, 300),
    )
    whole = np.zeros(int(gaps.sum()) + 102)
    for kind, start, scale in zip(kinds, gaps.cumsum().astype(int), scales, strict=True):
        whole[start : start + 101] += scale * histories[kind][1]
    ranges = np.sort(np.ptp(_stream.stream_cycles(histories, kinds, gaps, scales, samples=100), axis=1))[::-1]
    assert ranges == pytest.approx(rainflow(whole).ranges)
