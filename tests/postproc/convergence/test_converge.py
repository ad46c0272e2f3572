import json

import pytest
from exact_cases import kirsch, navier
from studies import cantilever, command, probe

from boxgirder.core import InputError
from boxgirder.pipeline import Study, converge, run
from boxgirder.postproc.convergence import halving
from boxgirder.postproc.convergence.richardson import extrapolate


@pytest.mark.parametrize("order", [0.5, 1, 1.5, 2])
def test_a_power_law_gives_back_its_limit_and_order(order):
    estimate = extrapolate([7 - 3 * 2 ** (-order * level) for level in range(3)])
    assert (estimate.value, estimate.order, estimate.behaviour) == (pytest.approx(7), pytest.approx(order), "monotonic")


@pytest.mark.parametrize(
    ("values", "behaviour", "unbounded"),
    [
        ([10, 11, 10.4], "oscillating", False),
        ([5, 5, 5], "steady", False),
        ([5, 6], "unknown", False),
        ([10, 14, 20], "diverging", False),
        ([10, 14, 20, 28], "diverging", True),
        ([-10, -11, -12, -13], "diverging", True),
        ([13, 12, 11, 10], "diverging", False),
    ],
)
def test_behaviours_are_told_apart(values, behaviour, unbounded):
    estimate = extrapolate(values)
    assert (estimate.behaviour, estimate.is_unbounded) == (behaviour, unbounded)
    assert estimate.error >= abs(values[-1] - values[-2])


def test_the_command_writes_limits_a_table_and_a_plot(capsys, tmp_path):
    status, printed, _ = command(
        capsys, "converge", "plate-with-hole", "--set", "mesh.size=50", "--out", tmp_path, "--strict"
    )
    results = json.loads((tmp_path / "results.json").read_text())
    assert (status, "converged" in printed, results["warnings"]) == (0, True, [])
    # Roark's fit gives 4.317.
    assert results["convergence"]["hole"]["value"] == pytest.approx(431.7, rel=0.02)
    assert results["scf"]["gross"]["convergence"]["value"] == pytest.approx(
        results["convergence"]["hole"]["value"] / 100
    )
    assert (tmp_path / "convergence.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "convergence.csv").read_text().startswith("key,value,error,order,status")
    # The study in the results is that of the finest mesh.
    assert run(Study(results["study"]))["probes.hole.stress"] == results["probes"]["hole"]["stress"]


@pytest.mark.parametrize("case", [kirsch(1), navier(2), navier(11)], ids=["kirsch", "navier", "coarse navier"])
def test_refining_near_the_probe_alone_keeps_the_error_of_the_rest(case, monkeypatch):
    study, exact = case
    monkeypatch.setattr(halving, "CHEAP_ELEMENT_COUNT", 0)
    monkeypatch.setattr(halving, "FIRST_REACH", 0.2)
    result = converge(study, tolerance=0.03)
    estimate = result["convergence.p"]
    assert result["refinement.reach"]
    assert result["mesh.elements"] < 0.9 * 4 ** result["refinement.halvings"] * result["refinement.meshes.0.elements"]
    assert abs(estimate["value"] / exact - 1) <= estimate["error"] <= 0.03


def test_a_spent_budget_is_unconverged_and_says_so(capsys, tmp_path):
    study, exact = kirsch(16)
    result = converge(study, tolerance=1e-4, max_halvings=2)
    assert (result["convergence.p.status"], result["refinement.converged"]) == ("unconverged", False)
    assert "has not converged" in result.warnings[0]
    assert result["convergence.p.value"] == pytest.approx(exact, rel=result["convergence.p.error"])
    words = ["converge", "plates", "--no-report", "--out", tmp_path, "--max-elements"]
    status, printed, said = command(capsys, *words, 2000, "--strict")
    assert (status, "unconverged" in printed, "therefore not measured" in said) == (3, True, True)
    assert (
        max(mesh["elements"] for mesh in json.loads((tmp_path / "results.json").read_text())["refinement"]["meshes"])
        < 2200
    )
    assert command(capsys, *words, 100)[0] == 2


def test_ranges_converge_and_a_stress_of_nothing_does_not_hold_it_up():
    probes = [probe("middle", (500, 0, 0), "top", size=25), probe("nothing", (500, 0, 0), size=25)]
    traffic = {"road": "FLM3", "wheels": "one_side", "step": 50}
    estimates = converge(cantilever(probe=probes, traffic=traffic, **{"mesh.size": 50}))["convergence"]
    assert estimates["middle"]["value"] == pytest.approx(30)
    # A quarter of the 400 mm wheel's width is on the strip, at its tip.
    assert estimates["middle"]["range"]["FLM3"]["value"] == pytest.approx(15000 * 300 / (100 * 10**2 / 6), rel=0.002)
    assert [estimates[name]["status"] for name in estimates] == ["converged"] * 2


@pytest.mark.parametrize(
    ("changes", "more", "said"),
    [
        ({"probe": None}, {}, "probe: is required"),
        ({"load": None}, {}, "load: is required"),
        ({}, {"tolerance": 1}, "tolerance: must be at most 0.2"),
        ({}, {"max_halvings": 1}, "max_halvings: must be at least 2"),
    ],
)
def test_bad_requests_are_named(changes, more, said):
    with pytest.raises(InputError, match=said):
        converge(cantilever(**changes), **more)
