"""Traffic placed by the program, against closed forms and against searches on beam theory's influence lines."""

from itertools import permutations

import numpy as np
import pytest
from studies import plates, rectangle

from boxgirder.geometry import Material, Mesh
from boxgirder.geometry.meshing.mesh import Part
from boxgirder.geometry.roadway import Roadway
from boxgirder.pipeline import run
from boxgirder.postproc.traffic.placement import GridSurface
from boxgirder.postproc.traffic.plan_grid import PlanGrid
from boxgirder.postproc.traffic.road_loads import LM1, LM2

SPAN, WIDTH = 20000, 9500
X = np.arange(-70000, 110001, 10.0) + 5  # the middles of 10 mm pieces
RAIL = {"tracks": [WIDTH / 2], "dynamic": 1, "rail_patch": [20, 200]}


def slab(spans, cuts, loads):
    """With no Poisson effect, it carries its load to the supports as a beam does."""
    plate = rectangle("slab", (0, 0, 0), (spans * SPAN, 0, 0), (0, WIDTH, 0), 100, material={"poisson_ratio": 0})
    supports = [
        {"box": [[i * SPAN, 0, 0], [i * SPAN, WIDTH, 0]], "fix": ["uz"] if i else ["ux", "uy", "uz"]}
        for i in range(spans + 1)
    ]
    cuts = [{"name": name, "x": x} for name, x in cuts.items()]
    return run(plates(plate, size=250, support=supports, cut=cuts, live_load=loads))


def lines(spans, at):
    """Of My and Vz at `at` in the first span, for a load downwards at each X. Sagging is negative."""
    inside, near = (X > 0) & (spans * SPAN > X), np.minimum(X, 2 * SPAN - X)
    over_support = near * (SPAN**2 - near**2) / (4 * SPAN**2) * (spans == 2)
    reaction = np.maximum(1 - X / SPAN, 0) - over_support / SPAN
    return {"My": -1.0 * inside * (reaction * at - np.maximum(at - X, 0)), "Vz": -1.0 * inside * (reaction - (at > X))}


