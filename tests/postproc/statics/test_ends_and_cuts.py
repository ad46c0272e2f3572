import csv

import numpy as np
import pytest
from girders import SIMPLE, box
from studies import cantilever, probe, rectangle

from boxgirder.core import InputError
from boxgirder.pipeline import Study, run

GIVEN = {"N": 1e5, "Vy": 2e4, "Vz": -3e4, "Mx": 4e7, "My": 5e7, "Mz": -6e7}


def carried(distance):
    """The section forces that far along x from GIVEN, with no load between."""
    return GIVEN | {"My": GIVEN["My"] + distance * GIVEN["Vz"], "Mz": GIVEN["Mz"] - distance * GIVEN["Vy"]}


@pytest.mark.parametrize("solver", ["sparse", "opensees"])
@pytest.mark.parametrize("axes", ["right", "left"])
def test_six_forces_reach_the_cuts_and_the_fixed_end(solver, axes, request):
    if solver == "opensees":
        request.getfixturevalue("opensees")
    ends = [
        {"name": "start", "axes": axes, "forces": {"g": GIVEN}},
        {"name": "end", "axes": axes, "fix": "all", "expected": {"g": carried(8000)}},
    ]
    result = run(
        box(end=ends, cut=[{"name": f"c{x}", "x": x, "axes": axes} for x in (0, 3000, 3333, 8000)]), solver=solver
    )
    assert result["ends.end.reaction.g"] == pytest.approx(carried(8000), rel=1e-6)
    assert result["ends.end.expected.g"] == carried(8000)
    for x in (0, 3000, 3333, 8000):
        assert result[f"cuts.c{x}.forces.g"] == pytest.approx(carried(x), rel=1e-4)
    assert not result.warnings


def test_the_signs_are_those_of_the_manual():
    """Positive My stretches the top; positive Mz stretches the side at -y, or at +y in left-handed axes."""

    def stresses(**convention):
        ends = [
            {"name": "start", "fix": "all"},
            {"name": "end", "forces": {name: {name: 1e8} for name in ("N", "My", "Mz")}, **convention},
        ]
        stress = run(box(end=ends, probe=[probe("p", (4500, 300, 0))], **{"mesh.refine": False}))["probes.p.stress"]
        return np.sign([stress[name] for name in ("N", "My", "Mz")]).tolist()

    assert stresses() == [1, 1, -1]
    assert stresses(axes="left") == [1, 1, 1]
    assert stresses(axes="left", flip="My") == [1, -1, 1]


def test_a_reaction_that_is_not_as_expected_is_pointed_out():
    (warning,) = run(
        box(**{"end.end.forces": {"g": GIVEN}, "end.start.expected": {"g": {"N": 1e5, "My": 2.5e8}}})
    ).warnings
    assert "My is 2.9e+08 instead of 2.5e+08" in warning
    assert "N is" not in warning


@pytest.mark.parametrize("x", [9000, 7777, 3000])
def test_a_cut_balances_the_loads_beyond_it(x):
    """At a diaphragm with rings and stiffeners, and between two; under a patch that the mesh does not follow."""
    study = Study.load(
        "box-girder",
        {"cut": [{"name": "c", "x": x}], "probe": [], "mesh.size": 400, "load.1.patch": [[1000, -2000], [17000, 500]]},
    )
    forces, total = run(study)["cuts.c.forces.crowd"], 0.005 * 2500
    assert [forces["N"], forces["Vz"]] == pytest.approx([0, total * (x - 9000)], abs=5)
    assert forces["My"] == pytest.approx(-total * (8000 * x - (x - 1000) ** 2 / 2), rel=1e-3)


def test_influence_lines_of_a_simple_span(tmp_path):
    result = run(box(end=SIMPLE, cut=[{"name": "c", "x": 2600, "lines": [500, -170]}]), tmp_path, report=False)
    with (tmp_path / "influence-line-c.csv").open() as file:
        rows = np.array(list(csv.reader(file))[1:], dtype=float)
    for y in (500, -170):
        _, x, _, _, shear, _, moment, _ = rows[rows[:, 0] == y].T
        beyond = np.arange(len(x)) > np.flatnonzero(x == 2600)[0]
        assert (x == 2600).sum() == 2
        np.testing.assert_allclose(shear, x / 8000 - beyond, atol=1e-4)
        np.testing.assert_allclose(moment, -np.minimum(x * 5400, 2600 * (8000 - x)) / 8000, atol=0.2)
    assert result["cuts.c.lines.0.My.min"] == pytest.approx(-2600 * 5400 / 8000, rel=1e-4)


def test_a_cut_of_some_plates_gives_their_share():
    cuts = [
        {"name": "top", "x": 4500, "plates": "top"},
        {"name": "half", "x": 4500, "box": [[0, 0, -1], [0, 600, -600]], "plates": "bottom"},
    ]
    result = run(box(cut=cuts, **{"end.end.forces": {"pull": {"N": 3.4e5}}}))
    assert (result["cuts.top.forces.pull.N"], result["cuts.half.forces.pull.N"]) == pytest.approx((12e4, 6e4), rel=0.01)


def test_a_flat_plate_carries_its_shear_across_a_cut():
    assert run(cantilever(cut=[{"name": "c", "x": 330}]))["cuts.c.forces.tip"] == pytest.approx(
        {"N": 0, "Vy": 0, "Vz": -100, "Mx": 0, "My": 67000, "Mz": 0}, rel=1e-3, abs=1
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"end.end.name": "ende"}, r"end\.ende\.name: the model has no end 'ende'; did you mean 'end'"),
        ({"end.start.forces": {"g": {"Vz": 1}}}, r"end\.start\.forces\.g\.Vz: would go straight into the support"),
        ({"end.start.expected": {"g": {"Vz": 1}}}, r"end\.start\.expected: no load case is named 'g'"),
        ({"end.end.forces": {"g": {"My": "3 kN"}}}, r"end\.end\.forces\.g\.My: wrong unit"),
        ({"cut": [{"name": "c", "x": 9000}]}, r"cut\.c\.x: selects nothing"),
        ({"cut": [{"name": "c", "x": 100, "lines": 900}]}, r"cut\.c\.lines: the line y = 900 mm misses"),
    ],
)
def test_bad_ends_and_cuts(changes, message):
    with pytest.raises(InputError, match=message):
        run(box(**changes))


def test_a_cut_through_a_tied_end_says_what_it_leaves_out():
    warnings = run(Study.load("bridge-deck", {"cut": [{"name": "c", "x": 3000}], "mesh.size": 500})).warnings
    assert any("cut 'c' passes through end.cross girder 1 left" in warning for warning in warnings)


def test_the_large_movement_of_a_slender_cantilever_gives_no_false_section_force():
    forces = run(cantilever(cut=[{"name": "half", "x": 500}]))["cuts.half.forces.tip"]
    assert (forces["Vz"], forces["My"]) == pytest.approx((-100, 100 * 500), rel=1e-6)
    assert abs(forces["Mx"]) < 1e-3


def test_nor_does_the_movement_of_one_of_two_strips_that_a_cut_crosses():
    study = cantilever(cut=[{"name": "half", "x": 500}], **{"support.0.box": [[0, -50, 0], [0, 400, 0]]})
    plates = [*study.data["model"]["plate"], rectangle("idle", (0, 300, 0), (1000, 0, 0), (0, 100, 0))]
    assert run(study.changed({"model.plate": plates}))["cuts.half.forces.tip.Vz"] == pytest.approx(-100, rel=1e-6)
