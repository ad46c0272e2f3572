"""Concentration factors against published fits, exact solutions and statics."""

import numpy as np
import pytest
from exact_cases import kirsch, navier
from studies import ALL, plates

from boxgirder.pipeline import Study, converge, run


@pytest.mark.parametrize("radius", [5, 10, 30, 50, 70])
def test_peak_at_a_hole_follows_roark(radius):
    result, r = run(Study.load("plate-with-hole", {"model.plate.strip.holes.0.radius": radius})), radius / 100
    net = 3 - 3.13 * r + 3.66 * r**2 - 1.53 * r**3
    assert result["scf.net.kind"] == "edge_peak"
    assert result["scf.net.static.pull"] == pytest.approx(net, rel=0.02)
    assert result["scf.gross.static.pull"] == pytest.approx(net / (1 - r), rel=0.02)
    assert result["scf.net.nominal.static.pull"] == pytest.approx(100 / (1 - r), rel=1e-5)
    x, y, _ = result["probes.hole.where.pull.at"]
    assert (x, abs(y)) == pytest.approx((400, radius), abs=radius / 10)
    assert not result.warnings


@pytest.mark.parametrize("radius", [5, 15, 30, 50])
def test_peak_at_opposite_notches_follows_peterson(radius):
    side = [[0, -100, 0], [400 - radius, -100, 0], [400 + radius, -100, 0], [800, -100, 0]]
    strip = {
        "name": "strip",
        "corners": side + [[x, 100, 0] for x, _, _ in side[::-1]],
        "arcs": [{"side": 2, "through": [400, radius - 100, 0]}, {"side": 6, "through": [400, 100 - radius, 0]}],
        "thickness": 10,
    }
    probes = [{"name": "hole", "kind": "edge", "at": [400, 100 - radius, 0]}]
    result, r = run(Study.load("plate-with-hole", {"model.plate": [strip], "probe": probes})), radius / 100
    assert result["scf.net.static.pull"] == pytest.approx(3.065 - 3.472 * r + 1.009 * r**2 + 0.405 * r**3, rel=0.02)


def is_within_its_estimate(case):
    study, exact = case
    estimate = converge(study, cache=False)["convergence.p"]
    assert estimate["status"] == "converged"
    return abs(estimate["value"] - exact) <= estimate["error"] * abs(estimate["value"]) <= 0.01 * abs(estimate["value"])


@pytest.mark.parametrize("seeds", [range(3), pytest.param(range(3, 50), marks=pytest.mark.long)], ids=["3", "47"])
@pytest.mark.parametrize("problem", [kirsch, navier])
def test_the_true_error_lies_within_the_estimate(problem, seeds):
    assert np.mean([is_within_its_estimate(problem(seed)) for seed in seeds]) >= 0.9


def bracket(turn, read):
    """A strip that widens abruptly, its edge turning by some degrees."""
    run_out = 100 / np.tan(np.radians(turn))
    corners = [[0, 0, 0], [600, 0, 0], [600, 50, 0], [400, 50, 0], [400 - run_out, 150, 0], [0, 150, 0]]
    return plates(
        {"name": "plate", "corners": corners, "thickness": 10},
        support=[{"box": [[0, 0, 0], [0, 150, 0]], "fix": ALL}, {"box": [[0, 0, 0], [600, 0, 0]], "fix": ["uy"]}],
        load=[{"case": "pull", "box": [[600, 0, 0], [600, 50, 0]], "force": [50000, 0, 0]}],
        probe=[{"name": "corner", **read}],
        scf=[{"name": "corner", "nominal": 100}],
    )


@pytest.mark.parametrize("read", [{"at": [400, 50, 0], "direction": [1, 0, 0]}, {"at": [450, 50, 0], "kind": "edge"}])
def test_a_sharp_reentrant_corner_is_singular(read):
    result = converge(bracket(90, read))
    estimate = result["convergence.corner"]
    assert (estimate["status"], estimate["value"], estimate["error"]) == ("singular", None, None)
    # Williams: at 270 degrees the stress goes with the distance to the power -0.456.
    assert estimate["order"] == pytest.approx(-0.456, abs=0.08)
    assert (result["scf.corner.static.pull"], result["scf.corner.convergence.status"]) == (None, "singular")


def test_a_corner_too_blunt_to_be_seen_is_found_singular_by_its_growth():
    study = bracket(20, {"at": [400, 50, 0], "direction": [1, 0, 0]})
    assert not run(study)["probes.corner.singular"]
    result = converge(study)
    assert (result["convergence.corner.status"], result["probes.corner.singular"]) == ("singular", True)
    assert result["scf.corner.static.pull"] is None


@pytest.mark.parametrize("rule", ["iiw-a", "iiw-a-quadratic"])
@pytest.mark.long
def test_a_gussets_hot_spot_holds_while_its_end_grows(rule):
    end = {"name": "end", "at": [475, 0, 0], "direction": [1, 0, 0], "plate": "plate"}
    hot_spot = {"name": "gusset end", "weld": ["plate", "gusset"], "rule": rule}
    results = [
        run(Study.load("gusset-hot-spot", {"probe": [hot_spot, end], "mesh.probe_size": size})) for size in (4, 2, 1)
    ]
    factors, ends = (
        [result[key] for result in results] for key in ("scf.gusset end.static.pull", "probes.end.stress.pull")
    )
    assert max(factors) / min(factors) < 1.05
    assert ends[2] > 1.3 * ends[0]
    assert not any("gusset end" in warning for result in results for warning in result.warnings)


@pytest.mark.long
def test_messina_cutout_reads_d_e_and_f():
    """The values of docs/theory/validation.md: a comparison, since the cut-out's outline is assumed."""
    probes = run("messina-cutout")["probes"]
    assert probes["D"]["range"]["FLM2"] == pytest.approx(45.09, rel=0.15)
    assert probes["E"]["range"] == pytest.approx({"FLM2": 32.7, "FLM3": 21.8}, rel=0.15)
    assert probes["F, 3 mm in"]["governing"]["FLM2"]["min"] == pytest.approx(-96.69, rel=0.15)
    assert probes["F"]["range"]["FLM2"] > probes["F, 3 mm in"]["range"]["FLM2"]


@pytest.mark.long
def test_messina_scf_lies_near_the_printed_factors():
    scf = run("messina-scf")["scf"]
    assert [scf[name]["range"]["EN5"] for name in scf] == pytest.approx([1.03, 1.44, 1.79], rel=0.15)