def under(line, width):
    """The mean over a patch that starts at each X."""
    return np.convolve(line, np.ones(width // 10) / (width // 10))[width // 10 - 1 :]


def lm71(line):
    axles, gained = np.maximum(under(line, 20), 0), np.r_[0, np.cumsum(np.maximum(line, 0))] * 10
    first = np.arange(100, len(X) - 700)
    outside = gained[-1] - gained[first + 561] + gained[first - 79]
    return (250e3 * sum(axles[first + 160 * k] for k in range(4)) + 80 * outside).max()


def sw(line, load, length, gap):
    blocks = under(line, length) * length
    return load * (blocks + np.roll(blocks, -(length + gap) // 10)).max()


def lm1(line):
    """Three lanes and 0.5 m, on a line that is the same right across."""
    wheels = under(line, 400)
    return 600e3 * max((wheels + np.roll(wheels, -120)).max(), 0) + (27 + 2.5 * 6.5) * 10 * np.maximum(line, 0).sum()


SEARCHES = {
    "LM1": lm1,
    "LM2": lambda line: 400e3 * under(line, 350).max(),
    "LM71": lm71,
    "SW/0": lambda line: sw(line, 133, 15000, 5300),
    "SW/2": lambda line: sw(line, 150, 25000, 7000),
}
CUTS = {1: {"middle": 10000, "quarter": 5000}, 2: {"field": 8000, "support": 19000}}


@pytest.fixture(scope="module", params=[1, 2], ids=["simple", "continuous"])
def solved(request):
    cuts = CUTS[request.param]
    effects = [f"{name}.{key}" for name in cuts for key in ("My", "Vz")]
    loads = [
        {"name": kind, "kind": kind, "effects": effects} | ({} if kind in ("LM1", "LM2") else RAIL) for kind in SEARCHES
    ]
    return request.param, slab(request.param, cuts, loads).data


@pytest.mark.parametrize("kind", SEARCHES)
@pytest.mark.long
def test_the_extremes_are_those_of_an_exhaustive_search(solved, kind):
    spans, result = solved
    for name, at in CUTS[spans].items():
        for key, line in lines(spans, at).items():
            exact = {"max": SEARCHES[kind](line), "min": -SEARCHES[kind](-line)}
            for sense, extreme in result["live_loads"][kind][f"{name}.{key}"].items():
                assert extreme["value"] == pytest.approx(
                    exact[sense], rel=0.005, abs=1e-6 * np.ptp(list(exact.values()))
                )
                # Solved as a load case, it gives what its influence surface promised.
                solved_again = result["cuts"][name]["forces"][extreme["case"]][key]
                assert solved_again == pytest.approx(extreme["value"], abs=1e-6 * np.ptp(list(exact.values())))


def test_closed_forms_at_the_middle_of_a_simple_span():
    loads = [
        {"name": "road", "kind": "LM1", "effects": "middle.My"},
        {"name": "rail", "kind": "LM71", "effects": "middle.My"} | RAIL,
    ]
    live_loads = slab(1, {"middle": 10000}, loads)["live_loads"]
    road = 600 * (5 + 4.4) + (27 + 2.5 * 6.5) * 20**2 / 8
    # Axles at 8.4, 10, 11.6 and 13.2 m; the line load up to 7.6 m, and from 14 m.
    rail = 250 * (4.2 + 5 + 4.2 + 3.4) + 80 * (7.6**2 + 6**2) / 4
    assert live_loads["road"]["middle.My"]["min"]["value"] == pytest.approx(-road * 1e6, rel=0.005)
    assert live_loads["rail"]["middle.My"]["min"]["value"] == pytest.approx(-rail * 1e6, rel=0.005)


def surface_of(function, length=12000, width=10000):
    xs, ys = np.meshgrid(np.linspace(0, length, 61), np.linspace(0, width, 51), indexing="ij")
    index = np.arange(xs.size).reshape(xs.shape)
    corners = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=2).reshape(-1, 4)
    nodes = np.column_stack([xs.ravel(), ys.ravel(), 0 * xs.ravel()])
    roadway = Roadway.of(Mesh(nodes, corners, np.zeros(len(corners), int), (Part("a", 1, Material()),)), [0])
    return GridSurface(PlanGrid.of(roadway), function(*roadway.points.T)[roadway.corners, None] * [0, 0, -1])


@pytest.mark.parametrize("seed", range(4))
def test_lanes_on_a_wavy_surface_are_those_of_a_search_over_every_order_and_place(seed):
    a, b, c, d = np.random.default_rng(seed).uniform(0, 6, 4)

    def function(x, y):
        return np.sin(np.pi * x / 12000) * (np.sin(y / 2500 + a) + np.cos(x / 3000 + b) * np.sin(y / 3000 + c) + d / 10)

    x, y = np.meshgrid(np.arange(25, 12000, 50), np.arange(25, 10000, 50), indexing="ij")
    values = function(x, y)
    wheels = np.lib.stride_tricks.sliding_window_view(values, (8, 8)).mean(axis=(2, 3))
    axles = (wheels[:, 6:147] + wheels[:, 46:187]) / 2  # for each of 141 lanes, 50 mm apart
    tandems = np.maximum((axles[:-24] + axles[24:]).max(axis=0), 0)
    adverse = np.convolve(2500 * np.maximum(values, 0).sum(axis=0), np.ones(60), "valid")
    gains = [300e3 * tandems + 6.5e-3 * adverse, 200e3 * tandems, 100e3 * tandems]
    places = [(i, j, k) for i in range(21) for j in range(i + 60, 81) for k in range(j + 60, 141)]
    three = max(
        sum(gains[rank][at] for rank, at in zip(order, lanes, strict=True))
        for lanes in places
        for order in permutations(range(3))
    )
    apart = abs(np.subtract.outer(range(141), range(141))) >= 60
    two = (np.add.outer(gains[0], gains[1]) * apart).max()
    best = max(three, two, gains[0].max()) + 2.5e-3 * 2500 * np.maximum(values, 0).sum()
    surface = surface_of(function)
    assert LM1([(0, 10000)], 12000).place(surface).value() == pytest.approx(best, rel=0.005)
    single = np.lib.stride_tricks.sliding_window_view(values, (7, 12)).mean(axis=(2, 3))
    best = 200e3 * max(single.max(), (single[:, 40:] + single[:, :-40]).max())
    assert LM2([(0, 10000)]).place(surface).value() == pytest.approx(best, rel=0.005)
